package simulate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// competingEnd is the age at which the follow-up of the preset ends, and at which a fit gives the incidence.
const competingEnd = 80

func competingPreset() preset {
	return preset{Preset{
		Name: "competing-causes", Model: "shared", Title: "Siblings with a disease, who may die first",
		Description: "Each family has one gamma frailty for the disease. Death is independent of it, and exposure acts on both. " +
			"Follow-up ends at 80, and the status is 0 for censored, 1 for the disease and 2 for death.",
		Parameters: slices.Concat([]Parameter{
			size("families", 300), members(3), variance("frailty", "the frailty", 0.8),
			beta("exposed", "exposure on the disease", 0.5),
			number("death.exposed", "Effect of exposure on death", "The logarithm of its hazard ratio.", 0.3, -5, 5),
		}, weibull{1e-6, 3}.parameters(), gompertz{1e-4, 0.09, 0}.parameters("death", "death")),
	}, competingDesign}
}

func competingDesign(v values) (design, error) {
	law, disease, death := v.law("frailty", "gamma"), v.weibull(), v.gompertz("death")
	fit := func(model, baseline string) spec.Spec {
		return spec.Spec{
			Model: model, Columns: map[string]string{"time": "age", "event": "status", "cluster": "family"}, Baseline: baseline,
			Covariates: covariates("exposed"), EventValues: []spec.Value{"1"}, CompetingValues: []spec.Value{"2"},
		}
	}
	incidence := map[string]float64{"incidence": unexposedIncidence(disease, law.Variance, death)}
	return design{
		header: "family,exposed,age,status", members: v["members"],
		methods: []Method{
			{Name: "weibull", Label: "Weibull baseline", Spec: fit("shared", "weibull"),
				Truth: with(v.truth("beta.", "frailty.", "baseline."), incidence)},
			{Name: "nonparametric", Label: "Nonparametric baseline", Spec: fit("shared", "nonparametric"),
				Truth: with(v.truth("beta.", "frailty."), incidence)},
			{Name: "cox", Label: "Cox regression, with no frailty", Spec: fit("cox", ""),
				Truth: with(v.truth("beta."), incidence), Misspecified: law.Variance > 0},
		},
		draw: func(r *draw.Stream, family int, out *sheet) {
			frailty := r.Frailty(law, 1)
			for range out.rowsOf(family, int(v["members"])) {
				exposed := r.Indicator(0.5)
				onset := disease.age(endurance(r, frailty, exposed*v["beta.exposed"]))
				dies := death.age(endurance(r, 1, exposed*v["death.exposed"]))
				end := min(competingEnd, r.Between(competingEnd/2, 2*competingEnd))
				out.flag(exposed == 1)
				out.firstOf(end, onset, dies)
			}
		},
	}, nil
}

// unexposedIncidence is ∫ S(t) dR(t) by the midpoint rule, where S is the chance of escaping death and R the risk of the disease alone.
func unexposedIncidence(disease weibull, variance float64, death gompertz) (sum float64) {
	const steps = 4000
	free := func(t float64) float64 {
		return portable.Exp(-inPopulation(disease.rate*portable.Pow(t, disease.shape), variance))
	}
	for k := range steps {
		from, to := competingEnd*float64(k)/steps, competingEnd*float64(k+1)/steps
		alive := portable.Exp(-death.a / death.b * portable.Expm1(death.b*(float64(from)+float64(to))/2))
		sum += float64(alive * (free(from) - free(to)))
	}
	return sum
}
