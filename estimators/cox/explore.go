package cox

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var sliders = []spec.Slider{
	{Name: "kinship", Label: "Variance of the kinship effect", Min: 0, Max: 2, Step: 0.05, Default: 0.5,
		Help: "How much of the log hazard follows the genes. Its correlation halves with each degree of relationship."},
	{Name: "shared", Label: "Variance of the shared effect", Min: 0, Max: 2, Step: 0.05, Default: 0.1,
		Help: "How much is common to the whole family, near and distant relatives alike."},
	{Name: "relative", Label: "The relative's age at death", Min: 51, Max: 105, Step: 1, Default: 95,
		Help: "A long life points to a low effect, and an early death to a high one."},
	{Name: "ratio", Label: "Hazard ratio of an exposure", Min: 1, Max: 5, Step: 0.1, Default: 2,
		Help: "The ratio between two people with the same random effects."},
}

// explore uses the Gompertz hazard of Garibotti's simulations: 0.007 at the age of 50, and rising by 10% a year.
func explore(values map[string]float64) []result.Curve {
	cumulative := func(age float64) float64 { return 0.07 * math.Expm1(0.1*(age-50)) }
	ages, everyone := report.Grid(50, 100, 26), prior(values["kinship"]+values["shared"])
	survival := func(name string, m mixture) result.Series {
		return report.Line(name, ages, func(age float64) float64 { return 1 - m.risk(cumulative(age)) })
	}
	family := result.Curve{Name: "relatives",
		Title: "Survival from 50, given one relative's age at death", XLabel: "Age", YLabel: "Survival",
		Note: "A kinship effect separates the lines by closeness. With a shared effect alone, a cousin says as much as a twin."}
	for _, relative := range []struct {
		name         string
		relationship float64
	}{{"Identical twin", 1}, {"Sibling or parent", 0.5}, {"First cousin", 0.125}} {
		covariance := effectCovariance(pair(relative.relationship), values["shared"], values["kinship"])
		family.Series = append(family.Series, survival(relative.name, posterior(covariance, []fate{{cumulative(values["relative"]), 1}})))
	}
	unknown := survival("No family history known", everyone)
	ratio := values["ratio"]
	own := report.Line("For one person", ages, func(float64) float64 { return ratio })
	unknown.Reference, own.Reference = true, true
	family.Series = append(family.Series, unknown)
	return []result.Curve{family, {
		Name: "selection", Title: "The hazard ratio that a plain Cox model sees", XLabel: "Age", YLabel: "Hazard ratio",
		Note: "The frail die first, and sooner among the exposed. " +
			"So the ratio between the survivors falls with age, though no one's own does.",
		Series: []result.Series{report.Line("In the population", ages, func(age float64) float64 {
			return ratio * everyone.after(ratio*cumulative(age)).mean() / everyone.after(cumulative(age)).mean()
		}), own},
	}}
}

// pair gives 2K for two people.
func pair(relationship float64) *mat.SymDense {
	return mat.NewSymDense(2, []float64{1, relationship, relationship, 1})
}
