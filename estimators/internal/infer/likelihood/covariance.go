package likelihood

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// flat is the curvature below which a direction is in doubt: a standard error of a hundred large changes.
const flat = 1e-4

// invert sets the covariance from the information, along the bounds and
// constraints that bind. It says whether the point is a maximum.
func (f *Fit) invert(ctx context.Context) bool {
	n := len(f.X)
	f.Covariance, f.Undetermined = mat.NewSymDense(n, nil), make([]bool, n)
	f.Flat = nil
	tangents := f.space.problem(&summer{Problem: f.Problem}).Tangents(f.point.X)
	if len(tangents) == 0 {
		return true
	}
	along := mat.NewDense(len(tangents), n, slices.Concat(tangents...))
	var eigen mat.EigenSym
	if f.point.Information == nil || !eigen.Factorize(congruent(along, f.point.Information), true) {
		return false
	}
	var vectors, searched, directions mat.Dense
	eigen.VectorsTo(&vectors)
	searched.Mul(along.T(), &vectors)
	directions.Mul(f.space.jacobian(f.point.X), &searched)
	values := eigen.Values(nil)
	if values[0] < -max(10*flat, 1e-6*values[len(values)-1]) {
		return false
	}
	loose := mat.NewSymDense(n, nil)
	for k, value := range values {
		if value < flat && !f.curves(ctx, mat.Col(nil, k, &searched), value) {
			values[k], f.Flat = max(value, flat/100), loose
			loose.SymRankOne(loose, 1/values[k], directions.ColView(k))
		}
		f.Covariance.SymRankOne(f.Covariance, 1/values[k], directions.ColView(k))
	}
	_, slopes := f.space.fromSearch(f.point.X)
	for i := range n {
		f.Undetermined[i] = loose.At(i, i) > max(slopes[i]*slopes[i], 0.9*f.Covariance.At(i, i)) || f.flatOnBound(i, &searched, values)
		if f.Covariance.At(i, i) < 1e-18*slopes[i]*slopes[i] { // held by the constraints, but for rounding
			for j := range n {
				f.Covariance.SetSym(i, j, 0)
			}
		}
	}
	f.Covariance.ScaleSym(1/f.space.unit, f.Covariance)
	return true
}

// curves says whether a slight curvature is real: a tenth of a standard error away, the log-likelihood has
// fallen on both sides as a parabola does. Then only the scale was ill chosen, as where one value of a covariate is far out.
// Towards an infinite coefficient it never falls, and off a bent ridge it falls far more.
func (f *Fit) curves(ctx context.Context, direction []float64, curvature float64) bool {
	const distance = 0.1
	problem := f.space.problem(f.Problem.summer(ctx, f.Problem.Weights))
	u, gradient := make([]float64, len(direction)), make([]float64, len(direction))
	for _, side := range []float64{-1, 1} {
		floats.AddScaledTo(u, f.point.X, side*distance/math.Sqrt(curvature), direction)
		for i := range u {
			if !(u[i] >= f.space.lower[i]-1e-9 && u[i] <= f.space.upper[i]+1e-9) {
				return false
			}
			u[i] = min(max(u[i], f.space.lower[i]), f.space.upper[i])
		}
		if ratio := (f.point.Value - problem.Value(u, gradient)) / (distance * distance / 2); !(ratio > 0.7 && ratio < 1.4) {
			return false
		}
	}
	return true
}

// flatOnBound says that a parameter lies on a bound by chance: its profile has neither slope nor curvature there.
// The others follow it along the directions, which have those curvatures.
func (f *Fit) flatOnBound(i int, directions *mat.Dense, curvatures []float64) bool {
	top := f.point
	if f.space.fixed[i] || (top.X[i] > f.space.lower[i] && top.X[i] < f.space.upper[i]) {
		return false
	}
	row, left := mat.NewVecDense(len(top.X), mat.Row(nil, i, top.Information)), top.Information.At(i, i)
	for k, curvature := range curvatures {
		shared := mat.Dot(row, directions.ColView(k))
		left -= shared * shared / curvature
	}
	return math.Abs(top.Gradient[i]) < flat && math.Abs(left) < flat
}

// Sandwich implements [inference.Likelihood].
func (f *Fit) Sandwich(ctx context.Context, factor func(weight float64) float64) (*mat.SymDense, error) {
	sum := f.Problem.summer(ctx, f.Problem.Weights)
	// The product is taken with far covariates centred, since its terms would otherwise cancel to nothing.
	n, far := len(f.X), f.space.farShifts()
	var meat *mat.SymDense
	if f.Problem.Profiled {
		meat, far = f.efficientOuter(sum, factor), nil
	} else {
		meat = mat.NewSymDense(n, sum.each(f.X, n*n, func(_ int, weight, _ float64, score, total []float64) {
			for _, c := range far {
				score[c.from] -= c.by * score[c.to]
			}
			addOuter(total, factor(weight), score)
		}))
	}
	for i, fixed := range f.space.fixed {
		if fixed { // its score may not exist
			for j := range f.X {
				meat.SetSym(i, j, 0)
			}
		}
	}
	centred := congruent(shifting(n, far, 1), f.Covariance)
	return congruent(shifting(n, far, -1), congruent(centred, meat)), sum.err
}

// efficientOuter is [summer.outer] for efficient scores: the derivatives of each cluster's term while the inner parameters follow.
func (f *Fit) efficientOuter(sum *summer, factor func(weight float64) float64) *mat.SymDense {
	n := len(f.X)
	scores := mat.NewDense(f.Problem.Clusters, n, nil)
	for j := range n {
		h := 1e-4 * math.Sqrt(f.Covariance.At(j, j)*f.space.unit)
		if h == 0 {
			continue
		}
		for _, step := range []float64{h, -h} {
			x := slices.Clone(f.X)
			x[j] += step
			sum.each(x, 0, func(c int, _, term float64, _, _ []float64) { scores.Set(c, j, scores.At(c, j)+term/(2*step)) })
		}
	}
	outer, e := make([]float64, n*n), Evaluation{Weights: sum.weights}
	for c := range f.Problem.Clusters {
		addOuter(outer, factor(e.Weight(c)), scores.RawRowView(c))
	}
	return mat.NewSymDense(n, outer)
}
