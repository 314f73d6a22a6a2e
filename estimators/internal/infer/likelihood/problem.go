// Package likelihood fits a model whose log-likelihood is a sum over
// independent clusters. A model lists its parameters and supplies an [Objective].
// [Maximise] searches, and [Fit.Report] gives the estimates.
package likelihood

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Problem is an objective with what a search and a report need to know of it.
type Problem struct {
	Parameters []inference.Parameter
	Clusters   int
	// Basis is everyone in the fit, and Keys gives the clusters' keys, by which samples are drawn.
	Basis     result.Basis
	Keys      func() sample.Keys
	Objective Objective
	// Reweighted, if set, builds the objective afresh for each set of weights, where its
	// data depend on them, as a Kaplan-Meier margin does. Objective then serves where there are none.
	Reweighted func(weights []float64) Objective
	// Profiled says that the objective is one shard, which runs an inner search
	// over further parameters. Only the sum of its scores need be exact.
	Profiled bool
	// Constraints, if set, gives smooth functions of x, of about unit size, that must not be negative.
	Constraints func(x []float64) []float64
	// Weights, if set, holds 1/(the chance that each cluster was sampled), and selects the case-cohort sandwich.
	Weights []float64
	// RowWeights, if set, are weights that the objective applies itself. Only their size is read.
	RowWeights []float64
	// Pilot, if set, holds the weights of a sample that is searched first, and PilotBasis counts that sample.
	Pilot      []float64
	PilotBasis result.Basis
	// Thinned, if set, holds the weights of a sample that is enough for the curvature with which an unweighted search starts.
	Thinned []float64
	// Pseudo says that this is no true likelihood, so that it has no AIC.
	Pseudo bool
}

// Under gives the objective for some weights, which may be nil.
func (p *Problem) Under(weights []float64) Objective {
	if p.Reweighted != nil && weights != nil {
		return p.Reweighted(weights)
	}
	return p.Objective
}

// unit gives the mean weight. A search sees the log-likelihood in that unit, so that its tolerances do not depend on the weights' scale.
func (p *Problem) unit() float64 {
	for _, weights := range [][]float64{p.Weights, p.RowWeights} {
		if sum := floats.Sum(weights); sum > 0 {
			return sum / float64(len(weights))
		}
	}
	return 1
}

// Value gives the log-likelihood at x, and fills in its gradient.
func (p *Problem) Value(ctx context.Context, x, gradient []float64) (float64, error) {
	s := p.summer(ctx, p.Weights)
	return s.value(x, gradient), s.err
}

// Each hands over every cluster's term and score at x, without its weight, from one goroutine.
func (p *Problem) Each(x []float64, each func(cluster int, term float64, score []float64)) {
	for _, shard := range p.Under(p.Weights) {
		shard.Evaluate(&Evaluation{X: x, Weights: p.Weights, Gradient: make([]float64, len(x)), Each: each})
	}
}

// summer adds up an objective under one set of weights. After an error it gives NaN.
type summer struct {
	*Problem
	ctx     context.Context
	shards  Objective
	weights []float64
	scratch []any // of each shard
	// tick is told of each evaluation.
	tick func()
	err  error
}

func (p *Problem) summer(ctx context.Context, weights []float64) *summer {
	return p.summerOf(ctx, p.Under(weights), weights)
}

func (p *Problem) summerOf(ctx context.Context, o Objective, weights []float64) *summer {
	return &summer{Problem: p, ctx: ctx, shards: o, weights: weights, scratch: make([]any, len(o)), tick: func() {}}
}

// thinned gives the sum over the sample that is enough for a first curvature.
func (s *summer) thinned() *summer {
	if s.Thinned == nil || s.weights != nil {
		return s
	}
	return s.summerOf(s.ctx, s.shards, s.Thinned)
}

// over gives each shard a vector of that width to fill in, and adds those in order.
func (s *summer) over(x []float64, width int, fill func(shard Shard, e *Evaluation, sum []float64)) []float64 {
	const padding = 8 // keeps cores off each other's cache lines
	sums := make([][]float64, len(s.shards))
	s.tick()
	err := parallel.For(s.ctx, len(sums), func(k int) error {
		space := make([]float64, width+len(x)+padding)
		e := &Evaluation{X: x, Weights: s.weights, Gradient: space[width:][:len(x)], Scratch: s.scratch[k]}
		fill(s.shards[k], e, space[:width])
		sums[k], s.scratch[k] = space[:width], e.Scratch
		return nil
	})
	total := make([]float64, width)
	if err != nil {
		s.err = err
		floats.AddConst(math.NaN(), total)
		return total
	}
	for _, sum := range sums {
		floats.Add(total, sum)
	}
	return total
}

func (s *summer) value(x, gradient []float64) float64 {
	total := s.over(x, 1+len(x), func(shard Shard, e *Evaluation, sum []float64) {
		sum[0] = shard.Evaluate(e)
		copy(sum[1:], e.Gradient)
	})
	copy(gradient, total[1:])
	return total[0]
}

// each adds up what add makes of each cluster's term and score, in a vector of that width.
func (s *summer) each(x []float64, width int, add func(cluster int, weight, term float64, score, sum []float64)) []float64 {
	return s.over(x, width, func(shard Shard, e *Evaluation, sum []float64) {
		e.Each = func(c int, term float64, score []float64) { add(c, e.Weight(c), term, score, sum) }
		shard.Evaluate(e)
	})
}

// outer gives Σ factor(weight)·score·scoreᵀ.
func (s *summer) outer(x []float64, factor func(weight float64) float64) *mat.SymDense {
	return mat.NewSymDense(len(x), s.each(x, len(x)*len(x), func(_ int, weight, _ float64, score, sum []float64) {
		addOuter(sum, factor(weight), score)
	}))
}

// addOuter adds factor·v·vᵀ to the upper triangle of a square matrix.
func addOuter(matrix []float64, factor float64, v []float64) {
	for j, g := range v {
		if g == 0 || factor == 0 { // g is 0 for nearly every level of a large category
			continue
		}
		row := matrix[j*len(v)+j : (j+1)*len(v)]
		for k, other := range v[j:] {
			row[k] += factor * g * other
		}
	}
}
