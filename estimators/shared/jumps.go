package shared

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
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

// hazards gives a row's cumulative hazard that bears on the frailty by its exit, and
// the part of it that the cluster is conditioned on. Both are at frailty 1.
func (h *heights) hazards(i int32) (whole, given float64) {
	before := h.cumulative[h.since[i]]
	return h.risk[i] * (h.cumulative[h.exit[i]] - before), h.risk[i] * (h.cumulative[h.entry[i]] - before)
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

// term is a cluster's log-likelihood at the solved jumps.
func (h *heights) term(c int, score []float64) float64 {
	exit, entry := &h.moments[c][0], &h.moments[c][1]
	log, p := exit.Log-entry.Log, h.Design.Width()
	for i := h.clusters.Start[c]; i < h.clusters.Start[c+1]; i++ {
		whole, given := h.hazards(i)
		residual := exit.By.S*whole - entry.By.S*given
		if h.relatives.Event[i] {
			log += elementary.Log(h.risk[i]/h.events[h.exit[i]]) + h.logs[h.exit[i]] + 1
			residual++
		}
		for k, x := range h.Design.Row(int(i)) {
			score[k] += residual * (x - h.Design.Mean[k])
		}
	}
	h.family.AddScore(score[p:], 1, &exit.By)
	h.family.AddScore(score[p:], -1, &entry.By)
	return log
}

// posterior gives the mean and standard deviation of each cluster's frailty at the solved jumps.
func (h *heights) posterior() func(cluster int) (mean, sd float64) {
	exposures, shared := make([]float64, h.clusters.Len()), h.shared
	for i, c := range h.clusters.Of {
		whole, _ := h.hazards(int32(i))
		exposures[c] += whole
	}
	return func(c int) (mean, sd float64) { return shared.Posterior(h.clusterEvents[c], exposures[c], nil) }
}
