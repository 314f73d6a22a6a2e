// Package result holds what a fit gives. The shapes are the same for every
// model, so that one renderer shows them all.
package result

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Result is a fitted model, or the answer to a question put to one.
type Result struct {
	// Kinfrail is the format version.
	Kinfrail int `json:"kinfrail"`
	// Version is the program's version.
	Version   string `json:"version"`
	Model     string `json:"model"`
	Converged bool   `json:"converged"`
	// LogLik has no constant dropped. It is partial for a nonparametric baseline.
	LogLik Figure `json:"loglik"`
	// AIC is 2·(free parameters) − 2·LogLik. A pseudo-likelihood has none.
	AIC    Figure `json:"aic"`
	Counts Counts `json:"counts"`
	// Summary says what the result means, in plain sentences.
	Summary []string `json:"summary"`
	// Method describes the analysis, as for the methods section of a paper.
	Method string `json:"method"`
	// SummaryParts and MethodParts are what those were written from. Earlier releases stored none.
	SummaryParts []Message `json:"summary_parts,omitempty"`
	MethodParts  Message   `json:"method_parts,omitzero"`
	// Coefficients are on the log scale.
	Coefficients []Estimate `json:"coefficients"`
	// Ratio names what the exponential of a coefficient is: "hazard ratio".
	Ratio      string     `json:"ratio,omitempty"`
	Parameters []Estimate `json:"parameters"`
	Derived    []Estimate `json:"derived"`
	Tests      []Test     `json:"tests"`
	Curves     []Curve    `json:"curves"`
	Tables     []Table    `json:"tables"`
	Warnings   []Warning  `json:"warnings"`
	// Covariance is that of the free coefficients and parameters.
	Covariance *Covariance `json:"covariance,omitempty"`
	// Calculator is present where the fit can answer a [spec.Question].
	Calculator *Calculator `json:"calculator,omitempty"`
	// Spec has its defaults filled in.
	Spec   spec.Spec `json:"spec"`
	Inputs []Input   `json:"inputs"`
}

// Counts gives the size of the data.
type Counts struct {
	// Rows counts the data rows of the file, and Used those in the fit.
	Rows     int `json:"rows"`
	Used     int `json:"used"`
	Events   int `json:"events"`
	Clusters int `json:"clusters"`
	// People counts the people in the fit. Without the role "id", each row is one.
	People int `json:"people,omitempty"`
}

// Estimate is a coefficient, a parameter or a derived figure. SE is on the scale of Estimate.
type Estimate struct {
	Name string `json:"name"`
	// Label is the name in words.
	Label    string `json:"label,omitempty"`
	Estimate Figure `json:"estimate"`
	SE       Figure `json:"se"`
	Lower    Figure `json:"lower"`
	Upper    Figure `json:"upper"`
	// P is the two-sided Wald test of 0, for a coefficient.
	P Figure `json:"p"`
	// Boundary says that the estimate is on the edge of its range.
	Boundary bool `json:"boundary"`
	// Fixed says that the spec gave the value.
	Fixed bool  `json:"fixed,omitempty"`
	Basis Basis `json:"basis,omitzero"`
	// RatioLabel is the label of a coefficient's exponential. For a term it says what is compared: "sex M against F".
	RatioLabel string `json:"ratio_label,omitempty"`
	// Term names the term that a coefficient belongs to, such as "sex" or "sex:age". An intercept has none.
	Term string `json:"term,omitempty"`
	Form Form   `json:"form,omitempty"`
	// Hidden marks a derived figure that lies so far beyond the data that the terminal and the page leave it out.
	Hidden bool `json:"hidden,omitempty"`
}

// Form says what a coefficient multiplies.
type Form string

// The forms.
const (
	FormIntercept   Form = "intercept"
	FormUnit        Form = "unit"        // a unit of a number
	FormLevel       Form = "level"       // a level of a category, or the 1 of a 0/1 column, against the reference
	FormSpline      Form = "spline"      // a basis function of a spline, or its product with anything
	FormInteraction Form = "interaction" // a product of units and levels
)

// Exponentiated gives the ratio that an estimate is the logarithm of. Its standard error is by the delta method.
func (e Estimate) Exponentiated() Estimate {
	exp := func(f Figure) Figure { return Of(math.Exp(f.Or(math.NaN()))) }
	e.Estimate = exp(e.Estimate)
	e.SE = Of(e.Estimate.Or(math.NaN()) * e.SE.Or(math.NaN()))
	e.Label, e.RatioLabel = e.RatioLabel, ""
	e.SetInterval(e.Basis.Interval, exp(e.Lower), exp(e.Upper))
	return e
}

// SetInterval sets the ends of the interval, and its method. With neither end there is no method.
func (e *Estimate) SetInterval(method Interval, lower, upper Figure) {
	e.Lower, e.Upper, e.Basis.Interval = lower, upper, method
	if !lower.Valid && !upper.Valid {
		e.Basis.Interval = ""
	}
}

// Test is a test of a hypothesis. A z statistic has no DF.
type Test struct {
	Name      string `json:"name"`
	Label     string `json:"label,omitempty"`
	Statistic Figure `json:"statistic"`
	DF        Figure `json:"df"`
	P         Figure `json:"p"`
	Basis     Basis  `json:"basis,omitzero"`
}

// Warning is something that the reader of a result must know.
type Warning struct {
	Code    string `json:"code"`
	Message string `json:"message"`
	// Parts is what Message was written from.
	Parts *Message `json:"parts,omitempty"`
}

// Covariance is a covariance matrix of named estimates.
type Covariance struct {
	Names []string `json:"names"`
	// Log marks the estimates that enter by their logarithm.
	Log []bool `json:"log"`
	// Logarithms holds those of such estimates as are too small or too large to write.
	Logarithms map[string]float64 `json:"logarithms,omitempty"`
	Matrix     [][]float64        `json:"matrix"`
	// DF is set where intervals take Student's t with these degrees of freedom, in place of the normal distribution.
	DF int `json:"df,omitempty"`
}

// Find gives the coefficient, parameter or derived figure of that name.
func (r *Result) Find(name string) (Estimate, bool) {
	for _, list := range [][]Estimate{r.Coefficients, r.Parameters, r.Derived} {
		for _, e := range list {
			if e.Name == name {
				return e, true
			}
		}
	}
	return Estimate{}, false
}
