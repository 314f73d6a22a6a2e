package shared

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// fitted is a model with its estimates, whether just fitted or read from a result.
type fitted struct {
	form
	*inference.Estimates
	coefficients, strata int
	// steps is set for a nonparametric baseline.
	steps steps
}

// at gives the model's distribution at x, and the clock that turns a time into the model's.
func (f *fitted) at(x []float64) (*levy.Distribution, levy.Clock) {
	return f.model(f.coefficients).Distribution(x), f.clock(x)
}

func (f *fitted) clock(x []float64) levy.Clock {
	if f.steps == nil {
		return levy.FromOrigin(0)
	}
	return f.steps.clock(x, f.coefficients+f.family.Len(), f.strata)
}

// centred gives covariates as the model takes them.
func (f *fitted) centred(x []float64) []float64 {
	if f.steps == nil {
		return x
	}
	return floats.SubTo(make([]float64, len(x)), x, f.steps["centre"])
}

// frailtyOne gives the parameters at which everyone has frailty 1.
func (f *fitted) frailtyOne() []float64 {
	x := slices.Clone(f.X)
	x[f.coefficients] = f.family.Absent()
	return x
}

// open rebuilds a fitted model from its result.
func open(q *fitting.Question) (f *fitted, err error) {
	s := q.Fit.Spec
	f = &fitted{coefficients: q.Terms.Width(), strata: len(q.Groups)}
	if f.form, err = newForm(s.Frailty, s.Baseline, s.Breaks); err != nil || f.family < 0 {
		return nil, refuse.Damaged("a known frailty and baseline")
	}
	if err := f.baseline.Load(q.Fit.Calculator.State); err != nil {
		return nil, err
	}
	parameters := append(inference.Named(q.Terms.Names...), f.family.Parameters("frailty", "")...)
	for _, name := range q.Groups {
		if f.baseline != nil {
			parameters = append(parameters, f.baseline.Names("baseline.", inference.Suffix(name))...)
		}
	}
	if f.Estimates, err = inference.Stored(q.Fit, parameters); err != nil || f.baseline != nil {
		return f, err
	}
	f.steps = q.Fit.Calculator.State
	f.Estimates = f.steps.extend(f.Estimates, f.coefficients, f.strata)
	if f.Estimates == nil || f.steps == nil {
		return nil, refuse.Damaged("a part of its baseline")
	}
	return f, nil
}

func predict(_ context.Context, q *fitting.Question) (*report.Findings, error) {
	f, err := open(q)
	if err != nil {
		return nil, err
	}
	var family []levy.Person
	for _, p := range q.People {
		family = append(family, levy.Person{Since: q.Onset, Time: p.Age, Event: p.Event, By: p.By, X: f.centred(p.X), Stratum: p.Group})
	}
	return levy.Answer(q, f.Estimates, family, f.at)
}
