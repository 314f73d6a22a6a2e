package cells

import (
	"cmp"
	"errors"
	"io"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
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
	warnings       report.Warnings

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
			if errors.Is(err, io.EOF) && b.summaries != nil {
				err = cmp.Or(b.summaries.check(b.source, b.latest), err)
			}
			return nil, err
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

func (b *body) checkWidth(row *Row) error {
	width := len(row.spans)
	refused := func(format string, args ...any) error {
		return refuse.Line("bad-row", b.source.Role, row.Line, "the row has %s, but %s",
			say.Several(width, "cell", "cells"), say.Text(format, args...))
	}
	switch {
	case b.fam && width < b.named:
		return refused("the pedigree has %s columns. Mend the row.", dataset.Stored(b.named))
	case b.fam:
	case width < b.named:
		return refused("the header on line %s has %s. Mend the row, or if the data end above it, set %q to %s.",
			say.Line(b.after), dataset.Stored(b.named), b.source.Setting("last_line"), say.Line(row.Line-1))
	case row.extent() > b.named:
		return refused("the header on line %s has %s. Put a value that holds the separator in quotes, "+
			"or if the header is elsewhere, set %q.", say.Line(b.after), dataset.Stored(b.named), b.source.Setting("header_line"))
	case width > max(b.usual, b.headerWidth) && b.warnings == nil:
		b.warnings.Warn("uneven-rows", "Line %s of %q ends with more separators than most rows do. "+
			"Check that a separator inside a value has not moved its cells.", say.Line(row.Line), say.Name(b.source.Name))
	}
	return nil
}
