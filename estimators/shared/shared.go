// Package shared fits one frailty for each cluster, with a parametric or a
// nonparametric baseline. Use it through estimators.Fit.
package shared

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

const stepwise = "nonparametric"

// Model is the model "shared".
var Model = &fitting.Model{
	Declaration: spec.Declaration{
		Name: "shared", Title: "Shared frailty",
		Situation: "I have siblings, litters or other clusters",
		Summary:   "Hazard ratios, and how alike the members of a cluster are, when all of them share one unobserved frailty.",
		Traits:    spec.Traits{Likelihood: spec.FullLikelihood},
		Citation: "Moger TA, Aalen OO (2006). Hierarchical Lévy frailty models and a frailty analysis " +
			"of data on infant mortality in Norwegian siblings. UW Biostatistics Working Paper 290.",
		Roles: append(declare.SurvivalRoles(),
			clusterRole(), declare.PersonRole(), declare.WeightRole(), declare.ProbandRole(), declare.LastWellRole(),
			spec.Role{
				Name: "strata", Label: "Strata", Content: spec.Categorical, Advanced: true, Help: "Each value has its own baseline hazard.",
			},
		),
		Options: slices.Concat([]spec.Option{
			{Key: "frailty", Label: "Frailty", Kind: spec.KindChoice, Default: "gamma", Choices: frailty.Choices(),
				Help: "The distribution of the unobserved factor that multiplies the hazard of everyone in a cluster."},
			{Key: "baseline", Label: "Baseline hazard", Kind: spec.KindChoice, Default: "weibull",
				Choices: append(baseline.Choices(), baseline.SplineChoice,
					spec.Choice{Value: stepwise, Label: "Nonparametric: no assumed shape"}),
				Help: "The hazard of someone with frailty 1 and covariates 0."},
			baseline.BreaksOption(""), baseline.SplineOption(""), declare.TruncationOption(),
		}, declare.CompetingCohortOptions(), declare.InferenceOptions(), []spec.Option{
			declare.CompareOption("Rank frailties and baselines", "Also fits every frailty with every baseline, and ranks them by AIC."),
		}),
		Sliders: sliders,
	},
	Prepare: prepare, Fit: fit, Predict: predict, Explore: explore,
}

func clusterRole() spec.Role {
	role := declare.ClusterRole("Cluster", "Marks the rows that share a frailty, such as a family or one patient's repeated events.", true)
	role.Headers = append(role.Headers, "mother", "id", "patient")
	return role
}

func prepare(s *spec.Spec) error {
	if s.Baseline != stepwise {
		if _, err := baseline.New(s.Baseline, s.Breaks, ""); err != nil {
			return err
		}
	}
	if s.Baseline == stepwise && s.Columns["last_well"] != "" {
		return refuse.Field("bad-value", "baseline", `the baseline "nonparametric" needs the time of each event, `+
			`and with the role "last_well" that is not known. Use "spline" or "piecewise", which assume little.`)
	}
	if err := declare.RefuseWeighted(s, "compare"); err != nil && s.Compare {
		return err
	}
	return declare.DefaultInference(s, "model", false)
}
