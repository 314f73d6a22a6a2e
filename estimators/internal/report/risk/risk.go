// Package risk writes the risk calculator's answer, in one form for every model.
package risk

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Func gives, at the parameters x, the person's probability of the event by
// each age, given that they reached the question's Age without it, and given
// those relatives, which are the question's or none.
type Func func(x []float64, relatives []spec.Relative, ages []float64) []float64

// Outcome names what a risk is of.
type Outcome struct {
	// Name is that of the curve and the table. The first outcome of a model is "risk".
	Name string
	// Event follows "the risk of": "death", "the event".
	Event string
	// Axis names the time scale: "Age".
	Axis string
	// Competing says that death may come first, so that 1 − risk is no survival.
	Competing bool
}

// Answer adds a sentence, a curve and a table of the person's risk, beside
// that of someone of whose family nothing is known.
func Answer(answer *result.Result, o Outcome, e *likelihood.Estimates, q spec.Question, f Func) error {
	ages := slices.Concat(report.Grid(q.Age, q.Ages[len(q.Ages)-1], 41)[:40], q.Ages)
	slices.Sort(ages)
	ages = slices.Compact(ages)
	band := func(name string, relatives []spec.Relative) result.Series {
		return e.Band(name, ages, likelihood.Risk, func(x []float64) []float64 {
			risks := f(x, relatives, ages)
			for k := range risks { // rounding must not leave the range
				if risks[k] = min(max(risks[k], 0), 1); ages[k] == q.Age {
					risks[k] = 0
				}
			}
			return risks
		})
	}
	own := band("This person", q.Relatives)
	if slices.ContainsFunc(own.Y, func(y result.Figure) bool { return !y.Valid }) {
		return refuse.Field("impossible-question", "relatives", "the fitted model gives this person or this family history no probability. Check the ages and the covariates.")
	}
	curve := result.Curve{
		Name: o.Name, Title: "Risk of " + o.Event, XLabel: o.Axis, YLabel: "Cumulative risk", Series: []result.Series{own},
		Note: "The band is a pointwise " + words.Level(e.Level) + " interval for the uncertainty of the fit. It takes the model as true.",
	}
	alone := own
	if len(q.Relatives) > 0 {
		alone = band("No family history known", nil)
		alone.Reference = true
		curve.Series = append(curve.Series, alone)
	}
	table := result.Table{
		Name: o.Name, Title: curve.Title,
		Columns: []string{"age", "risk", "lower", "upper", "survival", "risk_no_history", "lower_no_history", "upper_no_history"},
		Note:    "The last three columns are for someone with the same covariates, of whose family nothing is known.",
	}
	for _, age := range q.Ages {
		k := slices.Index(ages, age)
		a, b := pointOf(own, k), pointOf(alone, k)
		survival := result.Of(1 - a.Estimate.Value)
		if o.Competing {
			survival = result.Figure{}
		}
		table.Rows = append(table.Rows, report.Row(age, a.Estimate, a.Lower, a.Upper, survival, b.Estimate, b.Lower, b.Upper))
	}
	answer.Curves, answer.Tables = append(answer.Curves, curve), append(answer.Tables, table)
	for _, age := range slices.Compact([]float64{q.Ages[(len(q.Ages)-1)/2], q.Ages[len(q.Ages)-1]}) {
		k := slices.Index(ages, age)
		sentence := "This person's risk of " + o.Event + " between " + words.Exact(q.Age) + " and " + words.Exact(age) + " is " + percent(pointOf(own, k), e.Level)
		if len(q.Relatives) > 0 {
			sentence += ", against " + percent(pointOf(alone, k), e.Level) + " with no family history known"
		}
		report.Say(answer, "%s.", sentence)
	}
	return nil
}

func pointOf(s result.Series, k int) result.Estimate {
	if s.Lower == nil {
		return result.Estimate{Estimate: s.Y[k]}
	}
	return result.Estimate{Estimate: s.Y[k], Lower: s.Lower[k], Upper: s.Upper[k]}
}

func percent(e result.Estimate, level float64) string {
	text := words.Percent(e.Estimate.Value)
	if e.Lower.Valid && e.Upper.Valid {
		text += " (" + words.Level(level) + " interval " + words.Percent(e.Lower.Value) + " to " + words.Percent(e.Upper.Value) + ")"
	}
	return text
}

// Event is the outcome of a model of one event, on the time scale of its spec.
func Event(s spec.Spec) Outcome {
	if s.Columns["birth"] != "" {
		return Outcome{Name: "risk", Event: "the event", Axis: "Age"}
	}
	return Outcome{Name: "risk", Event: "the event", Axis: cmp.Or(s.Columns["time"], s.Columns["duration"])}
}
