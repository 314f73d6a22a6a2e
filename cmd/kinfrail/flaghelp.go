package main

import (
	"slices"
	"strings"
)

// commonHelp describes the keys that each model explains in its own words, in words that are true of them all.
var commonHelp = map[string]string{
	"columns.birth": "The date or decimal year of birth. In a survival model, entry and exit may then be dates or calendar years.",
	"columns.id": "Each person's id. It joins a person's rows of follow-up, and in a pedigree it is what the " +
		"columns of fathers and mothers give.",
	"columns.sex":     "Each person's sex, for a life table's rates or a pedigree's checks. It is no covariate unless listed as one.",
	"columns.cluster": "Marks the rows that may be dependent, such as a family, a pair of twins or one patient's repeated events.",
	"columns.group":   "Divides the people into groups, each with figures of its own.",
	"columns.strata":  "Each value has its own baseline hazard.",
	"frailty":         "The distribution of the unobserved factor that multiplies the hazard of everyone in a cluster.",
	"covariates":      "A survival model lets them change the hazard, and describe summarises them. A text column is a category.",
	"intervals":       "How confidence intervals are found.",
	"compare":         "Also fits the model's alternatives, side by side.",
	"baseline":        "How the hazard changes with time.",
	"at":              "The covariates' values for curves and derived figures.",
}

// wording is one text of help, with the models that use it.
type wording struct {
	text   string
	models []string
}

func addWording(all []wording, model, text string) []wording {
	i := slices.IndexFunc(all, func(w wording) bool { return w.text == text })
	if i < 0 {
		return append(all, wording{text, []string{model}})
	}
	all[i].models = append(all[i].models, model)
	return all
}

// sharedHelp never gives one model's words for another's. A key with no common text gets each model's, by name.
func sharedHelp(key string, all []wording) string {
	if len(all) == 1 {
		return all[0].text
	}
	if text, ok := commonHelp[key]; ok {
		return text
	}
	var parts []string
	for _, w := range all {
		parts = append(parts, "In "+strings.Join(w.models, ", ")+": "+w.text)
	}
	return strings.Join(parts, " ")
}

// whichModels names some of the models, or the few that are not among them.
func whichModels(some, all []string) string {
	others := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return slices.Contains(some, name) })
	if len(others) <= 2 {
		return "not " + strings.Join(others, " or ")
	}
	return strings.Join(some, ", ")
}
