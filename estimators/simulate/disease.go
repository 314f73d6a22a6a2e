package simulate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// judgedAge is the age by which a study judges incidence and concordance.
const judgedAge = 85

func diseasePreset() preset {
	return preset{Preset{
		Name: "twin-disease", Model: "describe", Title: "A disease in twins, most of whom die of something else",
		Description: "Twins' frailties for a disease are correlated, and death from other causes is independent of it. " +
			"The status is 0 for alive, 1 for the disease and 2 for death. Incidence and concordance are judged at age 85.",
		Parameters: slices.Concat([]Parameter{
			size("pairs", 4000), identicalShare(0.4), variance("frailty", "the frailty", 3),
			correlation("correlation.MZ", "Correlation of MZ twins' frailties", 0.8),
			correlation("correlation.DZ", "Correlation of DZ twins' frailties", 0.4),
		}, gompertz{a: 2e-5, b: 0.1}.parameters("baseline", "the disease"), gompertz{a: 4e-5, b: 0.09}.parameters("death", "death"),
			[]Parameter{
				number("censoring.to", "Latest age at the study's end", "Both twins are censored at one age, uniform from 50 to this.",
					120, 90, 1000),
				number("dropout", "Rate of drop-out", "The yearly rate at which each twin leaves the study on their own.", 0, 0, 100),
			}),
	}, diseaseDesign}
}

func diseaseDesign(v values) (design, error) {
	disease, death := v.gompertz("baseline"), v.gompertz("death")
	return design{
		header: "pair,zygosity,age,status", members: 2, methods: diseaseMethods(v),
		draw: func(r *draw.Stream, pair int, out *sheet) {
			kind, end := zygosity(pair, v["identical"]), r.Between(50, v["censoring.to"])
			frailty := correlatedFrailties(r, v["frailty.variance"], v["correlation."+kind])
			for i := range out.rowsOf(pair, 2) {
				out.word(kind)
				out.firstOf(min(end, r.Exponential()/v["dropout"]), disease.age(endurance(r, frailty[i], 0)), death.age(r.Exponential()))
			}
		},
	}, nil
}

func diseaseMethods(v values) []Method {
	free := spec.Spec{
		Columns:     map[string]string{"time": "age", "event": "status", "cluster": "pair", "zygosity": "zygosity"},
		EventValues: []spec.Value{"1"}, CompetingValues: []spec.Value{"2"},
	}
	frailty := free
	free.Times = []float64{65, 75, judgedAge}
	frailty.Model, frailty.Baseline = "twins", "gompertz"
	truth := values{}
	for _, kind := range []string{"MZ", "DZ"} {
		one, both := diseaseChances(v, v["correlation."+kind])
		truth["incidence"], truth["concordance."+kind] = one, both
		if one > 1e-100 {
			truth["casewise."+kind], truth["recurrence_ratio."+kind] = both/one, both/(one*one)
		}
	}
	return []Method{
		{Name: "describe", Label: "Incidence and concordance with no model", Spec: free, Truth: truth},
		{Name: "twins", Label: "Correlated frailty, with death as another cause", Spec: frailty,
			Truth: v.truth("baseline.", "frailty.", "correlation.")},
	}
}

// diseaseChances gives the chances that one twin and that both have the disease by the judged age.
// It sums the chance of onset in each cell of a grid of ages, times that of living to the cell's middle.
func diseaseChances(v values, correlation float64) (one, both float64) {
	const cells = 170
	disease, death, variance := v.gompertz("baseline"), v.gompertz("death"), v["frailty.variance"]
	cumulative := func(g gompertz, cell float64) float64 { return g.a / g.b * portable.Expm1(g.b*judgedAge*cell/cells) }
	var hazard, alive [cells + 1]float64
	for i := range hazard {
		hazard[i], alive[i] = cumulative(disease, float64(i)), portable.Exp(-cumulative(death, float64(i)+0.5))
	}
	var well [cells + 1][cells + 1]float64 // the chance that neither has the disease, at two ages
	for i, x := range hazard {
		for j, y := range hazard {
			own := inPopulation(x, variance) + inPopulation(y, variance)
			well[i][j] = portable.Exp(-float64(correlation*inPopulation(x+y, variance)) - float64((1-correlation)*own))
		}
	}
	for i := range cells {
		one += float64(alive[i] * (well[i][0] - well[i+1][0]))
		for j := range cells {
			both += float64(alive[i] * alive[j] * (well[i][j] - well[i+1][j] - well[i][j+1] + well[i+1][j+1]))
		}
	}
	return one, both
}
