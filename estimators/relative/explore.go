package relative

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var sliders = []spec.Slider{
	{Name: "ratio", Label: "Relative mortality", Min: 0.2, Max: 4, Step: 0.05, Default: 0.55,
		Help: "The cohort's hazard over that of someone in the reference population with the same frailty."},
	{Name: "tau", Label: "Kendall's τ", Min: 0, Max: 0.7, Step: 0.01, Default: 0.2,
		Help: "How alike the lifetimes in a family are. At 0 there is no frailty."},
}

// explore draws what the two frailties imply against a Gompertz reference with a median life of 80 years.
func explore(values map[string]float64) []result.Curve {
	reference := func(age float64) float64 { return math.Ln2 * math.Expm1(0.095*age) / math.Expm1(0.095*80) }
	ages, tau := report.Grid(1, 105, 105), values["tau"]
	ratio := result.Curve{
		Name: "relative_mortality", Title: "Relative mortality among survivors", XLabel: "Age", YLabel: "Hazard over the reference's",
		Note: "Where mortality is higher the frail die sooner, so the survivors differ less than two people of the same frailty do.",
	}
	survival := result.Curve{
		Name: "survival", Title: "Survival", XLabel: "Age", YLabel: "Share alive",
		Note: "The reference is a Gompertz population with a median life of 80 years.",
	}
	for _, f := range []struct {
		name, title string
		parameter   float64
	}{{"gamma", "Gamma frailty", 2 * tau / (1 - tau)}, {"stable", "Positive stable frailty", 1 - tau}} {
		m, _ := form(f.name, 1)
		o, x := m.Distribution([]float64{math.Log(values["ratio"]), f.parameter}), []float64{1}
		ratio.Series = append(ratio.Series, result.Series{
			Name: f.title, X: ages, Y: report.Figures(relativeHazards(o, x, reference, ages)),
		})
		survival.Series = append(survival.Series, report.Line(f.title, ages,
			func(age float64) float64 { return math.Exp(o.Log(levy.Person{Time: reference(age), X: x})) }))
	}
	same := report.Line("At the same frailty", ages, func(float64) float64 { return values["ratio"] })
	population := report.Line("Reference population", ages, func(age float64) float64 { return math.Exp(-reference(age)) })
	same.Reference, population.Reference = true, true
	ratio.Series, survival.Series = append(ratio.Series, same), append(survival.Series, population)
	return []result.Curve{ratio, survival}
}
