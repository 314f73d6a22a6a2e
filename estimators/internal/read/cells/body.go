package cells

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// body gives the rows below the header, and checks their widths.
type body struct {
	raw             rows
	source          Source
	after, lastLine int
	// named counts the header's cells up to its last name, headerWidth all of them, and usual those of most rows.
	named, headerWidth, usual int
	// ragged says that a cell keeps its column whatever the row's width, as in a workbook.
	ragged, fam bool

	// empty counts the empty rows that a row follows, and pending those that none has followed yet.
	empty, pending int
	// totals counts the rows that start with the word Total, and totalLine is the latest row's line if it does.
	totals, totalLine int
	warnings          []result.Warning
}

func (b *body) next() (*Row, error) {
	for {
		row, err := b.raw.next()
		switch {
		case errors.Is(err, io.EOF) && b.totals == 1 && b.totalLine > 0 && b.lastLine == 0 && b.source.Role == "data":
			return nil, refuse.Line("bad-row", b.source.Key("last_line"), b.totalLine, "the last row looks like a total, not a person. Remove it, or set %q to %d to stop above it, or to %d to keep it.", b.source.Key("last_line"), b.totalLine-1, b.totalLine)
		case err != nil:
			return nil, err
		case b.lastLine > 0 && row.Line > b.lastLine:
			return nil, io.EOF
		case row.Line <= b.after:
			continue
		}
		first := row.Cell(0)
		if (len(first) == 0 && row.extent() == 0) || (b.fam && bytes.HasPrefix(first, []byte("#"))) {
			b.pending++
			continue
		}
		b.empty, b.pending, b.totalLine = b.empty+b.pending, 0, 0
		if len(first) > 2 && first[0] > '9' && isTotal(first) {
			b.totals, b.totalLine = b.totals+1, row.Line
		}
		if len(row.spans) == b.headerWidth || b.ragged {
			return row, nil
		}
		return row, b.checkWidth(row)
	}
}

func isTotal(cell []byte) bool {
	for _, word := range [...]string{"total", "totals", "total:", "grand total", "sum"} {
		if len(cell) == len(word) && bytes.EqualFold(cell, []byte(word)) {
			return true
		}
	}
	return false
}

func (b *body) checkWidth(row *Row) error {
	width := len(row.spans)
	switch cells := func() string { return words.Plural(width, "cell", "cells") }; {
	case b.fam && width < b.named:
		return refuse.Line("bad-row", b.source.Role, row.Line, "the row has %s, but the pedigree has %d columns. Mend the row.", cells(), b.named)
	case b.fam:
	case width < b.named:
		return refuse.Line("bad-row", b.source.Role, row.Line, "the row has %s, but the header on line %d has %d. Mend the row, or if the data end above it, set %q to %d.", cells(), b.after, b.named, b.source.Key("last_line"), row.Line-1)
	case row.extent() > b.named:
		return refuse.Line("bad-row", b.source.Role, row.Line, "the row has %s, but the header on line %d has %d. Put a value that holds the separator in quotes, or if the header is elsewhere, set %q.", cells(), b.after, b.named, b.source.Key("header_line"))
	case width > max(b.usual, b.headerWidth) && b.warnings == nil:
		b.warnings = []result.Warning{{Code: "uneven-rows", Message: fmt.Sprintf("Line %d of %q ends with more separators than most rows do. Check that a separator inside a value has not moved its cells.", row.Line, b.source.Name)}}
	}
	return nil
}
