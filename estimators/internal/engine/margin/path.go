package margin

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
)

// Path is the spells in which a person's hazard accumulates, in order. The last goes on for ever.
type Path []Spell

// Spell is a time (From, To] with one set of covariates.
type Spell struct {
	From, To   baseline.Time
	Covariates []float64
}

// Covers says whether a time lies in a spell.
func (path Path) Covers(t float64) bool {
	return slices.ContainsFunc(path, func(s Spell) bool { return s.From.T < t && t <= s.To.T+1e-9 })
}

// edge is the hazard at one end of a spell, which enters the cumulative hazard with a sign.
type edge struct {
	Point
	covariates []float64
	sign       float64
}

// along evaluates a path up to t: Σ H(to | x) − H(from | x) over its spells. The rate is that of the spell in force.
func (m *Margin) along(x []float64, path Path, t baseline.Time, event bool, p *Point) {
	p.edges, p.Cumulative, p.AtRisk = p.edges[:0], 0, 0
	add := func(t baseline.Time, covariates []float64, sign float64, event bool) {
		p.edges = slices.Grow(p.edges, 1)[:len(p.edges)+1] // an edge keeps its scratch space
		e := &p.edges[len(p.edges)-1]
		e.covariates, e.sign = covariates, sign
		m.at(x, covariates, Time{Time: t}, event, &e.Point)
		p.Cumulative += sign * e.Cumulative
		p.AtRisk += sign * t.T
	}
	last := len(path) - 1
	for last > 0 && path[last].From.T >= t.T {
		last--
	}
	for k := last; k >= 0; k-- {
		from, to := path[k].From, path[k].To
		if t.T <= to.T || k == len(path)-1 {
			to = t
		}
		if from.T > to.T {
			from = to
		}
		add(to, path[k].Covariates, 1, event && k == last)
		if from.T > 0 {
			add(from, path[k].Covariates, -1, false)
		}
	}
	p.Cumulative, p.Rate, p.Extra = max(0, p.Cumulative), p.edges[0].Rate, p.edges[0].Extra
}

// scoreAlong is [Margin.AddScore] for a point on a path.
func (m *Margin) scoreAlong(x []float64, p *Point, s *Slopes, scale float64, score []float64) {
	for k := range p.edges {
		e, own := &p.edges[k], *s
		if k > 0 {
			own = Slopes{Cumulative: e.sign * s.Cumulative, Weight: e.sign * s.Weight}
		}
		m.AddScore(x, e.covariates, &e.Point, &own, scale, score)
	}
}
