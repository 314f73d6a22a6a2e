// Package declare holds the roles and options that several models have.
package declare

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Choices makes choices from pairs of a value and its label.
func Choices(pairs ...string) []spec.Choice {
	var choices []spec.Choice
	for i := 0; i+1 < len(pairs); i += 2 {
		choices = append(choices, spec.Choice{Value: pairs[i], Label: pairs[i+1]})
	}
	return choices
}

// When makes the condition that a key has one of the values, or with none, that it is set.
func When(key string, values ...string) []spec.Condition {
	return []spec.Condition{{Key: key, Values: values}}
}

// SurvivalRoles are the roles of every survival model.
func SurvivalRoles() []spec.Role {
	return []spec.Role{
		{Name: "time", Label: "Exit", Content: spec.Temporal,
			Help:    "The age, time or date at which follow-up ends, by the event or by censoring.",
			Headers: []string{"time", "exit", "left", "end", "stop", "endage", "exit_age", "exit_date", "days", "futime", "age"}},
		{Name: "event", Label: "Event", Content: spec.Categorical, Required: true,
			Help:    "Whether follow-up ended with the event: 0/1, true/false, yes/no or alive/dead.",
			Headers: []string{"event", "dead", "status", "died", "death", "failure", "uncens"}},
		{Name: "entry", Label: "Entry", Content: spec.Temporal,
			Help:    "The age, time or date at which follow-up starts, if later than zero (delayed entry).",
			Headers: []string{"entry", "entered", "enter", "begin", "start", "admitted", "entry_age", "entry_date"}},
		{Name: "duration", Label: "Length of follow-up", Content: spec.Numeric,
			Help:    "In place of the exit: exit = entry + duration. It is in years where entry is a date.",
			Headers: []string{"duration", "years", "followup", "follow_up"}},
		{Name: "birth", Label: "Birth", Content: spec.Temporal,
			Help:    "The date or decimal year of birth. With it, entry and exit may be dates or calendar years.",
			Headers: []string{"birth", "born", "dob", "birthdate", "birth_date", "yob", "birth_year"}},
		{Name: "entry_date", Label: "Date of entry", Content: spec.Temporal, Advanced: true,
			Help: "In place of the birth, where the entry is an age: the date or calendar year at that age."},
	}
}

// PersonRole is the role that joins the rows of one person. A pedigree has its own.
func PersonRole() spec.Role {
	return spec.Role{Name: "id", Label: "Person, where one has several rows", Content: spec.Identifier, Advanced: true,
		Help: "A person's rows are intervals (entry, exit] of one follow-up. " +
			"Covariates may change between them, and a gap is time not at risk."}
}

// WeightRole is the role of a sampling weight.
func WeightRole() spec.Role {
	return spec.Role{Name: "weight", Label: "Sampling weight", Content: spec.Numeric, Advanced: true,
		Help: "How many people each sampled person stands for, as in a case-cohort study or a survey. " +
			"With a frailty, it is one value a cluster."}
}

// ProbandRole marks the person through whom a family was found.
func ProbandRole() spec.Role {
	return spec.Role{Name: "proband", Label: "Proband", Content: spec.Categorical, Advanced: true,
		Help: "Marks, by 1 or yes, the person through whom a family was found. " +
			"The fit is then conditional on that person's own follow-up and outcome."}
}

// LastWellRole is the role of the last visit before an event that is found at visits.
func LastWellRole() spec.Role {
	return spec.Role{Name: "last_well", Label: "Last seen well", Content: spec.Temporal, Advanced: true,
		Help: "For a disease that is found at visits: the event lies after this time, up to the exit. " +
			"It is in the exit's unit, and empty where the time is exact or there is no event."}
}

// UnitOption declares the unit of the column in a role.
func UnitOption(role, what string) spec.Option {
	return spec.Option{Key: "units." + role, Label: "Unit of " + what, Kind: spec.KindChoice, Advanced: true, When: When("columns." + role),
		Help:    "Puts the column in years, of 365.25 days. Once one column has a unit, the others are taken to be in years.",
		Choices: Choices("days", "Days", "weeks", "Weeks", "months", "Months", "years", "Years")}
}

// TruncationOption says what late entry is conditioned on, in a model with a frailty.
func TruncationOption() spec.Option {
	return spec.Option{Key: "truncation", Label: "Late entry", Kind: spec.KindChoice,
		Default: "cluster", Advanced: true, When: When("columns.entry"),
		Help: "Whether the frail were selected out before entry, as on the scale of age, or the frailty's distribution is that at entry.",
		Choices: Choices(
			"cluster", "A cluster is seen only if everyone reaches their first entry",
			"none", "Entry only starts the clock")}
}

// ClusterRole is the role of the column that groups relatives.
func ClusterRole(label, help string, required bool) spec.Role {
	return spec.Role{Name: "cluster", Label: label, Help: help, Content: spec.Identifier, Required: required,
		Headers: []string{"cluster", "family", "pair", "famid", "family_id", "pair_id", "sibship", "litter", "herd", "fid"}}
}

