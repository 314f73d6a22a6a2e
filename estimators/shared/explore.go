package shared

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var sliders = []spec.Slider{
	{
		Name: "variance", Label: "Variance of frailty", Min: 0, Max: 4, Step: 0.05,
		Default: 0.8, Help: "How much clusters differ. At 0 everyone has the same hazard.",
	},
	{
		Name: "index", Label: "Index", Min: -3, Max: 0.9, Step: 0.05, Default: 0,
		Help: "0 is gamma and 0.5 inverse Gaussian. Below 0, some are not susceptible at all.",
	},
	{
		Name: "slope", Label: "Rate of ageing", Min: 0.04, Max: 0.18, Step: 0.005, Default: 0.11,
		Help: "The Gompertz slope b: how fast each person's own hazard rises in a year.",
	},
	{
		Name: "ratio", Label: "Hazard ratio of an exposure", Min: 0.25, Max: 5, Step: 0.05,
		Default: 2, Help: "What an exposure does to the hazard of each person who has it.",
	},
}

// explore draws a Gompertz population in which someone of frailty 1 has a median life of 75 years.
func explore(values map[string]float64) []result.Curve {
	b := values["slope"]
	m := form{frailty.PVF, &baseline.Baseline{Form: baseline.Gompertz}}.model(1)
	withVariance := func(variance float64) *levy.Distribution {
		return m.Distribution([]float64{math.Log(values["ratio"]), variance, values["index"], math.Log(math.Ln2 * b / math.Expm1(75*b)), b})
	}
	population, individual, ages := withVariance(values["variance"]), withVariance(0), report.Grid(40, 110, 71)
	at := func(age, exposed float64) levy.Person { return levy.Person{Time: age, X: []float64{exposed}} }
	quiet := func(s result.Series) result.Series {
		s.Reference = true
		return s
	}
	sibling := func(name string, relative levy.Person) result.Series {
		return result.Series{
			Name: name, X: ages, Y: report.Figures(population.Risks([]levy.Person{at(0, 0), relative}, ages, levy.FromOrigin(0))),
		}
	}
	dead := at(55, 0)
	dead.Event = true
	return []result.Curve{{
		Name: "hazard", Title: "Selection bends the population's hazard", XLabel: "Age", YLabel: "Hazard per year", LogY: true,
		Note: "Each person's hazard rises exponentially. " +
			"The frail die first, so the hazard among survivors rises more slowly, and may level off or fall.",
		Series: []result.Series{
			report.Line("Population", ages, func(age float64) float64 { return population.Hazard(at(age, 0)) }),
			quiet(report.Line("A person of frailty 1", ages, func(age float64) float64 { return individual.Hazard(at(age, 0)) })),
		},
	}, {
		Name: "hazard_ratio", Title: "An exposure seems to wear off", XLabel: "Age", YLabel: "Hazard ratio",
		Note: "The exposed lose their frail members sooner, so the ratio among survivors changes with age, although no one's own does.",
		Series: []result.Series{
			report.Line("Among survivors", ages,
				func(age float64) float64 { return population.Hazard(at(age, 1)) / population.Hazard(at(age, 0)) }),
			quiet(report.Line("For each person", ages, func(float64) float64 { return values["ratio"] })),
		},
	}, {
		Name: "sibling", Title: "What a sibling's fate tells", XLabel: "Age", YLabel: "Risk of death by that age",
		Series: []result.Series{
			sibling("Sibling died at 55", dead), sibling("Sibling alive at 90", at(90, 0)),
			quiet(result.Series{
				Name: "Nothing known", X: ages, Y: report.Figures(population.Risks([]levy.Person{at(0, 0)}, ages, levy.FromOrigin(0))),
			}),
		},
	}}
}
