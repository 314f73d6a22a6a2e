// Package twins fits the correlated gamma frailty model of Yashin, Vaupel and Iachine.
package twins

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The kinds of dependence.
const (
	correlated = "correlated"
	shared     = "shared"
	none       = "none"
)

// Model is the model "twins".
var Model = &fitting.Model{
	Declaration: spec.Declaration{
		Name:      "twins",
		Title:     "Correlated frailty in twins",
		Situation: "I have twins, and ask how much of their frailty is inherited",
		Summary: "Each twin has a gamma frailty, correlated with the co-twin's. " +
			"With MZ and DZ pairs it gives the heritability of frailty.",
		Traits: spec.Traits{GroupBaselines: true, Likelihood: spec.FullLikelihood},
		Citation: "Yashin AI, Vaupel JW, Iachine IA (1995). Correlated individual frailty: " +
			"an advantageous approach to survival analysis of bivariate data. Mathematical Population Studies 5, 145-159.",
		Roles: append(pairs.Roles(), declare.WeightRole(), declare.ProbandRole(), declare.LastWellRole(), spec.Role{
			Name: "group", Label: "Group with its own hazard", Content: spec.Categorical, Advanced: true,
			Help: "Each level, such as each sex, has its own frailty variance and survival curve. The twins of a pair may differ in it.",
		}),
		Options: slices.Concat(
			[]spec.Option{
				{Key: "dependence", Label: "The twins' frailties are", Kind: spec.KindChoice, Default: correlated,
					Help: "Frailty is a person's unobserved risk, which multiplies their hazard.",
					Choices: declare.Choices(correlated, "Correlated", shared,
						"Shared: the same for both", none, "Independent: a univariate fit")},
				genetic.Option("genetic", "Genetic model", declare.When("dependence", correlated)...),
				{Key: "triplets", Label: "Allow triplets and quadruplets", Kind: spec.KindFlag, Advanced: true,
					Help: "Lets a pair's id be shared by three or four people. " +
						"Those marked MZ are identical to each other, and those marked DZ are fraternal to all."},
			},
			margin.Options("", "Hazard", true), []spec.Option{declare.TruncationOption()},
			declare.CompetingCohortOptions(), declare.InferenceOptions(),
			[]spec.Option{
				declare.CompareOption("Compare the five strategies",
					"Also fits the univariate, shared, tied, free and Kaplan-Meier versions, side by side."),
			},
		),
		Sliders: sliders,
	},
	Prepare: prepare,
	Fit:     fit,
	Predict: predict,
	Explore: explore,
}

func prepare(s *spec.Spec) error {
	_, known := s.Fixed[varianceName]
	if s.Dependence == none && s.Margin != margin.Tied && len(s.Covariates) == 0 && !known {
		return refuse.Field("unused-option", "margin", `with a %q margin the frailty's variance comes from the likeness `+
			`of twins, which "dependence" "none" leaves out. Set "margin" to "tied", or change "dependence".`, say.Setting(s.Margin))
	}
	return pairs.Prepare(s, s.Margin, "", s.Genetic == genetic.Best)
}

func fit(ctx context.Context, job *fitting.Job) (*report.Findings, error) {
	d, err := read(job)
	if err != nil {
		return nil, err
	}
	a := &analysis{ctx: ctx, job: job, data: d}
	chosen, ranking, err := a.choose()
	if err != nil {
		return nil, err
	}
	r, err := chosen.Report(ctx, job)
	if err != nil {
		return nil, err
	}
	typical := a.scene(chosen)
	if err := a.report(r, chosen, typical, ranking); err != nil {
		return nil, err
	}
	if err := pairs.Check(chosen.Fit, *d.Informative(nil), chosen.margins...).Report(ctx, r, chosen.Fit); err != nil {
		return nil, err
	}
	// The curves take one core, while the checks' fits take the others.
	var checks *report.Findings
	err = parallel.For(ctx, 2, func(task int) (err error) {
		if task == 0 {
			checks, err = a.check(chosen)
		} else {
			r.Curves = typical.curves(d)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	err = chosen.ReportTerms(ctx, job.Spec, chosen, inference.Regression{
		Design: d.Design, Ratio: inference.Always("hazard ratio", "at the same frailty"),
	}, r)
	r.Append(checks)
	if err == nil && job.Spec.Compare {
		err = a.compare(r, chosen)
	}
	return d.Account(r), err
}
