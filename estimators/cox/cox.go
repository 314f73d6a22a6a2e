// Package cox fits Cox regression, alone or with normal random effects for families and for kinship.
package cox

import (
	"cmp"
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/excess"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/read/relationship"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Model is the model "cox".
var Model = &fitting.Model{
	Declaration: spec.Declaration{
		Name: "cox", Title: "Cox regression", Situation: "I have a pedigree, or want a Cox regression",
		Summary: "Hazard ratios with no assumption on the baseline hazard. " +
			"Random effects measure how much risk runs in families, and how much of it follows the genes.",
		Traits:   spec.Traits{Likelihood: spec.PartialLikelihood},
		Citation: pedigree.Citation,
		Roles: slices.Concat(declare.SurvivalRoles(), []spec.Role{
			{Name: "strata", Label: "Strata", Content: spec.Categorical, Advanced: true, Headers: []string{"strata", "stratum"},
				Help: "Each value has a baseline hazard of its own, and people are compared only within it."},
			declare.ClusterRole("Cluster", "Rows with the same value may be dependent. "+
				"Standard errors then allow for that, and the estimates stay as they are.", false),
			declare.WeightRole(),
		}, pedigree.Roles(false)),
		Options: slices.Concat(declare.CompetingCohortOptions(), []spec.Option{
			{Key: "shared", Label: "Shared effects", Kind: spec.KindColumns,
				Help: "Columns, such as the family, whose members share one normal random effect on the log hazard."},
			{Key: "kinship", Label: "Kinship effect", Kind: spec.KindFlag,
				Help: "Gives each person a random effect that is correlated with their relatives' as their genes are. " +
					"It needs the ids of people and parents, or a relationship file."},
			integrationOption(),
			{Key: "familial_excess_longevity", Label: "Familial excess longevity as a covariate", Kind: spec.KindFlag, Advanced: true,
				Help: "Adds how much longer than expected each person's blood relatives lived. It needs the ids of people and parents."},
		}, excess.Options(declare.When("familial_excess_longevity")), []spec.Option{
			truncationOption(),
			{Key: "ties", Label: "Tied event times", Kind: spec.KindChoice, Default: "efron", Advanced: true,
				Help:    "Efron's rule is the more accurate, and R's default. Breslow's is that of Stata and SAS.",
				Choices: declare.Choices("efron", "Efron", "breslow", "Breslow")},
			{Key: "at", Label: "Covariates of the survival curve", Kind: spec.KindSettings, Advanced: true,
				Help: "By default a number is at its mean, a 0/1 column at 0, and a category at its reference level."},
			declare.CompareOption("Compare the four frailty models",
				"Fits the model with no frailty, shared effects, a kinship effect and both, side by side."),
		}, declare.InferenceOptions()),
		Files:   []string{"pedigree", relationship.Role},
		Sliders: sliders,
	},
	Prepare: prepare, Fit: fit, Predict: predict, NetRisk: netRisk, Explore: explore,
}

// truncationOption has one choice, since a partial likelihood cannot condition on survival to entry.
func truncationOption() spec.Option {
	o := declare.TruncationOption()
	o.Choices, o.Default = o.Choices[1:], "none"
	return o
}

// maxShared bounds the search, whose work grows with the square of the number of variances.
const maxShared = 6

func hasPedigree(s spec.Spec) bool {
	return slices.ContainsFunc([]string{"father", "mother", "twin"}, func(role string) bool { return s.Columns[role] != "" })
}

// checkRelatives refuses a spec that does not suit the source of kinship: a pedigree, a relationship file or neither.
func checkRelatives(job *fitting.Job) error {
	s, listed := job.Spec, len(job.Relationships) > 0
	switch {
	case listed && (hasPedigree(s) || s.FamilialExcessLongevity):
		return refuse.Field("unused-option", relationship.Role, `a relationship file stands in place of a pedigree, so it cannot go `+
			`with the roles "father", "mother" and "twin", or with "familial_excess_longevity". Remove those, or the file.`)
	case listed && !s.Kinship && !s.Compare:
		return refuse.Field("unused-option", relationship.Role, `a relationship file has no effect without "kinship". Set that, `+
			`or leave the file out.`)
	case listed && s.Columns["id"] == "":
		return refuse.Field("missing-role", "columns.id", `a relationship file needs a column of the data for the role "id".`)
	case hasPedigree(s):
		return nil
	case s.Kinship && !listed:
		return pedigree.CheckRoles(s)
	case s.Compare && len(s.Shared) == 0 && !listed:
		return refuse.Field("unused-option", "compare", `there is no frailty model to compare with. Name a column of families in `+
			`"shared", or give the roles "id", "father" and "mother".`)
	}
	for _, role := range []string{"family", "sex"} {
		if s.Columns[role] != "" && (role == "sex" || !listed) {
			return refuse.Field("unused-option", "columns."+role, `the role %q describes a pedigree, and has no effect without the `+
				`roles "father" and "mother". Remove it. To group rows, use the role "cluster" or the option "shared"; to adjust for `+
				`a column, list it in "covariates".`, say.Name(role))
		}
	}
	return nil
}

func prepare(s *spec.Spec) error {
	if hasPedigree(*s) || s.FamilialExcessLongevity {
		if err := pedigree.CheckRoles(*s); err != nil {
			return err
		}
	}
	if s.FamilialExcessLongevity && len(s.CompetingValues) > 0 {
		return refuse.Field("unused-option", "competing_values", `"familial_excess_longevity" is about death from any cause, `+
			`so it does not go with "competing_values". Remove one of them.`)
	}
	if len(s.Shared) > maxShared {
		return refuse.Field("too-large", "shared", `"shared" lists %s columns, and the limit is %d.`, say.Whole(len(s.Shared)), maxShared)
	}
	random := len(s.Shared) > 0 || s.Kinship || s.Compare
	if s.Intervals != "" && !random {
		return refuse.Field("unused-option", "intervals",
			`"intervals" is for the variances of random effects, and has no effect without "shared" or "kinship". Remove it.`)
	}
	if s.Integration != "" && !random {
		return refuse.Field("unused-option", "integration", `"integration" is for random effects, and has no effect without "shared", `+
			`"kinship" or "compare". Remove it.`)
	}
	if random {
		s.Integration = cmp.Or(s.Integration, "laplace")
	}
	if s.Columns["weight"] != "" && (random || s.FamilialExcessLongevity) {
		return refuse.Field("unused-option", "columns.weight", `the role "weight" cannot stand with "shared", "kinship", `+
			`"compare" or "familial_excess_longevity" in a Cox fit. `+
			`Give the families the role "cluster", or use the model "shared", which weights whole clusters.`)
	}
	errors := "model"
	if s.Columns["cluster"] != "" || s.Columns["weight"] != "" {
		errors = "robust"
	}
	err := declare.DefaultInference(s, errors, false)
	if !random {
		s.Intervals = ""
	}
	return err
}

func fit(ctx context.Context, job *fitting.Job) (*report.Findings, error) {
	a, err := newAnalysis(ctx, job)
	if err != nil {
		return nil, err
	}
	if err := a.fitPlain(ctx); err != nil {
		return nil, err
	}
	e, r, err := a.estimate(ctx, a.terms)
	if err != nil {
		return nil, err
	}
	e.report(r)
	if e.Converged {
		if err := e.testProportionality(ctx, r); err != nil {
			return nil, err
		}
		if err := e.addBaseline(ctx, r); err != nil {
			return nil, err
		}
		if err := e.reportTerms(ctx, r); err != nil {
			return nil, err
		}
		e.withholdFamilialTest(r)
	}
	if job.Spec.Compare {
		if err := a.compare(ctx, r); err != nil {
			return nil, err
		}
	}
	e.integrator, e.search = nil, nil // their memory is free for the tables of a large fit
	err = e.addTables(ctx, r)
	r = a.cohort.Account(r)
	if a.pairs != nil {
		r.Inputs = append(r.Inputs, a.pairs.Inputs...)
	}
	return r, err
}
