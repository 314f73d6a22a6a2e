package shared

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

// jumps lays out a nonparametric baseline: one jump at each event time of each
// stratum, after a slot of height 0 that stands for the stratum's start.
type jumps struct {
	*data
	family frailty.Family
	// Stratum s has the slots first[s] to first[s+1] − 1.
	first []int
	times []float64
	// A row bears on the frailty after the slot since, up to exit. The cluster is conditioned on
	// the part up to entry, which for a proband is all of it.
	since, entry, exit []int32
	// These count each cluster's events, and its probands'.
	clusterEvents, givenEvents []int
}

func newJumps(d *data, family frailty.Family) *jumps {
	j := &jumps{data: d, family: family, first: []int{0}}
	j.since, j.entry, j.exit = make([]int32, d.Len()), make([]int32, d.Len()), make([]int32, d.Len())
	for c := range d.clusters.Len() {
		events := d.EventsIn(d.clusters.Rows(c))
		j.clusterEvents = append(j.clusterEvents, events)
		j.givenEvents = append(j.givenEvents, events-d.relatives.EventsIn(d.clusters.Rows(c)))
	}
	for s := range d.strata.Len() {
		start, times := len(j.times), d.relatives.Pick(d.strata.Rows(s)).EventTimes()
		for _, i := range d.strata.Rows(s) {
			from, to := d.relatives.AtRisk(times, int(i))
			j.since[i], j.entry[i], j.exit[i] = int32(start+from), int32(start+from), int32(start+to)
			if d.Reached(int(i)) > 0 {
				j.since[i] = int32(start)
			}
			if d.Proband != nil && d.Proband[i] {
				j.entry[i] = j.exit[i]
			}
		}
		j.times = append(append(j.times, math.Inf(-1)), times...)
		j.first = append(j.first, len(j.times))
	}
	return j
}

// problem is the likelihood with the jumps maximised out, less Σ d·(log d − 1),
// so that without frailty it is Breslow's partial likelihood. At the best jumps
// its gradient is the plain one, and its curvature allows for everything estimated.
func (j *jumps) problem(parameters []inference.Parameter) *likelihood.Problem {
	return &likelihood.Problem{
		Parameters: parameters, Clusters: j.clusters.Len(), Profiled: true,
		Weights: j.people.Weights, Pseudo: j.people.Weights != nil,
		Weighted: func(weights []float64) func(x []float64) likelihood.Term {
			h := j.newHeights(weights)
			return func(x []float64) likelihood.Term {
				if !h.solve(x) {
					return func(int, []float64) float64 { return math.NaN() }
				}
				return h.term
			}
		},
	}
}
