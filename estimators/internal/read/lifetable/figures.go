package lifetable

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// rowMark names a first column that keeps a row with no figures from being empty.
const rowMark = "row"

// appendCell writes a separator and a cell, which stays on its line.
func appendCell(text []byte, mark byte, cell string) []byte {
	if strings.ContainsFunc(cell, func(c rune) bool { return c < ' ' || c == ';' || c == '"' }) {
		cell = `"` + strings.Join(strings.Fields(strings.ReplaceAll(cell, `"`, `""`)), " ") + ` "`
	}
	return append(append(text, mark), cell...)
}

// tidyRows fills in merged cells, and leaves out the rows that are not of the life table proper.
func (sec *section) tidyRows() error {
	width := max(len(sec.header), len(sec.head.cells))
	for _, r := range sec.rows {
		endsInFlag := len(r.cells) == width+1 && withoutFlags("0 "+r.cells[width]) == "0" // GENESIS gives flags a column with no name
		switch {
		case r.uneven != nil && sec.headerLine == sec.head.line:
			return sec.place(r.uneven)
		case sec.separator != 0 && len(r.cells) > width && !endsInFlag, sec.separator == ' ' && len(r.cells) < width:
			return sec.place(refuse.Line("bad-row", sec.file.source.Role, r.line, "the row has %s, but the header on line %s has %s. "+
				"Mend the row, or if the table ends above it, set %q.",
				say.Several(len(r.cells), "cell", "cells"), say.Line(sec.head.line), say.Given(float64(width)), sec.file.setting("last_line")))
		}
	}
	for _, at := range append(sec.keyColumns(), sec.indicator) {
		if at >= 0 && !slices.Contains(sec.head.ages, at) {
			sec.fillDown(at)
		}
	}
	isSummary := remembered(isAllAges)
	isUnused := func(r row) bool {
		if sec.indicator >= 0 && !slices.Contains(figureRoles, sec.indicators[r.cell(sec.indicator)].measure) {
			return true
		}
		return sec.head.ages != nil && isSummary(r.cell(sec.head.ages[0]))
	}
	if slices.ContainsFunc(sec.rows, isUnused) { // the rows are the sheet's own
		sec.rows = slices.DeleteFunc(slices.Clone(sec.rows), isUnused)
	}
	for at := range sec.header {
		if sec.isSpare(at) {
			sec.keepWhole(at)
		}
	}
	return nil
}

// keyColumns gives the columns that place a figure.
func (sec *section) keyColumns() []int {
	all := slices.Clone(sec.by)
	for _, c := range sec.figures {
		all = append(all, c.ageAt, c.sexAt, c.yearAt)
	}
	slices.Sort(all)
	return slices.DeleteFunc(slices.Compact(all), func(at int) bool { return at < 0 })
}

func (sec *section) isSpare(at int) bool {
	return at != sec.indicator && !slices.Contains(sec.by, at) &&
		!slices.ContainsFunc(sec.figures, func(c figure) bool { return at == c.at || at == c.ageAt || at == c.sexAt || at == c.yearAt })
}

// fillDown repeats a value that is written only on the first of its rows.
func (sec *section) fillDown(at int) {
	for i, r := range sec.rows {
		if r.cell(at) != "" && (i+1 == len(sec.rows) || sec.rows[i+1].cell(at) != "") {
			return
		}
	}
	for i := 1; i < len(sec.rows); i++ {
		if r := &sec.rows[i]; r.cell(at) == "" && at < len(r.cells) {
			r.cells[at] = sec.rows[i-1].cell(at)
		}
	}
}

// keepWhole keeps only the median where a column has quantiles, and the whole population where it
// also has its parts. That is done only if those rows leave nothing out of the table.
func (sec *section) keepWhole(at int) {
	wanted := strings.Fields("total all totalpopulation totalnewzealand allcauses allraces")
	isQuantile := holdsAny(plain(sec.header[at]), "quantile", "percentile")
	if isQuantile {
		wanted = strings.Fields("median 50 05 050 50% 500% 5000% 50th 50thpercentile")
	}
	isWhole := remembered(func(cell string) bool { return slices.Contains(wanted, plain(cell)) })
	if len(sec.rows) == 0 || (isFigure(sec.rows[0].cell(at)) && !isQuantile) {
		return
	}
	first := slices.IndexFunc(sec.rows, func(r row) bool { return isWhole(r.cell(at)) })
	if first < 0 {
		return
	}
	keys, covered := append(sec.keyColumns(), sec.indicator), map[string]bool{}
	var kept []row
	for _, r := range sec.rows {
		var key strings.Builder
		for _, k := range keys {
			key.WriteString(r.cell(k) + "\x00")
		}
		covered[key.String()] = covered[key.String()] || isWhole(r.cell(at))
		if isWhole(r.cell(at)) {
			kept = append(kept, r)
		}
	}
	if len(kept) == len(sec.rows) || slices.Contains(slices.Collect(maps.Values(covered)), false) {
		return
	}
	name, value := sec.names[at], sec.rows[first].cell(at)
	sec.rows = kept
	sec.file.record("columns", "Rows used", name+" = "+value)
	if !isQuantile {
		sec.file.warn("life-table-total", `Only the life table's rows with %q in the column %q were used. `+
			`To match each person to the rates of their own group, name the column in "table_by".`, say.Group(value), say.Name(name))
	}
}

