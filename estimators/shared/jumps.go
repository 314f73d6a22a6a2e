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
	// CopyOf is nil unless a family has several probands. The clusters above are then copies, and it gives each one's family.
	CopyOf []int32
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
	}
	if d.people.Copies != nil {
		return j.copied(d)
	}
	for i, proband := range d.Proband {
		if proband {
			j.Entry[i] = j.Exit[i]
		}
	}
	return j
}

// copied enters each family once for each of its probands, conditional on that one.
func (j *jumps) copied(d *data) *jumps {
	copies := &jumps{Family: j.Family, Mean: j.Mean, First: j.First, Times: j.Times, Start: []int32{0}}
	for c := range d.clusters.Len() {
		rows := d.clusters.Rows(c)
		for turn := range d.people.Copies[rows[0]] {
			probands, given := int32(0), 0
			for _, i := range rows {
				if d.Proband[i] && d.First(int(i)) {
					probands++
				}
				entry, event := j.Entry[i], d.Event[i]
				if d.Proband[i] && probands == turn+1 {
					if event {
						given++
					}
					entry, event = j.Exit[i], false
				}
				copies.X = append(copies.X, j.row(int(i))...)
				copies.Event = append(copies.Event, event)
				copies.Since = append(copies.Since, j.Since[i])
				copies.Entry = append(copies.Entry, entry)
				copies.Exit = append(copies.Exit, j.Exit[i])
			}
			copies.Start = append(copies.Start, int32(len(copies.Exit)))
			copies.CopyOf = append(copies.CopyOf, int32(c))
			copies.ClusterEvents = append(copies.ClusterEvents, j.ClusterEvents[c])
			copies.GivenEvents = append(copies.GivenEvents, given)
		}
	}
	return copies
}

func (j *jumps) strata() int { return len(j.First) - 1 }

func (j *jumps) row(i int) []float64 { return j.X[i*len(j.Mean):][:len(j.Mean)] }

// Evaluate implements [likelihood.Shard]. The search for the jumps starts where the last one ended.
func (j *jumps) Evaluate(e *likelihood.Evaluation) float64 {
	if e.Scratch == nil {
		e.Scratch = j.newHeights(e.Weights)
	}
	h := e.Scratch.(*heights)
	term := h.term
	if !h.solve(e.X) {
		term = func(int, []float64) float64 { return math.NaN() }
	}
	if j.CopyOf == nil {
		return e.Sum(0, len(h.weights), term)
	}
	return e.Merge(func(e *likelihood.Evaluation) (total float64) {
		for c, family := range j.CopyOf {
			total += e.Add(int(family), func(score []float64) float64 { return term(c, score) })
		}
		return total
	})
}
