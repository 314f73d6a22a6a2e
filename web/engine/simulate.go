package engine

import (
	"bytes"
	"context"
	"io"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/internal/study"
)

func (e *Engine) simulate(ctx context.Context, r Request) error {
	sim, err := simulate.New(r.Preset, r.Values)
	if err != nil {
		return err
	}
	return sim.Write(ctx, &rowCounter{to: e.host, total: sim.Rows, report: e.reporter(r.ID)}, r.Seed)
}

func replicate(ctx context.Context, r Request) (Reply, error) {
	s, err := study.New(r.Plan)
	if err != nil {
		return Reply{}, err
	}
	record, err := s.Run(ctx, r.Replicate)
	return Reply{Record: &record}, err
}

// rowCounter reports each hundredth of the rows that pass through it.
type rowCounter struct {
	to          io.Writer
	rows, total int
	report      func(estimators.Progress)
}

func (c *rowCounter) Write(p []byte) (int, error) {
	before, step := c.rows, c.total/100+1
	c.rows += bytes.Count(p, []byte("\n"))
	if c.rows/step > before/step {
		c.report(estimators.Progress{Stage: "Simulating", Done: min(c.rows, c.total), Total: c.total})
	}
	return c.to.Write(p)
}
