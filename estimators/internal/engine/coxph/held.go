package coxph

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Scratch gives a second point of a fit's regression, for work that must leave the maximum as it is.
func (f *Fit) Scratch() *Point {
	if f.scratch == nil {
		f.scratch = f.Point.NewPoint()
	}
	return f.scratch
}

// Held gives the greatest log-likelihood with some coefficients, by place, held at values. It takes
// Newton's steps with the information at the fit's maximum, so that a step costs only a score. It gives
// false where that does not converge quickly, and [Regression.Holding] must then be fitted.
func (r *Regression) Held(f *Fit, held map[int]float64) (logLik float64, ok bool) {
	beta, moved := slices.Clone(f.Beta), mat.NewVecDense(r.Width, nil)
	for j, value := range held {
		beta[j] = value
		moved.SetVec(j, f.Beta[j]-value)
	}
	point, free := f.Scratch(), r.notHeld(held)
	if free == nil {
		logLik = r.Evaluate(point, beta, nil)
		return logLik, !math.IsInf(logLik, 0)
	}
	var information mat.SymDense
	var factor mat.Cholesky
	information.SubsetSym(f.Information, free)
	if !factor.Factorize(&information) {
		return 0, false
	}
	// The first score is the one that the information predicts.
	score, own, step := mat.NewVecDense(r.Width, nil), mat.NewVecDense(len(free), nil), mat.NewVecDense(len(free), nil)
	score.MulVec(f.Information, moved)
	for iteration := range 8 {
		for k, j := range free {
			own.SetVec(k, score.AtVec(j))
		}
		if factor.SolveVecTo(step, own) != nil {
			break
		}
		gain := mat.Dot(own, step) / 2
		if iteration > 0 && gain < 1e-10+1e-6*(f.Point.LogLik-point.LogLik) {
			return point.LogLik + gain, !math.IsInf(point.LogLik, 0)
		}
		for k, j := range free {
			beta[j] += step.AtVec(k)
		}
		r.Evaluate(point, beta, score.RawVector().Data)
	}
	return 0, false
}

// notHeld lists the places of the other coefficients.
func (r *Regression) notHeld(held map[int]float64) []int {
	return indices(r.Width, func(j int) bool {
		_, isHeld := held[j]
		return !isHeld
	})
}

// score writes Σ residual·x.
func (r *Regression) score(p *Point, into []float64) {
	sums := make([][]float64, parts(r.Len()))
	inParts(r.Len(), func(part, from, to int) {
		sum := make([]float64, r.Width, r.Width+8) // the padding keeps cores off each other's cache lines
		for ; from+1 < to; from += 2 {
			a, b := p.Residual(from), p.Residual(from+1)
			x, y := r.Row(from)[:len(sum)], r.Row(from + 1)[:len(sum)]
			for j := range sum {
				sum[j] += a*x[j] + b*y[j]
			}
		}
		if from < to {
			floats.AddScaled(sum, p.Residual(from), r.Row(from))
		}
		sums[part] = sum
	})
	clear(into)
	for _, sum := range sums {
		floats.Add(into, sum)
	}
}
