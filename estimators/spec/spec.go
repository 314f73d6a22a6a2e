// Package spec describes an analysis. The library, the command line, the page
// and a shared link all take the same [Spec].
package spec

// Version is the format version that this release writes.
const Version = 1

// Spec says which model to fit to which columns. A field left at its zero
// value takes the model's default. A field that the model would ignore is
// refused.
type Spec struct {
	// Kinfrail is the format version. Zero means the current one.
	Kinfrail int    `json:"kinfrail"`
	Model    string `json:"model"`
	// Columns maps a role, such as "time", to a column's name.
	Columns    map[string]string `json:"columns,omitempty"`
	Covariates []Covariate       `json:"covariates,omitempty"`
	// EventValues are the values of the event column that mean an event.
	EventValues []Value `json:"event_values,omitempty"`
	// CompetingValues are those that end follow-up by another cause. Risks are then cumulative incidences.
	CompetingValues []Value `json:"competing_values,omitempty"`
	// EmptyEvent is "censored" where an empty cell of the event column means no event, and "drop" where it means unknown.
	EmptyEvent string `json:"empty_event,omitempty"`
	// Units gives the units of the columns of time, which are then put in years.
	Units Units `json:"units,omitzero"`
	// Truncation is "cluster", where a cluster is seen only if each person reaches
	// their first entry, or "none", where entry only starts the clock.
	Truncation string `json:"truncation,omitempty"`
	// Where keeps the rows that have one of the values in each named column.
	Where map[string][]Value `json:"where,omitempty"`
	// Derive maps the name of a new column to the expression that gives it.
	Derive map[string]string `json:"derive,omitempty"`
	// Filter keeps the rows where this expression is true.
	Filter string `json:"filter,omitempty"`
	// Missing is "drop" or "mean".
	Missing string `json:"missing,omitempty"`
	// Fixed holds parameters or coefficients at given values.
	Fixed map[string]float64 `json:"fixed,omitempty"`

	// StandardErrors is "model", "robust", "jackknife" or "bootstrap".
	StandardErrors string `json:"standard_errors,omitempty"`
	Replicates     *int   `json:"replicates,omitempty"`
	Seed           *int   `json:"seed,omitempty"`
	// Intervals is "profile" or "wald", for the frailty parameters. In the model "describe" it is "log" or "log-log".
	Intervals string   `json:"intervals,omitempty"`
	Level     *float64 `json:"level,omitempty"`
	// SmallSample corrects errors and intervals for a study with few clusters.
	SmallSample bool `json:"small_sample,omitempty"`
	// Compare also fits the model's alternatives, into the table "comparison".
	Compare bool `json:"compare,omitempty"`

	Frailty  string `json:"frailty,omitempty"`
	Baseline string `json:"baseline,omitempty"`
	// Breaks are the times at which a piecewise baseline changes its rate.
	Breaks []float64 `json:"breaks,omitempty"`
	// SplineDF is the degrees of freedom of a spline baseline.
	SplineDF *int `json:"spline_df,omitempty"`

	// TableYear picks one period of the life table for everyone.
	TableYear *float64 `json:"table_year,omitempty"`
	// TableBy maps further columns of the life table to columns of the data.
	TableBy Matching `json:"table_by,omitempty"`
	// AgeBands are the ages that divide the table of person-years.
	AgeBands []float64 `json:"age_bands,omitempty"`

	// Levels are the nested frailties, from the bottom up.
	Levels []Level `json:"levels,omitempty"`
	// Origin is the time at which the baseline hazard starts.
	Origin *float64 `json:"origin,omitempty"`
	// Horizon is the time at which the frailty relative risk is given.
	Horizon *float64 `json:"horizon,omitempty"`
	// At gives the covariates' values for derived figures and curves.
	At map[string]Value `json:"at,omitempty"`
	// Sample fits a case-cohort sample of the data.
	Sample Sample `json:"sample,omitzero"`

	// Dependence is "correlated", "shared" or "none".
	Dependence string `json:"dependence,omitempty"`
	// Margin is "tied", "free" or "kaplan-meier".
	Margin string `json:"margin,omitempty"`
	// Genetic is a genetic model such as "ACE", or "best".
	Genetic string     `json:"genetic,omitempty"`
	Illness Transition `json:"illness,omitzero"`
	Death   Transition `json:"death,omitzero"`
	// Triplets lets a cluster of the model "twins" hold three or four people.
	Triplets bool `json:"triplets,omitempty"`
	// BeforeEntry is "unknown" where a diagnosis before entry would have been missed.
	BeforeEntry string `json:"before_entry,omitempty"`

	// Times are those at which a description tabulates its curves.
	Times []float64 `json:"times,omitempty"`

	// Integration is "laplace" or "ep", for the random effects of a Cox fit.
	Integration string `json:"integration,omitempty"`
	// Ties is "efron" or "breslow".
	Ties string `json:"ties,omitempty"`
	// Shared names columns whose values each have a normal random effect.
	Shared []string `json:"shared,omitempty"`
	// Kinship adds a normal random effect with covariance σ²·2K.
	Kinship bool `json:"kinship,omitempty"`
	// FamilialExcessLongevity adds that figure to the covariates of a Cox fit.
	FamilialExcessLongevity bool `json:"familial_excess_longevity,omitempty"`
	// Distribution is that of the accelerated failure time fit: "lognormal" or "weibull".
	Distribution string `json:"distribution,omitempty"`
	// MinAge is the age that a relative must have reached to count.
	MinAge *float64 `json:"min_age,omitempty"`
	// Pairs is "list" for a table of every related pair, or "count" for their numbers alone.
	Pairs string `json:"pairs,omitempty"`

	// Read and the three fields after it override what is detected about each file.
	Read             Reading `json:"read,omitzero"`
	ReadLifeTable    Reading `json:"read_life_table,omitzero"`
	ReadPedigree     Reading `json:"read_pedigree,omitzero"`
	ReadRelationship Reading `json:"read_relationship,omitzero"`

	// Simulated marks the data as simulated, and the result then says so.
	Simulated bool `json:"simulated,omitempty"`
}

// Units are each "days", "weeks", "months" or "years", by role.
type Units struct {
	Entry    string `json:"entry,omitempty"`
	Time     string `json:"time,omitempty"`
	Duration string `json:"duration,omitempty"`
	Onset    string `json:"onset,omitempty"`
}

// Level is one level of a hierarchical frailty. With no Cluster it is per person.
type Level struct {
	Frailty string `json:"frailty"`
	Cluster string `json:"cluster,omitempty"`
}

// Transition describes the hazard of illness or of death.
type Transition struct {
	Baseline string    `json:"baseline,omitempty"`
	Breaks   []float64 `json:"breaks,omitempty"`
	SplineDF *int      `json:"spline_df,omitempty"`
	Margin   string    `json:"margin,omitempty"`
	Genetic  string    `json:"genetic,omitempty"`
}

// Sample keeps every family with an event and a seeded share of the others.
type Sample struct {
	Share *float64 `json:"share,omitempty"`
	// By names a column of sampling strata. The default is the family's size.
	By   string `json:"by,omitempty"`
	Seed *int   `json:"seed,omitempty"`
}
