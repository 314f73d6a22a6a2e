package inference

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// The profile interval of any function g of the parameters is the range of g over the likelihood-ratio region
//
//	R = {x : 2·(ℓ̂ − ℓ(x)) ≤ z²}.
//
// Wald's interval takes R for an ellipsoid. The ends of the frailty parameters' profiles are points on the edge of R,
// so they test that at no cost. Where it fails, the other parameters and the derived figures get profiles too.

const (
	// A profile interval is skewed where an end lies more than mostSkew·z·se from Wald's.
	mostSkew = 0.2
	// A Wald interval is too narrow where a point of R lies more than mostReach·z·se from the estimate.
	mostReach = 1.15
	// Past mostProfiled other parameters, only those whose Wald interval is too narrow get a profile: each takes several searches.
	mostProfiled = 30
)

// FigureProfiler is a [Likelihood] that can profile any smooth function of its parameters.
type FigureProfiler interface {
	// ProfileFigure gives the ends of the figure's interval, where the root of the deviance is z. scale is about its standard error.
	ProfileFigure(ctx context.Context, figure func(x []float64) float64, scale, z float64) ([2]End, error)
}

// region is what is known of R.
type region struct {
	*Maximum
	profiler FigureProfiler
	// frailty holds the ends of the frailty parameters' intervals, by position, and points all the parameters at those ends.
	frailty map[int][2]End
	points  [][]float64
}

// otherProfile is the profile interval of a parameter that is not a frailty's, with the test of 0 that agrees with it.
type otherProfile struct {
	ends [2]End
	p    float64
}

// profileOthers profiles the other parameters, and arranges for the derived figures' profiles, where that is needed or asked for.
func (m *Maximum) profileOthers(ctx context.Context, job *fitting.Job, l Likelihood, frailty map[int][2]End) error {
	profiler, able := l.(FigureProfiler)
	if !able || len(frailty) == 0 || m.Covariance == nil || m.errorKind(job.Spec) != "model" {
		return nil
	}
	r := region{m, profiler, maps.Clone(frailty), pointsAt(frailty)}
	positions := r.toProfile(job.Spec.SmallSample)
	m.others = map[int]otherProfile{}
	for done, i := range positions {
		job.Progress("Profile intervals", done, len(positions))
		ends, err := r.interval(ctx, func(x []float64) float64 { return x[i] }, math.Sqrt(m.Covariance.At(i, i)))
		if err != nil {
			return err
		}
		p, err := m.pOfZero(ctx, l, i)
		if err != nil {
			return err
		}
		m.others[i] = otherProfile{ends, p}
	}
	if job.Spec.SmallSample || len(positions) > 0 || r.skewed() {
		m.accepted = r.points
		m.profiled = func(d result.Estimate, link Link, f func(x []float64) float64) result.Estimate {
			return r.derive(ctx, d, link, f)
		}
	}
	return nil
}

func pointsAt(ends map[int][2]End) (points [][]float64) {
	for _, j := range slices.Sorted(maps.Keys(ends)) {
		for _, end := range ends[j] {
			if end.At != nil {
				points = append(points, end.At)
			}
		}
	}
	return points
}

// halfWidth is z·se, half of Wald's interval.
func (r region) halfWidth(i int) float64 { return r.Z() * math.Sqrt(r.Covariance.At(i, i)) }

func (r region) skewed() bool {
	for j, ends := range r.frailty {
		half := r.halfWidth(j)
		if !(math.Abs(r.X[j]-half-ends[0].X) < mostSkew*half && math.Abs(r.X[j]+half-ends[1].X) < mostSkew*half) {
			return true
		}
	}
	return false
}

func (r region) waldTooNarrow(i int) bool {
	return slices.ContainsFunc(r.points, func(x []float64) bool { return math.Abs(x[i]-r.X[i]) > mostReach*r.halfWidth(i) })
}

// toProfile lists the other parameters that get a profile: all that have an error, if one's Wald interval is too narrow.
func (r region) toProfile(always bool) []int {
	var all, narrow []int
	for i, p := range r.Parameters {
		if p.Kind == Frailty || !r.estimate(i).SE.Valid {
			continue
		}
		all = append(all, i)
		if r.waldTooNarrow(i) {
			narrow = append(narrow, i)
		}
	}
	if len(all) <= mostProfiled && (always || narrow != nil) {
		return all
	}
	return narrow
}

