package cox

import (
	"context"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/words"
)

const (
	// Past maxStrata, as with matched sets, no stratum's baseline is worth having.
	maxStrata  = 50
	drawnLines = 8
	// maxStored bounds the numbers that the calculator keeps, and so the size of a result.
	maxStored = 12_000
)

// steps is the baseline at each event time, for covariates at their means and effects of 0.
type steps struct {
	hazard, variance []float64
	// byBeta has the regression's Width values a time. byVariance is nil with no random effect.
	byBeta, byVariance []float64
}

func (a *analysis) baselineSteps(e *estimates) steps {
	r, point := a.regression, e.point
	var eta []float64
	if e.solver != nil {
		point, eta = r.NewPoint(), r.Predictor(make([]float64, r.Len()), e.beta)
		point.Move(eta)
	}
	b := steps{hazard: make([]float64, len(r.Time)), variance: make([]float64, len(r.Time)), byBeta: r.MeanHazards(point)}
	floats.Scale(-1, b.byBeta)
	for s := range r.Strata {
		var hazard, variance float64
		for k := int(r.First[s]); k < int(r.First[s+1]); k++ {
			step, spread := point.Step(k)
			hazard, variance = hazard+step, variance+spread
			b.hazard[k], b.variance[k] = hazard, variance
		}
	}
	total := floats.Sum(e.variances)
	if total == 0 {
		return b
	}
	const nudge = 1e-3
	people := newPopulation(point, eta)
	hazard, frailty := people.baseline(total)
	b.byVariance, _ = people.baseline(total + nudge)
	for k := 1; k < len(hazard); k++ {
		floats.Scale(hazard[k]/b.hazard[k], b.byBeta[k*r.Width:(k+1)*r.Width])
		b.hazard[k], b.variance[k], b.byVariance[k] = hazard[k], b.variance[k]/(frailty[k]*frailty[k]), (b.byVariance[k]-hazard[k])/nudge
	}
	return b
}

// addBaseline stores the baseline for the calculator, and draws the survival curve from it.
func (a *analysis) addBaseline(ctx context.Context, e *estimates) error {
	r, d := a.job.Result, a.cohort.Design
	if a.regression.Strata > maxStrata {
		report.Warn(r, "many-strata", "With over %d strata there is no survival curve and no risk calculator.", maxStrata)
		return nil
	}
	from, to := a.cohort.Span()
	c := &result.Calculator{Fields: append([]result.Field{}, d.Fields...), Relations: []spec.Choice{}, From: from, To: to,
		State: map[string][]float64{"centre": append([]float64{}, d.Mean...)}}
	if e.solver != nil {
		level, err := e.solver.LevelVariance(ctx)
		if err != nil {
			return explain(err)
		}
		if c.Relations, c.MaxRelatives, c.State["level"] = sameGroup, maxRelatives, []float64{math.Sqrt(level)}; a.job.Spec.Kinship {
			c.Relations = kin
		}
	}
	order := []int{0}
	if a.strata != nil {
		order = make([]int, a.strata.Len())
		for s := range order {
			order[s] = s
		}
		slices.SortFunc(order, func(s, t int) int { return frame.CompareLevels(a.strata.Label(s), a.strata.Label(t)) })
		field := result.Field{Column: a.job.Spec.Columns["strata"], Typical: spec.Value(a.strata.Label(order[0]))}
		for _, s := range order {
			field.Levels = append(field.Levels, a.strata.Label(s))
		}
		c.Fields = append(c.Fields, field)
	}
	b := a.baselineSteps(e)
	for place, s := range order {
		a.store(c.State, strconv.Itoa(place), b, s)
	}
	r.Calculator = c
	return a.drawSurvival(order)
}

// store keeps one stratum's steps, or evenly spread ones among them, between which the hazard is then taken as constant.
func (a *analysis) store(state map[string][]float64, key string, b steps, s int) {
	r, d := a.regression, a.cohort.Design
	first, count := int(r.First[s]), int(r.First[s+1]-r.First[s])
	kept := min(count, max(100, min(1000, maxStored/r.Strata/(d.Width()+4))))
	if kept < count {
		state["thinned."+key] = []float64{1}
	}
	keep := func(name string, values ...float64) { state[name+"."+key] = append(state[name+"."+key], values...) }
	for n := range kept {
		k := first + n*(count-1)/max(kept-1, 1)
		slopes := make([]float64, d.Width()+1)
		for column, j := range a.free {
			slopes[j] = b.byBeta[k*r.Width+column] * d.SD[j]
		}
		if b.byVariance != nil {
			slopes[d.Width()] = b.byVariance[k]
		}
		keep("time", r.Time[k])
		keep("hazard", b.hazard[k])
		keep("variance", b.variance[k])
		keep("slopes", slopes...)
	}
}

func (a *analysis) drawSurvival(order []int) error {
	stored := *a.job.Result
	stored.Spec = a.job.Spec
	p, err := newPredictor(&stored)
	if err != nil {
		return err
	}
	values := map[string]spec.Value{}
	for _, field := range p.fields {
		values[table.Fold(field.Column)] = field.Typical
	}
	if _, err := frame.Encode(p.fields, a.job.Spec.At, "at"); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(a.job.Spec.At)) {
		values[table.Fold(name)] = a.job.Spec.At[name]
	}
	curve := result.Curve{Name: "survival", Title: "Baseline survival", XLabel: a.cohort.TimeLabel(), YLabel: "Survival", Note: a.curveNote(values)}
	for place, s := range order[:min(len(order), drawnLines)] {
		row, _ := frame.Encode(p.fields, values, "at")
		who, name, end := person{row, p.strata[place]}, "Survival", stored.Calculator.To
		if a.strata != nil {
			name, end = a.job.Spec.Columns["strata"]+" "+a.strata.Label(s), 0
			for _, i := range a.strata.People(s) {
				end = max(end, a.cohort.Exit[i])
			}
		}
		times := frame.Thin(result.Series{X: slices.Compact(slices.Concat([]float64{stored.Calculator.From}, who.stratum.time, []float64{end}))}).X
		series := p.estimates.Band(name, times, likelihood.Survival, func(x []float64) []float64 {
			survival := p.risks(x, who, 0, times, nil)
			for k := range survival {
				survival[k] = 1 - survival[k]
			}
			return survival
		})
		series.Step = true
		curve.Series = append(curve.Series, series)
	}
	a.job.Result.Curves = append(a.job.Result.Curves, curve)
	return nil
}

func (a *analysis) curveNote(values map[string]spec.Value) string {
	note := "The band is a pointwise interval."
	var settings []string
	for _, field := range a.cohort.Design.Fields {
		settings = append(settings, field.Column+" = "+string(values[table.Fold(field.Column)]))
	}
	if settings != nil {
		note += " The curve is for " + words.List(settings) + "."
	}
	if len(a.terms) > 0 {
		note += " It is averaged over the random effects."
	}
	if a.regression.Strata > drawnLines {
		note += " Only the first " + strconv.Itoa(drawnLines) + " strata are drawn: the calculator has them all."
	}
	return note
}
