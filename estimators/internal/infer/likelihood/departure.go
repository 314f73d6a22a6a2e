package likelihood

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// Departure gives a problem's objective after a small step in one of some directions that the model lacks.
type Departure func(direction int, step float64) Objective

// Score is a score test. DF is 0 if there is none.
type Score struct {
	Statistic float64
	DF        int
	Basis     result.Basis
}

// departureStep is the step of a forward difference.
const departureStep = 1e-5

// ScoreTest tests a verified fit against departures from its model, with no further search. For departures γ
// and parameters θ, a cluster's efficient score is u = s_γ − I_γθ·I_θθ⁻¹·s_θ, and χ² = (Σwu)ᵀ(Σw²uuᵀ)⁻¹(Σwu),
// which holds under weights and for a pseudo-likelihood too (Boos, The American Statistician 1992).
// DF leaves out the directions that the parameters can already follow.
func (f *Fit) ScoreTest(ctx context.Context, directions int, depart Departure) (Score, error) {
	if !f.Converged || f.Problem.Profiled {
		return Score{}, nil
	}
	model, weights := f.tested(ctx)
	if model == nil {
		return Score{}, nil
	}
	p := len(f.X)
	terms, gradients := make([][]float64, directions), make([][]float64, directions)
	for j := range directions {
		moved := f.Problem.summerOf(ctx, depart(j, departureStep), weights)
		terms[j] = make([]float64, f.Problem.Clusters)
		gradients[j] = moved.each(f.X, p, func(c int, weight, term float64, score, total []float64) {
			terms[j][c] = term
			floats.AddScaled(total, weight, f.freeScore(score))
		})
		if moved.err != nil {
			return Score{}, moved.err
		}
	}
	// The joint score is (s_θ, s_γ). Its sum comes first, and then the sum of its outer products.
	sum, n := f.Problem.summer(ctx, weights), p+directions
	sums := sum.each(f.X, n+n*n+n, func(c int, weight, term float64, score, total []float64) {
		joint := total[n+n*n:] // scratch space
		copy(joint, f.freeScore(score))
		for j := range directions {
			joint[p+j] = (terms[j][c] - term) / departureStep
		}
		floats.AddScaled(total[:n], weight, joint)
		addOuter(total[n:], weight*weight, joint)
	})
	if sum.err != nil {
		return Score{}, sum.err
	}
	outer, efficient := mat.NewSymDense(n, sums[n:n+n*n]), mat.NewDense(directions, n, nil)
	scores, plain := make([]float64, directions), make([]float64, directions)
	for j, gradient := range gradients {
		floats.Sub(gradient, sums[:p])
		floats.Scale(1/departureStep, gradient) // −I_θγ
		row := efficient.RawRowView(j)
		mat.NewVecDense(n, row).SliceVec(0, p).(*mat.VecDense).MulVec(model.Covariance, mat.NewVecDense(p, gradient))
		row[p+j] = 1
		scores[j], plain[j] = floats.Dot(row, sums[:n]), outer.At(p+j, p+j)
	}
	statistic, df := sweep(scores, congruent(efficient, outer), plain)
	return Score{statistic, df, model.Basis}, nil
}

// tested gives the weights of the clusters that a score test sees, and a copy of the fit with the inverse of their
// information as its covariance, or nil. On large data they are the pilot sample, where a misfit that matters still shows.
func (f *Fit) tested(ctx context.Context) (*Fit, []float64) {
	f.prepareSurrogate(ctx)
	if f.hasSurrogate() {
		sample, top := *f, *f.point
		top.Information = mat.NewSymDense(len(f.X), nil)
		top.Information.AddSym(f.point.Information, f.remainder.hessian)
		sample.point, sample.Basis = &top, f.Problem.PilotBasis
		if sample.invert(ctx) && slices.Equal(sample.Undetermined, f.Undetermined) {
			return &sample, f.Problem.Pilot
		}
	}
	whole := *f // the fit's own covariance may be a robust one by now
	if !whole.invert(ctx) {
		return nil, nil
	}
	return &whole, f.Problem.Weights
}

// freeScore sets to 0 the score of each parameter that is fixed or on an edge, where it may not exist.
func (f *Fit) freeScore(score []float64) []float64 {
	for j, u := range f.point.X {
		if u <= f.space.lower[j] || u >= f.space.upper[j] {
			score[j] = 0
		}
	}
	return score
}

// leastNew is the share of a score's plain variance that must be left for it to count as a direction of its own.
const leastNew = 0.002

// sweep gives uᵀV⁻¹u by Cholesky's steps, the largest share of the plain variance first, and counts the steps.
// It overwrites u and V.
func sweep(u []float64, v *mat.SymDense, plain []float64) (statistic float64, df int) {
	noise := 1e-6 * floats.Max(plain)
	for range u {
		pivot, most := -1, leastNew
		for j := range u {
			if share := v.At(j, j) / (plain[j] + noise/leastNew); share > most {
				pivot, most = j, share
			}
		}
		if pivot < 0 {
			break
		}
		column := mat.Col(nil, pivot, v)
		statistic += u[pivot] * u[pivot] / column[pivot]
		df++
		floats.AddScaled(u, -u[pivot]/column[pivot], column)
		v.SymRankOne(v, -1/column[pivot], mat.NewVecDense(len(u), column))
	}
	if math.IsNaN(statistic) {
		return 0, 0
	}
	return statistic, df
}
