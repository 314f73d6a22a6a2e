package relative

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/rates"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

const mostLives = 24

// life is the way through the life table of the people of one stratum and decade of birth.
type life struct {
	name string
	path lifetable.Path
	// group counts those people, and weight counts them by their weights.
	group  result.Group
	weight float64
	// cumulative is the reference's Λ₀ at each whole age.
	cumulative []float64
}

func (l *life) at(age float64) float64 {
	k := int(min(age, float64(len(l.cumulative)-2)))
	return l.cumulative[k] + (age-float64(k))*(l.cumulative[k+1]-l.cumulative[k])
}

// commonest gives the commonest lives of the cohort, by stratum and decade of
// birth. A result keeps these, so that it can predict without the life table.
func (r *reference) commonest() []*life {
	type kind struct {
		stratum int32
		birth   float64
	}
	kinds := map[kind]*life{}
	byDecade := r.byBirth() && r.table.Periods() > 1
	for i, s := range r.stratum {
		k := kind{stratum: s}
		if byDecade {
			k.birth = 10*math.Floor(r.Birth[i]/10) + 5
		}
		l := kinds[k]
		if l == nil {
			l = &life{name: rates.Name(r.strata[s].name, k.birth), path: r.pathOf(s, k.birth)}
			l.group.Name, kinds[k] = rates.Field+"="+l.name, l
		}
		if r.First(i) {
			l.weight += r.WeightOf(i)
			l.group.People++
		}
		if r.dies(i) {
			l.group.Events++
		}
	}
	maps.DeleteFunc(kinds, func(_ kind, l *life) bool { return l.weight == 0 }) // only later rows have those rates
	lives := slices.SortedFunc(maps.Values(kinds), func(a, b *life) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.name, b.name))
	})
	lives = lives[:min(len(lives), mostLives)]
	_, last := r.Span()
	last = math.Ceil(min(max(last, 1), frame.OldestAge))
	for _, l := range lives {
		spans := l.path.Segments(nil, 0, last)
		for age := 0.0; age <= last; age++ {
			l.cumulative = append(l.cumulative, cumulativeHazard(spans, age))
		}
	}
	return lives
}

func (a *analysis) calculator(lives []*life) *result.Calculator {
	c := a.Calculator()
	field := result.Field{Column: rates.Field, Typical: spec.Value(lives[0].name)}
	for _, l := range lives {
		field.Levels = append(field.Levels, l.name)
		c.State[l.name] = l.cumulative
	}
	slices.Sort(field.Levels)
	typical := terms.Typical(append(slices.Clone(c.Fields), field))
	if own, err := rates.Choose(a.job.Spec, field.Levels, typical, false); err == nil { // or else a question is told why
		field.Typical = own
	}
	c.Fields = append(c.Fields, field)
	if a.job.Spec.Frailty != "none" {
		c.Relations, c.MaxRelatives = declare.Choices("family", "Member of the same family"), 20
	}
	return c
}

func predict(_ context.Context, q *fitting.Question) (*report.Findings, error) {
	m, own := form(q.Fit.Spec.Frailty, 1+q.Terms.Width())
	estimates, err := inference.Stored(q.Fit, slices.Concat(inference.Named(intercept), inference.Named(q.Terms.Names...), own))
	if err != nil {
		return nil, err
	}
	// The model's time is Λ₀, and a person's Stratum here picks their life.
	var family []levy.Person
	var lives []life
	for i, p := range q.People {
		lives = append(lives, life{cumulative: q.Fit.Calculator.State[q.Groups[p.Group]]})
		if len(lives[i].cumulative) < 2 {
			return nil, refuse.Damaged("its reference rates")
		}
		family = append(family, levy.Person{Since: q.Onset, Time: p.Age, Event: p.Event, X: append([]float64{1}, p.X...), Stratum: i})
	}
	clock := func(person int, age float64) float64 { return lives[person].at(age) }
	return risk.Answer(q, risk.Death, estimates, func(x []float64, people []fitting.Person, ages []float64) []float64 {
		return m.Distribution(x).Risks(family[:len(people)], ages, clock)
	})
}

// relativeHazards gives the hazard per unit of Λ₀, which is the ratio to the reference hazard.
func relativeHazards(o *levy.Distribution, x []float64, cumulative func(age float64) float64, ages []float64) []float64 {
	ratios := make([]float64, len(ages))
	for k, age := range ages {
		ratios[k] = o.Hazard(levy.Person{Time: cumulative(age), X: x})
	}
	return ratios
}
