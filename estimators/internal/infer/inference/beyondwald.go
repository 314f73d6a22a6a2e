package inference

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// The frailty parameters' profiles show whether the likelihood is near quadratic. Where it is not, Wald's
// intervals fail for the other parameters and for derived figures too, and these get profiles of their own.

const (
	// A profile interval is skewed where an end lies further than this share of z·se from Wald's.
	skew = 0.2
	// overshoot is how many of Wald's half-widths a parameter must move along a frailty's profile, to show that interval too narrow.
	overshoot = 1.15
	// Past mostProfiled other parameters, only those whose Wald interval fails get a profile, since each takes several searches.
	mostProfiled = 30
)

// FigureProfiler is a [Likelihood] that can profile any smooth function of its parameters.
type FigureProfiler interface {
	// ProfileFigure gives the ends of the figure's interval, where the root of the deviance is z. scale is about its standard error.
	ProfileFigure(ctx context.Context, figure func(x []float64) float64, scale, z float64) ([2]End, error)
}

// profiles are those of one reported fit.
type profiles struct {
	*Maximum
	profiler FigureProfiler
	// frailty holds the ends of the frailty parameters' intervals, by position.
	frailty map[int][2]End
}

// points gives the parameters at each of those ends.
func (p profiles) points() (points [][]float64) {
	for _, j := range slices.Sorted(maps.Keys(p.frailty)) {
		for _, end := range p.frailty[j] {
			if end.At != nil {
				points = append(points, end.At)
			}
		}
	}
	return points
}

func (p profiles) halfWidth(i int) float64 { return p.Z() * math.Sqrt(p.Covariance.At(i, i)) }

// nearby gives a point at which every parameter with an error has moved a little, each by another share of it.
func (p profiles) nearby() []float64 {
	x := slices.Clone(p.X)
	for i := range x {
		lo, hi := p.Parameters[i].Bounds()
		x[i] = min(max(x[i]+1e-3*p.halfWidth(i)/float64(i+1), lo), hi)
	}
	return x
}

func (p profiles) skewed() bool {
	for j, ends := range p.frailty {
		half := p.halfWidth(j)
		if !(math.Abs(p.X[j]-half-ends[0].X) < skew*half && math.Abs(p.X[j]+half-ends[1].X) < skew*half) {
			return true
		}
	}
	return false
}

// rest lists the parameters that are not a frailty's, and have an error.
func (p profiles) rest() (positions []int) {
	for i, parameter := range p.Parameters {
		if parameter.Kind != Frailty && p.estimate(i).SE.Valid {
			positions = append(positions, i)
		}
	}
	return positions
}

// waldFails says that a parameter's Wald interval is too narrow. Each end of a frailty's interval
// is a point that the likelihood ratio does not reject, so no interval should leave it out.
func (p profiles) waldFails(i int) bool {
	return slices.ContainsFunc(p.points(), func(x []float64) bool { return math.Abs(x[i]-p.X[i]) > overshoot*p.halfWidth(i) })
}

// of profiles a figure. For the same reason, an end that leaves out such a point came from a lesser ridge, and has failed.
func (p profiles) of(ctx context.Context, figure func(x []float64) float64, scale float64) ([2]End, error) {
	ends, err := p.profiler.ProfileFigure(ctx, figure, scale, p.Z())
	fitted := figure(p.X)
	for _, x := range p.points() {
		slack := 0.1 * max(scale, math.Abs(figure(x)-fitted))
		if figure(x) < ends[0].X-slack {
			ends[0] = End{X: math.NaN(), Failed: true}
		}
		if figure(x) > ends[1].X+slack {
			ends[1] = End{X: math.NaN(), Failed: true}
		}
	}
	return ends, err
}

