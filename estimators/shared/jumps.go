package shared

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/riskset"
)

// jumps is the likelihood under a nonparametric baseline, which has one jump at each event time of each
// stratum. The jumps are maximised out, and Σ d·(log d − 1) is taken off, so that without frailty it is Breslow's partial
// likelihood. At the best jumps its gradient is the plain one, and its curvature allows for everything estimated.
type jumps struct {
	Family frailty.Family
	// X has one row an interval. The jumps are for the covariates Mean.
	X, Mean []float64
	// Cluster c has the rows Start[c] to Start[c+1] − 1. Event leaves out the probands' events.
	Start []int32
	Event []bool
	// Stratum s has the slots First[s] to First[s+1] − 1: one of height 0 for its start, and then one for each of its times.
	First []int
	Times []float64
	// A row bears on the frailty after the slot Since, up to Exit. The cluster is conditioned on
	// the part up to Entry, which for a proband is all of it.
	Since, Entry, Exit []int32
	// These count each cluster's events, and its probands'.
	ClusterEvents, GivenEvents []int
}

func newJumps(d *data, family frailty.Family) *jumps {
	sets := riskset.New(d.relatives, d.strata.Of, d.strata.Len())
	j := &jumps{
		Family: family, X: d.Design.X, Mean: d.Design.Mean, Start: d.clusters.Start, Event: d.relatives.Event,
		Times: sets.Time, Since: make([]int32, d.Len()), Entry: sets.From, Exit: sets.To,
	}
	for c := range d.clusters.Len() {
		events := d.EventsIn(d.clusters.Rows(c))
		j.ClusterEvents = append(j.ClusterEvents, events)
		j.GivenEvents = append(j.GivenEvents, events-d.relatives.EventsIn(d.clusters.Rows(c)))
	}
	for s, first := range sets.First {
		j.First = append(j.First, int(first)+s)
	}
	for i, s := range d.strata.Of {
		j.Entry[i] += s
		j.Exit[i] += s
		j.Since[i] = j.Entry[i]
		if d.Reached(i) > 0 {
			j.Since[i] = int32(j.First[s])
		}
		if d.Proband != nil && d.Proband[i] {
			j.Entry[i] = j.Exit[i]
		}
	}
	return j
}

func (j *jumps) strata() int { return len(j.First) - 1 }

func (j *jumps) row(i int) []float64 { return j.X[i*len(j.Mean):][:len(j.Mean)] }

// Evaluate implements [likelihood.Shard]. The search for the jumps starts where the last one ended.
func (j *jumps) Evaluate(e *likelihood.Evaluation) float64 {
	if e.Scratch == nil {
		e.Scratch = j.newHeights(e.Weights)
	}
	h := e.Scratch.(*heights)
	if !h.solve(e.X) {
		return e.Sum(0, len(h.weights), func(int, []float64) float64 { return math.NaN() })
	}
	return e.Sum(0, len(h.weights), h.term)
}
