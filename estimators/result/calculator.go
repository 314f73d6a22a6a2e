package result

import "github.com/kinfrail/kinfrail/estimators/spec"

// Calculator says which questions a fitted model can answer.
type Calculator struct {
	// Fields are the values that a question gives for the person.
	Fields []Field `json:"fields"`
	// Terms say how the first of the fields make the coefficients' columns.
	// A result without them has one term for each covariate of its spec.
	Terms []Term `json:"terms,omitempty"`
	// Relations are the kinds of relative. There are none if the model has no dependence.
	Relations    []spec.Choice `json:"relations"`
	MaxRelatives int           `json:"max_relatives"`
	// Onset says that a relative may have an age at diagnosis.
	Onset bool `json:"onset,omitempty"`
	// By says that a relative's event may be known only to have come by an age.
	By bool `json:"by,omitempty"`
	// From and To span the ages or times in the data.
	From float64 `json:"from"`
	To   float64 `json:"to"`
	// State holds what the model needs to answer beyond its estimates, such
	// as a nonparametric baseline. Its keys are the model's own.
	State map[string][]float64 `json:"state,omitempty"`
	// OtherCauses is the Cox fit of the hazard of the "competing_values", with only what a prediction needs.
	OtherCauses *Result `json:"other_causes,omitempty"`
}

// Field is a covariate, or another value that a question must give.
type Field struct {
	Column string `json:"column"`
	// Levels are those of a category, the reference first. A number has none.
	Levels []string `json:"levels,omitempty"`
	// Spans has the first entry and the last exit of each level, where the levels have hazards of their own.
	Spans [][2]float64 `json:"spans,omitempty"`
	// SpansGuessed says that the release which wrote the result did not record them.
	SpansGuessed bool `json:"spans_guessed,omitempty"`
	// Cuts are set where the levels are ranges of a number.
	Cuts []float64 `json:"cuts,omitempty"`
	// Knots are those of a natural cubic spline, its two ends among them.
	Knots []float64 `json:"knots,omitempty"`
	// Range holds the values of any other number. Its ends are round, so that neither is one person's.
	Range [2]float64 `json:"range,omitzero"`
	// Indicator marks a number that is only ever 0 or 1.
	Indicator bool `json:"indicator,omitempty"`
	// Typical is the mean of a number, 0 for an indicator, or the reference level.
	Typical spec.Value `json:"typical"`
}

// Term is a covariate of a regression, or an interaction of several.
type Term struct {
	// Columns name the fields whose columns of the design it multiplies.
	Columns []string `json:"columns"`
	// Effect says where it acts, in models that offer a choice.
	Effect string `json:"effect,omitempty"`
}
