package cells

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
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
	warnings       []result.Warning

	// parents are the columns of a PLINK or LINKAGE file in which −9 is no one.
	parents []int
	// summaries is nil unless it watches the rows: those up to the line sampled, and those near the end of text.
	summaries       *summaries
	sampled, latest int
	text            *scanner
}

// nearEnd is the bytes of text in which rows of totals are looked for. To look in every row would slow a large file.
const nearEnd = 2048

func (b *body) next() (*Row, error) {
	for {
		row, err := b.raw.next()
		switch {
		case err != nil:
			return nil, b.end(err)
		case b.lastLine > 0 && row.Line > b.lastLine:
			return nil, io.EOF
		case row.Line <= b.after:
			continue
		}
		if (len(row.Cell(0)) == 0 && row.extent() == 0) || (b.fam && isRemark(row.Cell(0), row.extent())) {
			b.pending++
			continue
		}
		b.empty, b.pending, b.latest = b.empty+b.pending, 0, row.Line
		if b.summaries != nil {
			b.watch(row)
		}
		for _, at := range b.parents {
			if string(row.Cell(at)) == "-9" {
				row.spans[at].to = row.spans[at].from
			}
		}
		if len(row.spans) == b.headerWidth || b.ragged {
			return row, nil
		}
		return row, b.checkWidth(row)
	}
}

func (b *body) watch(row *Row) {
	if b.text == nil || len(b.text.rest) < nearEnd || row.Line <= b.sampled {
		b.summaries.see(row)
	} else if len(b.summaries.run) > 0 {
		b.summaries.endRun()
	}
}

func (b *body) end(err error) error {
	if errors.Is(err, io.EOF) && b.summaries != nil {
		return cmp.Or(b.summaries.check(b.source, b.latest), err)
	}
	return err
}

func (b *body) checkWidth(row *Row) error {
	width := len(row.spans)
	switch cells := func() string { return words.Plural(width, "cell", "cells") }; {
	case b.fam && width < b.named:
		return refuse.Line("bad-row", b.source.Role, row.Line,
			"the row has %s, but the pedigree has %d columns. Mend the row.", cells(), b.named)
	case b.fam:
	case width < b.named:
		return refuse.Line("bad-row", b.source.Role, row.Line, "the row has %s, but the header on line %d has %d. Mend the "+
			"row, or if the data end above it, set %q to %d.", cells(), b.after, b.named, say.Key(b.source.Key("last_line")), row.Line-1)
	case row.extent() > b.named:
		return refuse.Line("bad-row", b.source.Role, row.Line, "the row has %s, but the header on line %d has %d. "+
			"Put a value that holds the separator in quotes, or if the header is elsewhere, set %q.",
			cells(), b.after, b.named, say.Key(b.source.Key("header_line")))
	case width > max(b.usual, b.headerWidth) && b.warnings == nil:
		b.warnings = []result.Warning{
			{
				Code: "uneven-rows", Message: fmt.Sprintf("Line %d of %q ends with more separators than most rows do. "+
					"Check that a separator inside a value has not moved its cells.", row.Line, b.source.Name),
			},
		}
	}
	return nil
}
