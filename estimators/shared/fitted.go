package shared

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// fitted is a model with its estimates, whether just fitted or read from a result.
type fitted struct {
	form
	*likelihood.Estimates
	coefficients, strata int
	// steps is set for a nonparametric baseline.
	steps steps
}

// at gives the model's probabilities at x, and the clock that turns a time into the model's.
func (f *fitted) at(x []float64) (*levy.Oracle, func(stratum int, t float64) float64) {
	o := f.model(f.coefficients).Oracle(x)
	if f.steps == nil {
		return o, func(_ int, t float64) float64 { return t }
	}
	return o, f.steps.clock(x, f.coefficients+f.family.Len(), f.strata)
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

// open rebuilds a fitted model from its result. The calculator's last field is the stratum, if there are strata.
func open(r *result.Result) (f *fitted, strata []string, err error) {
	damaged := refuse.Field("damaged-result", "result", "the result lacks a part of its baseline. Fit the model again.")
	covariates, strata := r.Calculator.Fields, []string{""}
	if last := len(covariates) - 1; r.Spec.Columns["strata"] != "" {
		if last < 0 || len(covariates[last].Levels) == 0 {
			return nil, nil, damaged
		}
		covariates, strata = covariates[:last], covariates[last].Levels
	}
	f = &fitted{strata: len(strata)}
	if f.form, err = newForm(r.Spec.Frailty, r.Spec.Baseline, r.Spec.Breaks); err != nil || f.family < 0 {
		return nil, nil, damaged
	}
	var parameters []likelihood.Parameter
	for _, name := range frame.CoefficientNames(covariates) {
		parameters = append(parameters, likelihood.Parameter{Name: name})
	}
	f.coefficients, parameters = len(parameters), append(parameters, f.family.Parameters("frailty", "")...)
	for _, name := range strata {
		if f.baseline != nil {
			parameters = append(parameters, f.baseline.Names("baseline.", suffix(name))...)
		}
	}
	if f.Estimates, err = likelihood.Stored(r, parameters); err != nil {
		return nil, nil, err
	}
	if f.baseline == nil {
		f.steps = r.Calculator.State
		if f.Estimates = f.steps.extend(f.Estimates, f.coefficients, f.strata); f.Estimates == nil || f.steps == nil {
			return nil, nil, damaged
		}
	}
	return f, strata, nil
}

func predict(_ context.Context, fit *result.Result, q spec.Question, answer *result.Result) error {
	f, strata, err := open(fit)
	if err != nil {
		return err
	}
	var family []levy.Person
	for _, r := range append([]spec.Relative{{Age: q.Age, Covariates: q.Covariates}}, q.Relatives...) {
		x, err := frame.Encode(fit.Calculator.Fields, r.Covariates, "covariates")
		if err != nil {
			return err
		}
		stratum := table.Fold(string(r.Covariates[fit.Spec.Columns["strata"]]))
		family = append(family, levy.Person{
			Time: r.Age, Event: r.Event, X: f.centred(x[:f.coefficients]),
			Stratum: max(0, slices.IndexFunc(strata, func(name string) bool { return table.Fold(name) == stratum })),
		})
	}
	return risk.Answer(answer, risk.Event(fit.Spec), f.Estimates, q, func(x []float64, relatives []spec.Relative, ages []float64) []float64 {
		o, clock := f.at(x)
		people, times := slices.Clone(family[:1+len(relatives)]), make([]float64, len(ages))
		for i := range people {
			people[i].Time = clock(people[i].Stratum, people[i].Time)
		}
		for k, age := range ages {
			times[k] = clock(people[0].Stratum, age)
		}
		return o.Risks(people[0], people[1:], times)
	})
}
