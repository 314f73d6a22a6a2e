package cox

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/read/relationship"
)

// setCovariance sets the model's own covariance.
func (e *estimates) setCovariance(ctx context.Context) (err error) {
	e.Undetermined = make([]bool, len(e.X))
	if len(e.X) == 0 || !e.Converged {
		return nil
	}
	e.Covariance = mat.NewSymDense(len(e.X), nil)
	scaled, width := e.plain.Covariance, e.cohort.Design.Width()
	if e.solver != nil {
		for a, t := range e.best.Interior {
			e.Undetermined[width+t] = e.best.Covariance == nil
			for b, u := range e.best.Interior {
				if e.best.Covariance != nil {
					e.Covariance.SetSym(width+t, width+u, e.best.Covariance.At(a, b))
				}
			}
		}
		if len(e.beta) > 0 {
			e.job.Progress("Standard errors", 0, 0)
			if err := e.findDrift(ctx); err != nil {
				return err
			}
			scaled, err = e.integrator.Covariance(ctx, nil)
		}
	}
	if err == nil {
		e.setCoefficients(scaled)
	}
	return err
}

// setCoefficients replaces the coefficients' part of the covariance by that of the regression's scaled ones.
func (e *estimates) setCoefficients(scaled *mat.SymDense) {
	sd := e.cohort.Design.SD
	for a, j := range e.free {
		for b, k := range e.free {
			covariance := scaled.At(a, b)
			if e.drift != nil {
				covariance += e.drift.At(a, b)
			}
			e.Covariance.SetSym(j, k, covariance/sd[j]/sd[k])
		}
	}
}

// Profile implements [inference.Likelihood].
func (e *estimates) Profile(ctx context.Context, z float64) (_ map[int][2]inference.End, err error) {
	if len(e.estimated) == 0 {
		return nil, nil
	}
	free, intervals := len(e.estimated), map[int][2]inference.End{}
	e.follow("Profile intervals", 7*free*free*free)
	for _, t := range e.estimated {
		var ends [2]inference.End
		z := z
		if effect := e.effects[t]; e.DF > 0 && effect.column != nil { // its own groups tell of a variance, however they nest in clusters
			own := inference.Estimates{Level: e.Level, DF: max(e.DF, effect.Graph.Len()-1)}
			z = own.Z()
		}
		for side, sign := range []float64{-1, 1} {
			if ends[side], err = e.search.Limit(ctx, e.best, e.estimated, t, sign, z, e.without[t]); err != nil {
				return nil, err
			}
		}
		intervals[e.cohort.Design.Width()+t] = ends
	}
	_, err = e.integrator.LogLik(ctx, e.variances) // this takes the solver back to the maximum
	e.point = e.solver.Point
	return intervals, err
}

// Sandwich implements [inference.Likelihood] for the coefficients, by Lin and Wei's
// sum of the squares of each cluster's influence. The variances keep the model's errors.
func (e *estimates) Sandwich(ctx context.Context, _ func(weight float64) float64) (*mat.SymDense, error) {
	if len(e.beta) == 0 {
		return e.Covariance, nil
	}
	var scaled mat.SymDense
	if e.solver == nil {
		scaled.SymOuterK(1, e.plainInfluence().T())
	} else {
		sums := mat.NewDense(len(e.beta), e.clusterCount, nil)
		if _, err := e.integrator.Covariance(ctx, func(j int, influence []float64) { e.byCluster(sums.RawRowView(j), influence) }); err != nil {
			return nil, err
		}
		scaled.SymOuterK(1, sums)
	}
	e.setCoefficients(&scaled)
	return e.Covariance, nil
}

// plainInfluence has a row for each cluster: its influence on β, in a fit with no random effect. It is nil with no β.
func (e *estimates) plainInfluence() *mat.Dense {
	if e.influence != nil || len(e.beta) == 0 {
		return e.influence
	}
	e.influence = mat.NewDense(e.clusterCount, len(e.beta), nil)
	ofRows, ofClusters := make([]float64, e.cohort.Len()), make([]float64, e.clusterCount)
	for j := range e.beta {
		e.regression.Multiply(ofRows, mat.Col(nil, j, e.plain.Covariance))
		e.point.ScoreResiduals(ofRows)
		clear(ofClusters)
		e.influence.SetCol(j, e.byCluster(ofClusters, ofRows))
	}
	return e.influence
}

// byCluster adds the rows' values to their clusters' sums.
func (a *analysis) byCluster(sums, values []float64) []float64 {
	for i, cluster := range a.clusters {
		sums[cluster] += values[i]
	}
	return sums
}

// Refit implements [inference.Likelihood]. The weights are whole numbers, and a cluster that is drawn twice is two clusters.
func (e *estimates) Refit(ctx context.Context, weights []float64, _ bool) ([]float64, error) {
	var people, copies []int32
	for i, cluster := range e.clusters {
		for draw := range int32(weights[cluster]) {
			people, copies = append(people, int32(i)), append(copies, draw)
		}
	}
	return e.refit(ctx, people, copies)
}

// refit gives the parameters for some people, or nil. copies says which draw of its cluster each is from.
func (e *estimates) refit(ctx context.Context, people, copies []int32) ([]float64, error) {
	a := e.analysis
	follow, draws := a.regression.Pick(people), int(slices.Max(copies))+1
	if !slices.Contains(follow.Event, true) {
		return nil, nil
	}
	apart := func(numbers []int32, count int) []int32 {
		for i := range numbers {
			numbers[i] += copies[i] * int32(count)
		}
		return numbers
	}
	if a.strata != nil && nested(a.strata.Of, a.strata.Len(), a.clusters) { // each copy has strata of its own
		follow.Stratum, follow.Strata = apart(follow.Stratum, follow.Strata), follow.Strata*draws
	}
	terms := make([]penalised.Term, len(e.effects))
	for t, term := range e.effects {
		nodes := frame.Pick(term.Node, people)
		switch graph := term.Graph.(type) {
		case pedigree.Graph:
			terms[t].Graph, terms[t].Node = graph.Repeat(draws).Prune(apart(nodes, graph.Len()))
		case *relationship.Matrix:
			terms[t].Graph, terms[t].Node = graph.Resample(nodes, copies)
		}
	}
	values, _, err := e.fitAgain(ctx, a.regression.Subset(follow, people), terms, e.beta)
	if values == nil {
		return nil, err
	}
	return e.unscaled(values[:len(e.beta)], values[len(e.beta):]), nil
}

// fitAgain fits the same random effects to another regression, from near the maximum.
// It gives β and then the variances, with the log-likelihood, or nil and NaN if the search fails.
func (e *estimates) fitAgain(
	ctx context.Context, r *coxph.Regression, effects []penalised.Term, start []float64,
) ([]float64, float64, error) {
	fail := func(err error) ([]float64, float64, error) {
		if errors.As(err, new(*coxph.UnidentifiedError)) || errors.Is(err, penalised.ErrStuck) {
			err = nil
		}
		return nil, math.NaN(), err
	}
	plain, err := r.Maximise(ctx, start, func() {})
	if err != nil || !plain.Converged {
		return fail(err)
	}
	if len(effects) == 0 {
		return append([]float64{}, plain.Beta...), plain.Point.LogLik, nil
	}
	method, solver, err := e.newIntegrator(ctx, r, effects, start)
	if err != nil {
		return fail(err)
	}
	m, err := penalised.NewSearch(solver, method).Maximise(ctx, e.variances, e.estimated)
	if err != nil || !m.Converged {
		return fail(err)
	}
	return append(solver.Beta(), m.Variances...), m.LogLik, nil
}
