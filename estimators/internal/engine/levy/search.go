package levy

import (
	"context"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// pilotClusters is how many clusters with an event, and how many without, a pilot fit takes.
const pilotClusters = 6000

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

// pilot gives the weights of a systematic sample, or nil where the cohort is small enough.
func (p *People) pilot(given []float64) []float64 {
	n := p.Clusters()
	if n < 8*pilotClusters {
		return nil
	}
	kind, counts, seen := make([]uint8, n), [2]int{}, [2]int{}
	for c := range n {
		if from, to := p.Cluster(c); slices.Contains(p.Event[from:to], true) {
			kind[c] = 1
		}
		if given == nil || given[c] != 0 {
			counts[kind[c]]++
		}
	}
	if counts[0]+counts[1] < 8*pilotClusters {
		return nil
	}
	weights, strides := make([]float64, n), [2]int{1 + counts[0]/(4*pilotClusters), 1 + counts[1]/(2*pilotClusters)}
	for c, k := range kind {
		if given != nil && given[c] == 0 {
			continue
		}
		seen[k]++
		if seen[k]%strides[k] == 0 {
			weights[c] = float64(strides[k])
			if given != nil {
				weights[c] *= given[c]
			}
		}
	}
	return weights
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
				clusters.Label(g), say.Count(events), say.Whole(limit))
		}
	}
	return nil
}
