package derive

import (
	"math"

	"github.com/kinfrail/kinfrail/internal/say"
)

func logical(v *vector) *vector {
	v.logical = true
	return v
}

// test gives the vector of a term that must be true or false. Any number but 0 and 1 is refused,
// since a status of 1 and 2 would otherwise be true in every row.
func (m *machine) test(t *term) (*vector, error) {
	const advice = "Compare it with a value, using == or >."
	v := m.vectors[t]
	switch {
	case v.kind == text || v.kind == date:
		return nil, t.refuse("this is %s, where a test is needed. %s", say.Name(v.kind.String()), advice)
	case v.logical:
		return v, nil
	}
	m.steps = append(m.steps, func() error {
		for i, x := range v.cells[:m.rows()] {
			if x != 0 && x != 1 && !math.IsNaN(x) {
				return m.refuseRow(t, i, "this is %s, where a test is needed, which gives 1 or 0. %s", say.Value(x, 0), advice)
			}
		}
		return nil
	})
	return v, nil
}

// logic follows Kleene, as R does: a missing operand gives a missing value unless the other decides alone.
func (m *machine) logic(t *term) (*vector, error) {
	a, err := m.test(t.args[0])
	if err != nil {
		return nil, err
	}
	if t.Name == "not" {
		return m.not(a), nil
	}
	b, err := m.test(t.args[1])
	if err != nil {
		return nil, err
	}
	deciding := truth(t.Name == "or")
	return logical(m.combine(number, a, b, func(x, y float64) float64 {
		switch {
		case x == deciding || y == deciding:
			return deciding
		case math.IsNaN(x):
			return missing
		}
		return y
	})), nil
}

func (m *machine) not(a *vector) *vector {
	return logical(m.apply(number, a, func(x float64) float64 { return 1 - x }))
}

// choice computes if(test, a, b).
func (m *machine) choice(t *term, a, b *vector) (*vector, error) {
	test, err := m.test(t.args[0])
	if err != nil {
		return nil, err
	}
	k := max(a.kind, b.kind)
	// An id may be text in one branch and a number in the other, and so may two columns that have only their cells to go by.
	mayBeText := t.use == asID || (t.args[1].untyped && t.args[2].untyped)
	if a.kind != b.kind && min(a.kind, b.kind) != empty && (k != text || !mayBeText) {
		return nil, t.refuse("if() gives %s where the test is true, but %s where it is false. Make them alike: "+
			"text is in 'quotes', a date is date('2010-12-31'), and a missing value is NA.", say.Name(a.kind.String()), say.Name(b.kind.String()))
	}
	v := m.vector(k)
	v.cased = a.cased || b.cased
	fromA := func(cell float64) float64 { return cell }
	fromB := fromA
	if k == text {
		fromA, fromB = a.codesIn(v.made), b.codesIn(v.made)
	}
	m.each(func() {
		for i, holds := range test.cells {
			switch holds {
			case 1:
				v.cells[i] = fromA(a.cells[i])
			case 0:
				v.cells[i] = fromB(b.cells[i])
			default:
				v.cells[i] = missing
			}
		}
	})
	return v, nil
}
