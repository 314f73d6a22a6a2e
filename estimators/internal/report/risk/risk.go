// Package risk writes the risk calculator's answer, in one form for every model.
package risk

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Func gives, at the parameters x, the probability of the event by each age for the first of the people,
// who has reached their Age without it. The others are the question's relatives, or there are none.
type Func func(x []float64, people []fitting.Person, ages []float64) []float64

// Outcome names what a risk is of.
type Outcome struct {
	// Name is that of the curve and the table. The first outcome of a model is "risk".
	Name string
	// Event follows "the risk of": "death", "the event".
	Event string

	// Competing says that death may come first, so that 1 − risk is no survival.
	Competing bool
}

// Event and Death are the outcomes of most models.
var (
	Event = Outcome{Name: "risk", Event: "the event"}
	Death = Outcome{Name: "risk", Event: "death"}
)

// Answer gives sentences, a curve and a table of the person's risk, beside
// that of someone of whose family nothing is known.
func Answer(q *fitting.Question, o Outcome, e *inference.Estimates, f Func) (*report.Findings, error) {
	if err := checkEstimable(q); err != nil {
		return nil, err
	}
	axis, shows := "Cumulative risk", result.NetRisk
	if q.OtherCauses != nil {
		e, f = allowingFor(q.OtherCauses, e, f)
		o.Competing, axis = true, "Cumulative incidence"
		if o.Event == Death.Event {
			o.Event = "death from this cause"
		}
	}
	if o.Competing {
		shows = result.Incidence
	}
	e = e.For(basisOf(q))
	from, withFamily := q.People[0].Age, len(q.People) > 1
	ages := slices.Concat(report.Grid(from, q.Ages[len(q.Ages)-1], 41)[:40], q.Ages)
	slices.Sort(ages)
	ages = slices.Compact(ages)
	band := func(name string, people []fitting.Person) result.Series {
		return e.Band(name, ages, inference.Risk, func(x []float64) []float64 {
			risks := f(x, people, ages)
			for k := range risks { // rounding must not leave the range
				risks[k] = min(max(risks[k], 0), 1)
				if ages[k] == from {
					risks[k] = 0
				}
			}
			return risks
		})
	}
	own := band("This person", q.People)
	if slices.ContainsFunc(own.Y, func(y result.Figure) bool { return !y.Valid }) {
		return nil, refuse.Field("impossible-question", "relatives",
			"the fitted model gives this person or this family history no probability. Check the ages and the covariates.")
	}
	if err := checkDetermined(q, own); err != nil {
		return nil, err
	}
	curve := result.Curve{
		Name: o.Name, Title: "Risk of " + o.Event, XLabel: frame.Axis(q.Fit.Spec, q.Traits), YLabel: axis,
		Series: []result.Series{own}, Shows: shows,
		NoteParts: say.Text("The band is a pointwise %s interval for the uncertainty of the fit. It takes the model as true.",
			say.Level(e.Level)),
	}
	alone := own
	if withFamily {
		alone = band("No family history known", q.People[:1])
		alone.Reference = true
		curve.Series = append(curve.Series, alone)
	}
	table := result.Table{
		Name: o.Name, Title: curve.Title,
		Columns:   []string{"age", "risk", "lower", "upper", "survival", "risk_no_history", "lower_no_history", "upper_no_history"},
		NoteParts: say.Text("The last three columns are for someone with the same covariates, of whose family nothing is known."),
	}
	for _, age := range q.Ages {
		k := slices.Index(ages, age)
		a, b := PointOf(own, k), PointOf(alone, k)
		survival := result.Of(1 - a.Estimate.Value)
		if o.Competing {
			survival = result.Figure{}
		}
		report.AddRow(&table, a.Basis, report.Setting(age), a.Estimate, a.Lower, a.Upper, survival, b.Estimate, b.Lower, b.Upper)
	}
	answer := &report.Findings{Curves: []result.Curve{curve}, Tables: []result.Table{table}}
	for _, age := range slices.Compact([]float64{q.Ages[(len(q.Ages)-1)/2], q.Ages[len(q.Ages)-1]}) {
		k := slices.Index(ages, age)
		sentence := say.Text("This person's risk of %s between %s and %s is %s",
			say.Name(o.Event), say.Given(from), say.Given(age), Percent(PointOf(own, k), e.Level))
		if withFamily {
			say.Add(&sentence, ", against %s with no family history known", Percent(PointOf(alone, k), e.Level))
		}
		answer.Say("%s.", sentence)
	}
	return answer, nil
}

// basisOf gives the people of the fit, or of the person's stratum. The calculator keeps no counts, so they are those
// of the fit's own figures for that group. In a result of an earlier release, a stratum has none.
func basisOf(q *fitting.Question) result.Basis {
	basis := report.Everyone(q.Fit.Counts)
	if c := q.Fit.Calculator; len(q.Groups) > 1 && c.Fields[len(c.Fields)-1].Spans != nil {
		basis.Group = result.Group{Name: c.Fields[len(c.Fields)-1].Column + "=" + q.Groups[q.People[0].Group]}
	}
	for _, p := range q.Fit.Parameters {
		if p.Basis.Name == basis.Name && p.Basis.People > 0 {
			return p.Basis
		}
	}
	for _, curve := range q.Fit.Curves {
		for _, s := range curve.Series {
			if basis.People == 0 && s.Basis.Name == basis.Name && !s.Basis.Sampled {
				basis.Group = s.Basis.Group
			}
		}
	}
	return basis
}

// PointOf gives a point of a line, with its interval and its basis.
func PointOf(s result.Series, k int) result.Estimate {
	e := result.Estimate{Estimate: s.Y[k], Basis: s.Basis}
	e.Basis.Age = result.Of(s.X[k])
	if s.Lower != nil {
		e.SetInterval(s.Basis.Interval, s.Lower[k], s.Upper[k])
	}
	return e
}

// Percent words a risk with its interval.
func Percent(e result.Estimate, level float64) say.Message {
	text := words.Percent(e.Estimate.Value)
	if e.Lower.Valid && e.Upper.Valid {
		text += " (" + words.Level(level) + " interval " + words.Percent(e.Lower.Value) + " to " + words.Percent(e.Upper.Value) + ")"
	}
	return say.Estimate(e, text)
}
