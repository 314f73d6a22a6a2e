package shared

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/fixedpoint"
)

// heights finds the jumps that maximise the likelihood at given parameters,
// for someone with the mean covariates. Each search starts where the last ended.
type heights struct {
	*jumps
	weights []float64
	shared  *frailty.Shared
	solver  fixedpoint.Solver
	// risk is each person's exp(βx), with x centred.
	risk []float64
	// These have one value a slot. A slot with no event has height 0, whatever its log.
	events, logs, cumulative, atRisk, early []float64
	// moments holds each cluster's moment for all its data, and for what it is conditioned on.
	moments [][2]frailty.Moment
	// The likelihood gains reward times the cumulative hazard at slot rewarded.
	reward   float64
	rewarded int
	started  bool
}

func (j *jumps) newHeights(weights []float64) *heights {
	n, clusters := j.First[j.strata()], len(j.Start)-1
	h := &heights{
		jumps: j, weights: weights, risk: make([]float64, len(j.Exit)), moments: make([][2]frailty.Moment, clusters),
		events: make([]float64, n), logs: make([]float64, n), cumulative: make([]float64, n),
		atRisk: make([]float64, n), early: make([]float64, n),
	}
	if weights == nil {
		h.weights = slices.Repeat([]float64{1}, clusters)
	} else if j.CopyOf != nil {
		h.weights = frame.Pick(weights, j.CopyOf)
	}
	for c, weight := range h.weights {
		for i := j.Start[c]; i < j.Start[c+1]; i++ {
			if j.Event[i] {
				h.events[j.Exit[i]] += weight
			}
		}
	}
	return h
}

func (h *heights) solve(x []float64) bool {
	for i := range h.risk {
		eta := 0.0
		for k, value := range h.row(i) {
			eta += x[k] * (value - h.Mean[k])
		}
		h.risk[i] = elementary.Exp(eta)
	}
	if !h.started { // without frailty, one step gives Breslow's estimate
		h.shared = frailty.NewShared(frailty.Gamma.Law([]float64{0}))
		clear(h.logs)
		h.step(slices.Clone(h.logs), h.logs)
	}
	h.shared = frailty.NewShared(h.Family.Law(x[len(h.Mean):]))
	h.started = h.solver.Solve(h.logs, h.step)
	return h.started
}

// step is one of EM: a jump is its events over the sum of exp(βx)·E[Z | data]
// of those at risk. It gives the log-likelihood at logs, up to a constant.
func (h *heights) step(logs, next []float64) float64 {
	log := 0.0
	for s := range h.strata() {
		for k := h.First[s] + 1; k < h.First[s+1]; k++ {
			h.cumulative[k] = h.cumulative[k-1]
			if h.events[k] > 0 {
				h.cumulative[k] += elementary.Exp(logs[k])
				log += h.events[k] * logs[k]
			}
		}
	}
	log += h.expect() + h.reward*h.cumulative[h.rewarded]
	h.early[h.rewarded] += h.reward
	for s := range h.strata() {
		atRisk, early := 0.0, 0.0
		for k := h.First[s+1] - 1; k > h.First[s]; k-- {
			atRisk, early = atRisk+h.atRisk[k], early+h.early[k]
			switch {
			case h.events[k] == 0:
				next[k] = logs[k]
			case early > 0: // moved to the numerator, it cannot make a jump negative
				next[k] = elementary.Log((h.events[k] + early*elementary.Exp(logs[k])) / atRisk)
			default:
				next[k] = elementary.Log(h.events[k] / (atRisk - early))
			}
		}
		next[h.First[s]] = 0
	}
	return log
}

// expect sets the clusters' moments, and the changes going back in time in two sums: atRisk, and
// early, of exp(βx)·(E[Z | condition] − E[Z | data]) over the probands and those yet to enter.
func (h *heights) expect() (log float64) {
	clear(h.atRisk)
	clear(h.early)
	for c, weight := range h.weights {
		if weight == 0 {
			continue
		}
		from, to := h.Start[c], h.Start[c+1]
		atExit, atEntry := 0.0, 0.0
		for i := from; i < to; i++ {
			byExit, byEntry := h.hazards(i)
			atExit += byExit
			atEntry += byEntry
		}
		m := &h.moments[c]
		m[0], m[1] = h.shared.Moment(h.ClusterEvents[c], atExit, 0), frailty.Moment{}
		if atEntry > 0 || h.GivenEvents[c] > 0 {
			m[1] = h.shared.Moment(h.GivenEvents[c], atEntry, 0)
		}
		log += weight * (m[0].Log - m[1].Log)
		if atExit == 0 { // nobody is at risk at any event, and a stable frailty then has no mean
			m[0].By, m[1].By = frailty.Partials{}, frailty.Partials{}
			continue
		}
		for i := from; i < to; i++ {
			share := -weight * h.risk[i] * m[0].By.S
			h.atRisk[h.Exit[i]] += share
			h.atRisk[h.Entry[i]] -= share
			if atEntry > 0 && h.Entry[i] > h.Since[i] {
				excess := weight * h.risk[i] * (m[0].By.S - m[1].By.S)
				h.early[h.Entry[i]] += excess
				h.early[h.Since[i]] -= excess
			}
		}
	}
	return log
}

// hazards gives a row's cumulative hazard that bears on the frailty by its exit, and
// the part of it that the cluster is conditioned on. Both are at frailty 1.
func (h *heights) hazards(i int32) (whole, given float64) {
	before := h.cumulative[h.Since[i]]
	return h.risk[i] * (h.cumulative[h.Exit[i]] - before), h.risk[i] * (h.cumulative[h.Entry[i]] - before)
}

// term is a cluster's log-likelihood at the solved jumps.
func (h *heights) term(c int, score []float64) float64 {
	exit, entry := &h.moments[c][0], &h.moments[c][1]
	log, p := exit.Log-entry.Log, len(h.Mean)
	for i := h.Start[c]; i < h.Start[c+1]; i++ {
		whole, given := h.hazards(i)
		residual := exit.By.S*whole - entry.By.S*given
		if h.Event[i] {
			log += elementary.Log(h.risk[i]/h.events[h.Exit[i]]) + h.logs[h.Exit[i]] + 1
			residual++
		}
		for k, x := range h.row(int(i)) {
			score[k] += residual * (x - h.Mean[k])
		}
	}
	h.Family.AddScore(score[p:], 1, &exit.By)
	h.Family.AddScore(score[p:], -1, &entry.By)
	return log
}

// posterior gives the mean and standard deviation of each cluster's frailty at the solved jumps.
func (h *heights) posterior() func(cluster int) (mean, sd float64) {
	exposures, shared := make([]float64, len(h.weights)), h.shared
	for c := range exposures {
		for i := h.Start[c]; i < h.Start[c+1]; i++ {
			whole, _ := h.hazards(i)
			exposures[c] += whole
		}
	}
	return func(c int) (mean, sd float64) {
		if h.CopyOf != nil { // any copy has all of the family's data
			c, _ = slices.BinarySearch(h.CopyOf, int32(c))
		}
		return shared.Posterior(h.ClusterEvents[c], exposures[c], nil)
	}
}
