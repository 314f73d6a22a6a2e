package gammasum

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
)

// corner is a time at which the survival function, or the density, enters a fate's probability, with a factor.
type corner struct {
	// point is own, or the co-twin's where that is the same.
	point  *margin.Point
	own    margin.Point
	slopes margin.Slopes
	// t is the time for which the point's Extra acts.
	t, factor float64
	// zero marks the time 0, where there is no hazard.
	zero bool
}

// slot holds the corners of one time. The first has the highest survival.
type slot struct {
	margin  *margin.Margin
	corners [3]corner
	count   int
	// density says that the corners are values of the density, and not of the survival function.
	density bool
	// logWidth is that of an interval whose probability is its width times the density, and otherwise 0.
	logWidth float64
	// integrated says that the corners are the nodes of Gauss's rule between the ends, which are made when first needed.
	integrated bool
	ends       *[2]corner
}

// place puts a corner at a time, or at 0 for nil.
func (s *slot) place(c *corner, x []float64, f *Fate, t *margin.Time, factor float64) {
	c.point, c.factor, c.slopes = &c.own, factor, margin.Slopes{}
	c.zero = t == nil || (t.T == 0 && !s.density)
	if c.zero {
		c.point.Cumulative, c.t = 0, 0
		return
	}
	s.margin.Evaluate(x, f.Covariates, *t, s.density, c.point)
	c.t = c.point.AtRisk
}

func (s *slot) add(x []float64, f *Fate, t *margin.Time, factor float64) {
	s.place(&s.corners[s.count], x, f, t, factor)
	s.count++
}

func (s *slot) set(x []float64, f *Fate) {
	s.count, s.density, s.logWidth, s.integrated = 0, f.Kind == At, 0, false
	switch f.Kind {
	case Unknown:
		s.add(x, f, nil, 1)
	case Between:
		s.setBetween(x, f)
	case Outside:
		s.add(x, f, nil, 1)
		s.add(x, f, &f.From, -1)
		s.add(x, f, &f.To, 1)
	default:
		s.add(x, f, &f.To, 1)
	}
}

const (
	// instant is the relative width below which the density is constant over an interval, to about 1e-9.
	instant = 1e-5
	// slight is the change in the log of the density below which three nodes integrate it to about 1e-11.
	slight = 0.03
)

// gauss is the Gauss-Legendre rule of three nodes on (0, 1).
var gauss = [3]struct{ at, weight float64 }{
	{0.5 - math.Sqrt(0.15), 5. / 18}, {0.5, 8. / 18}, {0.5 + math.Sqrt(0.15), 5. / 18},
}

// setBetween takes S(from) − S(to) as it stands where that is large. Where it would cancel, it integrates
//
//	e^(−A) − e^(−B) = ∫ (B − A)·e^(−A − s(B − A)) ds over (0, 1), with A and B the cumulative hazards Z·H + d·t,
//
// whose terms are all positive, and smooth whatever the baseline does in between.
func (s *slot) setBetween(x []float64, f *Fate) {
	if width := f.To.T - f.From.T; width > 0 && width < instant*f.To.T {
		middle := margin.Time{Time: baseline.At(f.From.T + width/2), Path: f.To.Path}
		s.density, s.logWidth = true, math.Log(width)
		s.add(x, f, &middle, 1)
		return
	}
	s.add(x, f, &f.From, 1)
	s.add(x, f, &f.To, -1)
	from, to, variance := &s.corners[0], &s.corners[1], x[s.margin.Variance]
	rise, span, extra := to.own.Cumulative-from.own.Cumulative, to.t-from.t, to.own.Extra
	if !(rise > 0 && (1+variance)*rise/(1+variance*from.own.Cumulative)+extra*span < slight) {
		return
	}
	if s.ends == nil {
		s.ends = new([2]corner)
	}
	s.ends[0], s.corners[0] = s.corners[0], s.ends[0] // each keeps its own scratch space
	s.ends[1], s.corners[1] = s.corners[1], s.ends[1]
	from = &s.ends[0]
	s.count, s.density, s.integrated = len(gauss), true, true
	for k, node := range gauss {
		c := &s.corners[k]
		c.point, c.factor, c.slopes, c.t = &c.own, node.weight, margin.Slopes{}, from.t/span+node.at
		c.own.Cumulative, c.own.Rate, c.own.Extra = from.own.Cumulative+node.at*rise, rise, extra*span
	}
}

// addScore carries the corners' slopes back to the parameters, times scale.
func (s *slot) addScore(x, covariates []float64, scale float64, score []float64) {
	if s.integrated {
		s.addScoreAtEnds(x, covariates, scale, score)
		return
	}
	for k := range s.count {
		if c := &s.corners[k]; !c.zero {
			s.margin.AddScore(x, covariates, c.point, &c.slopes, scale, score)
		}
	}
}

func (s *slot) addScoreAtEnds(x, covariates []float64, scale float64, score []float64) {
	from, to := &s.ends[0], &s.ends[1]
	for k, node := range gauss {
		c := &s.corners[k]
		byRise := c.slopes.LogRate / c.own.Rate
		from.slopes.Cumulative += (1-node.at)*c.slopes.Cumulative - byRise
		from.slopes.Weight += (1 - node.at) * c.slopes.Weight
		to.slopes.Cumulative += node.at*c.slopes.Cumulative + byRise
		to.slopes.Weight += node.at * c.slopes.Weight
		to.slopes.Extra += (to.t - from.t) * c.slopes.Extra
	}
	if !from.zero {
		s.margin.AddScore(x, covariates, &from.own, &from.slopes, scale, score)
	}
	s.margin.AddScore(x, covariates, &to.own, &to.slopes, scale, score)
}

// repeats says that both twins are censored alike, as they mostly are.
func (s *slot) repeats(other *slot, f, others *Fate) bool {
	return f.Kind == After && others.Kind == After && f.To.T == others.To.T && f.To.Path == others.To.Path &&
		s.margin == other.margin && slices.Equal(f.Covariates, others.Covariates)
}

// copy takes over the point of a co-twin who is censored alike.
func (s *slot) copy(other *slot) {
	s.count, s.density, s.logWidth, s.integrated = 1, false, 0, false
	c, first := &s.corners[0], &other.corners[0]
	c.point, c.t, c.factor, c.zero, c.slopes = first.point, first.t, 1, first.zero, margin.Slopes{}
}
