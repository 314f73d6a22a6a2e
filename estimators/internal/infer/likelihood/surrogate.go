package likelihood

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
)

// On large data a profile is followed on a surrogate: the pilot sample's log-likelihood, plus the quadratic that gives
// it the value, gradient and Hessian of the whole at the top. One pass over everyone then checks the end.

// The surrogate's error at an end is ignored below the first of these, and allowed for below the second.
const negligibleError, smallError = 1e-3, 0.03

// remainder is that quadratic, in the variables of the search.
type remainder struct {
	top      *maximise.Point
	value    float64
	gradient []float64
	hessian  *mat.SymDense
}

// hasSurrogate says that the remainder is that of the present top, which a profile may have moved.
func (f *Fit) hasSurrogate() bool { return f.remainder != nil && f.remainder.top == f.point }

// prepareSurrogate sets the fit's remainder, if it has a pilot sample.
func (f *Fit) prepareSurrogate(ctx context.Context) {
	top, n := f.point, len(f.X)
	if f.Problem.Pilot == nil || top.Information == nil || f.hasSurrogate() {
		return
	}
	pilot := f.space.problem(f.Problem.summer(ctx, f.Problem.Pilot))
	r := &remainder{top: top, gradient: make([]float64, n), hessian: mat.NewSymDense(n, nil)}
	atTop, moved := make([]float64, n), make([]float64, n)
	r.value = f.space.problem(f.Problem.summer(ctx, f.Problem.Weights)).Value(top.X, r.gradient) - pilot.Value(top.X, atTop)
	floats.Sub(r.gradient, atTop)
	for j := range n {
		if f.space.fixed[j] {
			continue
		}
		u, h := slices.Clone(top.X), 1e-6
		if u[j]+h > f.space.upper[j] {
			h = -h
		}
		u[j] += h
		pilot.Value(u, moved)
		for i := j; i < n; i++ {
			r.hessian.SetSym(i, j, -top.Information.At(i, j)-(moved[i]-atTop[i])/h)
		}
	}
	f.remainder = r
}

// add adds the remainder at u to a gradient, and gives its value.
func (r *remainder) add(u, gradient []float64) float64 {
	move := floats.SubTo(make([]float64, len(u)), u, r.top.X)
	var bend mat.VecDense
	bend.MulVec(r.hessian, mat.NewVecDense(len(u), move))
	floats.Add(gradient, r.gradient)
	floats.Add(gradient, bend.RawVector().Data)
	return r.value + floats.Dot(r.gradient, move) + floats.Dot(bend.RawVector().Data, move)/2
}

// follower finds one end of an interval on a problem, which it may change. sum is what the problem evaluates.
type follower func(problem *maximise.Problem, sum *summer, z float64) (inference.End, error)

// follow finds an end on the surrogate, or on the whole likelihood where there is none or it fails its check.
func (f *Fit) follow(ctx context.Context, z float64, find follower) (inference.End, error) {
	sum := f.Problem.summer(ctx, f.Problem.Weights)
	whole := f.space.problem(sum)
	if !f.hasSurrogate() {
		return find(whole, sum, z)
	}
	last, lastValue, lastGradient := slices.Clone(f.point.X), f.point.Value, make([]float64, len(f.X))
	onSurrogate := func(z float64) (inference.End, error) {
		sample := f.Problem.summer(ctx, f.Problem.Pilot)
		problem := f.space.problem(sample)
		pilot := problem.Value
		problem.Value = func(u, gradient []float64) float64 {
			copy(last, u)
			lastValue = pilot(u, gradient)
			lastValue += f.remainder.add(u, gradient)
			copy(lastGradient, gradient)
			return lastValue
		}
		return find(problem, sample, z)
	}
	end, err := onSurrogate(z)
	if err != nil || end.Failed {
		return find(whole, sum, z)
	}
	if slices.Equal(last, f.point.X) {
		return end, nil
	}
	gradient := make([]float64, len(last))
	excess := whole.Value(last, gradient) - lastValue
	switch {
	case !(f.gainFrom(floats.SubTo(gradient, gradient, lastGradient)) < negligibleError): // the whole has its ridge elsewhere
	case math.Abs(excess) < negligibleError:
		return end, nil
	case math.Abs(excess) < min(smallError, z*z/20):
		return onSurrogate(math.Sqrt(z*z + 2*excess))
	}
	return find(whole, sum, z)
}

// gainFrom gives the rise ½·gᵀI⁻¹g of a Newton step along a gradient of the free variables, or NaN.
func (f *Fit) gainFrom(gradient []float64) float64 {
	var cholesky mat.Cholesky
	if f.point.Curvature == nil || !cholesky.Factorize(f.point.Curvature) {
		return math.NaN()
	}
	g := mat.NewVecDense(len(gradient), slices.Clone(gradient))
	for j, fixed := range f.space.fixed {
		if fixed {
			g.SetVec(j, 0)
		}
	}
	var step mat.VecDense
	if cholesky.SolveVecTo(&step, g) != nil {
		return math.NaN()
	}
	return mat.Dot(g, &step) / 2
}
