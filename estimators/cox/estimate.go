package cox

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// estimates is the fit of one set of random effects, which may be empty.
type estimates struct {
	*analysis
	// Maximum has the coefficients of the design, and then the variances.
	inference.Maximum
	effects []term
	// beta is for the regression's scaled covariates.
	beta, variances []float64
	// estimated lists the effects whose variances are not fixed.
	estimated []int
	// without is the greatest log-likelihood with each of those at 0, and withNone that with all at 0.
	without  []float64
	withNone float64
	point    *coxph.Point
	// These are nil with no random effect.
	integrator integrator
	solver     *penalised.Solver
	search     *penalised.Search
	best       *penalised.Maximum
	// drift is what the doubt in the variances adds to the covariance of beta, or nil.
	drift *mat.Dense
	// influence is kept by [estimates.plainInfluence].
	influence *mat.Dense
}

// fitPlain fits without random effects, which also finds the coefficients that no fit can estimate.
func (a *analysis) fitPlain(ctx context.Context) (err error) {
	a.plain, err = a.regression.Maximise(ctx, nil, a.ticker("Fitting the coefficients"))
	var unidentified *coxph.UnidentifiedError
	if errors.As(err, &unidentified) {
		names := a.freeNames(unidentified.Covariates)
		if unidentified.Infinite {
			return refuse.Column("infinite-coefficient", "covariates", names[0], `the coefficient of %s is infinite: `+
				`the likelihood rises without end, as when the reference level has no events, or a group has all of its `+
				`events first. Choose another reference, merge that group with another, leave the covariate out, `+
				`or hold it at a large value with "fixed".`, say.Quoted(say.Name, names, 12))
		}
		return refuse.Column("collinear", "covariates", names[0], "the effect of %s cannot be estimated: among the people "+
			"at risk at each event, within strata, it is constant or collinear. Leave a covariate out.", say.Quoted(say.Name, names, 12))
	}
	if err != nil {
		return err
	}
	return inference.CheckFinite(a.plain.Point.LogLik, a.job.Spec.Fixed)
}

// estimate fits with those random effects, and gives the errors and intervals that the spec asks for.
func (a *analysis) estimate(ctx context.Context, effects []term) (*estimates, *report.Findings, error) {
	parameters, fixed := a.parameters(effects), maps.Clone(a.job.Spec.Fixed)
	maps.DeleteFunc(fixed, func(name string, _ float64) bool { return inference.Index(parameters, name) < 0 })
	e := &estimates{
		analysis: a, Maximum: inference.NewMaximum(parameters, fixed, a.clusterCount),
		effects: effects, beta: a.plain.Beta, point: a.plain.Point,
	}
	e.LogLik, e.Converged, e.Failure = a.plain.Point.LogLik, a.plain.Converged, "it ran out of steps"
	e.Pseudo, e.Basis, e.Keys = a.cohort.Weight != nil, a.cohort.Basis(), a.keys
	if len(effects) > 0 {
		if err := e.searchVariances(ctx); err != nil {
			return nil, nil, explain(err)
		}
	}
	e.X = e.unscaled(e.beta, e.variances)
	if err := e.setCovariance(ctx); err != nil {
		return nil, nil, explain(err)
	}
	r, err := e.Report(ctx, a.job, e)
	if err != nil {
		return nil, nil, explain(err)
	}
	e.withholdFamilialError(r)
	return e, r, nil
}

// unscaled gives the values of all the parameters, from those of the regression.
func (e *estimates) unscaled(beta, variances []float64) []float64 {
	d := e.cohort.Design
	x := make([]float64, d.Width())
	for j := range x {
		x[j], _ = e.Parameters[j].Held(e.Fixed)
	}
	for k, j := range e.free {
		x[j] = beta[k] / d.SD[j]
	}
	return append(x, variances...)
}

func explain(err error) error {
	switch {
	case errors.Is(err, sparse.ErrTooLarge):
		return refuse.Field("too-large", "kinship", `the random effects are linked so densely that the fit would need over `+
			`%s numbers in memory. Keep fewer generations or fewer people with "where", `+
			`or leave out a crossed column of "shared".`, say.Whole(penalised.MaxEntries))
	case errors.Is(err, penalised.ErrStuck):
		return refuse.Field("not-converged", "fixed", `the random effects have no stable estimate in these data. `+
			`Fit fewer covariates or effects, or hold a variance at a smaller value with "fixed".`)
	}
	return err
}

func engineTerms(terms []term) (plain []penalised.Term) {
	for _, t := range terms {
		plain = append(plain, t.Term)
	}
	return plain
}

func (e *estimates) searchVariances(ctx context.Context) (err error) {
	e.job.Progress("Fitting the random effects", 0, 0)
	if e.integrator, e.solver, err = e.newIntegrator(ctx, e.regression, engineTerms(e.effects), e.beta); err != nil {
		return err
	}
	e.follow("Fitting the random effects", 14*len(e.effects)*len(e.effects))
	e.search = penalised.NewSearch(e.solver, e.integrator)
	start := make([]float64, len(e.effects))
	for t, effect := range e.effects {
		start[t] = e.Fixed[effect.name]
		if !e.isFixed(effect) {
			start[t] = e.search.Start(t) / float64(len(e.effects))
			e.estimated = append(e.estimated, t)
		}
	}
	// If a simpler fit is higher, the search was on a lesser peak, and goes on from that fit.
	for attempt := 0; start != nil && attempt < 3; attempt++ {
		if e.best, err = e.search.Maximise(ctx, start, e.estimated); err != nil {
			return err
		}
		if start, err = e.fitNulls(ctx); err != nil {
			return err
		}
	}
	e.variances, e.Converged = e.best.Variances, e.best.Converged && start == nil
	e.LogLik, err = e.integrator.LogLik(ctx, e.variances)
	e.beta, e.point = e.solver.Beta(), e.solver.Point
	return err
}

// fitNulls fits without each free variance, and without all. It gives the variances of such a fit that beats the best, or nil.
func (e *estimates) fitNulls(ctx context.Context) (higher []float64, err error) {
	search, best := e.search, e.best
	highest := best.LogLik + 1e-4
	fitWithout := func(dropped ...int) (loglik float64) {
		start := slices.Clone(best.Variances)
		for _, t := range dropped {
			start[t] = 0
		}
		m := &penalised.Maximum{Variances: start, LogLik: e.plain.Point.LogLik}
		others := slices.DeleteFunc(slices.Clone(e.estimated), func(t int) bool { return slices.Contains(dropped, t) })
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
	e.without = make([]float64, len(e.effects))
	for _, t := range e.estimated {
		e.without[t] = fitWithout(t)
	}
	e.withNone = fitWithout(e.estimated...)
	return higher, err
}
