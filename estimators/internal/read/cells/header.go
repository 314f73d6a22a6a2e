package cells

import (
	"slices"
	"sort"
	"strconv"
	"strings"
	"unicode"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	sampleRows  = 120
	sampleCells = 200_000
)

// sampled is one of the first rows that are not empty.
type sampled struct {
	line  int
	cells []string
	// filled counts the cells that hold anything, and figures those that are numbers or dates.
	filled, figures int
	// texts are the cells that a workbook does not store as numbers.
	texts       []string
	firstQuoted bool
}

// takeSample stops at a fault, which the reading proper then meets in its turn.
// The rows above a header line that the spec gives are taken too, and do not count.
func takeSample(raw rows, headerLine int) []sampled {
	var sample []sampled
	for taken, total := 0, 0; taken < sampleRows && total < sampleCells; {
		row, err := raw.next()
		if err != nil {
			break
		}
		if row.extent() == 0 {
			continue
		}
		s := sampled{line: row.Line, cells: make([]string, len(row.spans)), firstQuoted: row.spans[0].quoted}
		for i := range s.cells {
			cell := string(row.Cell(i))
			s.cells[i] = cell
			if cell == "" {
				continue
			}
			s.filled++
			if isFigure(cell) {
				s.figures++
			}
			if !row.Typed(i) {
				s.texts = append(s.texts, cell)
			}
		}
		sample = append(sample, s)
		if s.line >= headerLine {
			taken, total = taken+1, total+len(s.cells)
		}
	}
	return sample
}

// isFigure says that a cell is written as a number or a date. A name such as E1 is not.
func isFigure(cell string) bool {
	return strings.Trim(cell, "0123456789.,-+/:eE ") == "" && strings.ContainsAny(cell, "0123456789") && cell[0]|0x20 != 'e'
}

// countAbove counts the rows above a line.
func countAbove(sample []sampled, line int) int {
	return sort.Search(len(sample), func(i int) bool { return sample[i].line >= line })
}

// usualWidth gives the commonest number of cells, and how many rows have it.
func usualWidth(sample []sampled) (width, agreeing int) {
	counts := map[int]int{}
	for _, s := range sample {
		n := len(s.cells)
		counts[n]++
		if counts[n] >= agreeing {
			width, agreeing = n, counts[n]
		}
	}
	return width, agreeing
}

// findHeader passes over titles, comments and rows of group names. The header
// is the fullest row of words before the first full row with figures.
func findHeader(sample []sampled, spaced bool) int {
	var counts []int
	for _, s := range sample[len(sample)/2:] {
		counts = append(counts, s.filled)
	}
	slices.Sort(counts)
	usual := counts[len(counts)/2]
	width, _ := usualWidth(sample)
	best := -1
	for i, s := range sample {
		if 2*s.filled <= usual || (spaced && len(s.cells) != width && len(s.cells) != width-1) {
			continue
		}
		if best < 0 {
			best = i
			continue
		}
		b := sample[best]
		if s.figures > 0 {
			if s.filled >= usual {
				break
			}
			continue
		}
		named := b.filled
		if b.figures == 0 && (b.cells[0] == "" || (len(b.cells) == width-1 && s.line == b.line+1)) { // above row names
			named++
		}
		apart := best == i-1 && s.line > b.line+1 && i+1 < len(sample) && sample[i+1].figures > 0 && sample[i+1].line == s.line+1
		comment := strings.HasPrefix(b.cells[0], "# ")
		if s.filled > named || comment || (s.filled >= b.filled && (apart || b.figures > 0)) {
			best = i
		}
	}
	return max(best, 0)
}

