package likelihood

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Options steers a search.
type Options struct {
	// Fixed holds parameters at values on the reported scale. An unknown name is refused.
	Fixed map[string]float64
	// InDoubt, if set, says whether the spare starts are needed, given the ends of the searches so far.
	InDoubt func(ends []*Fit) bool
	// Progress, if set, is told the count of evaluations under Stage.
	Progress func(stage string, done, total int)
	Stage    string

	// rough ends a search where its log-likelihood is good enough for a test, or its estimates for a start.
	rough bool
}

// Fit is the end of a search.
type Fit struct {
	// Maximum has no covariance until [Fit.Verify] has run.
	inference.Maximum
	Problem *Problem

	space *space
	point *maximise.Point
	// remainder is set once a large fit has been profiled, or had a score test.
	remainder *remainder
	progress  func(stage string, done, total int)
}

// tolerance is the gain in log-likelihood at which a search ends: some 1e-4 standard errors from the top.
// A rough one serves only large data, where each step is dear.
const tolerance, roughTolerance = 1e-8, 1e-3

// climb searches from one start, under one weight a cluster. A cluster of weight 0 is skipped.
func climb(ctx context.Context, p *Problem, o Options, start Start, weights []float64) (*Fit, error) {
	space, err := newSpace(p, o.Fixed)
	if err != nil {
		return nil, err
	}
	f := &Fit{Maximum: inference.NewMaximum(p.Parameters, o.Fixed, p.Clusters), Problem: p, space: space, progress: o.Progress}
	f.Pseudo, f.Weighted = p.Pseudo, p.Weights != nil
	f.Basis, f.Keys = p.Basis, p.Keys
	for _, w := range p.Weights {
		if w > 0 && w < cmp.Or(f.LeastWeight, 1) {
			f.LeastWeight = w
		}
	}
	if f.progress == nil {
		f.progress = func(string, int, int) {}
	}
	settings := maximise.Settings{Tolerance: tolerance}
	if o.rough {
		settings.Tolerance = roughTolerance
	}
	if from := start.From; from != nil && from.Problem == p && from.Converged &&
		start.Set == nil && slices.Equal(from.space.fixed, space.fixed) {
		settings.Curvature = from.point.Curvature
	}
	return f, f.search(f.counted(ctx, weights, o.Stage), space.toSearch(start.values(p)), settings)
}

// counted gives a sum that reports its evaluations.
func (f *Fit) counted(ctx context.Context, weights []float64, stage string) *summer {
	sum, evaluations := f.Problem.summer(ctx, weights), 0
	sum.tick = func() {
		evaluations++
		f.progress(stage, evaluations, 0)
	}
	return sum
}

func (f *Fit) search(sum *summer, u []float64, settings maximise.Settings) (err error) {
	if f.point, err = maximise.Run(sum.ctx, f.space.problem(sum), u, settings); err != nil {
		return err
	}
	if f.point.Status == maximise.Infeasible && slices.Contains(f.space.fixed, true) {
		return refuse.Field("bad-value", "fixed", `the values in "fixed" break the constraints `+
			`between the model's parameters, whatever the others are. Change or free one.`)
	}
	f.X, _ = f.space.fromSearch(f.point.X)
	f.LogLik, f.Converged, f.Failure = f.point.Value*f.space.unit, f.point.Status == maximise.Converged, f.point.Status.String()
	if f.Converged {
		f.Failure = "it ended at a point that is not a maximum" // should a later check fail
	}
	return sum.err
}

// Verify checks the end of the search against the Hessian, goes on if that
// shows more to gain, and sets the model's covariance. [Fit.Report] does it too.
func (f *Fit) Verify(ctx context.Context) error {
	if f.Undetermined != nil {
		return nil
	}
	return f.verifyFrom(ctx, f.point.X)
}

func (f *Fit) verifyFrom(ctx context.Context, u []float64) error {
	settings := maximise.Settings{Tolerance: tolerance, Curvature: f.point.Curvature, Verify: true}
	if err := f.search(f.counted(ctx, f.Problem.Weights, "Standard errors"), u, settings); err != nil {
		return err
	}
	isMaximum := f.invert(ctx)
	f.Converged = f.Converged && isMaximum
	if !f.Converged {
		f.Covariance = nil
	}
	return nil
}

// Report verifies the fit, and gives its [inference.Maximum.Report].
func (f *Fit) Report(ctx context.Context, job *fitting.Job) (*report.Findings, error) {
	f.progress = job.Progress
	if err := f.Verify(ctx); err != nil {
		return nil, err
	}
	return f.Maximum.Report(ctx, job, f)
}

// Refit implements [inference.Likelihood].
func (f *Fit) Refit(ctx context.Context, weights []float64, precise bool) ([]float64, error) {
	for c, w := range f.Problem.Weights {
		weights[c] *= w
	}
	settings := maximise.Settings{Tolerance: tolerance, Curvature: f.point.Curvature}
	if precise {
		settings.Tolerance /= 1e4
	}
	refit := &Fit{Problem: f.Problem, space: f.space}
	if err := refit.search(f.Problem.summer(ctx, weights), f.point.X, settings); err != nil || !refit.Converged {
		return nil, err
	}
	return refit.X, nil
}

// Held implements [inference.Likelihood].
func (f *Fit) Held(ctx context.Context, coefficients map[string]float64) (float64, error) {
	held, err := f.Holding(ctx, coefficients, "Testing the covariates", Start{From: f}, Start{Spare: true})
	if err != nil || !held.Converged {
		return math.NaN(), err
	}
	return held.LogLik, nil
}

// Known keeps the fixed values that a problem has parameters for, and adds more.
// It serves the simpler and the alternative fits of an analysis.
func Known(p *Problem, fixed, more map[string]float64) map[string]float64 {
	known := map[string]float64{}
	maps.Copy(known, fixed)
	maps.Copy(known, more)
	maps.DeleteFunc(known, func(name string, _ float64) bool { return inference.Index(p.Parameters, name) < 0 })
	return known
}
