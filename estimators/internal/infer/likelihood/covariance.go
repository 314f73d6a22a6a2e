package likelihood

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// flat is the curvature below which a direction is undetermined: a standard
// error of a hundred large changes.
const flat = 1e-4

// invert sets the covariance from the information, along the bounds and
// constraints that bind. It says whether the point is a maximum.
func (f *Fit) invert() bool {
	n := len(f.X)
	f.Covariance, f.Undetermined = mat.NewSymDense(n, nil), make([]bool, n)
	tangents := f.space.problem(&summer{Problem: f.Problem}).Tangents(f.point.X)
	if len(tangents) == 0 {
		return true
	}
	along := mat.NewDense(len(tangents), n, slices.Concat(tangents...))
	var eigen mat.EigenSym
	if f.point.Information == nil || !eigen.Factorize(congruent(along, f.point.Information), true) {
		return false
	}
	var vectors, directions mat.Dense
	eigen.VectorsTo(&vectors)
	directions.Product(f.space.jacobian(f.point.X), along.T(), &vectors)
	values := eigen.Values(nil)
	if values[0] < -max(10*flat, 1e-6*values[len(values)-1]) {
		return false
	}
	loose := make([]float64, n) // the variance that comes from flat directions
	for k, value := range values {
		variance := 1 / max(value, flat/100)
		f.Covariance.SymRankOne(f.Covariance, variance, directions.ColView(k))
		if value < flat {
			for i := range n {
				loose[i] += variance * directions.At(i, k) * directions.At(i, k)
			}
		}
	}
	_, slopes := f.space.fromSearch(f.point.X)
	for i := range n {
		f.Undetermined[i] = loose[i] > slopes[i]*slopes[i] && loose[i] > 0.9*f.Covariance.At(i, i)
		if f.Covariance.At(i, i) < 1e-18*slopes[i]*slopes[i] { // held by the constraints, but for rounding
			for j := range n {
				f.Covariance.SetSym(i, j, 0)
			}
		}
	}
	return true
}

// Sandwich implements [inference.Likelihood].
func (f *Fit) Sandwich(ctx context.Context, factor func(weight float64) float64) (*mat.SymDense, error) {
	sum := f.Problem.summer(ctx, f.Problem.Weights)
	var meat *mat.SymDense
	if f.Problem.Profiled {
		meat = f.efficientOuter(sum, factor)
	} else {
		meat = sum.outer(f.X, factor)
	}
	for i, fixed := range f.space.fixed {
		if fixed { // its score may not exist
			for j := range f.X {
				meat.SetSym(i, j, 0)
			}
		}
	}
	return congruent(f.Covariance, meat), sum.err
}

// efficientOuter is [summer.outer] for efficient scores: the derivatives of each cluster's term while the inner parameters follow.
func (f *Fit) efficientOuter(sum *summer, factor func(weight float64) float64) *mat.SymDense {
	n := len(f.X)
	scores := mat.NewDense(f.Problem.Clusters, n, nil)
	for j := range n {
		h := 1e-4 * math.Sqrt(f.Covariance.At(j, j))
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
