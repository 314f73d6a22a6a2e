package inference

import (
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Kind says how a parameter is reported.
type Kind int

// The kinds of parameter.
const (
	// Plain has a Wald interval.
	Plain Kind = iota
	// Coefficient is listed among the coefficients, with a Wald test.
	Coefficient
	// Frailty has a profile interval where the spec asks for one. It takes no Centre.
	Frailty
)

// Parameter is one argument of a likelihood. Start, Scale, Range and Centre
// refer to the value that the likelihood is given.
type Parameter struct {
	Name, Label string
	Kind        Kind
	// Log says that the likelihood is given the logarithm of the reported value.
	Log   bool
	Start float64
	// Scale is the size of a large change. Zero means 1.
	Scale float64
	// Range is nil for a parameter with no bounds.
	Range *Range
	// Centre makes the search work on this parameter plus multiples of others,
	// such as log a + b·(mean age). Only a parameter with no Range takes it,
	// and the others have no Centre themselves.
	Centre []Shift
	// Infinite is −1 or 1 for a coefficient whose estimate is known to be −∞ or ∞, as when a level has no events.
	Infinite int
	// Column gives a coefficient's covariate in each row, and Span is at least its range.
	Column func() []float64
	Span   float64
	// Basis is set where the parameter is about only some of the people, as a level's coefficient or a stratum's baseline is.
	Basis result.Basis
	// RatioLabel, Term and Form describe a coefficient, as in [result.Estimate]. One with no Term is an intercept.
	RatioLabel, Term string
	Form             result.Form
}

// nearlyInfinite stands for ∞ in a coefficient: a hazard ratio of e⁻³⁰ adds nothing to any sum.
const nearlyInfinite = 30

// Held gives the value, on the likelihood's scale, of a parameter that is not searched over.
func (p *Parameter) Held(fixed map[string]float64) (x float64, held bool) {
	if value, ok := fixed[p.Name]; ok {
		return p.Given(value), true
	}
	return float64(p.Infinite) * nearlyInfinite, p.Infinite != 0
}

// Shift is a multiple of another parameter. A name that the problem lacks is passed over.
type Shift struct {
	Name string
	By   float64
}

// Range bounds a parameter.
type Range struct {
	Min, Max float64
	// LimitMin and LimitMax mark an end that only stops the search, and is no edge of the model.
	LimitMin, LimitMax bool
	// HasLimitingModel says that the model tends to a proper one at such an end, so that a fit there stands.
	HasLimitingModel bool
	// Pole, if not zero, lies outside the range, and the search is on log|x − Pole|, with no Scale.
	Pole float64
}

// Variance makes the parameter of a frailty variance, whose edge is 0.
func Variance(name, label string, start float64) Parameter {
	return Parameter{Name: name, Label: label, Kind: Frailty, Start: start, Range: &Range{Max: 1e6, LimitMax: true, Pole: -1}}
}

// Share makes the parameter of a correlation or a share, from 0 to 1.
func Share(name, label string, start float64) Parameter {
	return Parameter{Name: name, Label: label, Kind: Frailty, Start: start, Scale: 0.25, Range: &Range{Max: 1}}
}

// Coefficients makes a design's parameters, and the shifts that centre a log rate on its means.
func Coefficients(d *terms.Design) (coefficients []Parameter, centre []Shift) {
	for j, name := range d.Names {
		change, basis := d.Describe(j)
		p := Parameter{Name: name, Kind: Coefficient, Basis: basis, Term: d.Name(d.TermOf[j]), Form: formOf(d, d.List[d.TermOf[j]])}
		p.Label, p.RatioLabel = "Log ratio for "+change.String(), change.String()
		if d.Spread[j] > 0 {
			p.Scale = 1 / d.Spread[j]
		}
		p.Column, p.Span = func() []float64 { return d.Column(j) }, 10*d.Spread[j]
		shift := Shift{name, d.Mean[j]}
		if d.Eventless != nil && d.Eventless[j] < 0 {
			p.Infinite, shift.By = -1, 0
		}
		coefficients, centre = append(coefficients, p), append(centre, shift)
	}
	return coefficients, centre
}

func formOf(d *terms.Design, term result.Term) result.Form {
	switch first := d.Field(term.Columns[0]); {
	case slices.ContainsFunc(term.Columns, func(column string) bool { return len(d.Field(column).Knots) > 0 }):
		return result.FormSpline
	case len(term.Columns) > 1:
		return result.FormInteraction
	case len(first.Levels) > 0 || first.Indicator:
		return result.FormLevel
	}
	return result.FormUnit
}

// Named makes parameters that have only their names, for reading a stored result.
func Named(names ...string) (parameters []Parameter) {
	for _, name := range names {
		parameters = append(parameters, Parameter{Name: name})
	}
	return parameters
}

// Suffix ends the names of the parameters of a group, such as a stratum. The only group has no name.
func Suffix(group string) string {
	if group == "" {
		return ""
	}
	return "." + group
}

// Index gives the position of a parameter, or −1.
func Index(parameters []Parameter, name string) int {
	return slices.IndexFunc(parameters, func(p Parameter) bool { return p.Name == name })
}

// CheckFixed refuses parameters of one name, and fixed values that name no parameter or are out of its range.
func CheckFixed(parameters []Parameter, fixed map[string]float64) error {
	var names []string
	for _, p := range parameters {
		if slices.Contains(names, p.Name) {
			return refuse.Field("name-clash", "covariates", "two parameters of the fit would both be named %q. Rename that column.",
				say.Name(p.Name))
		}
		names = append(names, p.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(fixed)) {
		i, value := slices.Index(names, name), fixed[name]
		if i < 0 {
			return refuse.Field("unknown-parameter", "fixed", `"fixed" names %q, which is no parameter of this fit. %s`,
				say.Setting(name), say.Suggest(say.Name, name, names))
		}
		p := &parameters[i]
		if p.Log && !(value > 0) {
			return refuse.Field("bad-value", "fixed", "%q cannot be fixed at %s: it must be above 0.", say.Name(name), say.Given(value))
		}
		if lo, hi := p.Bounds(); p.Given(value) < lo || p.Given(value) > hi {
			return refuse.Field("bad-value", "fixed", "%q cannot be fixed at %s: it must be from %s to %s.",
				say.Name(name), say.Given(value), say.Given(p.Reported(lo)), say.Given(p.Reported(hi)))
		}
	}
	return nil
}

// Given turns a reported value into the one that the likelihood is given.
func (p *Parameter) Given(value float64) float64 {
	if p.Log {
		return math.Log(value)
	}
	return value
}

// Reported gives the value that the user sees.
func (p *Parameter) Reported(x float64) float64 {
	if p.Log {
		return math.Exp(x)
	}
	return x
}

func (p *Parameter) figure(x float64) result.Figure { return result.Of(p.Reported(x)) }

// isVariance says whether the parameter is a frailty's, and may be any positive number.
func (p *Parameter) isVariance() bool {
	return p.Kind == Frailty && p.Range != nil && p.Range.Min >= 0 && p.Range.LimitMax
}

// unwritable says that the reported value would underflow or overflow.
func (p *Parameter) unwritable(x float64) bool {
	return p.Infinite != 0 || (p.Log && math.Abs(x) > 700)
}

// Bounds gives the ends of the range.
func (p *Parameter) Bounds() (lo, hi float64) {
	if p.Range == nil {
		return math.Inf(-1), math.Inf(1)
	}
	return p.Range.Min, p.Range.Max
}

// AtLimit says whether x is at an end that only stops the search.
func (p *Parameter) AtLimit(x float64) bool {
	r := p.Range
	return r != nil && ((r.LimitMin && x <= r.Min) || (r.LimitMax && x >= r.Max))
}

// unlessLimit gives an end of an interval, or NaN where it reaches a limit of the search, of which the data say nothing.
func (p *Parameter) unlessLimit(end float64) float64 {
	if p.AtLimit(end) {
		return math.NaN()
	}
	return end
}

// link gives the scale on which a Wald interval stays in range.
func (p *Parameter) link() Link {
	r := p.Range
	switch {
	case r == nil || p.Log:
		return Identity
	case r.Min >= 0 && r.Max == 1:
		return Logit
	case r.Min >= 0:
		return Logarithm
	}
	return Identity
}
