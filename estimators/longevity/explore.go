package longevity

import (
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var sliders = []spec.Slider{
	{
		Name: "expected", Label: "Expected age at death", Min: 60, Max: 90, Step: 1,
		Default: 75, Help: "What the covariates predict, here alike for every relative.",
	},
	{
		Name: "parents", Label: "The parents' age at death", Min: 50, Max: 105,
		Step: 1, Default: 80, Help: "Each parent has a kinship of 1/4.",
	},
	{
		Name: "cousins", Label: "Number of first cousins", Min: 0, Max: 40, Step: 1,
		Default: 8, Help: "Each has a kinship of 1/16, and died at the expected age.",
	},
	{
		Name: "min_age", Label: "Youngest relative that counts", Min: 40, Max: 80, Step: 1,
		Default: 65, Help: "A relative who died younger is left out of the mean.",
	},
}

// explore shows how the age of one more relative moves the weighted mean.
func explore(values map[string]float64) []result.Curve {
	curve := result.Curve{Name: "familial", Title: "What one more relative does",
		XLabel: "That relative's age at death", YLabel: "Familial excess longevity, in years",
		Note: "A close relative moves the figure most, and less so in a large family. " +
			"Below the youngest age that counts, they change nothing."}
	for _, relative := range []struct {
		name    string
		kinship float64
	}{{"A sibling", 0.25}, {"A grandparent", 0.125}, {"A first cousin", 0.0625}} {
		curve.Series = append(curve.Series, report.Line(relative.name, report.Grid(40, 105, 131), func(age float64) float64 {
			var sum, weight float64
			for _, group := range [][2]float64{
				{values["parents"], 0.5}, {values["expected"], values["cousins"] / 16}, {age, relative.kinship},
			} {
				if group[0] >= values["min_age"] {
					sum, weight = sum+group[1]*(group[0]-values["expected"]), weight+group[1]
				}
			}
			return sum / weight
		}))
	}
	return []result.Curve{curve}
}
