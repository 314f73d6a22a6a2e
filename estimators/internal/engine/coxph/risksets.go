// Package coxph computes Cox's partial likelihood and its derivatives by
// running sums over the event times, and fits the plain Cox model.
package coxph

import (
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/riskset"
)

// FollowUp is that of a frame, in strata.
type FollowUp struct {
	frame.FollowUp
	// Weight holds the rows' sampling weights, or is nil.
	Weight []float64
	// Stratum numbers the strata from 0 to Strata − 1. It is nil if there is one.
	Stratum []int32
	Strata  int
	// Efron chooses Efron's rule for ties in place of Breslow's.
	Efron bool
}

func (f FollowUp) weight(i int) float64 {
	if f.Weight == nil {
		return 1
	}
	return f.Weight[i]
}

// RiskSets places each person among the distinct event times of their stratum.
// The times are numbered from 1, stratum by stratum. A run is a stretch of
// them that is linked by people at risk, and sums restart with each run.
type RiskSets struct {
	FollowUp
	// Time, Events and AtRisk have one value an event time.
	Time           []float64
	Events, AtRisk []int32
	// MeanWeight is that of the events at each time. It is nil without weights.
	MeanWeight []float64
	// Stratum s has the times First[s] to First[s+1] − 1.
	First []int32

	// StartsRun marks the first time of each run, and the one after the last.
	StartsRun []bool
	// Time k has two slots: 2k, and 2k + 1 for those with an event then. Last
	// is the slot of a person's last time at risk. Before is that of the time
	// before their first, or 0 at a run's start. Both are 0 if never at risk.
	Before, Last []int32
}

// NewRiskSets gives the risk sets their slots, which take the room of the rows' spans.
func NewRiskSets(f FollowUp) *RiskSets {
	f.Strata = max(f.Strata, 1)
	sets := riskset.New(f.FollowUp, f.Stratum, f.Strata)
	r := &RiskSets{FollowUp: f, Time: append([]float64{0}, sets.Time...), First: sets.First, Before: sets.From, Last: sets.To}
	for s := range r.First {
		r.First[s]++
	}
	size := len(r.Time)
	r.Events, r.AtRisk = make([]int32, size), make([]int32, size+1)
	entering := make([]int32, size+1)
	for i, to := range sets.To {
		from := sets.From[i]
		if from >= to {
			r.Before[i], r.Last[i] = 0, 0
			continue
		}
		r.Before[i], r.Last[i] = 2*from, 2*to
		entering[from+1]++
		r.AtRisk[to+1]--
		if f.Event[i] {
			r.Events[to]++
			r.Last[i]++
		}
	}
	r.StartsRun = make([]bool, size+1)
	for k := 1; k <= size; k++ {
		r.AtRisk[k] += r.AtRisk[k-1]
		r.StartsRun[k] = r.AtRisk[k] == 0
		r.AtRisk[k] += entering[k]
	}
	for i, slot := range r.Before {
		if r.StartsRun[slot/2+1] {
			r.Before[i] = 0
		}
	}
	if f.Weight != nil {
		r.MeanWeight = make([]float64, size)
		for i, slot := range r.Last {
			if f.Event[i] {
				r.MeanWeight[slot/2] += f.Weight[i] / float64(r.Events[slot/2])
			}
		}
	}
	return r
}

// eventWeight gives the mean weight of the events at a time.
func (r *RiskSets) eventWeight(k int) float64 {
	if r.MeanWeight == nil {
		return 1
	}
	return r.MeanWeight[k]
}

// Len counts the rows.
func (r *RiskSets) Len() int { return len(r.Last) }

// Spans gives each person's first and last event time at risk. Both are 0 for someone who never is.
func (r *RiskSets) Spans() (first, last []int32) {
	run := make([]int32, len(r.Time))
	for k := 1; k < len(run); k++ {
		run[k] = run[k-1]
		if r.StartsRun[k] {
			run[k] = int32(k)
		}
	}
	first, last = make([]int32, r.Len()), make([]int32, r.Len())
	for i, slot := range r.Last {
		first[i], last[i] = run[slot/2], slot/2
		if r.Before[i] > 0 {
			first[i] = r.Before[i]/2 + 1
		}
	}
	return first, last
}

// gather turns sums by slot, with those who enter taken from the slot before,
// into sums over each risk set (slot 2k) and over its events (slot 2k + 1).
// A slot holds width values.
func (r *RiskSets) gather(sums []float64, width int) {
	for k := len(r.Time) - 1; k > 0; k-- {
		at := 2 * k * width
		for j := at; j < at+width; j++ {
			sums[j] += sums[j+width]
			if !r.StartsRun[k+1] {
				sums[j] += sums[j+2*width]
			}
		}
	}
}

// accumulate turns steps by slot into running totals, so that a person's share is totals[Last] − totals[Before].
func (r *RiskSets) accumulate(steps []float64) {
	steps[0] = 0
	for k := 2; k < len(r.Time); k++ {
		if !r.StartsRun[k] {
			steps[2*k] += steps[2*k-2]
			steps[2*k+1] += steps[2*k-2]
		}
	}
}
