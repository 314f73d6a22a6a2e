package table

import (
	"cmp"
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Start is the first rows of a file, for a preview.
type Start struct {
	*Table
	builders []*builder
	columns  []*Column
	faults   []error
	// requests[i] is read by builders[builderOf[i]].
	requests  []Request
	builderOf []int
}

// ReadStart is like [Read], for as many rows as a preview takes. A fault in one column does not stop the others.
func ReadStart(ctx context.Context, src Source, how spec.Reading, choose func(header []string) []Request) (*Start, error) {
	file, err := cells.Open(ctx, src, how)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r := newReading(file, src, how)
	s := &Start{Table: r.table, requests: choose(file.Header)}
	if s.builders, s.builderOf, err = r.plan(s.requests); err != nil {
		return nil, err
	}
	s.columns, s.faults = make([]*Column, len(s.builders)), make([]error, len(s.builders))
	s.readRows(file)
	undecided := cmp.Or(r.decimals.settle(r.table, file.Separator), r.calendar.settle(file.Sample))
	for i, b := range s.builders {
		if !b.coded {
			s.faults[i] = cmp.Or(s.faults[i], undecided)
		}
		if s.faults[i] == nil {
			s.columns[i], s.faults[i] = b.finish()
		}
	}
	s.Input.Reading = r.settings(true)
	return s, ctx.Err()
}

func (s *Start) readRows(file *cells.File) {
	file.Glance(previewRows)
	for ; s.Rows < previewRows; s.Rows++ {
		row, err := file.Next()
		if err != nil { // a faulty row only ends a preview early
			return
		}
		s.lines.add(s.Rows, row.Line)
		for i, b := range s.builders {
			if s.faults[i] == nil {
				s.faults[i] = b.add(row)
			}
		}
	}
}

// Column gives the column of a request that was made, or why it could not be read.
func (s *Start) Column(r Request) (*Column, error) {
	i := slices.IndexFunc(s.requests, func(made Request) bool { return made.Name == r.Name && made.Content == r.Content })
	return s.columns[s.builderOf[i]], s.faults[s.builderOf[i]]
}
