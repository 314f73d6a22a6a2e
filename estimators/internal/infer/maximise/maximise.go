// Package maximise finds the maximum of a smooth function of well-scaled
// variables, within bounds and smooth constraints.
//
// Each step maximises a quadratic model under the linearised constraints. The
// curvature is kept up by BFGS, and renewed from differences of the exact
// gradient when progress is slow and before the search ends. Every point
// tried is first moved inside the constraints.
package maximise

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Problem is a function to maximise. A change of 1 in a variable should be a large one.
type Problem struct {
	// Value fills in the gradient. The search steps back from a value that is not finite.
	Value func(x, gradient []float64) float64
	// Lower and Upper may be infinite. Where they are equal the variable is fixed.
	Lower, Upper []float64
	// Constraints, if set, gives values that must not be negative.
	Constraints func(x []float64) []float64
	// Curvature, if set, gives a cheap positive approximation of minus the Hessian.
	Curvature func(x []float64) *mat.SymDense
	// Noisy says that the gradient comes from an inner search, so differences need longer steps.
	Noisy bool
}

// Settings tunes one search.
type Settings struct {
	// Tolerance is the gain that is not worth another step.
	Tolerance float64
	// Curvature is that of a nearby search, if there is one.
	Curvature *mat.SymDense
	// Verify checks the end of the search against the Hessian, and keeps that.
	Verify bool
}

// Status is why a search ended.
type Status int

// The reasons for ending.
const (
	Converged Status = iota
	Infeasible
	NotFinite
	Stalled
	IterationLimit
)

func (s Status) String() string {
	return [...]string{
		"it converged", "no point meets the constraints", "the likelihood is not finite at the start",
		"no step improves the likelihood, although it is not at a maximum", "it reached the limit on iterations",
	}[s]
}

// Point is where a search ended.
type Point struct {
	X     []float64
	Value float64
	// Gradient is that of the Lagrangian, so that for a fixed variable it is the slope of the profile.
	Gradient []float64
	Status   Status
	// Curvature is positive definite, for starting a nearby search.
	Curvature *mat.SymDense
	// Information is minus the Hessian of the Lagrangian. Only a verified search has it.
	Information *mat.SymDense
}

const (
	maxIterations = 600
	firstRadius   = 1.5
	// crawl is the number of iterations over which a constrained search must gain something.
	crawl = 50
	// patience is the number of rejected points, beyond one an iteration, at which a search gives up.
	patience = 150
)

type search struct {
	*Problem
	Point
	gradient []float64 // of the function alone
	radius   float64
	// moved is the distance from where Information was taken, in standard errors.
	moved float64
	// rejected counts the points that were tried and not taken.
	rejected int
}

// Run searches from start. Its only error is the context's.
func Run(ctx context.Context, p *Problem, start []float64, settings Settings) (*Point, error) {
	s := &search{Problem: p, radius: firstRadius, gradient: make([]float64, len(start))}
	s.X, s.Point.Value, s.Gradient = slices.Clone(start), math.Inf(-1), make([]float64, len(start))
	if !p.restore(s.X, startRounds) {
		s.Status = Infeasible
		return &s.Point, nil
	}
	value := p.Value(s.X, s.gradient)
	if !finite(value, s.gradient) {
		s.Status = NotFinite
		return &s.Point, ctx.Err()
	}
	s.Point.Value = value
	if len(p.free()) == 0 {
		return &s.Point, nil
	}
	switch {
	case settings.Curvature != nil:
		s.Point.Curvature = positive(settings.Curvature, p.free(), nil)
	case p.Curvature != nil:
		s.Point.Curvature = positive(p.Curvature(s.X), p.free(), nil)
	default:
		s.renew(&step{})
	}
	s.Status = s.iterate(ctx, settings)
	return &s.Point, ctx.Err()
}

