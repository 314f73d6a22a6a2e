package kinship

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

var sliders = []spec.Slider{
	{Name: "children", Label: "Children of each couple", Min: 1, Max: 8, Step: 0.5, Default: 3,
		Help: "Larger families give many more distant cousins."},
	{Name: "inbreeding", Label: "Inbreeding of the common ancestors", Min: 0, Max: 0.25, Step: 0.0125, Default: 0,
		Help: "An inbred ancestor more often passes the same gene down both lines."},
}

// explore follows the relatives of one generation who descend from a couple g generations back.
func explore(values map[string]float64) []result.Curve {
	children, generations := values["children"], report.Grid(1, 6, 6)
	// Each of two ancestors gives a path of 2g links: 2·(1 + F)·2^−(2g+1).
	kinship := func(g float64) float64 { return (1 + values["inbreeding"]) * math.Pow(4, -g) }
	relatives := func(g float64) float64 { return (children - 1) * math.Pow(2*children, g-1) }
	const back = "Generations back to the common ancestors (1: siblings, 2: first cousins)"
	return []result.Curve{
		{Name: "kinship", Title: "Kinship falls fourfold with each generation", XLabel: back, YLabel: "Kinship coefficient", LogY: true,
			Note: "The chance that a gene drawn from each of two people is a copy of the same ancestral gene.",
			Series: []result.Series{
				report.Line("Two common ancestors", generations, kinship),
				report.Line("One common ancestor (half relatives)", generations, func(g float64) float64 { return kinship(g) / 2 }),
			}},
		{Name: "weight", Title: "The weight of all such relatives together", XLabel: back, YLabel: "Relatives × kinship",
			Note: "With more than two children a couple, distant cousins outweigh siblings in a mean weighted by kinship.",
			Series: []result.Series{
				report.Line("Summed kinship", generations, func(g float64) float64 { return relatives(g) * kinship(g) }),
			}},
	}
}
