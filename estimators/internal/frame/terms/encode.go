package terms

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Values are one person's covariates, by column. Letter case does not matter in a column's name.
type Values map[string]spec.Value

// Of gives the value for a column.
func (v Values) Of(column string) (spec.Value, bool) {
	for _, name := range slices.Sorted(maps.Keys(v)) {
		if table.Fold(name) == table.Fold(column) {
			return spec.Value(strings.TrimSpace(string(v[name]))), true
		}
	}
	return "", false
}

// Typical gives the person whom curves are drawn for: the mean of each number, 0 for an indicator, and each reference level.
func Typical(fields []result.Field) Values {
	values := Values{}
	for _, f := range fields {
		values[f.Column] = f.Typical
	}
	return values
}

// With gives a copy in which some values are replaced. It refuses a column that v lacks.
// key is the spec's key that holds the values.
func (v Values) With(given Values, key string) (Values, error) {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if _, ok := v.Of(name); !ok {
			return nil, refuse.Field("unknown-column", key, "%q gives a value for %q, which is not a covariate of the fit. %s",
				say.Key(key), say.Name(name), say.Suggest(say.Name, name, slices.Sorted(maps.Keys(v))))
		}
	}
	all := maps.Clone(v)
	for name := range all {
		if value, ok := given.Of(name); ok {
			all[name] = value
		}
	}
	return all, nil
}

// Note says whom a curve at those values is for. It starts with a space, or is empty.
func (t *Terms) Note(values Values) say.Message {
	var settings []say.Message
	for _, f := range t.Fields {
		settings = append(settings, say.Text("%s = %s", say.Name(f.Column), Say(f, values[f.Column])))
	}
	if settings == nil {
		return say.Message{}
	}
	return say.Text(" It is for %s.", say.List(settings))
}

// Say gives a field's value as an argument of a message: a level of a category, or a figure such as a mean.
func Say(f result.Field, value spec.Value) say.Message {
	if len(f.Levels) > 0 || f.Indicator {
		return say.Group(string(value))
	}
	return say.Message{Kind: result.KindFigure, Text: string(value)}
}

// TypicalRow gives the design row of the typical person, and a [Terms.Note] of them.
func (t *Terms) TypicalRow() (x []float64, note say.Message) {
	values := Typical(t.Fields)
	x, _ = t.Encode(values, "") // the fields' own values are valid
	return x, t.Note(values)
}

// Zero is [Terms.Encode], but refuses a value for a column that is no covariate.
func (t *Terms) Zero(given Values, key string) ([]float64, error) {
	if _, err := Typical(t.Fields).With(given, key); err != nil {
		return nil, err
	}
	return t.Encode(given, key)
}

// Encode gives the design row of a person. A value left out is 0, the reference level, or for a spline the typical one.
func (t *Terms) Encode(values Values, key string) ([]float64, error) {
	x := []float64{}
	for _, term := range t.List {
		product := []float64{1}
		for _, column := range term.Columns {
			own, err := encode(t.Field(column), values, key)
			if err != nil {
				return nil, err
			}
			product = products(product, own, func(a, b float64) float64 { return a * b })
		}
		x = append(x, product...)
	}
	return x, nil
}

// encode gives a field's columns of the design.
func encode(f result.Field, values Values, key string) ([]float64, error) {
	if len(f.Levels) > 0 {
		level, err := LevelOf(f, values, key)
		indicators := make([]float64, len(f.Levels))
		indicators[level] = 1
		return indicators[1:], err
	}
	text, given := values.Of(f.Column)
	x, ok := number(text)
	if given && !ok {
		return nil, refuse.Field("not-a-number", key, "%q must be a number, not %q.", say.Name(f.Column), say.Setting(string(text)))
	}
	if len(f.Knots) == 0 {
		return []float64{x}, nil
	}
	if !given {
		x, _ = number(f.Typical)
	}
	basis := make([]float64, len(f.Knots)-1)
	newSpline(f.Knots).at(x, basis)
	return basis, nil
}

// Beyond says whether a person's value of a number lies outside the data, where its effect is only a straight line drawn on.
func Beyond(f result.Field, values Values) bool {
	text, _ := values.Of(f.Column)
	x, ok := number(text)
	least, most := Extent(f)
	return ok && least < most && (x < least || x > most)
}

// Extent gives the values between which the data have a number, or two zeros where the field does not say.
func Extent(f result.Field) (least, most float64) {
	switch {
	case len(f.Knots) > 0:
		return f.Knots[0], f.Knots[len(f.Knots)-1]
	case f.Indicator:
		return 0, 1
	}
	return f.Range[0], f.Range[1]
}

// LevelOf gives the place of a person's value among the levels of a category, or 0 if it is left out.
func LevelOf(f result.Field, values Values, key string) (int, error) {
	text, given := values.Of(f.Column)
	if x, ok := number(text); ok && len(f.Cuts) > 0 {
		text = spec.Value(RangeNames(f.Cuts)[rangeOf(f.Cuts, x)])
	}
	level := table.IndexOfLevel(f.Levels, string(text))
	if given && level < 0 {
		return 0, refuse.Field("unknown-level", key, "%q has no level %q in the fit. %s",
			say.Name(f.Column), say.Setting(string(text)), say.Suggest(say.Group, string(text), f.Levels))
	}
	return max(level, 0), nil
}

func number(text spec.Value) (float64, bool) {
	x, err := strconv.ParseFloat(string(text), 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}
