package spec

// Declaration lists what one model takes. The form, the flags, the validation
// and the JSON Schema all come from it.
type Declaration struct {
	// Name is the spec's "model".
	Name  string `json:"name"`
	Title string `json:"title"`
	// Situation is the user's own words for when to choose it: "I have twins".
	Situation string `json:"situation"`
	Summary   string `json:"summary"`
	// Citation is the paper that the model comes from.
	Citation string   `json:"citation"`
	Roles    []Role   `json:"roles"`
	Options  []Option `json:"options"`
	// Files names the inputs that it takes beside the data: "life_table", "pedigree", "relationship".
	Files []string `json:"files,omitempty"`
	// Sliders are the inputs of the model's explorer.
	Sliders []Slider `json:"sliders,omitempty"`
	Traits  Traits   `json:"traits,omitzero"`
}

// Traits are what the code that models share must know of one, so that it need test no name.
type Traits struct {
	// ByAge says that the time scale is always age in years.
	ByAge bool `json:"by_age,omitempty"`
	// EventsOptional says that the model has an answer for data with no event, such as an SMR of 0.
	EventsOptional bool `json:"events_optional,omitempty"`
	// GroupBaselines says that each value of the role "group" has a baseline hazard of its own, as a stratum has.
	GroupBaselines bool `json:"group_baselines,omitempty"`
	// Likelihood is the same for models whose log-likelihoods are on one scale. It is empty for a model that stands alone.
	Likelihood Likelihood `json:"likelihood,omitempty"`
}

// Likelihood is a kind of likelihood.
type Likelihood string

const (
	// FullLikelihood is the density of the times and events, with no constant dropped.
	FullLikelihood Likelihood = "full"
	// PartialLikelihood is Cox's. It has no intercept, and is not conditioned on whole clusters' entries.
	PartialLikelihood Likelihood = "partial"
)

// Role is a part that a column can play.
type Role struct {
	Name     string  `json:"name"`
	Label    string  `json:"label"`
	Help     string  `json:"help"`
	Content  Content `json:"content"`
	Required bool    `json:"required,omitempty"`
	Advanced bool    `json:"advanced,omitempty"`
	// Headers are the usual names of such a column, likeliest first, in lower case.
	Headers []string `json:"headers,omitempty"`
}

// Content says how a column's cells are read.
type Content string

// The contents of a column.
const (
	// Numeric cells are numbers.
	Numeric Content = "number"
	// Temporal cells are all numbers or all dates.
	Temporal Content = "time"
	// Categorical cells are codes: letter case is ignored, and 1.0 is 1.
	Categorical Content = "category"
	// Identifier cells are text as it stands: 007 is not 7.
	Identifier Content = "id"
	// Inferred cells are numbers if they all are, and codes otherwise.
	Inferred Content = "inferred"
)

// Option is a key of the spec that a model takes.
type Option struct {
	// Key is the JSON key, with a dot inside an object: "illness.baseline".
	Key   string `json:"key"`
	Label string `json:"label"`
	Help  string `json:"help"`
	Kind  Kind   `json:"kind"`
	// Choices are the values of a choice, the frailties of levels, or the effects of covariates.
	Choices []Choice `json:"choices,omitempty"`
	// Default is written as for a flag. It is empty where there is none, or where it depends on the rest.
	Default string `json:"default,omitempty"`
	// Min and Max bound a number, ends included, unless both are zero.
	Min      float64 `json:"min,omitempty"`
	Max      float64 `json:"max,omitempty"`
	Advanced bool    `json:"advanced,omitempty"`
	// When lists conditions that must all hold for the option to have an effect.
	When []Condition `json:"when,omitempty"`
}

// Kind is the shape of an option's value.
type Kind string

// The kinds of option.
const (
	KindChoice     Kind = "choice"     // one of Choices
	KindNumber     Kind = "number"     // a number
	KindInteger    Kind = "integer"    // a whole number
	KindFlag       Kind = "flag"       // true or false
	KindAction     Kind = "action"     // a flag that asks for more work; a button on the page
	KindText       Kind = "text"       // any text
	KindNumbers    Kind = "numbers"    // increasing numbers
	KindValues     Kind = "values"     // a list of cell values
	KindColumn     Kind = "column"     // a column of ids
	KindColumns    Kind = "columns"    // a list of columns of ids
	KindCovariates Kind = "covariates" // a list of Covariate
	KindLevels     Kind = "levels"     // a list of Level
	KindFilter     Kind = "filter"     // column to values
	KindMatching   Kind = "matching"   // another file's column to a column of the data
	KindFigures    Kind = "figures"    // name to number
	KindSettings   Kind = "settings"   // name to value

	KindExpression  Kind = "expression"  // a test of one row, such as age >= 40
	KindExpressions Kind = "expressions" // a new column's name to its expression
)

// Choice is one allowed value.
type Choice struct {
	Value string `json:"value"`
	Label string `json:"label"`
}

// Condition holds when the key has one of the values, or with no values, when it is set.
type Condition struct {
	// Key is an option's key, or "columns." and a role.
	Key    string   `json:"key"`
	Values []string `json:"values,omitempty"`
	// Not turns the condition round.
	Not bool `json:"not,omitempty"`
}

// Slider is one input of an explorer.
type Slider struct {
	Name    string  `json:"name"`
	Label   string  `json:"label"`
	Help    string  `json:"help"`
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
	Step    float64 `json:"step"`
	Default float64 `json:"default"`
}
