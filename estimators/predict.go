package estimators

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/rates"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/upgrade"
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
		return nil, refuse.Field("no-calculator", "model", "this result of the model %q cannot predict a person's risk.", say.Name(fit.Model))
	}
	if !fit.Converged {
		return nil, refuse.Field("not-converged", "model",
			"the fit did not converge, so a risk from it could be wrong. Fit a simpler model.")
	}
	fit = upgrade.Result(fit)
	answer := &report.Findings{Converged: true}
	question, err := pose(m, fit, q, answer)
	if err != nil {
		return nil, err
	}
	if question.OtherCauses, err = otherCausesOf(question); err != nil {
		return nil, err
	}
	risks, err := m.Predict(ctx, question)
	if err != nil {
		return nil, err
	}
	answer.Append(risks)
	labelAnswer(m, fit, answer)
	placeInContext(question, answer)
	return answer.Result(fit.Spec), nil
}

// pose checks a question against the fit's calculator, and fills in what it leaves out, with warnings in the answer.
func pose(m *fitting.Model, fit *Result, q spec.Question, answer *report.Findings) (*fitting.Question, error) {
	c := fit.Calculator
	covariates, own, err := terms.Open(fit)
	if err != nil {
		return nil, err
	}
	posed := &fitting.Question{Fit: fit, Traits: m.Traits, Terms: covariates, Groups: []string{""}, Onset: frame.OnsetOf(fit.Spec, c.From)}
	if fit.Spec.Truncation == "none" && c.MaxRelatives > 0 {
		answer.Warn("frailty-at-entry", "In this fit the frailty's distribution is that at entry, "+
			"so the risks are for people who entered at %s.", say.Value(c.From, 3))
	}
	if len(own) > 0 {
		posed.Groups = own[0].Levels
	}
	if len(own) > 1 || len(posed.Groups) == 0 {
		return nil, refuse.Damaged("the fields that its own spec needs")
	}
	values, err := terms.Typical(c.Fields).With(q.Covariates, "covariates")
	if err != nil {
		return nil, err
	}
	person, err := encode(spec.Relative{Age: q.Age, Covariates: q.Covariates}, values, posed, own)
	if err != nil {
		return nil, err
	}
	for _, f := range present.Fields(c) {
		if _, given := terms.Values(q.Covariates).Of(f.Column); !given {
			answer.Warn("typical-value", "No value is given for %q, so %s is used.", say.Name(f.Column), terms.Say(f, person.Covariates[f.Column]))
		}
	}
	known := spanOf(fit, own, person.Group)
	if known.guessed {
		answer.Warn("span-unknown", "This result does not record the follow-up of each level of %q, so the risks may "+
			"reach outside it. Fit the data again to have that checked.", say.Name(own[0].Column))
	}
	if !(person.Age >= 0 && person.Age < known.to) {
		return nil, refuse.Field("bad-value", "age", "the person's age must be from 0 to under %s, where %s end.",
			say.Value(known.to, 3), known.data)
	}
	if person.Age < known.from {
		person.Age = known.from
		answer.Warn("outside-data", "The risks are for someone who has come as far as %s, where %s start.",
			say.Value(known.from, 3), known.data)
	}
	posed.People = append(posed.People, person)
	if len(q.Relatives) > c.MaxRelatives {
		return nil, refuse.Field("too-many-relatives", "relatives", "this fit takes %s, and the question has %s.",
			say.Several(c.MaxRelatives, "relative", "relatives"), say.Whole(len(q.Relatives)))
	}
	for i, r := range q.Relatives {
		relative, err := encode(r, person.Covariates, posed, own)
		if err != nil {
			return nil, err
		}
		if err := completeRelative(&relative, i+1, posed, spanOf(fit, own, relative.Group), answer); err != nil {
			return nil, err
		}
		posed.People = append(posed.People, relative)
	}
	for _, f := range covariates.Fields {
		if slices.ContainsFunc(posed.People, func(p fitting.Person) bool { return terms.Beyond(f, p.Covariates) }) {
			least, most := terms.Extent(f)
			answer.Warn("outside-data", "The data have %q between %s and %s. "+
				"Beyond that its effect goes on in a straight line, which no data support.",
				say.Name(f.Column), say.Value(least, 0), say.Value(most, 0))
		}
	}
	posed.Ages, err = agesOf(q.Ages, person.Age, known)
	return posed, err
}

// encode applies the fit's terms to someone. A value that they lack is the person's, but their reference rates are their own.
func encode(r spec.Relative, persons terms.Values, q *fitting.Question, own []result.Field) (p fitting.Person, err error) {
	p.Relative = r
	if p.Covariates, err = persons.With(r.Covariates, "covariates"); err != nil {
		return p, err
	}
	if p.X, err = q.Terms.Encode(p.Covariates, "covariates"); err != nil || len(own) == 0 {
		return p, err
	}
	if own[0].Column == rates.Field {
		_, stated := terms.Values(r.Covariates).Of(rates.Field)
		if p.Covariates[rates.Field], err = rates.Choose(q.Fit.Spec, own[0].Levels, p.Covariates, stated); err != nil {
			return p, err
		}
	}
	p.Group, err = terms.LevelOf(own[0], p.Covariates, "covariates")
	return p, err
}

// span is the ages or times over which a fit knows someone's hazard.
type span struct {
	from, to float64
	// data names what starts and ends there: "the data", or those of a stratum.
	data say.Message
	// guessed says that the result does not record it.
	guessed bool
}

// spanOf gives the follow-up of a level of the model's own field, such as a stratum, or else that of all the data.
func spanOf(fit *Result, own []result.Field, level int) span {
	whole := span{from: fit.Calculator.From, to: fit.Calculator.To, data: say.Text("the data")}
	if len(own) == 0 || len(own[0].Levels) < 2 || own[0].Column == rates.Field {
		return whole
	}
	f := own[0]
	if len(f.Spans) != len(f.Levels) || (f.SpansGuessed && f.Spans[level] == [2]float64{whole.from, whole.to}) {
		whole.guessed = true
		return whole
	}
	data := say.Text("the data of %s %q", say.Name(f.Column), say.Group(f.Levels[level]))
	if f.SpansGuessed {
		say.Add(&data, " seem to")
	}
	return span{f.Spans[level][0], f.Spans[level][1], data, f.SpansGuessed}
}

func agesOf(asked []float64, age float64, known span) ([]float64, error) {
	ages := slices.Compact(slices.Sorted(slices.Values(asked)))
	if len(ages) == 0 {
		ages = roundAges(age, known.to)
	}
	if len(ages) > maxAges || !(ages[0] >= age && ages[len(ages)-1] <= known.to) {
		return nil, refuse.Field("bad-value", "ages", "give at most %d ages, from %s to %s, where %s end.",
			maxAges, say.Value(age, 0), say.Value(known.to, 0), known.data)
	}
	return ages, nil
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
