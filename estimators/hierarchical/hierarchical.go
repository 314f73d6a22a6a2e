// Package hierarchical fits nested Lévy frailties (Moger and Aalen 2006). Use it through estimators.Fit.
package hierarchical

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// effects are the paper's Table 1.
var effects = declare.Choices(
	"individual", "Individual: at the same own and family frailty",
	"family", "Family: at the same family frailty",
	"subgroup", "Subgroup: on the level of the family frailty",
	"accelerated", "Accelerated: stretches the time",
	"marginal", "Marginal: over the whole population",
)

// Model is the model "hierarchical".
var Model = &fitting.Model{
	Declaration: spec.Declaration{
		Name: "hierarchical", Title: "Hierarchical frailty",
		Situation: "I have families within larger groups, or a rare event in a registry",
		Summary: "Frailties nested in levels, such as person, family and village: " +
			"how much each adds, and what a sibling's fate says of one's own risk.",
		Traits: spec.Traits{Likelihood: spec.FullLikelihood},
		Citation: "Moger TA, Aalen OO (2006). Hierarchical Lévy frailty models and a frailty analysis " +
			"of data on infant mortality in Norwegian siblings. UW Biostatistics Working Paper 290.",
		Roles: append(declare.SurvivalRoles(), declare.PersonRole(),
			spec.Role{Name: "role", Label: "Role in the family", Content: spec.Categorical, Advanced: true, Headers: []string{"role"},
				Help: "Father, mother or child. The parents are then independent, and a child's family frailty is the mean of theirs."},
			spec.Role{Name: "probability", Label: "Sampling probability", Content: spec.Numeric,
				Headers: []string{"probability", "sampled", "sampling_probability"},
				Help:    "In case-cohort data, the chance that the family was sampled."},
			declare.WeightRole(), declare.ProbandRole(),
		),
		Options: slices.Concat([]spec.Option{
			{Key: "levels", Label: "Levels of frailty", Kind: spec.KindLevels, Choices: frailty.Choices()[:frailty.Lognormal],
				Help: "From the bottom up. The bottom level may have no column, and is then each person's own. " +
					"The paper has compound Poisson for the person, and gamma for the family."},
			{Key: "baseline", Label: "Baseline hazard", Kind: spec.KindChoice, Default: "weibull",
				Choices: append(baseline.Choices(), baseline.SplineChoice),
				Help:    "The hazard of someone with frailty 1 and covariates 0."},
			baseline.BreaksOption(""), baseline.SplineOption(""), declare.TruncationOption(),
		}, declare.CompetingCohortOptions(effects...), []spec.Option{
			{
				Key: "origin", Label: "Origin", Kind: spec.KindNumber, Min: 0, Max: 1e12,
				Advanced: true, Help: "The time at which the baseline hazard starts: 0 by default.",
			},
			{
				Key: "horizon", Label: "Horizon", Kind: spec.KindNumber, Advanced: true,
				Help: "The time at which the frailty relative risk is given. The default is the last exit.",
			},
			{Key: "at", Label: "Covariates for derived figures", Kind: spec.KindSettings, Advanced: true,
				Help: "The covariates of the siblings in the frailty relative risk and its curves. " +
					"A number left out is 0, a spline at its typical value, and a category its reference."},
			{Key: "sample.share", Label: "Case-cohort sample: share", Kind: spec.KindNumber, Min: 1e-6,
				Max: 1, Advanced: true, When: []spec.Condition{{Key: "columns.probability", Not: true}},
				Help: "Fits a sample of every family with an event, and this share of the others."},
			{Key: "sample.by", Label: "Case-cohort sample: strata", Kind: spec.KindColumn,
				Advanced: true, When: declare.When("sample.share"),
				Help: "A column of sampling strata. The default is the family's size: 1, 2, 3, or more."},
			{Key: "sample.seed", Label: "Case-cohort sample: seed", Kind: spec.KindInteger, Default: "1",
				Min: 0, Max: 1<<31 - 1, Advanced: true, When: declare.When("sample.share"),
				Help: "The same seed gives the same sample."},
		}, declare.InferenceOptions(), []spec.Option{
			declare.CompareOption("Compare where the covariates act", "Also fits each placement of the covariates, side by side.",
				declare.When("covariates")...),
		}),
		Sliders: sliders,
	},
	Prepare: prepare, Fit: fit, Predict: predict, Explore: explore,
}

func prepare(s *spec.Spec) error {
	var used []string
	for i := range s.Covariates {
		s.Covariates[i].Effect = cmp.Or(s.Covariates[i].Effect, "individual")
		used = append(used, s.Covariates[i].Effect)
	}
	f, err := newForm(*s, used)
	if err != nil {
		return err
	}
	if s.Columns["proband"] != "" && len(f.Levels) == 0 {
		return refuse.Field("unused-option", "columns.proband",
			`the role "proband" needs a level with a "cluster": the family that was found through the proband.`)
	}
	caseCohort := s.Columns["probability"] != "" || s.Sample.Share != nil
	if s.Columns["weight"] != "" && caseCohort {
		return refuse.Field("unused-option", "columns.weight",
			`the role "weight" cannot stand with the role "probability" or with "sample", which give weights too. Keep one.`)
	}
	if s.Horizon != nil && *s.Horizon <= origin(*s) {
		return refuse.Field("bad-value", "horizon", `"horizon" must be after the origin, where the hazard starts.`)
	}
	return declare.DefaultInference(s, "model", caseCohort)
}

func origin(s spec.Spec) float64 {
	if s.Origin == nil {
		return 0
	}
	return *s.Origin
}
