package cells

import (
	"bufio"
	"bytes"
	"cmp"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// separators are in order of trust: a tab is seldom part of a cell, and a space often is.
var separators = []struct {
	name string
	mark byte
}{{"tab", '\t'}, {"semicolon", ';'}, {"pipe", '|'}, {"comma", ','}, {"space", ' '}}

func (f *File) openText(content *bufio.Reader, how spec.Reading) (rows, []sampled, error) {
	if err := f.refuseUnused(how, say.Text("the file is text, and has no sheets"), "sheet", "hidden_rows"); err != nil {
		return nil, nil, err
	}
	s := &scanner{source: f.source, line: 1}
	s.reader, s.encoding = decode(content, how.Encoding)
	for !s.ended && len(s.rest) < MaxLineBytes/2 && bytes.Count(s.rest, []byte{'\n'})+bytes.Count(s.rest, []byte{'\r'}) < 8 {
		if err := s.fill(); err != nil {
			return nil, nil, err
		}
	}
	if isBinary(s.rest[:min(len(s.rest), 4096)]) {
		return nil, nil, refuse.Field("unknown-format", f.source.Role, "the file is not text in a known encoding, "+
			"nor an .xlsx workbook, nor a Stata or SPSS file. Export it as CSV in UTF-8.")
	}
	name := cmp.Or(how.Separator, s.takeSeparatorLine())
	if IsFam(f.source.Name, how) && !IsPsam(f.source.Name, how) {
		s.keep = famCells
	}
	sample := f.chooseSeparator(s, name, how.HeaderLine)
	f.Estimate = f.estimateRows(s)
	f.text = s
	if len(sample) == 0 { // the first row may say why
		if _, err := s.next(); refuse.Of(err) != nil {
			return nil, nil, err
		}
	}
	return s, sample, nil
}

// estimateRows scales the lines in the buffer to the file's size, with a little to spare. It gives 0 where the size does not tell.
func (f *File) estimateRows(s *scanner) int {
	lines := bytes.Count(s.rest, []byte{'\n'}) + 1
	switch {
	case s.ended:
		return lines
	case f.stream.packed || strings.HasPrefix(s.encoding.name, "utf-16"):
		return 0
	}
	return int(1.03 * float64(lines) * float64(f.source.Size) / float64(s.total))
}

func isBinary(start []byte) bool {
	controls := 0
	for _, b := range start {
		if b < '\t' || (b > '\r' && b < 0x1a) {
			controls++
		}
	}
	return controls > 2+len(start)/20
}

// takeSeparatorLine takes Excel's first line "sep=;".
func (s *scanner) takeSeparatorLine() string {
	line := s.rest[:max(0, bytes.IndexAny(s.rest, "\r\n"))]
	bare := bytes.Trim(line, `"`)
	if len(bare) < 5 || !bytes.EqualFold(bare[:4], []byte("sep=")) {
		return ""
	}
	for _, c := range separators {
		if c.mark == bare[4] {
			s.rest = s.rest[len(line):] // its end is left, and counts as an empty line
			return c.name
		}
	}
	return ""
}

// chooseSeparator takes the separator that gives most rows one width, unless
// a more trusted one does nearly as well with as many columns.
func (f *File) chooseSeparator(s *scanner, given string, headerLine int) []sampled {
	var best []sampled
	name, bestRows, bestWidth, sampledAs := "", 0, 0, s.encoding
	for _, c := range separators {
		absent := c.mark != ' ' && c.mark != ',' && bytes.IndexByte(s.rest, c.mark) < 0
		if given != c.name && (given != "" || absent) {
			continue
		}
		trial := *s
		trial.reader, trial.row, trial.scratch = nil, Row{}, nil
		trial.separateBy(c.mark)
		sample := takeSample(&trial, headerLine)
		width, agreeing := usualWidth(sample[countAbove(sample, headerLine):])
		if width < 2 {
			agreeing = 0
		}
		clearlyBetter := agreeing > bestRows && (4*agreeing > 5*bestRows+4 || width > bestWidth)
		if name == "" || clearlyBetter || (bestRows == 0 && c.mark == ',') {
			best, name, bestRows, bestWidth, f.Separator = sample, c.name, agreeing, width, c.mark
			sampledAs = trial.encoding
		}
	}
	s.separateBy(f.Separator)
	s.encoding = sampledAs // the header has been read in it
	f.record("separator", "Separator", name)
	return best
}
