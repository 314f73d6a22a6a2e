package terms

import (
	"maps"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Contrast compares two values of a covariate.
type Contrast struct {
	// Label says what is compared: "sex M against F", "each unit of age".
	Label say.Message
	Basis result.Basis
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
func (d *Design) Contrasts(column string, others Values) (list []Contrast) {
	partners := Values{}
	for _, partner := range d.Partners(column) {
		partners[partner] = others[partner]
	}
	add := func(value, against spec.Value) {
		label, basis := d.compare(Values{column: value}, Values{column: against}, partners)
		list = append(list, Contrast{label, basis, d.Difference(column, value, against, others)})
	}
	switch f := d.Field(column); {
	case len(f.Knots) > 0:
	case len(f.Levels) > 0:
		for _, level := range f.Levels[1:] {
			add(spec.Value(level), spec.Value(f.Levels[0]))
		}
	default:
		add("1", "0")
	}
	return list
}

// compare names a change in some columns from one set of values to another, among the people who have some further values.
func (d *Design) compare(values, against, among Values) (say.Message, result.Basis) {
	var changes []say.Message
	for _, f := range d.Fields {
		value, changed := values[f.Column]
		switch name := say.Name(f.Column); {
		case !changed:
		case len(f.Knots) > 0:
			changes = append(changes, say.Text("%s at knot %s against the first", name, say.Setting(string(value))))
		case levelsOf(f) != nil:
			changes = append(changes, say.Text("%s %s against %s", name, Say(f, value), Say(f, against[f.Column])))
		default:
			changes = append(changes, say.Text("each unit of %s", name))
		}
	}
	basis := result.Basis{Group: d.group(values, among), Reference: d.group(against, among)}
	if basis.Reference == basis.Group {
		basis.Reference = result.Group{}
	}
	return say.Join(", by ", changes...), basis
}

// Describe gives the label of the ratio that a coefficient is the logarithm of, and the people whom it compares.
func (d *Design) Describe(j int) (say.Message, result.Basis) {
	values, against := Values{}, Values{}
	rest := j - slices.Index(d.TermOf, d.TermOf[j]) // the first column varies fastest
	for _, column := range d.List[d.TermOf[j]].Columns {
		f := d.Field(column)
		width := len(namesOf(f))
		if levels := levelsOf(f); levels != nil {
			values[column], against[column] = spec.Value(levels[1+rest%width]), spec.Value(levels[0])
		} else {
			values[column] = spec.Value(strconv.Itoa(2 + rest%width)) // a spline's knot
		}
		rest /= width
	}
	among := Values{}
	var conditions []say.Message
	for _, column := range d.heldAtZero(d.List[d.TermOf[j]]) {
		f := d.Field(column)
		among[column] = zeroOf(f)
		conditions = append(conditions, say.Text("%s = %s", say.Name(column), Say(f, among[column])))
	}
	change, basis := d.compare(values, against, among)
	if conditions != nil {
		say.Add(&change, ", where %s", say.Join(" and ", conditions...))
	}
	return change, basis
}

// heldAtZero gives the further columns of the interactions that contain a term.
// The term's own coefficients hold only where those columns add nothing to the design.
func (t *Terms) heldAtZero(term result.Term) (columns []string) {
	for _, wider := range t.List {
		if slices.ContainsFunc(term.Columns, func(column string) bool { return !slices.Contains(wider.Columns, column) }) {
			continue
		}
		for _, column := range wider.Columns {
			if !slices.Contains(term.Columns, column) && !slices.Contains(columns, column) {
				columns = append(columns, column)
			}
		}
	}
	return columns
}

// zeroOf gives the value at which all of a field's columns of the design are 0.
func zeroOf(f result.Field) spec.Value {
	switch {
	case len(f.Knots) > 0:
		return spec.Value(words.Exact(f.Knots[0]))
	case len(f.Levels) > 0:
		return spec.Value(f.Levels[0])
	}
	return "0"
}

// Setting is one combination of the values of some columns.
type Setting struct {
	// Label names it: "sex = M and age = 60". It is empty for no columns. Basis is the people who have its levels.
	Label say.Message
	Basis result.Basis
	// Values has those, and the typical value of every other column.
	Values Values
}

// Settings gives the groups that a column's partners make: each level of a category, and the quartiles of a number.
func (d *Design) Settings(column string) []Setting {
	settings := []Setting{{Values: Values{}}}
	for _, partner := range d.Partners(column) {
		var own []Setting
		for _, value := range d.landmarks[partner] {
			label := say.Text("%s = %s", say.Name(partner), Say(d.Field(partner), spec.Value(value)))
			own = append(own, Setting{Label: label, Values: Values{partner: spec.Value(value)}})
		}
		settings = products(settings, own, func(a, b Setting) Setting {
			return Setting{Label: say.Join(" and ", a.Label, b.Label), Values: merged(a.Values, b.Values)}
		})
		settings = settings[:min(len(settings), maxCoefficients)]
	}
	for k, s := range settings {
		settings[k] = Setting{s.Label, result.Basis{Group: d.group(s.Values, nil)}, merged(Typical(d.Fields), s.Values)}
	}
	return settings
}

func merged(first, second Values) Values {
	both := maps.Clone(first)
	maps.Copy(both, second)
	return both
}
