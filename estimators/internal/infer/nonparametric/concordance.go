package nonparametric

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// mostSeenAlone is the share of the events that may come after the co-twin's censoring, before twins count as censored apart.
const mostSeenAlone = 0.05

// Pairs is the follow-up of whole pairs. A pair is at risk while each twin is at risk or has had the event, until both have.
type Pairs struct {
	// Complete counts the pairs with two twins, and Concordant those in which both are seen to have the event.
	Complete, Concordant int
	// Events counts those in complete pairs, and SeenAlone those of them that come after the co-twin's censoring.
	Events, SeenAlone int
	// Staggered says that some pair enters, or comes back from a gap, after the first event.
	Staggered bool
	// From and To are the first entry and the last exit of a whole pair.
	From, To float64

	people *Incidence
	spells []spell
}

// NewPairs takes the two people of each pair, numbered as by [frame.Frame.Persons]. The second is −1 for a twin without
// a partner, who counts in the incidence alone. All rows of a pair have one weight, and nobody is followed after an event.
func NewPairs(f *frame.Frame, pairs [][2]int32) *Pairs {
	persons := f.Persons()
	var rows []int32
	pairOf := make([]int32, f.Len())
	for k, pair := range pairs {
		for _, person := range pair {
			if person < 0 {
				continue
			}
			for _, i := range persons.Rows(int(person)) {
				rows, pairOf[i] = append(rows, i), int32(k)
			}
		}
	}
	p := &Pairs{people: AalenJohansen(f, rows, pairOf), From: math.Inf(1)}
	firstEvent := int32(slices.IndexFunc(p.people.steps, func(s transition) bool { return s.incidence > 0 }))
	spells := p.people.spells
	for _, pair := range pairs {
		first := persons.Rows(int(pair[0]))
		if pair[1] < 0 {
			spells = spells[len(first):]
			continue
		}
		second := persons.Rows(int(pair[1]))
		p.add(spells[:len(first)], spells[len(first):][:len(second)], firstEvent)
		p.widen(f, first, second)
		spells = spells[len(first)+len(second):]
	}
	return p
}

// widen takes in the span of one pair, from its twins' rows.
func (p *Pairs) widen(f *frame.Frame, first, second []int32) {
	a, b := first[len(first)-1], second[len(second)-1]
	exit := max(f.Exit[a], f.Exit[b])
	for _, last := range []int32{a, b} {
		if !f.Event[last] {
			exit = min(exit, f.Exit[last])
		}
	}
	if entry := max(f.Entry[first[0]], f.Entry[second[0]]); entry <= exit {
		p.From, p.To = min(p.From, entry), max(p.To, exit)
	}
}

// add joins two twins' spells into those of their pair. firstEvent is the place of the first event among the times, or −1.
func (p *Pairs) add(first, second []spell, firstEvent int32) {
	p.Complete++
	p.count(first[len(first)-1], second[len(second)-1])
	p.count(second[len(second)-1], first[len(first)-1])
	first, second = withAftermath(first), withAftermath(second)
	followedTo := int32(0)
	for len(first) > 0 && len(second) > 0 {
		a, b := first[0], second[0]
		both := spell{from: max(a.from, b.from), to: min(a.to, b.to), cluster: a.cluster, weight: a.weight}
		both.state, both.next = joint(a.state, b.state), joint(a.stateAfter(both.to), b.stateAfter(both.to))
		if both.from < both.to && both.state != affected {
			p.spells = append(p.spells, both)
			p.Staggered = p.Staggered || (firstEvent >= 0 && both.from > max(firstEvent, followedTo))
			followedTo = both.to
			if both.next == affected {
				p.Concordant++
			}
		}
		if a.to < b.to {
			first = first[1:]
		} else {
			second = second[1:]
		}
	}
}

// count tallies a twin's event, from the last spells of the twin and the co-twin.
func (p *Pairs) count(twin, coTwin spell) {
	if twin.next != affected {
		return
	}
	p.Events++
	if coTwin.next == unaffected && coTwin.to < twin.to {
		p.SeenAlone++
	}
}

// withAftermath adds the time after a twin's event, in which their state stays known.
func withAftermath(spells []spell) []spell {
	last := spells[len(spells)-1]
	if last.next != affected {
		return spells
	}
	last.from, last.to, last.state = last.to, math.MaxInt32, affected
	return append(slices.Clip(spells), last)
}

