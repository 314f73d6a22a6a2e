package twins

import (
	"context"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// open rebuilds the layout of a fit from its result.
func open(q *fitting.Question) (*layout, error) {
	s, c := q.Fit.Spec, q.Fit.Calculator
	l := &layout{
		variant:    variant{dependence: s.Dependence, margin: s.Margin, genetic: genetic.Stored(q.Fit, s.Genetic, "share.")},
		zygosities: pairs.Zygosities(c), groups: q.Groups, onset: q.Onset, parameters: inference.Named(q.Terms.Names...),
		state: c.State,
	}
	if err := l.place(transition(s), nil, nil); err != nil {
		return nil, err
	}
	for g, own := range l.margins {
		if err := own.Load(c.State, inference.Suffix(l.groups[g])); err != nil {
			return nil, err
		}
	}
	return l, nil
}

func predict(_ context.Context, q *fitting.Question) (*report.Findings, error) {
	l, err := open(q)
	if err != nil {
		return nil, err
	}
	estimates, err := inference.Stored(q.Fit, l.parameters)
	if err != nil {
		return nil, err
	}
	person := q.People[0]
	pair := kind{zygosity: pairs.Relation(q), first: person.Group, second: q.People[len(q.People)-1].Group}
	s1, s2 := gammasum.Deviations(estimates.X[l.margins[pair.first].Variance], estimates.X[l.margins[pair.second].Variance])
	if l.correlations[pair.zygosity].At(estimates.X)*max(s1, s2) > min(s1, s2)+1e-7 {
		return nil, refuse.Field("impossible-question", "relatives", "the fit has no such pair of the groups %q and %q, "+
			"and their variances do not allow its correlation. Check the relation and the groups.",
			say.Group(l.groups[pair.first]), say.Group(l.groups[pair.second]))
	}
	answer, err := risk.Answer(q, risk.Event, estimates, func(x []float64, people []fitting.Person, ages []float64) []float64 {
		var coTwin gammasum.Fate
		for _, p := range people[1:] {
			coTwin = gammasum.Seen(margin.At(p.Age), p.Event, p.X)
		}
		risks := survival(l.law(x, pair), person.X, coTwin, person.Age, ages)
		for k := range risks {
			risks[k] = 1 - risks[k]
		}
		return risks
	})
	if err != nil {
		return nil, err
	}
	if len(q.People) > 1 && l.dependence == none {
		answer.Warn("no-dependence", "This fit takes twins as unrelated, so the co-twin's fate changes nothing.")
	}
	pairs.WarnOfKnownMargin(answer, l.margin)
	return answer, nil
}
