package cox

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/propagation"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// integrationOption has no declared default, since that depends on whether there is a random effect.
func integrationOption() spec.Option {
	return spec.Option{Key: "integration", Label: "Integration of the random effects", Kind: spec.KindChoice, Advanced: true,
		Help: "Expectation propagation is nearly exact. Laplace's approximation, the default, is that of R's coxme. " +
			"It is quicker, but makes variances too small.",
		Choices: declare.Choices("ep", "Expectation propagation", "laplace", "Laplace's approximation")}
}

func propagates(s spec.Spec) bool { return s.Integration == "ep" }

// integrator is an approximation to the likelihood with the random effects integrated out.
type integrator interface {
	penalised.Integrator
	// Covariance gives that of the coefficients for known variances, and shows visit the rows' influence on each.
	Covariance(ctx context.Context, visit func(j int, influence []float64)) (*mat.SymDense, error)
	// Cost gives the multiplications that the factors take for one value of the likelihood.
	Cost() float64
	// Incomplete says that the ties between distant relatives are left out.
	Incomplete() bool
}

// newIntegrator gives the spec's integrator, and the solver that holds its effects and coefficients.
func (a *analysis) newIntegrator(ctx context.Context, r *coxph.Regression, effects []penalised.Term, beta []float64) (
	integrator, *penalised.Solver, error,
) {
	solver, err := penalised.NewSolver(ctx, r, effects, beta)
	if err != nil || !propagates(a.job.Spec) {
		return solver, solver, err
	}
	sites, err := propagation.NewSolver(ctx, solver, effects)
	return sites, solver, err
}

// findDrift sets what the doubt in the variances, whose covariance is V, gives the coefficients.
// With J the slopes of β in the variances, their covariance gains J·V·Jᵀ, and that with the variances is J·V.
// Laplace's errors leave this out, as coxme's do.
func (e *estimates) findDrift(ctx context.Context) error {
	sites, propagated := e.integrator.(*propagation.Solver)
	if !propagated || e.best.Covariance == nil {
		return nil
	}
	slopes, err := sites.Drift(ctx, e.variances, e.best.Interior)
	if err != nil {
		return err
	}
	var cross mat.Dense
	cross.Mul(slopes, e.best.Covariance)
	e.drift = &mat.Dense{}
	e.drift.Mul(&cross, slopes.T())
	d := e.cohort.Design
	for k, j := range e.free {
		for a, t := range e.best.Interior {
			e.Covariance.SetSym(j, d.Width()+t, cross.At(k, a)/d.SD[j])
		}
	}
	return nil
}

func (e *estimates) warnOfIntegration(r *result.Result) {
	if len(e.estimated) > 0 && !propagates(e.job.Spec) {
		report.Warn(r, "laplace-bias", "The likelihood is Laplace's approximation, which is biased. It makes variances too small and "+
			"pulls hazard ratios towards 1, most of all for a kinship effect and where a family has few events. "+
			`To avoid that, set "integration" to "ep".`)
	}
}

func (e *estimates) integrationMethod() string {
	text := "The partial likelihood was integrated over the effects by Laplace's approximation, which biases variances downward."
	if propagates(e.job.Spec) {
		text = "The likelihood was integrated over the effects by expectation propagation, with a correction for pairs of " +
			"close relatives and Cox and Reid's adjustment for the baseline hazard."
	}
	if e.integrator.Incomplete() {
		text += " The pedigree is so entwined that the determinant came from an incomplete Cholesky factor."
	}
	return text
}
