package likelihood

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/maximise"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// Options steers one search.
type Options struct {
	// Fixed holds parameters at values on the reported scale. An unknown name is refused.
	Fixed map[string]float64
	// From is a related fit to start from. Parameters that it lacks take their own Start.
	From *Fit
	// Start overrides starting values by name, on the scale that the likelihood is given.
	Start map[string]float64
	// Weights replaces the problem's, as for a subsample. A cluster of weight 0 is skipped.
	Weights []float64
	// Progress, if set, is told the count of evaluations under Stage.
	Progress func(stage string, done, total int)
	Stage    string
}

// Fit is the end of a search.
type Fit struct {
	// Estimates has no covariance until [Fit.Report] has run.
	Estimates
	Problem   *Problem
	LogLik    float64
	Converged bool

	space *space
	point *maximise.Point
	// undetermined marks the parameters along which the likelihood is flat.
	undetermined []bool
}

// tolerance is the gain in log-likelihood at which a search ends: some 1e-4 standard errors from the top.
const tolerance = 1e-8

// Maximise searches for the maximum. A search that fails is no error: the fit
// has not converged, and its LogLik is −∞ if the start had no likelihood.
func Maximise(ctx context.Context, p *Problem, o Options) (*Fit, error) {
	space, err := newSpace(p, o.Fixed)
	if err != nil {
		return nil, err
	}
	f := &Fit{Problem: p, space: space}
	start := make([]float64, len(p.Parameters))
	for i, q := range p.Parameters {
		f.Names, start[i] = append(f.Names, q.Name), q.Start
		if o.From != nil {
			if j := slices.Index(o.From.Names, q.Name); j >= 0 {
				start[i] = o.From.X[j]
			}
		}
		if value, ok := o.Start[q.Name]; ok {
			start[i] = value
		}
	}
	settings := maximise.Settings{Tolerance: tolerance}
	if o.From != nil && o.From.Problem == p && o.From.Converged && len(o.Start) == 0 && slices.Equal(o.From.space.fixed, space.fixed) {
		settings.Curvature = o.From.point.Curvature
	}
	weights := p.Weights
	if o.Weights != nil {
		weights = o.Weights
	}
	sum := p.summer(ctx, weights)
	if o.Progress != nil {
		sum.tick = counter(o.Progress, o.Stage)
	}
	return f, f.search(sum, space.toSearch(start), settings)
}

func counter(progress func(stage string, done, total int), stage string) func() {
	evaluations := 0
	return func() {
		evaluations++
		progress(stage, evaluations, 0)
	}
}

func (f *Fit) search(sum *summer, u []float64, settings maximise.Settings) (err error) {
	if f.point, err = maximise.Run(sum.ctx, f.space.problem(sum), u, settings); err != nil {
		return err
	}
	if f.point.Status == maximise.Infeasible && slices.Contains(f.space.fixed, true) {
		return refuse.Field("bad-value", "fixed", `the values in "fixed" break the constraints between the model's parameters, whatever the others are. Change or free one.`)
	}
	f.X, _ = f.space.fromSearch(f.point.X)
	f.LogLik, f.Converged = f.point.Value, f.point.Status == maximise.Converged
	return sum.err
}

// Best gives the fit of highest likelihood. Of fits that nearly tie it takes a
// converged one, and then the first. Nil ones are passed over.
func Best(fits ...*Fit) *Fit {
	var best *Fit
	score := func(f *Fit) float64 {
		if f.Converged {
			return f.LogLik + 1e-4
		}
		return f.LogLik
	}
	for _, f := range fits {
		if f != nil && (best == nil || score(f) > score(best)+1e-7) {
			best = f
		}
	}
	return best
}

// Free counts the parameters that were searched over.
func (f *Fit) Free() int {
	n := 0
	for _, fixed := range f.space.fixed {
		if !fixed {
			n++
		}
	}
	return n
}

// AIC is 2·(free parameters) − 2·LogLik, and NaN for a pseudo-likelihood.
func (f *Fit) AIC() float64 {
	if f.Problem.Pseudo {
		return math.NaN()
	}
	return 2*float64(f.Free()) - 2*f.LogLik
}

// Value gives a parameter on the reported scale, or NaN if the fit has none of that name.
func (f *Fit) Value(name string) float64 {
	i := f.Problem.Index(name)
	if i < 0 {
		return math.NaN()
	}
	return f.Problem.Parameters[i].reported(f.X[i])
}

// Known keeps the fixed values that a problem has parameters for, and adds more.
// It serves the simpler and the alternative fits of an analysis.
func Known(p *Problem, fixed, more map[string]float64) map[string]float64 {
	known := map[string]float64{}
	maps.Copy(known, fixed)
	maps.Copy(known, more)
	maps.DeleteFunc(known, func(name string, _ float64) bool { return p.Index(name) < 0 })
	return known
}
