package derive

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/internal/say"
)

// The limits on the text that paste makes, in bytes. Without them, columns that each paste the last twice would fill any memory.
const (
	maxPastedCell = 1000
	maxPasted     = 500_000_000
)

// paste joins its values with a space, as R does, so that 1 and 23 stay apart from 12 and 3.
func (m *machine) paste(t *term, parts []*vector) *vector {
	v := m.vector(text)
	v.cased = slices.ContainsFunc(parts, func(part *vector) bool { return part.cased })
	for _, part := range parts {
		m.checkDigits(t, part)
	}
	var joined []byte
	m.steps = append(m.steps, func() error {
		before := v.made.Bytes()
		for i := range v.cells {
			v.cells[i] = missing
			if i >= m.rows() || slices.ContainsFunc(parts, func(part *vector) bool { return math.IsNaN(part.cells[i]) }) {
				continue
			}
			joined = joined[:0]
			for _, part := range parts {
				joined = append(part.appendText(joined, part.cells[i]), ' ')
			}
			joined = joined[:len(joined)-1]
			if len(joined) > maxPastedCell {
				return m.refuseRow(t, i, "the text is longer than the limit of %s bytes. Paste shorter values.",
					say.Whole(maxPastedCell))
			}
			v.cells[i] = float64(v.made.Code(joined))
		}
		m.pasted += v.made.Bytes() - before
		if m.pasted > maxPasted {
			return t.refuse("paste() has made more than the limit of %d MB of text. Paste fewer or shorter values.",
				maxPasted/1_000_000)
		}
		return nil
	})
	return v
}

// checkDigits refuses a number that becomes text after it has lost digits, since different people would share it as an id.
func (m *machine) checkDigits(t *term, v *vector) {
	if v.kind != number || v.logical {
		return
	}
	m.steps = append(m.steps, func() error {
		if i := slices.IndexFunc(v.cells[:m.rows()], func(x float64) bool { return math.Abs(x) >= exactWhole }); i >= 0 {
			return m.refuseRow(t, i, "%s has more digits than a number can hold, so it cannot serve as an id or a level. "+
				"Join the columns themselves with paste(a, b).", say.Value(v.cells[i], 0))
		}
		return nil
	})
}
