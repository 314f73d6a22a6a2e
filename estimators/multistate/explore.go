package multistate

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var sliders = []spec.Slider{
	{Name: "illness_hazard", Label: "Hazard of illness at 70", Min: 0.002, Max: 0.1, Step: 0.002, Default: 0.03,
		Help: "Per year, for someone of frailty 1. Their hazard of death is 0.04."},
	{Name: "illness_variance", Label: "Variance of frailty for illness", Min: 0, Max: 8, Step: 0.1, Default: 2,
		Help: "How much people differ in their unobserved risk of illness."},
	{Name: "death_variance", Label: "Variance of frailty for death", Min: 0, Max: 4, Step: 0.1, Default: 1.2,
		Help: "How much people differ in their unobserved risk of death."},
	{Name: "illness_heritability", Label: "Heritability of frailty for illness", Min: 0, Max: 1, Step: 0.02, Default: 0.6,
		Help: "The share from additive genes, of which MZ twins share all and DZ twins half."},
	{Name: "death_heritability", Label: "Heritability of frailty for death", Min: 0, Max: 1, Step: 0.02, Default: 0.5,
		Help: "The same share for death."},
	{Name: "overlap", Label: "What illness and death have in common", Min: 0, Max: 1, Step: 0.05, Default: 0.5,
		Help: "From nothing to the most that the model allows. With more in common, the ill die sooner and fewer are seen alive."},
}

func explore(values map[string]float64) []result.Curve {
	each := spec.Transition{Baseline: "gompertz", Margin: margin.Tied, Genetic: "AE"}
	l, err := newLayout(variant{each, each}, setup{zygosities: []table.Zygosity{table.MZ, table.DZ}, bySource: true})
	if err != nil {
		return nil
	}
	s1, s2 := gammasum.Deviations(values["illness_variance"], values["death_variance"])
	common := func(first, second float64) float64 { return values["overlap"] * min(first*s2/s1, second*s1/s2) }
	h1, h2 := values["illness_heritability"], values["death_heritability"]
	const slope = 0.13
	byName := map[string]float64{
		"illness.variance": values["illness_variance"], "illness.share.A": h1,
		"illness.a": math.Log(values["illness_hazard"]) - 70*slope, "illness.b": slope,
		"death.variance": values["death_variance"], "death.share.A": h2, "death.a": math.Log(0.04) - 70*slope, "death.b": slope,
		"common.A": common(h1, h2), personName: common(h1, h2) + common(1-h1, 1-h2),
	}
	e := &inference.Estimates{}
	for _, p := range l.parameters {
		e.X = append(e.X, byName[p.Name])
	}
	s := scene{layout: l, Estimates: e, from: 30, to: 105, age: 70, axis: "Age"}
	return []result.Curve{s.states(), s.coTwins()}
}
