package likelihood

import (
	"context"
	"sync/atomic"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Verify checks the end of the search against the Hessian, goes on if that
// shows more to gain, and sets the model's covariance. [Fit.Report] does it too.
func (f *Fit) Verify(ctx context.Context, progress func(stage string, done, total int)) error {
	if f.undetermined != nil {
		return nil
	}
	return f.verifyFrom(ctx, f.point.X, progress)
}

func (f *Fit) verifyFrom(ctx context.Context, u []float64, progress func(stage string, done, total int)) error {
	sum := f.Problem.summer(ctx, f.Problem.Weights)
	if progress != nil {
		sum.tick = counter(progress, "Standard errors")
	}
	if err := f.search(sum, u, maximise.Settings{Tolerance: tolerance, Curvature: f.point.Curvature, Verify: true}); err != nil {
		return err
	}
	if f.Converged = f.invert() && f.Converged; !f.Converged {
		f.Covariance = nil
	}
	return nil
}

// profiles gives the lower and upper end for each free frailty parameter. If
// a profile climbs above the fit, the fit moves there and they start again.
func (f *Fit) profiles(ctx context.Context, job *fitting.Job) (map[int][]end, error) {
	var which []int
	for j, p := range f.Problem.Parameters {
		if p.Kind == Frailty && !f.space.fixed[j] {
			which = append(which, j)
		}
	}
	byParameter := map[int][]end{}
	for attempt := 0; f.Converged; attempt++ {
		ends := make([]end, 2*len(which))
		var done atomic.Int64
		job.Progress("Profile intervals", 0, len(ends))
		err := parallel.For(ctx, len(ends), func(k int) (err error) {
			ends[k], err = f.profile(ctx, which[k/2], float64(k%2*2-1), inference.Z(f.Level))
			job.Progress("Profile intervals", int(done.Add(1)), len(ends))
			return err
		})
		if err != nil {
			return nil, err
		}
		var highest *maximise.Point
		for k, e := range ends {
			byParameter[which[k/2]] = ends[k/2*2 : k/2*2+2]
			if e.higher != nil && (highest == nil || e.higher.Value > highest.Value) {
				highest = e.higher
			}
		}
		if highest == nil || attempt == 4 {
			f.Converged = highest == nil
			break
		}
		if err := f.verifyFrom(ctx, highest.X, job.Progress); err != nil {
			return nil, err
		}
	}
	return byParameter, nil
}

// fewClusters is the count below which errors from the spread between clusters run small.
const fewClusters = 20

// CheckClusters refuses errors by cluster where there is only one, and warns where there are few.
func CheckClusters(job *fitting.Job, clusters int) error {
	kind := job.Spec.StandardErrors
	if clusters < 2 {
		return refuse.Field("one-cluster", "standard_errors", `%s standard errors compare clusters, and the data have only one. Check the cluster column, or set "standard_errors" to "model".`, kind)
	}
	if clusters < fewClusters {
		report.Warn(job.Result, "few-clusters", "With only %s, %s standard errors tend to be too small.", words.Plural(clusters, "cluster", "clusters"), kind)
	}
	return nil
}

// estimateErrors replaces the model's covariance with the kind that the spec
// asks for. It gives the refits, if that took any.
func (f *Fit) estimateErrors(ctx context.Context, job *fitting.Job) (*Replicates, error) {
	kind := job.Spec.StandardErrors
	if kind == "model" || kind == "" {
		if f.Problem.Weights == nil {
			return nil, nil
		}
		// Moger's A⁻¹ + A⁻¹BA⁻¹, with B = Σ (1 − p)/p²·ssᵀ.
		sampling, err := f.sandwich(ctx, func(w float64) float64 { return w * (w - 1) })
		f.Covariance.AddSym(f.Covariance, sampling)
		return nil, err
	}
	if err := CheckClusters(job, f.Problem.Clusters); err != nil {
		return nil, err
	}
	if kind == "robust" {
		var err error
		f.Covariance, err = f.sandwich(ctx, func(w float64) float64 { return w * w })
		return nil, err
	}
	replicates, err := Resample(ctx, job, f.Problem.Clusters, func(weights []float64) ([]float64, error) {
		for c, w := range f.Problem.Weights {
			weights[c] *= w
		}
		settings := maximise.Settings{Tolerance: tolerance, Curvature: f.point.Curvature}
		if kind == "jackknife" { // its variance multiplies the refits' errors by the number of clusters
			settings.Tolerance /= 1e4
		}
		refit := &Fit{Problem: f.Problem, space: f.space}
		if err := refit.search(f.Problem.summer(ctx, weights), f.point.X, settings); err != nil || !refit.Converged {
			return nil, err
		}
		return refit.X, nil
	})
	if err != nil {
		return nil, err
	}
	if f.Covariance = replicates.Covariance(); f.Covariance == nil {
		return nil, nil
	}
	return replicates, nil
}
