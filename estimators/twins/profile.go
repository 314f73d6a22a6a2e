package twins

import (
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// profileSums gives the sum of two shares its profile interval, and so the share E.
func (a *analysis) profileSums(r *report.Findings, f *fitted) error {
	if len(f.shares) < 2 || a.job.Spec.Intervals != "profile" || !f.Converged || fixes(a.job.Spec, "share.") {
		return nil
	}
	total := func(x []float64) float64 { return f.shares.Sum("ACD", x) }
	sum := f.Restate("", "", inference.Identity, total)
	ends, err := f.ProfileFigure(a.ctx, total, min(sum.SE.Or(0.05), 0.2), f.Z()) // on an edge there is no error to go by
	if err != nil {
		return err
	}
	share := func(x float64) float64 { // an edge is reached only up to rounding, and the last step to an end may pass it
		switch {
		case x < 1e-7:
			return 0
		case x > 1-1e-7:
			return 1
		}
		return x
	}
	sum.SetInterval(result.Profile, result.Of(share(ends[0].X)), result.Of(share(ends[1].X)))
	sum.Boundary = share(sum.Estimate.Value) == 0 || share(sum.Estimate.Value) == 1
	for i, d := range r.Derived {
		if d.Name == "share.E" {
			r.Derived[i] = inference.Follow(d, sum, func(value float64) float64 { return 1 - value })
		} else if d.Name == "correlation.MZ" || (d.Name == "heritability" && f.genetic == "ADE") {
			r.Derived[i] = inference.Follow(d, sum, func(value float64) float64 { return value })
		}
	}
	return nil
}