func (s *search) iterate(ctx context.Context, settings Settings) Status {
	sinceRenewal, earlier := 0, s.Point.Value
	for iteration := 1; iteration <= maxIterations && ctx.Err() == nil; iteration++ {
		// Where constraints meet at a sharp angle a search can crawl. Only a verified one is worth the wait.
		if s.Constraints != nil && !settings.Verify && iteration%crawl == 0 {
			if s.Point.Value < earlier+1e-4 {
				return Stalled
			}
			earlier = s.Point.Value
		}
		if s.rejected > patience+iteration { // it is sliding along the place where the function overflows
			return Stalled
		}
		st := s.propose()
		s.Gradient = s.lagrangian(s.X, s.gradient, st.multipliers)
		fresh := s.Information != nil && s.moved < 1e-3
		switch done := st.gain < settings.Tolerance; {
		case done && !settings.Verify:
			return Converged
		case done && fresh:
			s.advance(st, 1) // the last Newton step is nearly free, and squares the error
			return Converged
		case !done && sinceRenewal < 12+2*len(s.X) && s.advance(st, 40):
			sinceRenewal++
			continue
		case fresh && sinceRenewal == 0:
			if st.gain < 1e-5 { // rounding hides so small a gain
				return Converged
			}
			return Stalled
		}
		s.renew(st)
		sinceRenewal = 0
	}
	return IterationLimit
}

// advance tries a step, and shorter ones, until the function rises enough.
func (s *search) advance(st *step, tries int) bool {
	n := len(s.X)
	x, gradient := make([]float64, n), make([]float64, n)
	slope, size := floats.Dot(s.gradient, st.direction), floats.Norm(st.direction, math.Inf(1))
	noise := 1e-13 * (10 + math.Abs(s.Point.Value))
	t := min(1, s.radius/size)
	for try := 0; try < tries && t*size > 1e-13; try++ {
		floats.AddScaledTo(x, s.X, t, st.direction)
		value := math.NaN()
		if s.restore(x, stepRounds) {
			value = s.Problem.Value(x, gradient)
			s.rejected++ // until it is taken
		}
		if !finite(value, gradient) {
			t /= 4
			continue
		}
		if rise := value - s.Point.Value; rise < 1e-4*t*slope-noise {
			t *= min(max(t*slope/(2*(t*slope-rise)), 0.1), 0.5) // the top of the parabola
			continue
		}
		if try == 0 && t < 1 {
			s.radius *= 2
		} else if try > 0 {
			s.radius = max(firstRadius, s.radius/2)
		}
		s.rejected--
		s.update(x, gradient, st)
		s.X, s.gradient, s.Point.Value = x, gradient, value
		return true
	}
	return false
}

// update is BFGS, with Powell's damping to keep the curvature positive.
func (s *search) update(x, gradient []float64, st *step) {
	n, b := len(x), s.Point.Curvature
	move := mat.NewVecDense(n, floats.SubTo(make([]float64, n), x, s.X))
	fall := mat.NewVecDense(n, floats.SubTo(make([]float64, n), s.Gradient, s.lagrangian(x, gradient, st.multipliers)))
	for i := range n {
		if s.Lower[i] == s.Upper[i] {
			fall.SetVec(i, 0)
		}
	}
	var predicted mat.VecDense
	predicted.MulVec(b, move)
	expected, seen := mat.Dot(move, &predicted), mat.Dot(move, fall)
	if !(expected > 1e-14) {
		return
	}
	s.moved += math.Sqrt(expected)
	if seen < 0.1*expected {
		share := 0.9 * expected / (expected - seen)
		fall.ScaleVec(share, fall)
		fall.AddScaledVec(fall, 1-share, &predicted)
		seen = 0.1 * expected
	}
	b.SymRankOne(b, -1/expected, &predicted)
	b.SymRankOne(b, 1/seen, fall)
}

// free lists the variables that are not fixed.
func (p *Problem) free() []int {
	var free []int
	for i := range p.Lower {
		if p.Lower[i] < p.Upper[i] {
			free = append(free, i)
		}
	}
	return free
}

func finite(value float64, gradient []float64) bool {
	total := value + floats.Sum(gradient)
	return !math.IsNaN(total) && !math.IsInf(total, 0)
}
