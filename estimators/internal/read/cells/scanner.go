package cells

import (
	"errors"
	"io"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const blockBytes = 1 << 18

// The classes of bytes.
const (
	ordinary = iota
	separator
	lineEnd
	// awkward bytes send a row the careful way: quotes, and all that is not ASCII.
	awkward
)

// errMore says that a row goes on past the bytes in the buffer.
var errMore = errors.New("the row is not complete")

// scanner splits text into rows, with no allocation for a row or a cell.
type scanner struct {
	source   Source
	reader   io.Reader // nil in a trial, which sees only the buffer
	encoding encoding
	// rest is the part of buffer that is read and not yet scanned.
	buffer, rest []byte
	total        int64
	ended        bool
	line         int // of the next row
	class        [256]uint8
	// spaced says that any run of spaces and tabs is one separator.
	spaced bool
	// keep, if not 0, is how many cells of a row matter.
	keep int
	// width is the cells of a row, or 0 until it is known. dittos says whether the line judged has ditto marks.
	width, judged int
	dittos        bool

	row     Row
	scratch []byte
}

func (s *scanner) separateBy(mark byte) {
	s.class, s.spaced = [256]uint8{'\n': lineEnd, '\r': lineEnd, '"': awkward}, mark == ' '
	for b := 0x80; b < len(s.class); b++ {
		s.class[b] = awkward
	}
	s.class[mark] = separator
	if s.spaced {
		s.class['\t'] = separator
	}
}

// fill reads more, and doubles a buffer that is full.
func (s *scanner) fill() error {
	if len(s.rest) >= MaxLineBytes {
		return longLine(s.source, s.line)
	}
	if len(s.rest) == len(s.buffer) {
		s.buffer = make([]byte, max(blockBytes, 2*len(s.buffer)))
	}
	n := copy(s.buffer, s.rest)
	for n < len(s.buffer) && !s.ended {
		more, err := s.reader.Read(s.buffer[n:])
		n, s.total, s.ended = n+more, s.total+int64(more), errors.Is(err, io.EOF)
		if err != nil && !s.ended {
			return unreadable(s.source, err)
		}
	}
	s.rest = s.buffer[:n]
	if s.total > MaxBytes {
		return tooLarge(s.source)
	}
	return nil
}

func (s *scanner) next() (*Row, error) {
	for {
		if len(s.rest) == 0 && s.ended {
			return nil, io.EOF
		}
		if !s.spaced && s.plain() {
			return &s.row, nil
		}
		err := s.careful()
		if !errors.Is(err, errMore) {
			return &s.row, err
		}
		if s.reader == nil {
			return nil, io.EOF
		}
		if err := s.fill(); err != nil {
			return nil, err
		}
	}
}

// plain takes a short row of unquoted ASCII, whose cells stay where they are.
func (s *scanner) plain() bool {
	text := s.rest[:max(0, min(len(s.rest)-1, MaxColumns))] // one byte is left to look past a CR
	spans, from, class := s.row.spans[:0], 0, &s.class
	for i, b := range text {
		c := class[b]
		if c == ordinary {
			continue
		}
		if c == awkward {
			break
		}
		spans, from = append(spans, span{from: int32(from), to: int32(i)}), i+1
		if c == lineEnd {
			if b == '\r' && s.rest[from] == '\n' {
				from++
			}
			s.row.Line, s.row.text, s.row.spans = s.line, text, spans
			s.line, s.rest = s.line+1, s.rest[from:]
			return true
		}
	}
	s.row.spans = spans
	return false
}

// careful takes any row, and copies its cells.
func (s *scanner) careful() error {
	row, text, at, breaks := &s.row, s.rest, 0, 0
	row.text = s.scratch
	row.reset(s.line)
	for {
		for at < len(text) && (text[at] == ' ' || (s.spaced && text[at] == '\t')) {
			at++
		}
		if s.spaced && len(row.spans) > 0 && (at == len(text) || s.class[text[at]] == lineEnd) {
			break
		}
		var err error
		if at, err = s.cell(at, &breaks); err != nil {
			return err
		}
		if at == len(text) || s.class[text[at]] == lineEnd {
			break
		}
		at++
	}
	s.scratch = row.text
	if at+1 >= len(text) && !s.ended {
		return errMore
	}
	raw := text[:at]
	if breaks > 0 {
		if err := s.checkSwallowed(raw); err != nil {
			return err
		}
	}
	if at+1 < len(text) && text[at] == '\r' && text[at+1] == '\n' {
		at++
	}
	s.line, s.rest = s.line+1+breaks, text[min(at+1, len(text)):]
	for _, b := range row.text {
		if b >= 0x80 {
			return s.encoding.convert(s.source, row, raw, text)
		}
	}
	return nil
}

// cell adds the cell that starts at a place, and gives the place after it.
func (s *scanner) cell(at int, breaks *int) (_ int, err error) {
	row, text, from, before := &s.row, s.rest, len(s.row.text), *breaks
	quoted := at < len(text) && text[at] == '"'
	if quoted {
		ditto, err := s.isDitto(at)
		if err != nil {
			return 0, err
		}
		quoted = !ditto
	}
	if quoted {
		if at, err = s.quoted(at+1, breaks); err != nil {
			return 0, err
		}
	}
	start := at
	for at < len(text) && s.class[text[at]] != separator && s.class[text[at]] != lineEnd {
		if *breaks > before && text[at] != ' ' {
			return 0, s.openQuote()
		}
		at++
	}
	row.text = append(row.text, text[start:at]...)
	switch {
	case s.keep > 0 && len(row.spans) >= s.keep:
		row.text = row.text[:from]
	case len(row.text)-from > MaxCellBytes:
		return 0, refuse.Line("too-large", s.source.Role, s.line, "a cell is longer than the limit of %s bytes. "+
			"Check the separator, or leave that column out of the file.", say.Whole(MaxCellBytes))
	case len(row.spans) >= MaxColumns:
		return 0, refuse.Line("too-large", s.source.Role, s.line, "the row has more than the limit of %s columns. "+
			"Export only the columns that the fit needs.", say.Whole(MaxColumns))
	default:
		row.spans = append(row.spans, span{from: int32(from), to: int32(len(row.text)), quoted: quoted})
	}
	return at, nil
}

// quoted copies text up to its closing quote. A quote inside is doubled, or as R writes it, \".
func (s *scanner) quoted(at int, breaks *int) (int, error) {
	text, inner := s.rest, false
	for start := at; at-start <= 2*MaxCellBytes; at++ {
		if at+2 >= len(text) && !s.ended {
			return 0, errMore
		}
		if at == len(text) {
			break
		}
		b, quoteNext := text[at], at+1 < len(text) && text[at+1] == '"'
		switch {
		case b == '"' && !quoteNext:
			return at + 1, nil
		case b == '"':
			at++
		case b == '\\' && quoteNext && (inner || s.goesOn(at+2)):
			b, at, inner = '"', at+1, !inner
		case b == '\r', b == '\n' && text[at-1] != '\r':
			*breaks++
		}
		s.row.text = append(s.row.text, b)
	}
	return 0, s.openQuote()
}

// goesOn says that what stands at a place cannot follow a closing or a doubled quote.
func (s *scanner) goesOn(at int) bool {
	return at < len(s.rest) && s.rest[at] != '"' && s.class[s.rest[at]] != lineEnd && s.class[s.rest[at]] != separator
}

func (s *scanner) openQuote() error {
	return refuse.Line("bad-row", s.source.Role, s.line,
		"a cell opens with a quote (\") that is not closed where the cell ends. "+
			"Close it or remove it, or if it is a ditto mark, write the value in its place.")
}

func longLine(src Source, line int) error {
	return refuse.Line("too-large", src.Role, line, "the line is longer than the limit of %d MB. Is this a table?", MaxLineBytes>>20)
}
