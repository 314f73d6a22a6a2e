package relative

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

const (
	// ratesField is the calculator's field that chooses a life.
	ratesField = "reference rates"
	mostLives  = 24
)

// life is the reference's Λ₀ at each whole age, for one stratum and year of birth.
type life struct {
	name       string
	cumulative []float64
}

func lifeOf(name string, path lifetable.Path, lastAge float64) life {
	l := life{name: name, cumulative: []float64{0}}
	for age := 0.0; age < min(max(lastAge, 1), frame.OldestAge); age++ {
		total := l.cumulative[len(l.cumulative)-1]
		for _, s := range path.Segments(nil, age, age+1) {
			total += s.Rate * (s.To - s.From)
		}
		l.cumulative = append(l.cumulative, total)
	}
	return l
}

func (l life) at(age float64) float64 {
	k := int(min(age, float64(len(l.cumulative)-2)))
	return l.cumulative[k] + (age-float64(k))*(l.cumulative[k+1]-l.cumulative[k])
}

// typical gives the commonest lives of the cohort, by stratum and decade of
// birth. A result keeps these, so that it can predict without the life table.
func (r *reference) typical() []life {
	type kind struct {
		stratum int32
		birth   float64
	}
	counts := map[kind]int{}
	for i, s := range r.stratum {
		k := kind{stratum: s}
		if r.byBirth() && r.table.Periods() > 1 {
			k.birth = 10*math.Floor(r.Birth[i]/10) + 5
		}
		counts[k]++
	}
	kinds := slices.SortedFunc(maps.Keys(counts), func(a, b kind) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(r.strata[a.stratum].name, r.strata[b.stratum].name), cmp.Compare(a.birth, b.birth))
	})
	_, last := r.Span()
	var lives []life
	for _, k := range kinds[:min(len(kinds), mostLives)] {
		name := r.strata[k.stratum].name
		if k.birth != 0 {
			name = strings.TrimSpace(name + " born " + words.Exact(k.birth))
		}
		lives = append(lives, lifeOf(cmp.Or(name, "everyone"), r.pathOf(k.stratum, k.birth), last))
	}
	return lives
}

func (a *analysis) reportCalculator(lives []life) {
	c := &result.Calculator{Relations: []spec.Choice{}, State: map[string][]float64{}}
	rates := result.Field{Column: ratesField, Typical: spec.Value(lives[0].name)}
	for _, l := range lives {
		rates.Levels, c.State[l.name] = append(rates.Levels, l.name), l.cumulative
	}
	slices.Sort(rates.Levels)
	c.Fields = append(slices.Clone(a.Design.Fields), rates)
	if c.From, c.To = a.Span(); a.job.Spec.Frailty != "none" {
		c.Relations, c.MaxRelatives = declare.Choices("family", "Member of the same family"), 20
	}
	a.job.Result.Calculator = c
}

func predict(_ context.Context, fit *result.Result, q spec.Question, answer *result.Result) error {
	c := fit.Calculator
	damaged := refuse.Field("damaged-result", "result", "the result lacks its reference rates. Fit the model again.")
	if len(c.Fields) == 0 || c.Fields[len(c.Fields)-1].Column != ratesField {
		return damaged
	}
	covariates := c.Fields[:len(c.Fields)-1]
	parameters := []likelihood.Parameter{{Name: intercept}}
	for _, name := range frame.CoefficientNames(covariates) {
		parameters = append(parameters, likelihood.Parameter{Name: name})
	}
	m, own := form(fit.Spec.Frailty, len(parameters))
	estimates, err := likelihood.Stored(fit, append(parameters, own...))
	if err != nil {
		return err
	}
	family, lives := []levy.Person{}, []life{}
	for _, r := range append([]spec.Relative{{Age: q.Age, Covariates: q.Covariates}}, q.Relatives...) {
		x, err := frame.Encode(c.Fields, r.Covariates, "covariates")
		if err != nil {
			return err
		}
		rates := c.Fields[len(covariates)].Levels
		l := life{cumulative: c.State[rates[1+slices.Index(x[len(parameters)-1:], 1)]]}
		if len(l.cumulative) < 2 {
			return damaged
		}
		family, lives = append(family, levy.Person{Time: l.at(r.Age), Event: r.Event, X: append([]float64{1}, x[:len(parameters)-1]...)}), append(lives, l)
	}
	return risk.Answer(answer, risk.Outcome{Name: "risk", Event: "death", Axis: "Age"}, estimates, q, func(x []float64, relatives []spec.Relative, ages []float64) []float64 {
		times := make([]float64, len(ages))
		for k, age := range ages {
			times[k] = lives[0].at(age)
		}
		return m.Oracle(x).Risks(family[0], family[1:1+len(relatives)], times)
	})
}

// relativeHazards gives the hazard per unit of Λ₀, which is the ratio to the reference hazard.
func relativeHazards(o *levy.Oracle, x []float64, cumulative func(age float64) float64, ages []float64) []float64 {
	ratios := make([]float64, len(ages))
	for k, age := range ages {
		ratios[k] = o.Hazard(levy.Person{Time: cumulative(age), X: x})
	}
	return ratios
}
