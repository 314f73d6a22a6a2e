package estimators

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

const maxAges = 200

// Predict gives a person's risk by age from a fitted model, given their
// covariates and their relatives' fates, beside that of someone of whose
// family nothing is known. It needs the result alone, not the data. The
// answer has a curve and a table, both named "risk".
func Predict(ctx context.Context, fit *Result, q spec.Question) (_ *Result, err error) {
	defer contain(&err)
	m, err := find(fit.Model)
	if err != nil {
		return nil, err
	}
	if m.Predict == nil || fit.Calculator == nil {
		return nil, refuse.Field("no-calculator", "model", "this result of the model %q cannot predict a person's risk.", fit.Model)
	}
	if !fit.Converged {
		return nil, refuse.Field("not-converged", "model", "the fit did not converge, so a risk from it could be wrong. Fit a simpler model.")
	}
	answer := newResult(fit.Spec)
	question, err := pose(fit, q, answer)
	if err != nil {
		return nil, err
	}
	risks, err := m.Predict(ctx, question)
	if err != nil {
		return nil, err
	}
	report.Append(answer, risks)
	return answer, nil
}

// pose checks a question against the fit's calculator, and fills in what it leaves out, with warnings in the answer.
func pose(fit *Result, q spec.Question, answer *Result) (*fitting.Question, error) {
	c := fit.Calculator
	covariates, own, err := terms.Open(fit)
	if err != nil {
		return nil, err
	}
	posed := &fitting.Question{Fit: fit, Terms: covariates, Groups: []string{""}, Onset: frame.OnsetOf(fit.Spec, c.From)}
	if fit.Spec.Truncation == "none" && c.MaxRelatives > 0 {
		report.Warn(answer, "frailty-at-entry", "In this fit the frailty's distribution is that at entry, so the risks are for people who entered at %s.", words.Number(c.From))
	}
	if len(own) > 0 {
		posed.Groups = own[0].Levels
	}
	if len(own) > 1 || len(posed.Groups) == 0 {
		return nil, refuse.Damaged("the fields that its own spec needs")
	}
	for _, f := range c.Fields {
		if _, given := terms.Values(q.Covariates).Of(f.Column); !given {
			report.Warn(answer, "typical-value", "No value is given for %q, so %s is used.", f.Column, f.Typical)
		}
	}
	values, err := terms.Typical(c.Fields).With(q.Covariates, "covariates")
	if err != nil {
		return nil, err
	}
	if !(q.Age >= 0 && q.Age < c.To) {
		return nil, refuse.Field("bad-value", "age", "the person's age must be from 0 to under %s, where the data end.", words.Number(c.To))
	}
	if q.Age < c.From {
		q.Age = c.From
		report.Warn(answer, "outside-data", "The data start at %s, so the risks are for someone who has come that far.", words.Number(c.From))
	}
	if len(q.Relatives) > c.MaxRelatives {
		return nil, refuse.Field("too-many-relatives", "relatives", "this fit takes %s, and the question has %d.", words.Plural(c.MaxRelatives, "relative", "relatives"), len(q.Relatives))
	}
	for i, r := range append([]spec.Relative{{Age: q.Age}}, q.Relatives...) {
		if i > 0 {
			if err := completeRelative(&r, c); err != nil {
				return nil, err
			}
		}
		person, err := encode(r, values, covariates, own)
		if err != nil {
			return nil, err
		}
		posed.People = append(posed.People, person)
	}
	posed.Ages, err = agesOf(q, c)
	return posed, err
}

// encode applies the fit's terms to someone. A value that they lack is the person's.
func encode(r spec.Relative, persons terms.Values, covariates *terms.Terms, own []result.Field) (p fitting.Person, err error) {
	p.Relative = r
	if p.Covariates, err = persons.With(r.Covariates, "covariates"); err != nil {
		return p, err
	}
	if len(own) > 0 {
		if p.Group, err = terms.LevelOf(own[0], p.Covariates, "covariates"); err != nil {
			return p, err
		}
	}
	p.X, err = covariates.Encode(p.Covariates, "covariates")
	return p, err
}

func agesOf(q spec.Question, c *result.Calculator) ([]float64, error) {
	ages := slices.Compact(slices.Sorted(slices.Values(q.Ages)))
	if len(ages) == 0 {
		ages = roundAges(q.Age, c.To)
	}
	if len(ages) > maxAges || !(ages[0] >= q.Age && ages[len(ages)-1] <= c.To) {
		return nil, refuse.Field("bad-value", "ages", "give at most %d ages, from %s to %s, where the data end.", maxAges, words.Number(q.Age), words.Exact(c.To))
	}
	return ages, nil
}

func completeRelative(r *spec.Relative, c *result.Calculator) error {
	var relations []string
	for _, choice := range c.Relations {
		relations = append(relations, choice.Value)
	}
	if r.Relation == "" && len(relations) > 0 {
		r.Relation = relations[0]
	}
	switch {
	case !slices.Contains(relations, r.Relation):
		return refuse.Field("bad-value", "relatives", "this fit has no relation %.80q. %s", r.Relation, words.Suggest(r.Relation, relations))
	case !(r.Age > 0 && r.Age <= c.To):
		return refuse.Field("bad-value", "relatives", "a relative's age must be above 0 and at most %s, where the data end.", words.Exact(c.To))
	case r.Onset != nil && !c.Onset:
		return refuse.Field("unused-option", "relatives", `this fit has no illness, and would ignore a relative's "onset". Remove it.`)
	case r.Onset != nil && !(*r.Onset > 0 && *r.Onset <= r.Age):
		return refuse.Field("bad-value", "relatives", `a relative's "onset" must be above 0 and at most their "age".`)
	}
	return nil
}

// roundAges gives up to ten round ages after from, up to to.
func roundAges(from, to float64) []float64 {
	unit := math.Pow(10, math.Floor(math.Log10((to-from)/10)))
	for _, multiple := range []float64{1, 2, 5, 10} {
		if (to-from)/(unit*multiple) <= 10 || multiple == 10 {
			unit *= multiple
			break
		}
	}
	var ages []float64
	for k := math.Floor(from/unit) + 1; k*unit <= to && len(ages) < 10; k++ {
		ages = append(ages, min(max(from, math.Round(k*unit*1e9)/1e9), to))
	}
	if len(ages) == 0 {
		return []float64{to}
	}
	return ages
}