// interval profiles g. An end that leaves out a known point of R came from a local maximum, and has failed.
func (r region) interval(ctx context.Context, g func(x []float64) float64, scale float64) ([2]End, error) {
	ends, err := r.profiler.ProfileFigure(ctx, g, scale, r.Z())
	fitted := g(r.X)
	for _, x := range r.points {
		y := g(x)
		tolerance := 0.1 * max(scale, math.Abs(y-fitted))
		if y < ends[0].X-tolerance {
			ends[0] = End{X: math.NaN(), Failed: true}
		}
		if y > ends[1].X+tolerance {
			ends[1] = End{X: math.NaN(), Failed: true}
		}
	}
	return ends, err
}

// pOfZero tests a coefficient by the root of the deviance at 0, √(2·(ℓ̂ − ℓ₀)). Any other parameter has no test.
func (m *Maximum) pOfZero(ctx context.Context, l Likelihood, i int) (float64, error) {
	if m.Parameters[i].Kind != Coefficient {
		return math.NaN(), nil
	}
	null, err := l.Held(ctx, map[string]float64{m.Names[i]: 0})
	return m.twoSided(math.Sqrt(max(0, 2*(m.LogLik-null)))), err
}

// derive gives the figure g its profile interval. A constant has none, and a function of one frailty parameter takes that one's.
func (r region) derive(ctx context.Context, d result.Estimate, link Link, g func(x []float64) float64) result.Estimate {
	y := d.Estimate.Value
	if !d.SE.Valid && r.agree(g, func([]float64) float64 { return y }) {
		return d
	}
	for _, j := range slices.Sorted(maps.Keys(r.frailty)) {
		along := func(value float64) float64 {
			x := slices.Clone(r.X)
			x[j] = value
			return g(x)
		}
		if r.agree(func(x []float64) float64 { return along(x[j]) }, g) {
			return Follow(d, profileInterval(r.frailty[j]), along)
		}
	}
	se := d.SE.Or(0.05) // on an edge there is none, and the first step is a guess
	to, back := link.shifted(y, se)
	scale := se
	if link != Identity {
		scale = min(1, (to(y+1e-3*se)-to(y))/1e-3)
	}
	ends, _ := r.interval(ctx, func(x []float64) float64 { return to(g(x)) }, scale) // a cancelled context ends the whole fit
	d.SetInterval(result.Profile, result.Of(min(y, back(ends[0].X))), result.Of(max(y, back(ends[1].X))))
	return d
}

// agree says that f = g at the known points of R, and at one where every parameter has moved by another share of its error.
func (r region) agree(f, g func(x []float64) float64) bool {
	moved := slices.Clone(r.X)
	for i := range moved {
		lo, hi := r.Parameters[i].Bounds()
		moved[i] = min(max(moved[i]+1e-3*r.halfWidth(i)/float64(i+1), lo), hi)
	}
	differ := func(x []float64) bool {
		y := g(x)
		return !(math.Abs(f(x)-y) <= 1e-9*math.Abs(y))
	}
	return !slices.ContainsFunc(r.points, differ) && !differ(moved)
}

// shifted gives the scale log(y + a) or log((y + a)/(1 + b − y)), and its inverse.
// Unlike the link's own, it is finite at the edges of the range, so a profile can reach them.
func (l Link) shifted(y, se float64) (to, back func(float64) float64) {
	a, b := max(y, se)/50, max(1-y, se)/50
	switch l {
	case Identity:
		same := func(y float64) float64 { return y }
		return same, same
	case Logarithm, AtLeastOne:
		return func(y float64) float64 { return math.Log(y + a) }, func(u float64) float64 { return max(l.floor(y), math.Exp(u)-a) }
	}
	to = func(y float64) float64 { return math.Log((y + a) / (1 + b - y)) }
	back = func(u float64) float64 { return min(max((1+b+a)/(1+math.Exp(-u))-a, 0), 1) }
	return to, back
}
