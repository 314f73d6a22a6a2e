package multistate

import (
	"context"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// open rebuilds a fit from its result.
func open(fit *result.Result) (*layout, *likelihood.Estimates, error) {
	v := variant{fit.Spec.Illness, fit.Spec.Death}
	for t, name := range transitions {
		v[t].Genetic = genetic.Stored(fit, v[t].Genetic, name+".share.")
	}
	var coefficients []likelihood.Parameter
	for _, name := range frame.CoefficientNames(fit.Calculator.Fields) {
		coefficients = append(coefficients, likelihood.Parameter{Name: name})
	}
	l, err := newLayout(v, pairs.Zygosities(fit.Calculator), coefficients, nil, nil)
	if err != nil {
		return nil, nil, err
	}
	for _, m := range l.margins {
		if err := m.Load(fit.Calculator.State, ""); err != nil {
			return nil, nil, err
		}
	}
	estimates, err := likelihood.Stored(fit, l.parameters)
	return l, estimates, err
}

// predict gives the risks of illness and of death of someone who is alive and well.
// A co-twin's event is their death, and one with no onset was well at their age.
func predict(_ context.Context, fit *result.Result, q spec.Question, answer *result.Result) error {
	l, estimates, err := open(fit)
	if err != nil {
		return err
	}
	own, err := frame.Encode(fit.Calculator.Fields, q.Covariates, "covariates")
	if err != nil {
		return err
	}
	var coTwin [2]gammasum.Fate
	for _, relative := range q.Relatives {
		row, err := frame.Encode(fit.Calculator.Fields, relative.Covariates, "covariates")
		if err != nil {
			return err
		}
		coTwin = [2]gammasum.Fate{pairs.Alive(relative.Age, row), gammasum.Seen(margin.At(relative.Age), relative.Event, row)}
		if relative.Onset != nil {
			coTwin[illness] = gammasum.Seen(margin.At(*relative.Onset), true, row)
		}
	}
	pairs.WarnOfKnownMargin(answer, l.variant[death].Margin)
	for t, outcome := range []risk.Outcome{{Name: "risk", Event: "illness", Axis: "Age", Competing: true}, {Name: "death", Event: "death", Axis: "Age"}} {
		err := risk.Answer(answer, outcome, estimates, q, func(x []float64, relatives []spec.Relative, ages []float64) []float64 {
			p := person{law: l.law(x, pairs.Relation(fit.Calculator, q)), covariates: own}
			if len(relatives) > 0 {
				p.coTwin = coTwin
			}
			if t == illness {
				return p.illnessRisk(q.Age, ages)
			}
			return p.deathRisk(q.Age, ages)
		})
		if err != nil {
			return err
		}
	}
	answer.Tables[0].Note += ` The person is alive and well at the start, and may die before falling ill, so "survival" is here the chance of no illness, alive or not.`
	return nil
}
