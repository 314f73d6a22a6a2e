package cox

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

func (a *analysis) estimateErrors(ctx context.Context, e *estimates) (err error) {
	kind, p := a.job.Spec.StandardErrors, len(e.beta)
	if (kind == "jackknife" || kind == "bootstrap") && p+len(e.free) > 0 {
		return a.resample(ctx, e)
	}
	if p == 0 {
		return nil
	}
	a.job.Progress("Standard errors", 0, 0)
	// For robust errors, each cluster's summed influence on each coefficient.
	var sums *mat.Dense
	var add func(j int, influence []float64)
	if kind == "robust" {
		sums = mat.NewDense(p, a.clusterCount, nil)
		add = func(j int, influence []float64) {
			row := sums.RawRowView(j)
			for i, cluster := range a.clusters {
				row[cluster] += influence[i]
			}
		}
	}
	covariance := a.plain.Covariance
	if e.solver != nil {
		if covariance, err = e.solver.Covariance(ctx, add); err != nil {
			return err
		}
	} else if add != nil {
		influence := make([]float64, a.cohort.Len())
		for j := range p {
			a.regression.Multiply(influence, mat.Col(nil, j, covariance))
			e.point.ScoreResiduals(influence)
			add(j, influence)
		}
	}
	if sums != nil {
		covariance = &mat.SymDense{}
		covariance.SymOuterK(1, sums)
	}
	e.covariance.CopySym(covariance)
	return nil
}

func (a *analysis) resample(ctx context.Context, e *estimates) (err error) {
	// A cluster that is drawn twice is two clusters, with strata of their own if strata lie within clusters.
	ownStrata := a.strata != nil && nested(a.strata.Of, a.strata.Len(), a.clusters)
	e.replicates, err = likelihood.Resample(ctx, a.job, a.clusterCount, func(weights []float64) ([]float64, error) {
		var people, copies []int32
		for i, cluster := range a.clusters {
			for draw := range int32(weights[cluster]) {
				people, copies = append(people, int32(i)), append(copies, draw)
			}
		}
		values, err := a.refit(ctx, e, people, copies, ownStrata)
		var unidentified *coxph.UnidentifiedError
		if errors.As(err, &unidentified) || errors.Is(err, penalised.ErrStuck) {
			return nil, nil
		}
		return values, err
	})
	if err != nil {
		return err
	}
	if e.covariance.Zero(); e.replicates.Covariance() == nil {
		e.replicates = nil
		return nil
	}
	e.covariance.CopySym(e.replicates.Covariance())
	return nil
}

// refit gives beta and the variances for some people, or nil. copies says which draw of its cluster each is from.
func (a *analysis) refit(ctx context.Context, e *estimates, people, copies []int32, ownStrata bool) ([]float64, error) {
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
	if ownStrata {
		follow.Stratum, follow.Strata = apart(follow.Stratum, follow.Strata), follow.Strata*draws
	}
	r := a.regression.Subset(follow, people)
	plain, err := r.Maximise(ctx, a.plain.Beta, func() {})
	if err != nil || !plain.Converged {
		return nil, err
	}
	if len(e.terms) == 0 {
		return plain.Beta, nil
	}
	terms := make([]penalised.Term, len(e.terms))
	for t, term := range e.terms {
		terms[t].Graph, terms[t].Node = term.Graph.Repeat(draws).Prune(apart(coxph.Pick(term.Node, people), term.Graph.Len()))
	}
	solver, err := penalised.NewSolver(ctx, r, terms, e.beta)
	if err != nil {
		return nil, err
	}
	m, err := penalised.NewSearch(solver).Maximise(ctx, e.variances, e.free)
	if err != nil || !m.Converged {
		return nil, err
	}
	return append(solver.Beta(), m.Variances...), nil
}
