package cox

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/propagation"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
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
	if !propagates(a.job.Spec) {
		solver, err := penalised.NewSolver(ctx, r, effects, beta)
		return solver, solver, err
	}
	sites, err := propagation.NewSolver(ctx, r, effects, beta)
	if err != nil {
		return nil, nil, err
	}
	return sites, sites.Means(), nil
}

// checkStrata refuses expectation propagation in many small strata. The adjustment for a stratum's baseline errs by about
// 1/(12·events), as Stirling's formula does. With 2,000 strata of 3.5 events, that took a variance of 1 to 3.8.
func (a *analysis) checkStrata() error {
	const few = 10
	if a.strata == nil || !propagates(a.job.Spec) {
		return nil
	}
	var small, inSmall int
	for s := range a.strata.Len() {
		if events := a.cohort.EventsIn(a.strata.Rows(s)); events > 0 && events < few {
			small, inSmall = small+1, inSmall+events
		}
	}
	if small < few || 4*inSmall < a.cohort.Events {
		return nil
	}
	return refuse.Field("small-strata", "integration", `"integration" cannot be "ep" here: %s strata of %q have under %d events each, `+
		`and it would overstate the variances. Merge strata, move the column from "strata" to "shared", or use "laplace".`,
		say.Count(small), say.Name(a.job.Spec.Columns["strata"]), few)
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

// warnOfLaplace is for a result in which a variance was estimated, in its own fit or in a comparison.
func (a *analysis) warnOfLaplace(r *report.Findings) {
	const code = "laplace-bias"
	if propagates(a.job.Spec) || slices.ContainsFunc(r.Warnings, func(w result.Warning) bool { return w.Code == code }) {
		return
	}
	r.Warn(code, "The random effects were integrated out by Laplace's approximation, which is biased. It makes variances too small and "+
		"pulls hazard ratios towards 1, most of all for a kinship effect and where a family has few events. It can also invent a "+
		`family effect, with a small p and the lowest AIC, where there are only genes. To avoid that, set "integration" to "ep".`)
}

// integration names the method.
func integration(s spec.Spec) say.Message {
	if propagates(s) {
		return say.Text("expectation propagation")
	}
	return say.Text("Laplace's approximation")
}

func (e *estimates) integrationMethod() say.Message {
	text := say.Text("The partial likelihood was integrated over the effects by Laplace's approximation, which biases variances downward.")
	if propagates(e.job.Spec) {
		text = say.Text("The likelihood was integrated over the effects by expectation propagation, with a correction for pairs of " +
			"close relatives and Cox and Reid's adjustment for the baseline hazard.")
	}
	if e.integrator.Incomplete() {
		say.Add(&text, " The pedigree is so entwined that the determinant came from an incomplete Cholesky factor.")
	}
	return text
}
