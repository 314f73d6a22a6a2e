package estimators

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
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
	if q, err = complete(q, fit.Calculator, answer); err != nil {
		return nil, err
	}
	if err := m.Predict(ctx, fit, q, answer); err != nil {
		return nil, err
	}
	return answer, nil
}

// complete checks a question, and fills in what it leaves out.
func complete(q spec.Question, c *result.Calculator, answer *Result) (spec.Question, error) {
	typical := map[string]spec.Value{}
	for _, f := range c.Fields {
		typical[f.Column] = f.Typical
		if _, given := lookUp(q.Covariates, f.Column); !given {
			report.Warn(answer, "typical-value", "No value is given for %q, so %s is used.", f.Column, f.Typical)
		}
	}
	var err error
	if q.Covariates, err = covariates(c, q.Covariates, typical); err != nil {
		return q, err
	}
	if !(q.Age >= 0 && q.Age < c.To) {
		return q, refuse.Field("bad-value", "age", "the person's age must be from 0 to under %s, where the data end.", words.Number(c.To))
	}
	if q.Age < c.From {
		q.Age = c.From
		report.Warn(answer, "outside-data", "The data start at %s, so the risks are for someone who has come that far.", words.Number(c.From))
	}
	if len(q.Relatives) > c.MaxRelatives {
		return q, refuse.Field("too-many-relatives", "relatives", "this fit takes %s, and the question has %d.", words.Plural(c.MaxRelatives, "relative", "relatives"), len(q.Relatives))
	}
	q.Relatives = slices.Clone(q.Relatives)
	for i := range q.Relatives {
		if err := completeRelative(&q.Relatives[i], c, q.Covariates); err != nil {
			return q, err
		}
	}
	q.Ages = slices.Compact(slices.Sorted(slices.Values(q.Ages)))
	if len(q.Ages) == 0 {
		q.Ages = roundAges(q.Age, c.To)
	}
	if len(q.Ages) > maxAges || !(q.Ages[0] >= q.Age && q.Ages[len(q.Ages)-1] <= c.To) {
		return q, refuse.Field("bad-value", "ages", "give at most %d ages, from %s to %s, where the data end.", maxAges, words.Number(q.Age), words.Exact(c.To))
	}
	return q, nil
}

func completeRelative(r *spec.Relative, c *result.Calculator, own map[string]spec.Value) (err error) {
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
	r.Covariates, err = covariates(c, r.Covariates, own)
	return err
}

// covariates gives a value for every field, under the field's own spelling.
func covariates(c *result.Calculator, given, fallback map[string]spec.Value) (map[string]spec.Value, error) {
	if _, err := frame.Encode(c.Fields, given, "covariates"); err != nil {
		return nil, err
	}
	all := maps.Clone(fallback)
	for name := range all {
		if v, ok := lookUp(given, name); ok {
			all[name] = v
		}
	}
	return all, nil
}

func lookUp(values map[string]spec.Value, column string) (spec.Value, bool) {
	for name, v := range values {
		if table.Fold(name) == table.Fold(column) {
			return v, true
		}
	}
	return "", false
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
