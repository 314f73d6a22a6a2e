package hierarchical

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// relations lists the kinds of relative, a sibling first. Each is named by the lowest level that they share.
func (f *form) relations() []spec.Choice {
	if f.Parents {
		return declare.Choices("sibling", "Sibling", "father", "Father", "mother", "Mother")
	}
	list := []spec.Choice{}
	for l := range f.Levels {
		c := spec.Choice{Value: f.clusterName(l), Label: "Same " + f.clusterName(l)}
		if l > 0 {
			c.Label += ", another " + f.clusterName(l-1)
		}
		list = append(list, c)
		if l == f.siblings {
			list[0], list[l] = list[l], list[0]
		}
	}
	return list
}

func predict(_ context.Context, q *fitting.Question) (*report.Findings, error) {
	f, err := newForm(q.Fit.Spec, q.Terms.Effects)
	if err != nil {
		return nil, err
	}
	if err := f.Baseline.Load(q.Fit.Calculator.State); err != nil {
		return nil, err
	}
	estimates, err := inference.Stored(q.Fit,
		slices.Concat(inference.Named(q.Terms.Names...), f.frailties(), f.Baseline.Names("baseline.", "")))
	if err != nil {
		return nil, err
	}
	var family []levy.Person
	for _, p := range q.People {
		person := levy.Person{Since: q.Onset, Time: p.Age, Event: p.Event, By: p.By, X: p.X, Role: levy.Child}
		if role, isParent := roles[p.Relation]; f.Parents && isParent {
			if slices.ContainsFunc(family, func(other levy.Person) bool { return other.Role == role }) {
				return nil, refuse.Field("bad-value", "relatives", "a person has one %s.", say.Setting(p.Relation))
			}
			person.Role = role
		}
		for l := range f.Levels {
			if f.clusterName(l) == p.Relation {
				person.Level = l
			}
		}
		family = append(family, person)
	}
	return levy.Answer(q, estimates, family, func(x []float64) (*levy.Distribution, levy.Clock) {
		return f.Distribution(x), levy.FromOrigin(origin(q.Fit.Spec))
	})
}
