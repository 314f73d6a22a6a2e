// Package relative compares a cohort's mortality with a life table, allowing
// for families (Song, Wassell and Kapadia 2004). Use it through estimators.Fit.
package relative

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Model is the model "relative".
var Model = &fitting.Model{
	Declaration: spec.Declaration{
		Name: "relative", Title: "Relative mortality",
		Situation: "I want to compare a cohort with the general population",
		Summary: "Mortality against a life table: " +
			"the SMR, its course by age, and covariates, allowing for families. Times are ages in years.",
		Traits: spec.Traits{ByAge: true, EventsOptional: true},
		Citation: "Song JX, Wassell JT, Kapadia A (2004). Relative mortality for correlated lifetime data. " +
			"Computational Statistics & Data Analysis 45:849-864.",
		Files: []string{"life_table"},
		Roles: append(declare.SurvivalRoles(), declare.PersonRole(),
			spec.Role{Name: "sex", Label: "Sex", Content: spec.Categorical, Headers: []string{"sex", "gender"},
				Help: "Selects the life table's rates: male and female, M and F, or 1 and 2."},
			declare.ClusterRole("Family", "Marks the people who are related, so that their lifetimes may be alike.", false),
			spec.Role{Name: "group", Label: "Group", Content: spec.Categorical, Advanced: true,
				Help: "Divides the table of person-years. The default is the sex."},
			declare.WeightRole(), declare.ProbandRole(),
		),
		Options: slices.Concat([]spec.Option{
			{Key: "table_year", Label: "Year of the life table", Kind: spec.KindNumber, Min: 1000, Max: 3000,
				Help: "Uses one year's rates for everyone. Without it, each person moves through the calendar years from their birth."},
			{Key: "frailty", Label: "Frailty", Kind: spec.KindChoice, Default: "none",
				Choices: append(declare.Choices("none", "None"), frailty.Choices()[frailty.Gamma], frailty.Choices()[frailty.Stable]),
				Help:    "An unobserved factor that multiplies the hazard of everyone in a cluster."},
			declare.TruncationOption(),
		}, declare.CompetingCohortOptions(), []spec.Option{
			{Key: "table_by", Label: "Further columns of the life table", Kind: spec.KindMatching, Advanced: true,
				Help: "Matches columns of the life table, such as region, to columns of the data."},
			{Key: "age_bands", Label: "Age bands", Kind: spec.KindNumbers, Advanced: true,
				Help: "The ages that divide the table of person-years. The default is every ten years."},
		}, declare.InferenceOptions(), []spec.Option{
			declare.CompareOption("Compare frailties", "Also fits no frailty, gamma and positive stable frailty, side by side.",
				declare.When("columns.cluster")...),
		}),
		Sliders: sliders,
	},
	Prepare: prepare, Fit: fit, Predict: predict, Explore: explore,
}

func prepare(s *spec.Spec) error {
	clustered := s.Columns["cluster"] != ""
	if s.Frailty != "none" && !clustered {
		return refuse.Field("missing-role", "columns.cluster",
			`a %s frailty is shared within families, so it needs a column for the role "cluster".`, say.Setting(s.Frailty))
	}
	switch weighted := s.Columns["weight"] != ""; {
	case weighted && s.StandardErrors == "model":
		return refuse.Field("bad-value", "standard_errors", `"model" errors would take sampling weights for people who were seen. `+
			`Choose "robust", "jackknife" or "bootstrap".`)
	case weighted && s.Compare:
		return refuse.Field("unused-option", "compare", `"compare" rests on the AIC and on likelihood ratios, `+
			`which a fit with the role "weight" does not have. Fit each frailty by itself.`)
	case s.Frailty == "none" && clustered:
		return declare.DefaultInference(s, "robust", false)
	}
	return declare.DefaultInference(s, "model", false)
}