// layOut finds the header, and readies the rows below it.
func (f *File) layOut(raw rows, sample []sampled, how spec.Reading) error {
	at := countAbove(sample, how.HeaderLine)
	if how.HeaderLine > 0 && (at == len(sample) || sample[at].line != how.HeaderLine) {
		return refuse.Line("no-header", f.source.Key("header_line"), how.HeaderLine,
			"%q names this line, but it holds no names of columns.", f.source.Setting("header_line"))
	}
	if len(sample) == 0 {
		return refuse.Field("empty-file", f.source.Role, "the file is empty.")
	}
	f.body = &body{raw: raw, source: f.source, lastLine: how.LastLine, ragged: f.text == nil}
	f.rows = f.body
	if IsFam(f.source.Name, how) && how.HeaderLine == 0 {
		at = psamHeader(sample)
		if at < 0 || !IsPsam(f.source.Name, how) {
			return f.layOutFam(sample)
		}
		f.psam = true
		f.record("format", "Format", "fam")
	}
	if how.LastLine > 0 {
		sample = sample[:max(at+1, countAbove(sample, how.LastLine+1))]
	}
	if how.HeaderLine == 0 && !f.psam {
		at = findHeader(sample, f.Separator == ' ')
	}
	f.Titled = at > 0
	f.Header, f.HeaderLine, sample = sample[at].cells, sample[at].line, sample[at+1:]
	f.record("header_line", "Header line", strconv.Itoa(f.HeaderLine))
	if how.LastLine > 0 {
		f.record("last_line", "Last line", strconv.Itoa(how.LastLine))
	}
	if how.RowNames == "yes" || (how.RowNames == "" && f.hasRowNames(sample)) {
		f.Header = append([]string{""}, f.Header...)
		f.record("row_names", "Row names", "yes")
	}
	if how.HeaderLine == 0 && f.source.Role != "life_table" && isPerson(f.Header, sample) { // a life table has ages or years across
		if err := f.doubtHeader(); err != nil {
			return err
		}
	}
	f.body.after, f.body.headerWidth = f.HeaderLine, len(f.Header)
	f.body.usual, _ = usualWidth(sample)
	for f.Header[len(f.Header)-1] == "" {
		f.Header = f.Header[:len(f.Header)-1]
	}
	f.body.named = len(f.Header)
	if f.source.Size > 0 && !f.stream.packed { // empty lines at the start must not swell the estimate
		f.Estimate = min(f.Estimate, int(f.source.Size)/len(f.Header))
	}
	for _, s := range sample {
		f.Sample = append(f.Sample, s.texts...)
	}
	f.guardRows(sample, how)
	return nil
}

// isPerson says that a header is like the rows below it: it has figures over columns of figures, and a name over none of them.
func isPerson(header []string, below []sampled) bool {
	alike := false
	for i, cell := range header {
		lead := 0 // of the column's figures over its words
		for _, s := range below {
			switch {
			case i >= len(s.cells):
			case isFigure(s.cells[i]):
				lead++
			case isWord(s.cells[i]):
				lead--
			}
		}
		if lead > 0 && isWord(cell) {
			return false
		}
		alike = alike || (lead > 0 && isFigure(cell))
	}
	return alike
}

func isWord(cell string) bool {
	return strings.ContainsFunc(cell, unicode.IsLetter) && !isFigure(cell) && !IsMissing([]byte(cell), false)
}

// doubtHeader refuses a header that is a row of data, unless it numbers the columns, as pandas does where they have no names.
func (f *File) doubtHeader() error {
	names := slices.DeleteFunc(slices.Clone(f.Header), func(name string) bool { return name == "" })
	first, err := strconv.Atoi(names[0])
	numbered := err == nil && (first == 0 || first == 1) && len(names) > 2
	for i, name := range names {
		numbered = numbered && name == strconv.Itoa(first+i)
	}
	if numbered {
		f.warnings.Warn("numbered-columns", "Line %s of %q was taken for a header that numbers the columns. "+
			"If it is a row of data, add a header above it.", say.Line(f.HeaderLine), say.Name(f.source.Name))
		return nil
	}
	cure := say.Text("Add a first line that names the columns. If these figures are their names, set %q to %s.",
		f.source.Setting("header_line"), say.Line(f.HeaderLine))
	if f.source.Role == "pedigree" {
		say.Add(&cure, " Names other than the data's go in %q.", f.source.Setting("columns"))
	}
	if len(names) >= 5 && f.source.Role != "relationship" {
		say.Add(&cure, ` If the file is a PLINK or LINKAGE pedigree, set %q to "fam".`, f.source.Setting("format"))
	}
	return refuse.Line("no-header", f.source.Key("header_line"), f.HeaderLine,
		"the file has no header: this line holds figures, like the rows below it. %s", cure)
}

// guardRows readies the checks that need the table's width or its first rows.
func (f *File) guardRows(sample []sampled, how spec.Reading) {
	if f.text != nil {
		f.text.width = max(f.body.usual, f.body.named)
	}
	if f.sheet != nil {
		f.sheet.after, f.sheet.lastLine = f.HeaderLine, how.LastLine
	}
	if f.psam {
		f.body.parents = f.parentColumns()
	}
	if f.source.Role == "data" && how.LastLine == 0 && len(sample) > 0 {
		f.body.summaries, f.body.sampled, f.body.text = newSummaries(sample, f.body.named), sample[len(sample)-1].line, f.text
	}
}

// hasRowNames recognises R's write.table, whose header is one cell short.
// Between commas the names must be quoted, or a decimal comma would look the same.
func (f *File) hasRowNames(sample []sampled) bool {
	width, _ := usualWidth(sample)
	if f.text == nil || width != len(f.Header)+1 {
		return false
	}
	seen, lastUsed := map[string]bool{"": true}, false
	for _, s := range sample {
		if seen[s.cells[0]] || (f.Separator == ',' && !s.firstQuoted) {
			return false
		}
		seen[s.cells[0]], lastUsed = true, lastUsed || s.cells[len(s.cells)-1] != ""
	}
	return lastUsed
}
