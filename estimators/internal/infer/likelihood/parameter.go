package likelihood

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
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
func Coefficients(d *frame.Design) (coefficients []Parameter, centre []Shift) {
	for j, name := range d.Names {
		p := Parameter{Name: name, Kind: Coefficient}
		if d.Spread[j] > 0 {
			p.Scale = 1 / d.Spread[j]
		}
		coefficients, centre = append(coefficients, p), append(centre, Shift{name, d.Mean[j]})
	}
	return coefficients, centre
}

// reported gives the value that the user sees.
func (p *Parameter) reported(x float64) float64 {
	if p.Log {
		return math.Exp(x)
	}
	return x
}

// unwritable says that the reported value would underflow or overflow.
func (p *Parameter) unwritable(x float64) bool { return p.Log && math.Abs(x) > 700 }

func (p *Parameter) bounds() (lo, hi float64) {
	if p.Range == nil {
		return math.Inf(-1), math.Inf(1)
	}
	return p.Range.Min, p.Range.Max
}

// atLimit says whether x is at an end that only stops the search.
func (p *Parameter) atLimit(x float64) bool {
	r := p.Range
	return r != nil && ((r.LimitMin && x <= r.Min) || (r.LimitMax && x >= r.Max))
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

// toSearch and fromSearch convert to and from the maximiser's variable, before centring.
func (p *Parameter) toSearch(x float64) float64 {
	switch r := p.Range; {
	case r != nil && r.Pole != 0 && r.Pole < r.Min:
		return math.Log(x - r.Pole)
	case r != nil && r.Pole != 0:
		return -math.Log(r.Pole - x)
	case p.Scale != 0:
		return x / p.Scale
	}
	return x
}

func (p *Parameter) fromSearch(u float64) (x, slope float64) {
	switch r := p.Range; {
	case r != nil && r.Pole != 0 && r.Pole < r.Min:
		slope = math.Exp(u)
		return r.Pole + slope, slope
	case r != nil && r.Pole != 0:
		slope = math.Exp(-u)
		return r.Pole - slope, slope
	case p.Scale != 0:
		return u * p.Scale, p.Scale
	}
	return u, 1
}