// profileOthers sets the profile intervals of the other parameters, where one's Wald interval fails or the spec asks,
// and arranges for those of derived figures.
func (m *Maximum) profileOthers(ctx context.Context, job *fitting.Job, l Likelihood, frailty map[int][2]End) error {
	profiler, able := l.(FigureProfiler)
	if !able || len(frailty) == 0 || m.Covariance == nil || m.errorKind(job.Spec) != "model" {
		return nil
	}
	p := profiles{m, profiler, maps.Clone(frailty)}
	positions := p.rest()
	if len(positions) > mostProfiled || (!job.Spec.SmallSample && !slices.ContainsFunc(positions, p.waldFails)) {
		positions = slices.DeleteFunc(positions, func(i int) bool { return !p.waldFails(i) })
	}
	m.others = map[int]otherProfile{}
	for done, i := range positions {
		job.Progress("Profile intervals", done, len(positions))
		var own otherProfile
		var err error
		own.ends, err = p.of(ctx, func(x []float64) float64 { return x[i] }, math.Sqrt(m.Covariance.At(i, i)))
		if err != nil {
			return err
		}
		if own.p, err = m.pOfZero(ctx, l, i); err != nil {
			return err
		}
		m.others[i] = own
	}
	if job.Spec.SmallSample || len(positions) > 0 || p.skewed() {
		m.accepted = p.points()
		m.profiled = func(d result.Estimate, link Link, f func(x []float64) float64) result.Estimate {
			return p.derive(ctx, d, link, f)
		}
	}
	return nil
}

// otherProfile is the profile interval of a parameter that is not a frailty's. p, for a coefficient, is the test of 0 that agrees with it.
type otherProfile struct {
	ends [2]End
	p    float64
}

func (m *Maximum) pOfZero(ctx context.Context, l Likelihood, i int) (float64, error) {
	if m.Parameters[i].Kind != Coefficient {
		return math.NaN(), nil
	}
	null, err := l.Held(ctx, map[string]float64{m.Names[i]: 0})
	return m.twoSided(math.Sqrt(max(0, 2*(m.LogLik-null)))), err
}

// derive gives a derived figure its profile interval. An end that cannot be followed is missing.
// A cancelled context ends the whole fit, so its error is not needed here.
func (p profiles) derive(ctx context.Context, d result.Estimate, link Link, f func(x []float64) float64) result.Estimate {
	y := d.Estimate.Value
	same := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }
	points := append(p.points(), p.nearby())
	if !d.SE.Valid && !slices.ContainsFunc(points, func(x []float64) bool { return !same(f(x), y) }) {
		return d
	}
	for _, j := range slices.Sorted(maps.Keys(p.frailty)) {
		alone := func(value float64) float64 {
			x := slices.Clone(p.X)
			x[j] = value
			return f(x)
		}
		if !slices.ContainsFunc(points, func(x []float64) bool { return !same(alone(x[j]), f(x)) }) { // only this parameter moves it
			return Follow(d, profileInterval(p.frailty[j]), alone)
		}
	}
	se := d.SE.Or(0.05) // on an edge there is none, and the first step is a guess
	to, back := link.stretch(y, se)
	scale := min(1, (to(y+1e-3*se)-to(y))/1e-3)
	if link == Identity {
		scale = se
	}
	ends, _ := p.of(ctx, func(x []float64) float64 { return to(f(x)) }, scale)
	d.SetInterval(result.Profile, result.Of(min(y, back(ends[0].X))), result.Of(max(y, back(ends[1].X))))
	return d
}

// stretch gives a scale like the link's, and its inverse, on which the edges of the range are finite, so that a profile can reach them.
func (l Link) stretch(y, se float64) (to, back func(float64) float64) {
	low, high := max(y, se)/50, max(1-y, se)/50
	switch l {
	case Identity:
		same := func(y float64) float64 { return y }
		return same, same
	case Logarithm:
		return func(y float64) float64 { return math.Log(y + low) }, func(u float64) float64 { return max(0, math.Exp(u)-low) }
	}
	to = func(y float64) float64 { return math.Log((y + low) / (1 + high - y)) }
	back = func(u float64) float64 { return min(max((1+high+low)/(1+math.Exp(-u))-low, 0), 1) }
	return to, back
}
