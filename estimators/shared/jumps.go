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
	// entry and exit give each row's last slot at or before those times.
	entry, exit []int32
}

func newJumps(d *data, family frailty.Family) *jumps {
	j := &jumps{data: d, family: family, first: []int{0}, entry: make([]int32, d.Len()), exit: make([]int32, d.Len())}
	for s := range d.strata.Len() {
		start, times := len(j.times), d.Pick(d.strata.Rows(s)).EventTimes()
		for _, i := range d.strata.Rows(s) {
			from, to := d.AtRisk(times, int(i))
			j.entry[i], j.exit[i] = int32(start+from), int32(start+to)
		}
		j.times = append(append(j.times, math.Inf(-1)), times...)
		j.first = append(j.first, len(j.times))
	}
	return j
}

// hazards gives a row's cumulative hazard that bears on the frailty by its exit, and
// that before its entry which the cluster is conditioned on. Both are at frailty 1.
func (h *heights) hazards(i int32) (atExit, atEntry float64) {
	atExit, atEntry = h.risk[i]*h.cumulative[h.exit[i]], h.risk[i]*h.cumulative[h.entry[i]]
	if h.Reached(int(i)) > 0 {
		return atExit, atEntry
	}
	return atExit - atEntry, 0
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
		atExit, atEntry := h.hazards(i)
		residual := exit.By.S*atExit - entry.By.S*atEntry
		if h.Event[i] {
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
