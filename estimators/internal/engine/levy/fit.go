package levy

import (
	"context"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// pilotClusters is how many clusters with an event, and how many without, a pilot fit takes.
const pilotClusters = 6000

// Maximise searches from each start, and keeps the best. In a large cohort it
// does so on a case-cohort sample, and only the last steps see everyone.
func Maximise(ctx context.Context, p *likelihood.Problem, people *People, o likelihood.Options, starts ...map[string]float64) (*likelihood.Fit, error) {
	if len(starts) == 0 {
		starts = append(starts, nil)
	}
	pilot := o
	pilot.Weights = people.pilot(p.Weights)
	var best *likelihood.Fit
	for _, pilot.Start = range starts {
		fit, err := likelihood.Maximise(ctx, p, pilot)
		if err != nil {
			return nil, err
		}
		best = likelihood.Best(best, fit)
	}
	if pilot.Weights == nil {
		return best, nil
	}
	if best.Converged {
		o.From = best
	}
	return likelihood.Maximise(ctx, p, o)
}

// AtLeast guards against a local maximum: where a fit is below a simpler one
// that it contains, it searches again from that one. absent holds the values that make it the simpler one.
func AtLeast(ctx context.Context, fit, simpler *likelihood.Fit, absent map[string]float64, o likelihood.Options) (*likelihood.Fit, error) {
	if fit.Converged && fit.LogLik >= simpler.LogLik-1e-6 {
		return fit, nil
	}
	o.From, o.Start = simpler, absent
	again, err := likelihood.Maximise(ctx, fit.Problem, o)
	if err != nil {
		return nil, err
	}
	return likelihood.Best(fit, again), nil
}

// AtLeastGompertz is [AtLeast] for a Makeham constant. With one, a Gompertz
// term that explains only the last few events is often a local maximum.
func AtLeastGompertz(ctx context.Context, fit *likelihood.Fit, people *People, o likelihood.Options, starts ...map[string]float64) (*likelihood.Fit, error) {
	absent := map[string]float64{}
	for _, name := range fit.Names {
		if _, fixed := o.Fixed[name]; !fixed && (name == "baseline.c" || strings.HasPrefix(name, "baseline.c.")) {
			absent[name] = 0
		}
	}
	if len(absent) == 0 {
		return fit, nil
	}
	simpler := o
	simpler.From, simpler.Fixed = nil, likelihood.Known(fit.Problem, o.Fixed, absent)
	gompertz, err := Maximise(ctx, fit.Problem, people, simpler, starts...)
	if err != nil {
		return nil, err
	}
	o.From = gompertz
	again, err := Maximise(ctx, fit.Problem, people, o)
	return likelihood.Best(fit, again), err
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
		if seen[k]++; seen[k]%strides[k] == 0 {
			if weights[c] = float64(strides[k]); given != nil {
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
		events := 0
		for _, i := range clusters.People(g) {
			if c.Event[i] {
				events++
			}
		}
		if events > limit {
			return refuse.Field("too-large", field, "the cluster %q has %s events, and the limit for this frailty model is %s. Is this the right column? A few large groups are better fitted as a covariate.", clusters.Label(g), words.Count(events), words.Count(limit))
		}
	}
	return nil
}
