package derive

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive/expression"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// machine computes terms a block of rows at a time, so that only the wanted columns are ever held whole.
type machine struct {
	table   *table.Table
	vectors map[*term]*vector
	// steps fill the vectors, each after those that it needs.
	steps []func() error
	// The block starts at the row from, and has size cells. Past the last row, the inputs are missing.
	from, size int
	searches   []*search
	// pasted counts the bytes of text that paste has made.
	pasted int
}

// compile checks the terms' types, and makes their steps. fetch gives the file's column for a term that names one.
func compile(t *table.Table, terms []*term, fetch func(*term) (*table.Column, error)) (*machine, error) {
	const mostRows, mostCells = 1024, 1 << 20
	m := &machine{table: t, vectors: map[*term]*vector{}, size: max(1, min(mostRows, t.Rows, mostCells/max(1, len(terms))))}
	for _, term := range terms {
		var err error
		switch term.Kind {
		case expression.Column:
			m.vectors[term], err = m.input(term, fetch)
		case expression.Call:
			m.vectors[term], err = m.call(term)
		default:
			m.vectors[term] = m.literal(term.Node)
		}
		if err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (m *machine) run(ctx context.Context) error {
	for m.from = 0; m.from < m.table.Rows; m.from += m.size {
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, step := range m.steps {
			if err := step(); err != nil {
				return err
			}
		}
	}
	return nil
}

// rows counts the cells of the block that are rows of the file.
func (m *machine) rows() int { return min(m.size, m.table.Rows-m.from) }

// refuseRow refuses what a term gives in one cell of the block.
func (m *machine) refuseRow(t *term, cell int, format string, args ...any) *result.Refusal {
	return refuse.Line("bad-expression", t.of.field, m.table.Line(m.from+cell), "%s", say.Error(t.refuse(format, args...)))
}

// vector makes a vector whose cells are all missing.
func (m *machine) vector(k kind) *vector {
	v := &vector{kind: k, cells: slices.Repeat([]float64{missing}, m.size)}
	if k == text {
		v.made = table.NewTexts()
	}
	return v
}

// each adds a step that cannot fail.
func (m *machine) each(step func()) {
	m.steps = append(m.steps, func() error {
		step()
		return nil
	})
}

// apply makes a vector whose cells are f of another's.
func (m *machine) apply(k kind, a *vector, f func(x float64) float64) *vector {
	v := m.vector(k)
	m.each(func() {
		for i, x := range a.cells {
			v.cells[i] = f(x)
		}
	})
	return v
}

// combine makes a vector whose cells are f of two others'.
func (m *machine) combine(k kind, a, b *vector, f func(x, y float64) float64) *vector {
	v := m.vector(k)
	m.each(func() {
		for i, x := range a.cells {
			v.cells[i] = f(x, b.cells[i])
		}
	})
	return v
}

func (m *machine) literal(node *expression.Node) *vector {
	v, cell := m.vector(empty), missing
	switch node.Kind {
	case expression.Number:
		v.kind, cell = number, node.Value
	case expression.Date:
		v.kind, cell = date, node.Value
	case expression.Text:
		v = m.vector(text)
		cell = float64(v.made.Code([]byte(node.Name)))
	}
	for i := range v.cells {
		v.cells[i] = cell
	}
	return v
}

func (m *machine) input(t *term, fetch func(*term) (*table.Column, error)) (*vector, error) {
	c, err := fetch(t)
	switch {
	case err != nil:
	case t.use == asPresence:
		c, err = c.WithUsualMarks()
	case t.use == asItIs:
		c, err = c.Interpreted()
	}
	if err != nil {
		return nil, err
	}
	v := m.read(c)
	if t.use != asTest {
		return v, nil
	}
	truths, err := table.Truths(c)
	if err != nil {
		return nil, t.refuse("the column %q is used as a test, but does not say yes or no: it holds %s. Compare it with "+
			"a value, using ==.", say.Name(c.Name), listed(c.Levels))
	}
	return logical(m.apply(number, v, func(code float64) float64 {
		if math.IsNaN(code) {
			return missing
		}
		return truth(truths[int(code)])
	})), nil
}

// read makes a vector of a file's column.
func (m *machine) read(c *table.Column) *vector {
	v := m.vector(empty)
	v.column, v.cased = c, c.Cased()
	switch {
	case len(c.Levels) > 0:
		v.kind = text
	case c.Dates:
		v.kind = date
	case slices.ContainsFunc(c.Values, func(x float64) bool { return !math.IsNaN(x) }):
		v.kind = number
	default:
		return v
	}
	m.each(func() {
		rows := m.rows()
		for i := rows; i < m.size; i++ {
			v.cells[i] = missing
		}
		if v.kind != text {
			copy(v.cells, c.Values[m.from:m.from+rows])
			return
		}
		for i, code := range c.Codes[m.from : m.from+rows] {
			v.cells[i] = float64(code)
			if code < 0 {
				v.cells[i] = missing
			}
		}
	})
	return v
}

func (m *machine) call(t *term) (*vector, error) {
	var args []*vector
	for _, arg := range t.args {
		args = append(args, m.vectors[arg])
	}
	switch t.Name {
	case "==", "!=", "in":
		return m.equality(t, args)
	case "<", "<=", ">", ">=":
		return m.ordering(t, args[0], args[1])
	case "and", "or", "not":
		return m.logic(t)
	case "if":
		return m.choice(t, args[1], args[2])
	case "missing":
		return logical(m.apply(number, args[0], func(x float64) float64 { return truth(math.IsNaN(x)) })), nil
	case "paste":
		return m.paste(t, args), nil
	}
	return m.arithmetic(t, args)
}
