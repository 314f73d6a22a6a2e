package derive

import (
	"context"
	"math"
	"reflect"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive/expression"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Run puts the derived columns and the filter in a table that was read with the plan's requests, in place of their inputs.
// The filter is the column "filter" of the field "filter": 1 to keep a row, and otherwise 0 or NaN.
func (p *Plan) Run(ctx context.Context, t *table.Table) error {
	if len(p.outputs) == 0 {
		return nil
	}
	m, err := compile(t, p.terms, func(input *term) (*table.Column, error) { return t.Take(input.input), nil })
	if err != nil {
		return err
	}
	columns := make([]*table.Column, len(p.outputs))
	finishes := make([]func(), len(p.outputs))
	for i, o := range p.outputs {
		if columns[i], finishes[i], err = m.gather(o); err != nil {
			return err
		}
	}
	if err := m.run(ctx); err != nil {
		return err
	}
	for i, o := range p.outputs {
		finishes[i]()
		if err := m.checkUseful(o, columns[i], p.EventsOptional && o.Field == "columns.event"); err != nil {
			return err
		}
		if o.of.isFilter() {
			warnOfUndecided(t, columns[i])
		}
	}
	for _, doubt := range m.doubts() {
		t.Warn("value-absent", "In %s", doubt)
	}
	return t.Add(columns)
}

// gather adds the step that copies each block of an output into a column. finish completes the column after the last block.
func (m *machine) gather(o output) (c *table.Column, finish func(), err error) {
	v := m.vectors[o.term]
	if o.of.isFilter() {
		if v, err = m.test(o.term); err != nil {
			return nil, nil, err
		}
	}
	c = &table.Column{Request: o.Request, Source: o.of.name}
	switch {
	case o.Content == spec.Categorical || o.Content == spec.Identifier || (o.Content == spec.Inferred && v.kind == text):
		return c, m.gatherCodes(o, v, c), nil
	case v.kind == text:
		return nil, nil, refuse.Column("not-a-number", o.Field, o.Name,
			"%s is text, but %q needs a number. Write numbers without quotes.", o.of.title(), say.Key(o.Field))
	case v.kind == date && o.Content != spec.Temporal:
		return nil, nil, refuse.Column("not-a-number", o.Field, o.Name,
			"%s is a date, but %q needs a number. Subtract another date to get days, or take year(d).", o.of.title(), say.Key(o.Field))
	}
	c.Values, c.Dates = make([]float64, m.table.Rows), v.kind == date
	m.each(func() { copy(c.Values[m.from:], v.cells) })
	return c, func() {}, nil
}

func (m *machine) gatherCodes(o output, v *vector, c *table.Column) (finish func()) {
	m.checkDigits(o.term, v)
	levels := table.NewTexts()
	codeOf := v.codesIn(levels)
	if o.term.Kind == expression.Call && o.term.Name == "paste" { // it has numbered its texts already, in the order of the rows
		levels, codeOf = v.made, func(cell float64) float64 { return cell }
	}
	c.Codes = make([]int32, m.table.Rows)
	m.steps = append(m.steps, func() error {
		for i, cell := range v.cells[:m.rows()] {
			code := int32(-1)
			if !math.IsNaN(cell) {
				code = int32(codeOf(cell))
			}
			if code >= table.MaxLevels && o.Content != spec.Identifier {
				return refuse.Column("too-many-levels", o.Field, o.Name,
					"%s has more than the limit of %s categories. Is it the right column?",
					o.of.title(), say.Whole(table.MaxLevels))
			}
			c.Codes[m.from+i] = code
		}
		return nil
	})
	return func() { c.Levels = levels.All() }
}

// doubts says what the searches did not find.
func (m *machine) doubts() (all []say.Message) {
	for _, s := range m.searches {
		doubt := s.doubt()
		if !say.Empty(doubt) && !slices.ContainsFunc(all, func(earlier say.Message) bool { return reflect.DeepEqual(earlier, doubt) }) {
			all = append(all, doubt)
		}
	}
	return all
}

func markNeeded(t *term, needed map[*term]bool) {
	if needed[t] {
		return
	}
	needed[t] = true
	for _, arg := range t.args {
		markNeeded(arg, needed)
	}
}

// checkUseful refuses a filter that keeps nothing, or a column of one value, where a search that it needs found nothing.
// The fit would be refused later, and a refusal carries no warning that could name the cause.
func (m *machine) checkUseful(o output, c *table.Column, mayBeConstant bool) error {
	needed := map[*term]bool{}
	markNeeded(o.term, needed)
	i := slices.IndexFunc(m.searches, func(s *search) bool { return needed[s.term] && !slices.Contains(s.found, true) })
	switch {
	case i < 0 || m.table.Rows == 0:
		return nil
	case o.of.isFilter() && !slices.Contains(c.Values, 1):
		return refuse.Field("no-rows", filterKey, `in %s So "filter" is true of no row. Mend the value.`, m.searches[i].doubt())
	case !o.of.isFilter() && !mayBeConstant && isConstant(c):
		return refuse.Column("value-absent", o.of.field, o.Name, "in %s So %q is the same in every row. Mend the value.",
			m.searches[i].doubt(), say.Name(o.Name))
	}
	return nil
}

func isConstant(c *table.Column) bool {
	if c.Codes != nil {
		return len(c.Levels) < 2
	}
	first := slices.IndexFunc(c.Values, func(x float64) bool { return !math.IsNaN(x) })
	return first < 0 || !slices.ContainsFunc(c.Values, func(x float64) bool { return x != c.Values[first] && !math.IsNaN(x) })
}

func countOf(values []float64, counts func(x float64) bool) int {
	n := 0
	for _, x := range values {
		if counts(x) {
			n++
		}
	}
	return n
}

func warnOfUndecided(t *table.Table, filter *table.Column) {
	if first := slices.IndexFunc(filter.Values, math.IsNaN); first >= 0 {
		t.Warn("filter-missing", `"filter" left out %s where a value that it needs is missing, first on line %s. `+
			`To keep such rows, add a test such as "or missing(x)".`,
			say.Plural(countOf(filter.Values, math.IsNaN), "row", "rows"), say.Line(t.Line(first)))
	}
}