// stateAfter gives the state once that many times have passed, within the spell.
func (s spell) stateAfter(times int32) state {
	if times == s.to {
		return s.next
	}
	return s.state
}

// joint gives the state of a pair from those of its twins.
func joint(a, b state) state {
	switch {
	case a == ruledOut || b == ruledOut:
		return ruledOut
	case a != b:
		return oneAffected
	}
	return a
}

// CensoredApart says that the twins of a pair are often censored at different times.
func (p *Pairs) CensoredApart() bool { return float64(p.SeenAlone) > mostSeenAlone*float64(p.Events) }

// Concordance is the chance that both twins have had the event, beside the chance that one given twin has.
type Concordance struct {
	// Both is the concordance, and One the incidence.
	Both, One *Incidence
	from, to  float64
}

// Pooled gives Aalen and Johansen's estimate with all open pairs in one risk set. It is consistent where twins are
// censored together and entry is not staggered. Otherwise that risk set has the wrong share of pairs with one affected twin.
func (p *Pairs) Pooled() *Concordance {
	spells := slices.Clone(p.spells)
	for k := range spells {
		s := &spells[k]
		s.state = unaffected
		if s.next == oneAffected {
			s.next = unaffected
		}
	}
	return p.concordance(spells)
}

// ByState keeps the pairs with one affected twin in a risk set of their own. It is consistent wherever
// [Pairs.Pooled] is, and elsewhere if the co-twin's hazards do not depend on when the first twin had the event.
func (p *Pairs) ByState() *Concordance { return p.concordance(p.spells) }

func (p *Pairs) concordance(spells []spell) *Concordance {
	return &Concordance{Both: newIncidence(p.people.time, spells, p.people.clusters), One: p.people, from: p.From, to: p.To}
}

// LeastBiased is [Pairs.Pooled] where that is consistent, and otherwise [Pairs.ByState].
func (p *Pairs) LeastBiased() *Concordance {
	if p.Staggered || p.CensoredApart() {
		return p.ByState()
	}
	return p.Pooled()
}

// Agreement is how alike twins are by some time. With the concordance C and the incidence F,
// Casewise is C/F, and RecurrenceRatio is C/F². They are NaN where F is 0, and C/F may pass 1 by chance.
type Agreement struct{ Incidence, Concordance, Casewise, RecurrenceRatio Value }

// Covers says that whole pairs are followed at a time, or that their fates are all known by then.
func (c *Concordance) Covers(t float64) bool {
	started, ended := frame.UpTo([]float64{c.from}, t) == 1, frame.UpTo([]float64{t}, c.to) == 0
	return started && (!ended || (c.Both.Settled() && c.One.Settled()))
}

// At gives the figures at a time, with the infinitesimal jackknife's errors over pairs.
func (c *Concordance) At(t float64) Agreement {
	both, one := c.Both.Estimate(t), c.One.Estimate(t)
	onBoth, onOne := c.Both.influence(t), c.One.influence(t)
	over := func(power float64) Value { // C/F^power, by the delta method
		variance := 0.0
		for k := range onBoth {
			u := onBoth[k] - power*both/one*onOne[k]
			variance += u * u
		}
		scale := math.Pow(one, power)
		return Value{both / scale, math.Sqrt(variance) / scale}
	}
	return Agreement{Incidence: valueOf(one, onOne), Concordance: valueOf(both, onBoth), Casewise: over(1), RecurrenceRatio: over(2)}
}

// Casewise draws C/F as a reference for a fitted curve, from the first event to the last exit of a pair.
func (c *Concordance) Casewise(name string) result.Series {
	x, y := []float64{}, []float64{}
	for _, t := range append(c.One.Steps(), c.to) {
		if one := c.One.Estimate(t); one > 0 && t <= c.to && c.Covers(t) {
			x, y = append(x, t), append(y, min(1, c.Both.Estimate(t)/one))
		}
	}
	kept := report.Thin(x, y, report.OfChance, report.MostSteps)
	return result.Series{Name: name, Step: true, Reference: true, X: frame.Pick(x, kept), Y: report.Figures(frame.Pick(y, kept))}
}
