package twins

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
)

// profileSums gives the sum of two shares its profile interval, and so the share E.
// It searches on the sum in place of the second share.
func (a *analysis) profileSums(r *report.Findings, f *fitted) error {
	sources, s := genetic.Sources(f.genetic), a.job.Spec
	if len(sources) < 2 || s.Intervals != "profile" || !f.Converged || fixes(s, "share.") {
		return nil
	}
	first, second := f.shares[sources[0]], f.shares[sources[1]]
	shares := func(x []float64) []float64 {
		x = slices.Clone(x)
		x[second] -= x[first]
		return x
	}
	p := &likelihood.Problem{Parameters: slices.Clone(f.parameters), Clusters: f.Problem.Clusters}
	for i := range p.Parameters {
		if i != second {
			p.Parameters[i].Kind = inference.Plain
		}
	}
	p.Constraints = func(x []float64) []float64 { return append(f.Problem.Constraints(shares(x))[1:], x[second]-x[first]) }
	p.At = func(x []float64) likelihood.Term {
		term := f.Problem.At(shares(x))
		return func(pair int, score []float64) float64 {
			before := score[second]
			value := term(pair, score)
			score[first] -= score[second] - before
			return value
		}
	}
	name := f.Names[second]
	again, err := likelihood.Maximise(a.ctx, p, likelihood.Options{Fixed: s.Fixed},
		likelihood.Start{From: f.Fit, Set: likelihood.Values(map[string]float64{name: f.X[first] + f.X[second]})})
	if err != nil {
		return err
	}
	s.StandardErrors = "model"
	profiled, err := again.Report(a.ctx, &fitting.Job{Spec: s, Progress: a.job.Progress})
	if err != nil || !again.Converged {
		return err
	}
	sum, _ := profiled.Find(name)
	for i, d := range r.Derived {
		if d.Name == "share.E" {
			r.Derived[i] = inference.Follow(d, sum, func(value float64) float64 { return 1 - value })
		} else if d.Name == "correlation.MZ" || (d.Name == "heritability" && f.genetic == "ADE") {
			r.Derived[i] = inference.Follow(d, sum, func(value float64) float64 { return value })
		}
	}
	return nil
}
