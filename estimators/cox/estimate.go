package cox

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// estimates is the fit of one set of terms, which may be empty.
type estimates struct {
	terms []term
	// beta is for the regression's scaled covariates.
	beta, variances []float64
	loglik          float64
	converged       bool
	// covariance is that of beta and then the variances, with 0 for what has none. It is nil if both are empty.
	covariance *mat.SymDense
	// limits holds each variance's profile interval, if asked for.
	limits [][2]float64
	// without is the greatest log-likelihood with each free variance at 0, and withNone that with all at 0.
	without    []float64
	withNone   float64
	free       []int
	point      *coxph.Point
	solver     *penalised.Solver
	replicates *likelihood.Replicates
}

// fitPlain fits without random effects, which also finds the coefficients that no fit can estimate.
func (a *analysis) fitPlain(ctx context.Context) (err error) {
	a.plain, err = a.regression.Maximise(ctx, nil, a.ticker("Fitting the coefficients"))
	var unidentified *coxph.UnidentifiedError
	if errors.As(err, &unidentified) {
		names := a.freeNames(unidentified.Covariates)
		if unidentified.Infinite {
			return refuse.Column("infinite-coefficient", "covariates", names[0], `the coefficient of %s is infinite: the likelihood rises without end, as when a group has no events, or has all of its events first. Merge that group with another, leave the covariate out, or hold it at a large value with "fixed".`, words.Quoted(names, 12))
		}
		return refuse.Column("collinear", "covariates", names[0], "the effect of %s cannot be estimated: among the people at risk at each event, within strata, it is constant or collinear. Leave a covariate out.", words.Quoted(names, 12))
	}
	if err == nil && math.IsInf(a.plain.Point.LogLik, 0) && len(a.job.Spec.Fixed) > 0 {
		return refuse.Field("bad-value", "fixed", `the data have no finite likelihood at the values in "fixed". Check them, and the covariates' units.`)
	}
	return err
}

// estimate fits with those random effects, and gives the errors and intervals that the spec asks for.
func (a *analysis) estimate(ctx context.Context, terms []term) (*estimates, error) {
	e := &estimates{terms: terms, beta: a.plain.Beta, loglik: a.plain.Point.LogLik, converged: a.plain.Converged, point: a.plain.Point}
	if size := len(e.beta) + len(terms); size > 0 {
		e.covariance = mat.NewSymDense(size, nil)
	}
	if len(terms) > 0 {
		if err := a.searchVariances(ctx, e); err != nil {
			return nil, explain(err)
		}
	}
	if !e.converged {
		return e, nil
	}
	return e, explain(a.estimateErrors(ctx, e))
}

func explain(err error) error {
	switch {
	case errors.Is(err, sparse.ErrTooLarge):
		return refuse.Field("too-large", "kinship", `the random effects are linked so densely that the fit would need over %s numbers in memory. Keep fewer generations or fewer people with "where", or leave out a crossed column of "shared".`, words.Count(penalised.MaxEntries))
	case errors.Is(err, penalised.ErrStuck):
		return refuse.Field("not-converged", "fixed", `the random effects have no stable estimate in these data. Fit fewer covariates or effects, or hold a variance at a smaller value with "fixed".`)
	}
	return err
}

func engineTerms(terms []term) (plain []penalised.Term) {
	for _, t := range terms {
		plain = append(plain, t.Term)
	}
	return plain
}

func (a *analysis) searchVariances(ctx context.Context, e *estimates) (err error) {
	a.job.Progress("Fitting the random effects", 0, 0)
	if e.solver, err = penalised.NewSolver(ctx, a.regression, engineTerms(e.terms), e.beta); err != nil {
		return err
	}
	a.follow(e.solver, "Fitting the random effects", 14*len(e.terms)*len(e.terms))
	search, start := penalised.NewSearch(e.solver), make([]float64, len(e.terms))
	for t, term := range e.terms {
		if start[t] = a.job.Spec.Fixed[term.name]; !a.isFixed(term) {
			start[t], e.free = search.Start(t)/float64(len(e.terms)), append(e.free, t)
		}
	}
	var best *penalised.Maximum
	// If a simpler fit is higher, the search was on a lesser peak, and goes on from that fit.
	for attempt := 0; start != nil && attempt < 3; attempt++ {
		if best, err = search.Maximise(ctx, start, e.free); err != nil {
			return err
		}
		if start, err = a.fitNulls(ctx, e, search, best); err != nil {
			return err
		}
	}
	e.variances, e.converged = best.Variances, best.Converged && start == nil
	if a.job.Spec.Intervals == "profile" && e.converged {
		a.follow(e.solver, "Profile intervals", 7*len(e.free)*len(e.free)*len(e.free))
		e.limits = make([][2]float64, len(e.terms))
		for _, t := range e.free {
			for end, sign := range []float64{-1, 1} {
				if e.limits[t][end], err = search.Limit(ctx, best, e.free, t, sign, inference.Z(fitting.Level(a.job.Spec)), e.without[t]); err != nil {
					return err
				}
			}
		}
	}
	if e.loglik, err = e.solver.LogLik(ctx, e.variances); err != nil {
		return err
	}
	e.beta, e.point = e.solver.Beta(), e.solver.Point
	for i, t := range best.Interior {
		for j, u := range best.Interior {
			if best.Covariance != nil {
				e.covariance.SetSym(len(e.beta)+t, len(e.beta)+u, best.Covariance.At(i, j))
			}
		}
	}
	return nil
}

// fitNulls fits without each free variance, and without all. It gives the variances of such a fit that beats the best, or nil.
func (a *analysis) fitNulls(ctx context.Context, e *estimates, search *penalised.Search, best *penalised.Maximum) (higher []float64, err error) {
	highest := best.LogLik + 1e-4
	fitWithout := func(dropped ...int) (loglik float64) {
		start := slices.Clone(best.Variances)
		for _, t := range dropped {
			start[t] = 0
		}
		m := &penalised.Maximum{Variances: start, LogLik: a.plain.Point.LogLik}
		others := slices.DeleteFunc(slices.Clone(e.free), func(t int) bool { return slices.Contains(dropped, t) })
		switch {
		case err != nil || slices.Equal(start, best.Variances):
			return best.LogLik
		case len(others) > 0 || slices.Max(start) > 0:
			if m, err = search.Maximise(ctx, start, others); err != nil {
				return math.NaN()
			}
		}
		if m.LogLik > highest {
			highest, higher = m.LogLik, m.Variances
		}
		return m.LogLik
	}
	e.without = make([]float64, len(e.terms))
	for _, t := range e.free {
		e.without[t] = fitWithout(t)
	}
	e.withNone = fitWithout(e.free...)
	return higher, err
}
