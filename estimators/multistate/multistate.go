// Package multistate fits the illness-death model for twins of Giard, Lichtenstein and Yashin.
package multistate

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// The two transitions, as positions.
const (
	illness = iota
	death
)

// transitions names them.
var transitions = [2]string{"illness", "death"}

// Model is the model "multistate".
var Model = &fitting.Model{
	Declaration: spec.Declaration{
		Name:      "multistate",
		Title:     "Illness and death in twins",
		Situation: "I have twins, with an illness as well as deaths",
		Summary: "Each twin has one frailty for illness and one for death, and all four are correlated. " +
			"It gives the heritability of each, and what the two have in common.",
		Citation: "Giard N, Lichtenstein P, Yashin AI (2002). " +
			"A multistate model for the genetic analysis of the ageing process. Statistics in Medicine 21, 2511-2526.",
		Roles: append(pairs.Roles(), declare.WeightRole(),
			spec.Role{Name: "onset", Label: "Onset of illness", Content: spec.Temporal,
				Help:    "The age or date at diagnosis, empty if there was none by the exit. Give this, or the current status.",
				Headers: []string{"onset", "diagnosis", "onset_age", "age_at_onset", "age_at_diagnosis", "diagnosed", "diagnosis_date"}},
			spec.Role{Name: "ill", Label: "Current status", Content: spec.Categorical,
				Help:    "In place of the onset: whether a living twin was ill at the exit, as 0/1, true/false or yes/no.",
				Headers: []string{"ill", "sick", "disabled", "diseased", "affected"}},
		),
		Options: slices.Concat(
			margin.Options("illness.", "Illness", false), []spec.Option{genetic.Option("illness.genetic", "Illness: genetic model")},
			margin.Options("death.", "Death", true), []spec.Option{
				genetic.Option("death.genetic", "Death: genetic model"),
				{Key: "before_entry", Label: "A diagnosis before entry", Kind: spec.KindChoice,
					Default: "known", When: declare.When("columns.entry"),
					Help:    "Entry needs only that both twins are alive, so an illness may have begun before it.",
					Choices: declare.Choices("known", "Is in the data", "unknown", "Would have been missed")},
				declare.TruncationOption(), declare.UnitOption("onset", "the onset"),
			},
			declare.CohortOptions(), declare.InferenceOptions(),
			[]spec.Option{
				declare.CompareOption("Compare with the paper's other models",
					"Also fits each Gompertz and Makeham baseline, tied and free, to each transition, and MZ and DZ twins apart. "+
						"It tests these, and that illness and death are independent."),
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
	switch onset, ill := s.Columns["onset"] != "", s.Columns["ill"] != ""; {
	case onset && ill:
		return refuse.Field("unused-option", "columns.ill",
			`the roles "onset" and "ill" both say who fell ill, and "onset" says more. Keep one.`)
	case !onset && !ill:
		return refuse.Field("missing-role", "columns.onset", `the model "multistate" needs a column for the role "onset", `+
			`the age at diagnosis, or for "ill", the current status of the living.`)
	}
	return pairs.Prepare(s, s.Death.Margin, "death.", s.Compare || s.Illness.Genetic == genetic.Best || s.Death.Genetic == genetic.Best)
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
	a.report(r, chosen, ranking)
	for t, m := range chosen.margins {
		if err := pairs.Check(chosen.Fit, *d.followUp(t), m).Report(ctx, r, chosen.Fit); err != nil {
			return nil, err
		}
	}
	if err := a.testGenetics(r, chosen); err != nil {
		return nil, err
	}
	regression := inference.Regression{
		Design: d.Design, Ratio: inference.Always("hazard ratio", "at the same frailty"), Hazards: []string{"illness", "death"},
		Counted: map[string]*terms.Design{"illness": d.illDesign},
	}
	err = chosen.ReportTerms(ctx, job.Spec, chosen, regression, r)
	if err == nil && job.Spec.Compare {
		err = a.compare(r, chosen)
	}
	return d.Account(r), err
}
