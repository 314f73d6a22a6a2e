package likelihood

import (
	"context"
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Report gives the fit the standard errors and intervals that the job's spec
// asks for, and writes the likelihood, the estimates, their covariance and any
// warnings into the result. It may move the fit to a higher likelihood, so
// read X and LogLik afterwards. A fit that did not converge gets no errors.
func (f *Fit) Report(ctx context.Context, job *fitting.Job) error {
	f.Level = fitting.Level(job.Spec)
	if err := f.Verify(ctx, job.Progress); err != nil {
		return err
	}
	if f.point.Status == maximise.NotFinite && len(job.Spec.Fixed) > 0 {
		return refuse.Field("bad-value", "fixed", `the data have no finite likelihood at the values in "fixed". Check them, and the unit of time.`)
	}
	var (
		ends       map[int][]end
		replicates *Replicates
		err        error
	)
	if job.Spec.Intervals == "profile" {
		if ends, err = f.profiles(ctx, job); err != nil {
			return err
		}
	}
	if !f.Converged {
		f.Covariance, ends = nil, nil
	} else if f.Free() > 0 {
		if replicates, err = f.estimateErrors(ctx, job); err != nil {
			return err
		}
	}
	r := job.Result
	r.Converged, r.LogLik, r.AIC = f.Converged, result.Of(f.LogLik), result.Of(f.AIC())
	for i, p := range f.Problem.Parameters {
		e := f.estimate(i)
		if replicates != nil && e.SE.Valid && p.Log {
			natural := replicates.mapped(func(k int, x float64) float64 { return f.Problem.Parameters[k].reported(x) })
			e.SE = result.Of(math.Sqrt(natural.Covariance().At(i, i)))
		}
		if pair, ok := ends[i]; ok {
			e.Lower, e.Upper = result.Of(p.reported(pair[0].x)), result.Of(p.reported(pair[1].x))
			if pair[0].failed || pair[1].failed {
				report.Warn(r, "profile-failed", "The profile likelihood of %q could not be followed to an end of its interval, so that end is missing.", p.Name)
			}
		} else if replicates != nil && job.Spec.StandardErrors == "bootstrap" && p.Kind == Frailty && !e.Fixed {
			lower, upper := replicates.Percentiles(i, f.Level)
			e.Lower, e.Upper = result.Of(p.reported(lower)), result.Of(p.reported(upper))
		}
		if p.Kind == Coefficient {
			r.Coefficients = append(r.Coefficients, e)
		} else {
			r.Parameters = append(r.Parameters, e)
		}
	}
	f.warn(r)
	r.Covariance = f.stored()
	return nil
}

// Estimate gives a parameter with the model's Wald interval, after [Fit.Verify].
// It serves the fits of a comparison, which are not reported.
func (f *Fit) Estimate(name string, level float64) (result.Estimate, bool) {
	i := f.Problem.Index(name)
	if i < 0 {
		return result.Estimate{}, false
	}
	f.Level = level
	return f.estimate(i), true
}

func (f *Fit) estimate(i int) result.Estimate {
	p, x := &f.Problem.Parameters[i], f.X[i]
	lo, hi := p.bounds()
	e := result.Estimate{Name: p.Name, Label: p.Label, Estimate: result.Of(p.reported(x)), Fixed: f.space.fixed[i]}
	e.Boundary = !e.Fixed && (x <= lo || x >= hi)
	if e.Fixed && p.Log { // exp(log(x)) is not always x
		e.Estimate = result.Of(f.space.asked[i])
	}
	if !e.Fixed && p.unwritable(x) {
		e.Estimate = result.Figure{}
		return e
	}
	if e.Fixed || e.Boundary || f.Covariance == nil || f.undetermined[i] || f.Covariance.At(i, i) == 0 {
		return e
	}
	se := math.Sqrt(f.Covariance.At(i, i))
	if p.Kind == Coefficient {
		wald := inference.Wald(p.Name, x, se, f.Level)
		wald.Label = p.Label
		return wald
	}
	lower, upper := p.link().interval(x, se, f.Level)
	// A log or logit interval never holds an edge, even one that the data allow.
	if from, to := Identity.interval(x, se, f.Level); p.link() == Identity || (from <= lo && !p.Range.LimitMin) || (to >= hi && !p.Range.LimitMax) {
		lower, upper = max(from, lo), min(to, hi)
	}
	if e.SE, e.Lower, e.Upper = result.Of(se), result.Of(p.reported(lower)), result.Of(p.reported(upper)); p.Log {
		e.SE = result.Of(se * math.Exp(x))
	}
	return e
}

func (f *Fit) stored() *result.Covariance {
	if f.Covariance == nil {
		return nil
	}
	c := &result.Covariance{Names: []string{}, Log: []bool{}, Matrix: [][]float64{}}
	for i, p := range f.Problem.Parameters {
		if f.space.fixed[i] {
			continue
		}
		var row []float64
		for j, fixed := range f.space.fixed {
			if value := f.Covariance.At(i, j); math.IsNaN(value) || math.IsInf(value, 0) {
				return nil
			} else if !fixed {
				row = append(row, value)
			}
		}
		if p.unwritable(f.X[i]) {
			if c.Logarithms == nil {
				c.Logarithms = map[string]float64{}
			}
			c.Logarithms[p.Name] = f.X[i]
		}
		c.Names, c.Log, c.Matrix = append(c.Names, p.Name), append(c.Log, p.Log), append(c.Matrix, row)
	}
	return c
}

// Methods describes the standard errors and intervals, as a sentence of a methods paragraph.
func (f *Fit) Methods(job *fitting.Job) string {
	text := map[string]string{
		"model": "Standard errors are from the observed information", "robust": "Standard errors are robust (sandwich) ones by cluster",
		"jackknife": "Standard errors are from the jackknife by cluster", "bootstrap": "Standard errors are from a bootstrap of whole clusters",
	}[job.Spec.StandardErrors]
	if job.Spec.StandardErrors == "bootstrap" {
		text += " with " + words.Plural(*job.Spec.Replicates, "replicate", "replicates")
	} else if job.Spec.StandardErrors == "model" && f.Problem.Weights != nil {
		text = "Standard errors are from the case-cohort sandwich estimator"
	}
	for _, p := range f.Problem.Parameters {
		if p.Kind == Frailty && job.Spec.Intervals == "profile" {
			return text + ", and intervals for the frailty parameters from the profile likelihood."
		}
	}
	return text + "."
}
