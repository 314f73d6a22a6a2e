package multistate

import (
	"context"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// open rebuilds a fit from its result.
func open(q *fitting.Question) (*layout, *inference.Estimates, error) {
	fit := q.Fit
	v := variant{fit.Spec.Illness, fit.Spec.Death}
	for t, name := range transitions {
		v[t].Genetic = genetic.Stored(fit, v[t].Genetic, name+".share.")
	}
	// The result's own parameters say whether it was split by source, whatever a new fit would be.
	freeCross := slices.ContainsFunc(fit.Parameters, func(e result.Estimate) bool { return strings.HasPrefix(e.Name, crossName) })
	l, err := newLayout(v, setup{
		zygosities: pairs.Zygosities(fit.Calculator), bySource: v.bothGenetic() && !freeCross,
		onset: q.Onset, coefficients: inference.Named(q.Terms.Names...), state: fit.Calculator.State,
	})
	if err != nil {
		return nil, nil, err
	}
	for _, m := range l.margins {
		if err := m.Load(fit.Calculator.State, ""); err != nil {
			return nil, nil, err
		}
	}
	estimates, err := inference.Stored(fit, l.parameters)
	return l, estimates, err
}

// predict gives the risks of illness and of death of someone who is alive and well.
// A co-twin's event is their death, and one with no onset was well at their age.
func predict(_ context.Context, q *fitting.Question) (*report.Findings, error) {
	l, estimates, err := open(q)
	if err != nil {
		return nil, err
	}
	answer := &report.Findings{}
	pairs.WarnOfKnownMargin(answer, l.variant[death].Margin)
	for t, outcome := range []risk.Outcome{{Name: "risk", Event: "illness", Competing: true}, {Name: "death", Event: "death"}} {
		own, err := risk.Answer(q, outcome, estimates, func(x []float64, people []fitting.Person, ages []float64) []float64 {
			p := person{law: l.law(x, pairs.Relation(q)), covariates: people[0].X}
			for _, coTwin := range people[1:] {
				p.coTwin = fatesOf(coTwin)
			}
			if t == illness {
				return p.illnessRisk(people[0].Age, ages)
			}
			return p.deathRisk(people[0].Age, ages)
		})
		if err != nil {
			return nil, err
		}
		answer.Append(own)
	}
	say.Add(&answer.Tables[0].NoteParts, ` The person is alive and well at the start, `+
		`and may die before falling ill, so "survival" is here the chance of no illness, alive or not.`)
	return answer, nil
}

func fatesOf(p fitting.Person) [2]gammasum.Fate {
	fates := [2]gammasum.Fate{illness: pairs.Alive(p.Age, p.X), death: gammasum.Seen(margin.At(p.Age), p.Event, p.X)}
	if p.Onset != nil {
		fates[illness] = gammasum.Seen(margin.At(*p.Onset), true, p.X)
	}
	return fates
}
