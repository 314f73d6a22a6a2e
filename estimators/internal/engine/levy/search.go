package levy

import (
	"context"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Maximise searches from each start. With a Makeham constant, a Gompertz term that explains only
// the last few events is often a local maximum, so it also searches on from the fit without one.
func Maximise(ctx context.Context, p *likelihood.Problem, o likelihood.Options, starts ...likelihood.Start) (*likelihood.Fit, error) {
	fit, err := likelihood.Maximise(ctx, p, o, starts...)
	if err != nil {
		return nil, err
	}
	absent := map[string]float64{}
	for i, name := range fit.Names {
		if !fit.IsFixed(i) && strings.HasPrefix(name+".", "baseline.c.") {
			absent[name] = 0
		}
	}
	if len(absent) == 0 {
		return fit, nil
	}
	var afresh []likelihood.Start
	for _, start := range starts {
		afresh = append(afresh, likelihood.Start{Set: start.Set})
	}
	gompertz, err := fit.Holding(ctx, absent, o.Stage, afresh...)
	if err != nil {
		return nil, err
	}
	again, err := likelihood.Maximise(ctx, p, o, likelihood.Start{From: gompertz})
	if err != nil {
		return nil, err
	}
	return likelihood.Best(fit, again), nil
}

// CheckEvents refuses a cluster with more events than the limit. field is the spec's key that names the column.
func CheckEvents(c *frame.Frame, clusters *frame.Groups, limit int, field string) error {
	if c.Events <= limit {
		return nil
	}
	for g := range clusters.Len() {
		if events := c.EventsIn(clusters.Rows(g)); events > limit {
			return refuse.Field("too-large", field, "the cluster %q has %s events, and the limit for this frailty model is "+
				"%s. Is this the right column? A few large groups are better fitted as a covariate.",
				say.ID(clusters.Label(g)), say.Count(events), say.Whole(limit))
		}
	}
	return nil
}