// WhereOption selects rows.
func WhereOption() spec.Option {
	return spec.Option{Key: "where", Label: "Keep only rows where", Kind: spec.KindFilter, Advanced: true,
		Help: "Keeps the rows that have one of the values in each named column."}
}

// CohortOptions are the keys that make a cohort of a table. effects are the places where a covariate can act, if there is a choice.
func CohortOptions(effects ...spec.Choice) []spec.Option {
	return []spec.Option{
		{Key: "covariates", Label: "Covariates", Kind: spec.KindCovariates, Choices: effects,
			Help: "Columns that may change the hazard. A text column is a category, compared with its first level in sort order."},
		{Key: "event_values", Label: "Values that mean an event", Kind: spec.KindValues, Advanced: true,
			Help: "Needed unless the event column is coded 0/1, true/false, yes/no or alive/dead."},
		{Key: "empty_event", Label: "An empty event cell means", Kind: spec.KindChoice, Advanced: true,
			Help:    "A column of causes is often empty for the living. By default such a row is dropped, or refused where it may be one of those.",
			Choices: Choices("censored", "No event: the person is censored", "drop", "Unknown: drop the row")},
		UnitOption("entry", "the entry"), UnitOption("time", "the exit"), UnitOption("duration", "the length of follow-up"),
		WhereOption(),
		{Key: "missing", Label: "Missing values", Kind: spec.KindChoice, Default: "drop", Advanced: true,
			Help:    "What to do with a row that lacks a value.",
			Choices: Choices("drop", "Drop the row", "mean", "Use the mean of a numeric covariate")},
	}
}

// CompetingCohortOptions are [CohortOptions] for a model that can allow for other causes.
func CompetingCohortOptions(effects ...spec.Choice) []spec.Option {
	options := CohortOptions(effects...)
	events := slices.IndexFunc(options, func(o spec.Option) bool { return o.Key == "event_values" })
	return slices.Insert(options, events+1, spec.Option{
		Key: "competing_values", Label: "Values that mean another cause", Kind: spec.KindValues, Advanced: true,
		Help: "Values of the event column that end follow-up by another cause, such as death before the disease. " +
			"Hazards stay cause-specific, and risks become cumulative incidences.",
	})
}

// LevelOption is the confidence level.
func LevelOption() spec.Option {
	return spec.Option{Key: "level", Label: "Confidence level", Kind: spec.KindNumber,
		Default: "0.95", Min: 0.5, Max: 0.9999, Advanced: true,
		Help: "The share of repeated studies in which an interval holds the truth."}
}

// InferenceOptions are the keys of a fit by likelihood. The defaults of
// standard_errors and intervals come from [DefaultInference].
func InferenceOptions() []spec.Option {
	return []spec.Option{
		{Key: "standard_errors", Label: "Standard errors", Kind: spec.KindChoice, Advanced: true,
			Help: "Model errors trust the model. " +
				"The others resample or sum over whole clusters, and allow for dependence that it leaves out.",
			Choices: Choices("model", "From the model", "robust", "Robust (sandwich)", "jackknife", "Jackknife", "bootstrap", "Bootstrap")},
		{Key: "replicates", Label: "Bootstrap replicates", Kind: spec.KindInteger, Min: 20, Max: 100000, Advanced: true,
			Help: "How many times the bootstrap refits the model: 200 by default.", When: []spec.Condition{notBootstrap}},
		{Key: "seed", Label: "Bootstrap seed", Kind: spec.KindInteger, Min: 0, Max: 1<<31 - 1, Advanced: true,
			Help: "The same seed gives the same figures: 1 by default.", When: []spec.Condition{notBootstrap}},
		{Key: "intervals", Label: "Intervals for frailty parameters", Kind: spec.KindChoice, Advanced: true,
			Help:    "Profile intervals follow the likelihood and hold near an edge. Wald intervals are quicker.",
			Choices: Choices("profile", "Profile likelihood", "wald", "Wald")},
		{Key: "small_sample", Label: "Correct for a small study", Kind: spec.KindFlag, Advanced: true,
			Help: "For few clusters or little information. Intervals take Student's t, robust errors come from the jackknife, " +
				"and with a frailty and model errors every interval is from the profile likelihood."},
		LevelOption(),
		{Key: "fixed", Label: "Fixed values", Kind: spec.KindFigures, Advanced: true,
			Help: "Holds parameters or coefficients at given values. With all fixed, the result is the likelihood there."},
	}
}

// notBootstrap lets a bootstrap key stand where the default errors are bootstrap ones.
var notBootstrap = spec.Condition{Key: "standard_errors", Values: []string{"model", "robust", "jackknife"}, Not: true}

// CompareOption is the action that fits a model's alternatives side by side, where the conditions hold.
func CompareOption(label, help string, when ...spec.Condition) spec.Option {
	return spec.Option{Key: "compare", Label: label, Help: help, Kind: spec.KindAction, When: when}
}
