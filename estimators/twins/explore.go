package twins

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var sliders = []spec.Slider{
	{Name: "variance", Label: "Variance of frailty", Min: 0, Max: 4, Step: 0.05, Default: 1.25,
		Help: "How much people differ in unobserved risk. At 0 all are alike, and a co-twin tells nothing."},
	{Name: "heritability", Label: "Heritability of frailty", Min: 0, Max: 1, Step: 0.02, Default: 0.5,
		Help: "The share of that variance from additive genes, of which MZ twins share all and DZ twins half."},
	{Name: "environment", Label: "Shared environment", Min: 0, Max: 1, Step: 0.02, Default: 0,
		Help: "How much of the rest comes from what both twins live through."},
	{Name: "slope", Label: "Rate of ageing", Min: 0.06, Max: 0.2, Step: 0.005, Default: 0.14,
		Help: "The Gompertz slope b of a person's own hazard, which is held at 0.05 at age 70."},
	{Name: "died", Label: "The co-twin died at", Min: 40, Max: 100, Step: 1, Default: 60,
		Help: "An early death raises the other twin's risk, and a late one lowers it."},
}

func explore(values map[string]float64) []result.Curve {
	l := &layout{
		variant:    variant{dependence: correlated, margin: margin.Tied, genetic: "ACE"},
		zygosities: []table.Zygosity{table.MZ, table.DZ}, groups: []string{""},
	}
	if l.place(spec.Transition{Baseline: "gompertz"}, nil, nil) != nil {
		return nil
	}
	genes, b := values["heritability"], values["slope"]
	x := []float64{values["variance"], genes, (1 - genes) * values["environment"], math.Log(0.05) - 70*b, b}
	s := scene{layout: l, Estimates: &inference.Estimates{X: x}, from: 30, to: 110, died: values["died"], lived: 95, axis: "Age"}
	lifespans := result.Curve{
		Name: "lifespan", Title: "Life spans are less alike than frailties",
		XLabel: "Variance of frailty", YLabel: "Correlation of life span",
		Note: "Chance decides much of when a person dies, even at a known frailty. The curve is the approximation ρσ²/(1 + σ²).",
	}
	for k, z := range l.zygosities {
		lifespans.Series = append(lifespans.Series, report.Line(pairs.Kind(z), report.Grid(0, 4, 41), func(variance float64) float64 {
			return lifespanCorrelation(l.correlations[k].At(x), variance)
		}))
	}
	return []result.Curve{s.hazards(), s.coTwins(), lifespans}
}
