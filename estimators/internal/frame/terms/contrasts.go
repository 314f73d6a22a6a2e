package terms

import (
	"maps"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Contrast compares two values of a covariate.
type Contrast struct {
	// Text says what is compared: "for sex M against F".
	Text string
	// Difference is that of the two design rows, so that its product with the coefficients is the log of a ratio.
	Difference []float64
}

// Difference gives the design row at one value of a column less that at another, with the others as given.
func (t *Terms) Difference(column string, value, against spec.Value, others Values) []float64 {
	values := maps.Clone(others)
	values[column] = value
	x, _ := t.Encode(values, "") // these values are the fields' own
	values[column] = against
	base, _ := t.Encode(values, "")
	return floats.SubTo(x, x, base)
}

// Contrasts gives the usual comparisons for a column, with the others as given. A spline has a curve instead.
func (t *Terms) Contrasts(column string, others Values) (list []Contrast) {
	add := func(text string, value, against spec.Value) {
		list = append(list, Contrast{text, t.Difference(column, value, against, others)})
	}
	switch f := t.Field(column); {
	case len(f.Knots) > 0:
	case len(f.Levels) > 0:
		for _, level := range f.Levels[1:] {
			add("for "+column+" "+level+" against "+f.Levels[0], spec.Value(level), spec.Value(f.Levels[0]))
		}
	case f.Indicator:
		add("for "+column+" 1 against 0", "1", "0")
	default:
		add("for each unit of "+column, "1", "0")
	}
	return list
}

// Setting is one combination of the values of some columns.
type Setting struct {
	// Text names it: "sex = M and age = 60". It is empty for no columns.
	Text string
	// Values has those, and the typical value of every other column.
	Values Values
}

// Settings gives the groups that a column's partners make: each level of a category, and the quartiles of a number.
func (d *Design) Settings(column string) []Setting {
	settings := []Setting{{Values: Typical(d.Fields)}}
	for _, partner := range d.Partners(column) {
		var own []Setting
		for _, value := range d.landmarks[partner] {
			own = append(own, Setting{partner + " = " + value, Values{partner: spec.Value(value)}})
		}
		settings = products(settings, own, func(a, b Setting) Setting {
			both := Setting{strings.TrimPrefix(a.Text+" and "+b.Text, " and "), maps.Clone(a.Values)}
			maps.Copy(both.Values, b.Values)
			return both
		})
		settings = settings[:min(len(settings), maxCoefficients)]
	}
	return settings
}
