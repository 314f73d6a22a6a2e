// Package nested fits the variants of a model, each from simpler ones, and tests them against each other.
// V is the model's description of a variant, and L says where a variant has its parameters.
package nested

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Model gives the likelihood of each variant, and its starting values.
type Model[V, L any] interface {
	Problem(v V) (L, *likelihood.Problem, error)
	// Plan may fit the simpler variants that it starts from.
	Plan(l L) (Plan, error)
}

// Plan says how to search a likelihood that may have several maxima.
type Plan struct {
	Starts []likelihood.Start
	// InDoubt is that of [likelihood.Options].
	InDoubt func(ends []*likelihood.Fit) bool
	// Guards are asked in turn about the best fit so far. Each may give a start at the maximum of a model that this
	// one contains. A fit below that is at a local maximum, and the search goes on from the start.
	Guards []func(f *likelihood.Fit) (likelihood.Start, error)
}

// Fit is a variant at its maximum.
type Fit[L any] struct {
	*likelihood.Fit
	Layout L
}

// Search fits the variants of one model to one job's data. Each holds those of the spec's fixed values that it has.
type Search[V, L any] struct {
	ctx   context.Context
	job   *fitting.Job
	model Model[V, L]
	fits  map[string]Fit[L]
}

// New starts with no fits.
func New[V, L any](ctx context.Context, job *fitting.Job, model Model[V, L]) *Search[V, L] {
	return &Search[V, L]{ctx, job, model, map[string]Fit[L]{}}
}

// Known gives a variant's fit if [Search.Fit] has made it, and otherwise nil.
func (s *Search[V, L]) Known(v V) *likelihood.Fit { return s.fits[fmt.Sprint(v)].Fit }

// Fit fits a variant once, by the model's own plan.
func (s *Search[V, L]) Fit(v V) (f Fit[L], err error) {
	key := fmt.Sprint(v)
	if known, ok := s.fits[key]; ok {
		return known, nil
	}
	if f, err = s.FitBy(v, s.model.Plan); err == nil {
		s.fits[key] = f
	}
	return f, err
}

// FitBy fits a variant by some other plan, and does not keep the fit.
func (s *Search[V, L]) FitBy(v V, planner func(L) (Plan, error)) (Fit[L], error) {
	l, p, err := s.model.Problem(v)
	if err != nil {
		return Fit[L]{}, err
	}
	plan, err := planner(l)
	if err != nil {
		return Fit[L]{}, err
	}
	f, err := likelihood.Maximise(s.ctx, p, likelihood.Options{
		Fixed: likelihood.Known(p, s.job.Spec.Fixed, nil), InDoubt: plan.InDoubt, Progress: s.job.Progress, Stage: "Fitting",
	}, plan.Starts...)
	for _, guard := range plan.Guards {
		var start likelihood.Start
		if err == nil {
			start, err = guard(f)
		}
		if err == nil && start.From != nil {
			f, err = f.AtLeast(s.ctx, start.From, start.Set)
		}
	}
	return Fit[L]{f, l}, err
}

// FitEach is [Search.FitBy] for several variants, on every core. The planner must not call [Search.Fit].
func (s *Search[V, L]) FitEach(stage string, variants []V, planner func(L) (Plan, error)) ([]Fit[L], error) {
	return s.each(stage, len(variants), func(i int) (Fit[L], error) { return s.FitBy(variants[i], planner) })
}

// GuardEach guards each of some fits by the best of those that its model contains.
// embed gives the values at which a larger model is the same as a simpler fit.
func (s *Search[V, L]) GuardEach(
	stage string, fits []Fit[L], contains func(full, simpler L) bool, embed func(simpler Fit[L]) likelihood.Setting,
) ([]Fit[L], error) {
	return s.each(stage, len(fits), func(i int) (Fit[L], error) {
		own, best := fits[i], fits[i]
		for _, f := range fits {
			if contains(own.Layout, f.Layout) && likelihood.Best(best.Fit, f.Fit) != best.Fit {
				best = f
			}
		}
		higher, err := own.AtLeast(s.ctx, best.Fit, embed(best))
		return Fit[L]{higher, own.Layout}, err
	})
}

func (s *Search[V, L]) each(stage string, n int, fit func(i int) (Fit[L], error)) ([]Fit[L], error) {
	fits := make([]Fit[L], n)
	var done atomic.Int64
	return fits, parallel.For(s.ctx, n, func(i int) (err error) {
		fits[i], err = fit(i)
		s.job.Progress(stage, int(done.Add(1)), n)
		return err
	})
}

// Test is a likelihood-ratio test, with what to say of either outcome.
type Test struct {
	Name, Label string
	// OnEdge says that the null model lies on the edge of the full one's range.
	OnEdge bool
	// Basis is set for a test that rests on only some of the null fit's people or events.
	Basis result.Basis
	// Rejected or Kept, if it has words, gets the p-value, and is said between Before and After.
	Rejected, Kept, Before, After say.Message
}

// Test adds a test of a null fit against a full one, which may be several fits to separate people. It is left out where a fit
// is nil, is not at the maximum of a true likelihood, or where the full model is no larger, or its search ended lower.
func (s *Search[V, L]) Test(r *report.Findings, t Test, null *likelihood.Fit, full ...*likelihood.Fit) {
	unusable := func(f *likelihood.Fit) bool { return f == nil || !f.Converged || f.Pseudo }
	if unusable(null) || slices.ContainsFunc(full, unusable) {
		return
	}
	logLik, df := 0.0, -null.Free()
	for _, f := range full {
		logLik += f.LogLik
		df += f.Free()
	}
	if df <= 0 || logLik < null.LogLik-1e-3 {
		return
	}
	test, outcome := inference.LikelihoodRatio(t.Name, t.Label, logLik, null.LogLik, df, t.OnEdge), t.Kept
	r.AddTest(cmp.Or(t.Basis, null.Basis), test)
	if test.P.Value < 1-fitting.Level(s.job.Spec) {
		outcome = t.Rejected
	}
	if !say.Empty(outcome) {
		r.Summary = append(r.Summary, say.Sentences(t.Before, say.Text("%s (%s).", outcome, say.P(test.P.Value)), t.After))
	}
}
