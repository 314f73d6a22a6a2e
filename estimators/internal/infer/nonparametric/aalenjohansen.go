package nonparametric

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/riskset"
)

// state is where a person or a pair stands on the way to the event. Only the first two can be left.
type state uint8

const (
	unaffected  state = iota
	oneAffected       // of a pair
	affected          // the person, or both of the pair
	ruledOut          // by another cause

	openStates, allStates = 2, 4
)

// spell is a stay in one state, at risk at the times [from:to].
// At the last of them it moves to next, which may be the same state.
type spell struct {
	from, to, cluster int32
	state, next       state
	weight            float64
}

// Value is an estimate with its standard error.
type Value struct{ Estimate, SE float64 }

// Incidence is Aalen and Johansen's estimate of the chance of having had the event by each time.
type Incidence struct {
	time     []float64
	steps    []transition
	spells   []spell
	clusters int
	// open is the chance of being in an open state after the last time.
	open float64
}

// transition is what happens at one time. The weight at risk in an open state is spread over where it is afterwards.
type transition struct {
	// moves holds the shares of each state's risk set that move to each other state.
	moves [openStates][allStates]float64
	// leaving sums them.
	leaving [openStates]float64
	// leverage is a state's chance just before, over its weight at risk.
	leverage [openStates]float64
	// incidence holds from this time on.
	incidence float64
}

// AalenJohansen gives the incidence in some rows of a frame, with its weights and other causes. With no other
// cause it is one minus Kaplan-Meier. cluster has a value for each row of the frame, and a cluster's rows are
// contiguous in rows. With nil clusters each row is one. Nobody may be followed after an event.
func AalenJohansen(f *frame.Frame, rows, cluster []int32) *Incidence {
	time, spells := spellsOf(f, rows)
	count := int32(0)
	for k, i := range rows {
		if k > 0 && (cluster == nil || cluster[i] != cluster[rows[k-1]]) {
			count++
		}
		spells[k].cluster = count
	}
	return newIncidence(time, spells, int(count)+1)
}

// spellsOf places some rows among the times of their events of any cause.
func spellsOf(f *frame.Frame, rows []int32) (time []float64, spells []spell) {
	anyCause := f.Pick(rows)
	spells = make([]spell, len(rows))
	for k, i := range rows {
		spells[k].weight = f.WeightOf(int(i))
		switch {
		case f.Event[i]:
			spells[k].next = affected
		case f.Competing != nil && f.Competing[i]:
			spells[k].next, anyCause.Event[k] = ruledOut, true
		}
	}
	sets := riskset.New(anyCause, nil, 1)
	for k := range spells {
		spells[k].from, spells[k].to = sets.From[k], sets.To[k]
	}
	return sets.Time, spells
}

// newIncidence runs p(t) = p(t−)·(I + dA(t)), with everyone unaffected at the start.
func newIncidence(time []float64, spells []spell, clusters int) *Incidence {
	c := &Incidence{time: time, steps: make([]transition, len(time)), spells: spells, clusters: clusters}
	change := make([][openStates]float64, len(time)+1)
	for _, s := range spells {
		change[s.from][s.state] += s.weight
		change[s.to][s.state] -= s.weight
		if s.next != s.state {
			c.steps[s.to-1].moves[s.state][s.next] += s.weight
		}
	}
	var atRisk [openStates]float64
	chance := [allStates]float64{unaffected: 1}
	for k := range c.steps {
		step, before := &c.steps[k], chance
		for from := range openStates {
			atRisk[from] += change[k][from]
			leaving := floats.Sum(step.moves[from][:])
			if leaving == 0 {
				continue
			}
			n := max(atRisk[from], leaving) // a running sum of weights may fall short by its rounding
			step.leaving[from], step.leverage[from] = leaving/n, before[from]/n
			chance[from] -= before[from] * step.leaving[from]
			for to := range allStates {
				step.moves[from][to] /= n
				chance[to] += before[from] * step.moves[from][to]
			}
		}
		step.incidence = min(1, chance[affected])
	}
	c.open = chance[unaffected] + chance[oneAffected]
	return c
}

// Settled says that everyone's fate is known by the last time, so that the last estimate holds for ever.
func (c *Incidence) Settled() bool { return c.open < 1e-12 }

// Steps lists the times at which the incidence rises.
func (c *Incidence) Steps() (times []float64) {
	last := 0.0
	for k := range c.steps {
		if now := c.steps[k].incidence; now > last {
			times, last = append(times, c.time[k]), now
		}
	}
	return times
}

// Estimate gives the incidence at a time.
func (c *Incidence) Estimate(t float64) float64 {
	passed := frame.UpTo(c.time, t)
	if passed == 0 {
		return 0
	}
	return c.steps[passed-1].incidence
}

// At gives the incidence with the infinitesimal jackknife's error, as R's survfit does. It takes one pass over the rows.
func (c *Incidence) At(t float64) Value { return valueOf(c.Estimate(t), c.influence(t)) }

func valueOf(estimate float64, influence []float64) Value {
	return Value{estimate, math.Sqrt(floats.Dot(influence, influence))}
}

// influence gives the slope of the incidence at t in the log of each cluster's weight.
//
// Let g be the chance of the event by t from each state. At each time, a spell adds its weight
// times the leverage times (g after the time, in the state that it is then in − g before the time).
func (c *Incidence) influence(t float64) []float64 {
	passed := int32(frame.UpTo(c.time, t))
	// after[k] is g after the k-th time. staying[k] sums the terms of a spell that stays at all times from the k-th on.
	after, staying := make([][allStates]float64, passed), make([][openStates]float64, passed+1)
	g := [allStates]float64{affected: 1}
	for k := passed - 1; k >= 0; k-- {
		step := &c.steps[k]
		after[k] = g
		for from := range openStates {
			staying[k][from] = staying[k+1][from]
			if step.leaving[from] == 0 {
				continue
			}
			gain := 0.0
			for to, share := range &step.moves[from] {
				gain += share * (after[k][to] - after[k][from])
			}
			g[from] += gain
			staying[k][from] -= step.leverage[from] * gain
		}
	}
	u := make([]float64, c.clusters)
	for _, s := range c.spells {
		sum := staying[min(s.from, passed)][s.state] - staying[min(s.to, passed)][s.state]
		if k := s.to - 1; s.next != s.state && k < passed {
			sum += c.steps[k].leverage[s.state] * (after[k][s.next] - after[k][s.state])
		}
		u[s.cluster] += s.weight * sum
	}
	return u
}
