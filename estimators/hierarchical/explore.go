package hierarchical

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var sliders = []spec.Slider{
	{
		Name: "family", Label: "Variance between families", Min: 0, Max: 6, Step: 0.1,
		Default: 2.4, Help: "The gamma level. At 0 a sibling's fate tells nothing.",
	},
	{
		Name: "individual", Label: "Variance between people", Min: 0, Max: 600, Step: 5, Default: 300,
		Help: "The compound Poisson level. The larger it is, the fewer are susceptible.",
	},
	{
		Name: "shape", Label: "Weibull shape", Min: 0.5, Max: 2, Step: 0.05, Default: 0.8,
		Help: "Below 1 each infant's own hazard falls with age, and above 1 it rises.",
	},
}

// explore draws the first year of life, in which an infant of frailty 1 has a cumulative hazard of 0.01.
func explore(values map[string]float64) []result.Curve {
	const year = 365
	f := &form{
		Model: &levy.Model{
			Baseline: &baseline.Baseline{Form: baseline.Weibull},
			Own:      []frailty.Family{frailty.CompoundPoisson}, Levels: []frailty.Family{frailty.Gamma},
		},
	}
	at := func(individual, family float64) []float64 {
		return []float64{individual, -2, family, math.Log(0.01) - values["shape"]*math.Log(year), values["shape"]}
	}
	x := at(values["individual"], values["family"])
	risks := siblings{form: f, horizon: year}.curve(&inference.Estimates{X: x}, "Age in days")
	risks.Note = "With a rare event, the risk after a sibling's death is about 1 + the variance between families times the usual one."
	days, population, individual := levy.Grid(0, year)[1:], f.Distribution(x), f.Distribution(at(0, 0))
	own := report.Line("An infant of frailty 1", days, func(t float64) float64 { return individual.Hazard(levy.Person{Time: t}) })
	own.Reference = true
	return []result.Curve{risks, {
		Name: "hazard", Title: "The susceptible few die early", XLabel: "Age in days", YLabel: "Hazard per day", LogY: true,
		Note: "The population's hazard can fall steeply even where each infant's own is flat or rising.",
		Series: []result.Series{
			report.Line("Population", days, func(t float64) float64 { return population.Hazard(levy.Person{Time: t}) }), own,
		},
	}}
}