// plainText writes the section as a plain table with each row on its own line,
// so that package table reads its numbers and codes, and names the right line in a message.
func (sec *section) plainText() (text []byte, separator string) {
	separator, mark := "tab", byte('\t')
	if sec.separator == ';' { // it speaks for a decimal comma
		separator, mark = "semicolon", ';'
	}
	isFigure, isSex := make([]bool, len(sec.names)), make([]bool, len(sec.names))
	for _, c := range sec.figures {
		isFigure[c.at] = true
		if c.sexAt >= 0 {
			isSex[c.sexAt] = true
		}
	}
	text = append(make([]byte, 0, 8*len(sec.rows)*len(sec.names)), rowMark...)
	for _, name := range sec.names {
		text = appendCell(text, mark, name)
	}
	line := min(sec.headerLine, 1)
	for _, r := range sec.rows {
		for ; line < r.line; line++ {
			text = append(text, '\n')
		}
		text = append(text, 'r')
		for i := range sec.names {
			cell := r.cell(i)
			switch {
			case i < len(r.typed) && r.typed[i] && strings.Contains(cell, "."):
				cell = withoutPoint(cell)
			case isFigure[i]:
				cell = withoutFlags(cell)
			case isSex[i]:
				cell = sexWord(cell)
			}
			text = appendCell(text, mark, cell)
		}
	}
	return append(text, '\n'), separator
}

// withoutPoint writes a workbook's 0.0123 as 123e-4, which is the same number with either decimal mark.
func withoutPoint(cell string) string {
	x, err := strconv.ParseFloat(cell, 64)
	mantissa, exponent, found := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	if err != nil || !found {
		return cell
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent)
	return whole + fraction + "e" + strconv.Itoa(power-len(fraction))
}

// withoutFlags removes the letters that Eurostat puts after a figure, as in "0.0123 ep", and the offices' marks for no figure.
func withoutFlags(cell string) string {
	bare := strings.TrimRight(cell, "bcdefimnprsuz()@CN")
	if figure := strings.TrimSpace(bare); figure != bare && len(cell)-len(bare) <= 4 {
		cell = figure
	}
	switch cell {
	case ":", "..", "...", "…", "[x]", "[z]":
		return ""
	}
	return cell
}

// parse reads some of the section's columns from its plain text.
func (sec *section) parse(ctx context.Context, text []byte, separator string, requests []table.Request) (*table.Table, error) {
	given := sec.file.how
	how := spec.Reading{
		Format: "table", Encoding: "utf-8", Separator: separator, HeaderLine: 1, RowNames: "no",
		Decimal: given.Decimal, Sex: given.Sex, Missing: map[string][]spec.Value{},
	}
	for _, name := range slices.Sorted(maps.Keys(given.Missing)) {
		found := table.Find(sec.header, name)
		if found == nil {
			return nil, sec.place(unknownColumn(sec.file.key("missing"), name, sec.header))
		}
		for _, at := range found {
			how.Missing[sec.names[at]] = given.Missing[name]
		}
	}
	src := sec.file.source
	src.Reader, src.Size, src.Progress = bytes.NewReader(text), int64(len(text)), nil
	t, err := table.Read(ctx, src, how, func([]string) ([]table.Request, error) { return requests, nil })
	return t, sec.placeParsed(err)
}

// placeParsed places a refusal of the plain text. That has a line for the header, which a Stata or SPSS file has not.
func (sec *section) placeParsed(err error) error {
	if r := refuse.Of(err); r != nil && r.Line != nil && sec.headerLine == 0 {
		refuse.Move(r, *r.Line-1)
	}
	return sec.place(err)
}
