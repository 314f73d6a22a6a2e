// Package likelihood fits a model whose log-likelihood is a sum over
// independent clusters. A model lists its parameters and supplies a [Term].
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

// Term gives one cluster's log-likelihood, and adds its gradient to score.
type Term func(cluster int, score []float64) float64

// Terms gives the terms at x.
type Terms = func(x []float64) Term

// Problem is a likelihood.
type Problem struct {
	Parameters []inference.Parameter
	Clusters   int
	// Basis is everyone in the fit, and Keys gives the clusters' keys, by which samples are drawn.
	Basis result.Basis
	Keys  func() sample.Keys
	// At gives the terms at x, which has one value a parameter: the logarithm
	// for a Log one. It is called once by each goroutine, so a Term may keep scratch space.
	At Terms
	// Together, if set, is a quicker form of At, whose function adds up the terms of the clusters from to to − 1.
	// It may number the clusters in an order of its own.
	Together func(x []float64) func(from, to int, score []float64) float64
	// Stride, if above 1, says that every Stride-th cluster is enough for the curvature with which a search starts.
	Stride int
	// Weighted replaces At where a term depends on the other clusters, as
	// through a Kaplan-Meier margin. weights is nil, or has one value a cluster.
	Weighted func(weights []float64) Terms
	// Profiled says that At runs an inner search over further parameters. It is
	// then called by one goroutine, and only the sum of the scores need be exact.
	Profiled bool
	// Constraints, if set, gives smooth functions of x, of about unit size, that must not be negative.
	Constraints func(x []float64) []float64
	// Weights, if set, holds 1/(the chance that each cluster was sampled), and selects the case-cohort sandwich.
	Weights []float64
	// Pilot, if set, holds the weights of a subsample that is searched first.
	Pilot []float64
	// Pseudo says that this is no true likelihood, so that it has no AIC.
	Pseudo bool
}

// Value gives the log-likelihood at x, and fills in its gradient.
func (p *Problem) Value(ctx context.Context, x, gradient []float64) (float64, error) {
	s := p.summer(ctx, p.Weights)
	return s.value(x, gradient), s.err
}

// summer adds up the terms under one set of weights. After an error it gives NaN.
type summer struct {
	*Problem
	ctx     context.Context
	at      func(x []float64) Term
	weights []float64
	// tick is told of each evaluation.
	tick func()
	err  error
}

func (p *Problem) summer(ctx context.Context, weights []float64) *summer {
	s := &summer{Problem: p, ctx: ctx, at: p.At, weights: weights, tick: func() {}}
	if p.Weighted != nil && (weights != nil || p.At == nil) {
		s.at = p.Weighted(weights)
	}
	return s
}

// thinned gives the sum over every Stride-th cluster, each standing for that many.
func (s *summer) thinned() *summer {
	if s.Stride <= 1 || s.weights != nil {
		return s
	}
	weights := make([]float64, s.Clusters)
	for c := 0; c < s.Clusters; c += s.Stride {
		weights[c] = float64(s.Stride)
	}
	return s.summer(s.ctx, weights)
}

// over adds up vectors of that width over the clusters that have a weight.
func (s *summer) over(x []float64, width int, add func(term Term, cluster int, weight float64, sum, scratch []float64)) []float64 {
	return s.inChunks(width, func() func(from, to int, sum []float64) {
		term, scratch := s.at(x), make([]float64, len(x))
		return func(from, to int, sum []float64) {
			for c := from; c < to; c++ {
				if s.weights == nil {
					add(term, c, 1, sum, scratch)
				} else if s.weights[c] != 0 {
					add(term, c, s.weights[c], sum, scratch)
				}
			}
		}
	})
}

// inChunks gives each chunk of the clusters its own sum and adds those in order, so the cores do not change the total.
func (s *summer) inChunks(width int, start func() func(from, to int, sum []float64)) []float64 {
	size := max(256, (s.Clusters+63)/64)
	if s.Profiled {
		size = max(1, s.Clusters)
	}
	sums := make([][]float64, (s.Clusters+size-1)/size)
	s.tick()
	err := parallel.Workers(s.ctx, len(sums), func() func(int) error {
		add := start()
		return func(chunk int) error {
			sums[chunk] = make([]float64, width, width+8) // the padding keeps cores off each other's cache lines
			add(chunk*size, min((chunk+1)*size, s.Clusters), sums[chunk])
			return nil
		}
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
	p := len(x)
	if s.Together != nil && s.weights == nil {
		total := s.inChunks(p+1, func() func(from, to int, sum []float64) {
			terms := s.Together(x)
			return func(from, to int, sum []float64) { sum[p] = terms(from, to, sum[:p]) }
		})
		copy(gradient, total[:p])
		return total[p]
	}
	total := s.over(x, p+1, func(term Term, c int, weight float64, sum, score []float64) {
		if weight == 1 {
			sum[p] += term(c, sum[:p])
			return
		}
		clear(score)
		sum[p] += weight * term(c, score)
		for j, g := range score {
			sum[j] += weight * g
		}
	})
	copy(gradient, total[:p])
	return total[p]
}

// outer gives Σ factor(weight)·score·scoreᵀ.
func (s *summer) outer(x []float64, factor func(weight float64) float64) *mat.SymDense {
	p := len(x)
	return mat.NewSymDense(p, s.over(x, p*p, func(term Term, c int, weight float64, sum, score []float64) {
		if f := factor(weight); f != 0 {
			clear(score)
			term(c, score)
			for j, g := range score {
				if g == 0 { // as for nearly every level of a large category
					continue
				}
				row := sum[j*p+j : (j+1)*p]
				for k, other := range score[j:] {
					row[k] += f * g * other
				}
			}
		}
	}))
}
