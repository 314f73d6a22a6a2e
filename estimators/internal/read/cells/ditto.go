package cells

import (
	"bytes"

	"github.com/kinfrail/kinfrail/internal/refuse"
)

// isDitto says that the quote at a place is a cell of its own, as a typist writes it for "the same as above".
// It could also open a text that starts with a separator or a line break.
// So this line and the next must be whole rows without that.
func (s *scanner) isDitto(at int) (bool, error) {
	if s.width < 2 || !s.standsAlone(s.rest, at) {
		return false, nil
	}
	if s.judged != s.line {
		end := lineLength(s.rest)
		below := bytes.TrimLeft(s.rest[end:], "\r\n")
		if lineLength(below) == len(below) && !s.ended {
			return false, errMore
		}
		next := below[:lineLength(below)]
		s.judged = s.line
		s.dittos = at < end && s.cellsIn(s.rest[:end]) == s.width && (len(next) == 0 || s.cellsIn(next) >= s.width)
	}
	return s.dittos, nil
}

func lineLength(text []byte) int {
	if end := bytes.IndexAny(text, "\r\n"); end >= 0 {
		return end
	}
	return len(text)
}

// standsAlone says that nothing follows a quote in its cell.
func (s *scanner) standsAlone(text []byte, at int) bool {
	at++
	for !s.spaced && at < len(text) && text[at] == ' ' {
		at++
	}
	return at == len(text) || s.class[text[at]] == separator || s.class[text[at]] == lineEnd
}

// cellsIn counts the cells of one line, taking a quote that stands alone for a ditto mark.
func (s *scanner) cellsIn(line []byte) int {
	if s.spaced {
		line = bytes.Trim(line, " \t")
	}
	cells, starting, quoting, inside := 1, true, false, false
	for i, b := range line {
		switch {
		case s.class[b] == separator && !inside:
			if !s.spaced || !starting {
				cells++
			}
			starting, quoting = true, false
		case starting && b != ' ':
			quoting = b == '"' && !s.standsAlone(line, i)
			starting, inside = false, quoting
		case quoting && b == '"':
			inside = !inside
		}
	}
	return cells
}

// checkSwallowed refuses a row of several lines that are each a whole row: a stray quote has run on to the next one.
// In a narrow table, the lines of a note could pass for rows by chance.
func (s *scanner) checkSwallowed(raw []byte) error {
	if s.width < 4 {
		return nil
	}
	for line := range bytes.FieldsFuncSeq(raw, func(c rune) bool { return c == '\r' || c == '\n' }) {
		if s.cellsIn(bytes.ReplaceAll(line, []byte(`"`), []byte("'"))) != s.width {
			return nil
		}
	}
	return refuse.Line("bad-row", s.source.Role, s.line, "a cell opens with a quote (\") that is closed only on a later line, "+
		"and the lines between look like rows. Close the quote or remove it.")
}
