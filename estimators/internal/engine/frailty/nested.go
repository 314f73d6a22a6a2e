package frailty

import (
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/widefloat"
)

// MostNestedEvents is the limit on the events in one cluster of nested frailties.
const MostNestedEvents = 2000

// Nested computes the likelihood of a cluster of groups within groups, where
// each group's frailty is a Lévy process run for the time that its parent's
// frailty gives. It keeps scratch space, so each goroutine needs its own.
//
// Build a cluster with [Nested.Reset] and [Nested.Add], parents first, and then call [Nested.Evaluate].
type Nested struct {
	laws      []Law
	triangles []triangle
	arena     arena
	// Groups are in the order added. The first is the whole cluster.
	Groups []Group
	// By is set to the log-likelihood's derivatives by each level's law.
	By []Partials
}

// Group is one group of a cluster.
type Group struct {
	// Level is 0 for a group of people.
	Level, Parent int
	// Events and Exposure are given for a group of people.
	Events   int
	Exposure float64
	// exp(Tilt) multiplies the group's Ψ.
	Tilt float64
	// Pull and ByTilt are set to the log-likelihood's derivatives by Exposure and Tilt.
	Pull, ByTilt float64

	integral
	// before is the parent's series before this group's was multiplied in.
	before series
	pull   []widefloat.Number // by the terms of in
}

// NewNested makes the evaluator of laws, from the bottom level up.
func NewNested(laws []Law) *Nested {
	n := &Nested{laws: laws, By: make([]Partials, len(laws))}
	for _, l := range laws {
		n.triangles = append(n.triangles, triangle{alpha: l.Index})
	}
	return n
}

// Reset starts a new cluster.
func (n *Nested) Reset() {
	n.Groups = n.Groups[:0]
	n.arena.reset()
	clear(n.By)
}

// Add adds a group, and gives its position.
func (n *Nested) Add(g Group) int {
	n.Groups = append(n.Groups, g)
	return len(n.Groups) - 1
}

// Evaluate gives the cluster's log-likelihood, but for its members' own hazards, and sets the derivatives.
func (n *Nested) Evaluate() float64 {
	for i := len(n.Groups) - 1; i >= 0; i-- {
		n.rise(i)
	}
	top := &n.Groups[0]
	log := -top.weight * top.Value
	var pull []widefloat.Number
	if top.Events > 0 {
		var sum float64
		sum, pull = n.arena.close(top.out)
		log += sum
	}
	n.fall(top, -1, pull)
	for i := 1; i < len(n.Groups); i++ {
		g := &n.Groups[i]
		parent := &n.Groups[g.Parent]
		pull = parent.pull
		if g.Events > 0 && g.before.terms != nil {
			pull, parent.pull = n.arena.factorPull(pull, g.before), n.arena.factorPull(pull, g.out)
		}
		n.fall(g, parent.Pull, pull)
	}
	return log
}

// rise integrates out a group's frailty, and hands what is left to its parent.
func (n *Nested) rise(i int) {
	g := &n.Groups[i]
	n.laws[g.Level].Exponent(g.Exposure, &g.Exponent)
	g.weight = 1
	if g.Tilt != 0 {
		g.weight = elementary.Exp(g.Tilt)
	}
	if g.Events > 0 {
		if g.Level == 0 {
			g.in = n.arena.monomial(g.Events)
		}
		n.arena.integrate(&g.integral, &n.triangles[g.Level], g.Tilt)
	}
	if i == 0 {
		return
	}
	parent := &n.Groups[g.Parent]
	parent.Exposure += g.weight * g.Value
	if g.Events > 0 {
		g.before = parent.in
		if parent.Events == 0 {
			parent.in = g.out
		} else {
			parent.in = n.arena.product(parent.in, g.out)
		}
		parent.Events += g.Events
	}
}

// fall sets a group's derivatives from those by what it handed to its parent.
func (n *Nested) fall(g *Group, byExposure float64, pull []widefloat.Number) {
	var by Partials
	if g.Events > 0 {
		g.pull, by, g.ByTilt = n.arena.pullBack(&g.integral, &n.triangles[g.Level], pull)
	}
	by.Add(byExposure*g.weight, &g.ValueBy)
	g.Pull = by.S
	g.ByTilt += byExposure * g.weight * g.Value
	n.By[g.Level].Add(1, &by)
}
