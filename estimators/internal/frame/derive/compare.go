package derive

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive/expression"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

var comparisons = map[string]func(x, y float64) bool{
	"==": func(x, y float64) bool { return x == y },
	"<":  func(x, y float64) bool { return x < y },
	"<=": func(x, y float64) bool { return x <= y },
	">":  func(x, y float64) bool { return x > y },
	">=": func(x, y float64) bool { return x >= y },
}

func (m *machine) compare(operator string, a, b *vector) *vector {
	holds := comparisons[operator]
	return logical(m.combine(number, a, b, func(x, y float64) float64 {
		if math.IsNaN(x) || math.IsNaN(y) {
			return missing
		}
		return truth(holds(x, y))
	}))
}

// checkAlike refuses to compare values of two kinds, which would be false in every row.
func checkAlike(t *term, a, b *vector) error {
	switch {
	case slices.ContainsFunc(t.Args, func(arg *expression.Node) bool { return arg.Kind == expression.Missing }):
		return t.refuse("a comparison with a missing value is never true or false. Use missing(x).")
	case a.kind == b.kind || a.kind == empty || b.kind == empty:
		return nil
	case a.kind == date || b.kind == date:
		return t.refuse("this compares %s with %s. Write a date as date('2010-12-31'), or compare year(d).", say.Name(a.kind.String()),
			say.Name(b.kind.String()))
	}
	return t.refuse("this compares %s with %s. Text is written in 'quotes', and a number without.", say.Name(a.kind.String()),
		say.Name(b.kind.String()))
}

func (m *machine) ordering(t *term, a, b *vector) (*vector, error) {
	if a.kind == text || b.kind == text {
		return nil, t.refuse("%q cannot take text, which has no order. Write a number without quotes and a date as "+
			"date('2010-12-31'), or list the levels with in ('a', 'b').", say.Name(t.Name))
	}
	return m.compare(t.Name, a, b), checkAlike(t, a, b)
}

// equality computes ==, != and in.
func (m *machine) equality(t *term, args []*vector) (*vector, error) {
	left, right := t.args[0], t.args[1]
	a, b := args[0], args[1]
	// Two columns of ids may differ in kind only because one has an id with a letter.
	mayBeIDs := left.untyped && right.untyped && min(a.kind, b.kind) == number && max(a.kind, b.kind) == text
	if err := checkAlike(t, a, b); err != nil && !mayBeIDs {
		return nil, err
	}
	var equal *vector
	switch {
	case t.Args[0].Kind == expression.Text && t.Args[1].Kind == expression.Text:
		return nil, t.refuse("this compares two texts, and no column. A column's name goes in `backticks`, not in quotes.")
	case t.Args[1].IsLiteral():
		equal = m.among(t, a, t.Args[1:])
	case t.Args[0].IsLiteral():
		equal = m.among(t, b, t.Args[:1])
	case a.kind == text || b.kind == text:
		equal = m.sameText(t, a, b)
	default:
		equal = m.compare("==", a, b)
	}
	if t.Name == "!=" {
		return m.not(equal), nil
	}
	return equal, nil
}

// search looks for values in a vector, and notes which of them no row has.
type search struct {
	term   *term
	in     *vector
	sought []*expression.Node
	found  []bool
	// seen has the first few distinct cells, to show what there is instead.
	seen []float64
	// other is the second vector, where two texts are compared. Then found has one item, and sought none.
	other *vector
}

const mostListed = 12

func (m *machine) search(t *term, in *vector, sought []*expression.Node) *search {
	s := &search{term: t, in: in, sought: sought, found: make([]bool, max(1, len(sought)))}
	m.searches = append(m.searches, s)
	m.each(func() {
		if !slices.Contains(s.found, false) {
			return
		}
		for _, cell := range in.cells[:m.rows()] {
			if len(s.seen) <= mostListed && !math.IsNaN(cell) && !slices.Contains(s.seen, cell) {
				s.seen = append(s.seen, cell)
			}
		}
	})
	return s
}

// among tests whether a vector's cells are among some literals.
func (m *machine) among(t *term, a *vector, literals []*expression.Node) *vector {
	s := m.search(t, a, literals)
	switch {
	case a.kind == text && a.column != nil:
		return logical(m.apply(number, a, s.matchLevels()))
	case a.kind == text:
		return logical(m.apply(number, a, s.matchTexts()))
	}
	return logical(m.apply(number, a, func(x float64) float64 {
		if math.IsNaN(x) {
			return missing
		}
		matched := false
		for i, literal := range literals {
			if literal.Value == x {
				s.found[i], matched = true, true
			}
		}
		return truth(matched)
	}))
}

// matchLevels matches the levels of a file's column as "where" does.
func (s *search) matchLevels() func(code float64) float64 {
	var values []spec.Value
	for _, literal := range s.sought {
		values = append(values, spec.Value(literal.Name))
	}
	marked, absent := s.in.column.Match(values)
	for i, literal := range s.sought {
		s.found[i] = !slices.Contains(absent, literal.Name)
	}
	return func(code float64) float64 {
		if math.IsNaN(code) {
			return missing
		}
		return truth(marked[int(code)])
	}
}

func (s *search) matchTexts() func(code float64) float64 {
	places := map[string][]int{}
	for i, literal := range s.sought {
		key := table.FoldCased(literal.Name, s.in.cased)
		places[key] = append(places[key], i)
	}
	return s.in.byText(func(text []byte) float64 {
		matched := places[table.FoldCased(string(text), s.in.cased)]
		for _, i := range matched {
			s.found[i] = true
		}
		return truth(matched != nil)
	})
}

// sameText compares two vectors by their texts.
func (m *machine) sameText(t *term, a, b *vector) *vector {
	keys := table.NewTexts()
	key := func(text []byte) float64 {
		return float64(keys.Code([]byte(table.FoldCased(string(text), a.cased || b.cased))))
	}
	equal := m.compare("==", m.apply(number, a, a.byText(key)), m.apply(number, b, b.byText(key)))
	s := m.search(t, a, nil)
	s.other = b
	m.each(func() { s.found[0] = s.found[0] || slices.Contains(equal.cells, 1) })
	return equal
}

// doubt says what the search did not find, or gives "".
func (s *search) doubt() say.Message {
	if !slices.Contains(s.found, false) {
		return say.Message{}
	}
	place := s.term.of.place(s.term.At)
	if s.other != nil {
		return say.Text("%s: the two sides, %s and %s, are equal in no row.", place, say.Name(s.in.kind.String()),
			say.Name(s.other.kind.String()))
	}
	var absent, held []string
	for i, literal := range s.sought {
		if name := literal.Name; !s.found[i] {
			if literal.Kind == expression.Number {
				name = words.Exact(literal.Value)
			}
			absent = append(absent, name)
		}
	}
	for _, cell := range s.seen {
		held = append(held, s.in.text(cell))
	}
	where := say.Text("on the other side")
	if s.in.column != nil {
		where = say.Text("in the column %q", say.Name(s.in.column.Name))
	}
	return say.Text("%s: no row has %s %s, which holds %s.", place, say.Quoted(say.Setting, absent, mostListed), where, listed(held))
}

// listed shows the first of a column's values.
func listed(values []string) say.Message {
	switch {
	case len(values) == 0:
		return say.Text("no value")
	case len(values) > mostListed:
		return say.Text("values such as %s", say.Quoted(say.Cell, values[:4], 4))
	}
	return say.Quoted(say.Cell, slices.Sorted(slices.Values(values)), mostListed)
}
