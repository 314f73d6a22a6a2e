package hierarchical

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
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
		if list = append(list, c); l == f.siblings {
			list[0], list[l] = list[l], list[0]
		}
	}
	return list
}

// open rebuilds a fitted model from its result.
func open(r *result.Result) (*form, *likelihood.Estimates, error) {
	fields := r.Calculator.Fields
	if len(fields) != len(r.Spec.Covariates) {
		return nil, nil, refuse.Field("damaged-result", "result", "the result's calculator does not match its spec. Fit the model again.")
	}
	var parameters []likelihood.Parameter
	var effects []string
	for i := range fields {
		for _, name := range frame.CoefficientNames(fields[i : i+1]) {
			parameters, effects = append(parameters, likelihood.Parameter{Name: name}), append(effects, r.Spec.Covariates[i].Effect)
		}
	}
	f, err := newForm(r.Spec, effects)
	if err != nil {
		return nil, nil, err
	}
	estimates, err := likelihood.Stored(r, slices.Concat(parameters, f.frailties(), f.Baseline.Names("baseline.", "")))
	return f, estimates, err
}

func predict(_ context.Context, fit *result.Result, q spec.Question, answer *result.Result) error {
	f, estimates, err := open(fit)
	if err != nil {
		return err
	}
	start := origin(fit.Spec)
	var family []levy.Person
	for _, r := range append([]spec.Relative{{Age: q.Age, Covariates: q.Covariates}}, q.Relatives...) {
		person := levy.Person{Time: r.Age - start, Event: r.Event, Role: levy.Child}
		if person.X, err = frame.Encode(fit.Calculator.Fields, r.Covariates, "covariates"); err != nil {
			return err
		}
		if role, isParent := roles[r.Relation]; f.Parents && isParent {
			if slices.ContainsFunc(family, func(p levy.Person) bool { return p.Role == role }) {
				return refuse.Field("bad-value", "relatives", "a person has one %s.", r.Relation)
			}
			person.Role = role
		}
		for l := range f.Levels {
			if f.clusterName(l) == r.Relation {
				person.Level = l
			}
		}
		family = append(family, person)
	}
	return risk.Answer(answer, risk.Event(fit.Spec), estimates, q, func(x []float64, relatives []spec.Relative, ages []float64) []float64 {
		times := make([]float64, len(ages))
		for k, age := range ages {
			times[k] = age - start
		}
		return f.Oracle(x).Risks(family[0], family[1:1+len(relatives)], times)
	})
}
