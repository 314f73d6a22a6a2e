package simulate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

func registryPreset() preset {
	share := func(letter, of string, value float64) Parameter {
		return number("share."+letter, "Share of "+of, "Its share of the variance of frailty. "+
			"What the three shares leave is each twin's own.", value, 0, 1)
	}
	return preset{Preset{
		Name: "twin-registry", Model: "twins", Title: "A registry of identical and fraternal twins",
		Description: "Pairs of the same sex enter as adults. " +
			"Their frailties are partly genetic, so identical twins are more alike than fraternal ones.",
		Parameters: slices.Concat([]Parameter{
			size("pairs", 2000), identicalShare(0.4), variance("frailty", "the frailty", 1.5),
			share("A", "additive genes", 0.5), share("C", "common environment", 0),
			share("D", "dominance", 0), beta("female", "being a woman", -0.5),
		}, gompertz{a: 5e-6, b: 0.13}.parameters("baseline", "death"), followUp{30, 60, 50, 0.002}.parameters()),
	}, registryDesign}
}

func registryDesign(v values) (design, error) {
	a, c, d := v["share.A"], v["share.C"], v["share.D"]
	if a+c+d > 1+1e-12 {
		return design{}, refuse.Field("bad-value", "share.A",
			`"share.A", "share.C" and "share.D" add up to %s. Lower them to at most 1 in all.`, say.Number(a+c+d))
	}
	rho := values{"MZ": min(a+c+d, 1), "DZ": float64(a/2) + c + float64(d/4)}
	follow, baseline, identical, variance, effect := v.followUp(),
		v.gompertz("baseline"), v["identical"], v["frailty.variance"], v["beta.female"]
	return design{
		header: "pair,zygosity,female," + follow.header(), members: 2, methods: registryMethods(v, rho),
		draw: func(r *draw.Stream, pair int, out *sheet) {
			kind, female, entry := zygosity(pair, identical), r.Indicator(0.5), follow.entry(r)
			frailty := correlatedFrailties(r, variance, rho[kind])
			for i := range out.rowsOf(pair, 2) {
				out.word(kind)
				out.flag(female == 1)
				follow.observe(r, out, entry, baseline.age(endurance(r, frailty[i], float64(effect*female))))
			}
		},
	}, nil
}

// registryMethods fit the two correlations, and the genetic model that drew the data if twins can identify it.
func registryMethods(v, rho values) []Method {
	free := spec.Spec{
		Columns: v.followUp().columns("cluster", "pair", "zygosity", "zygosity"), Covariates: covariates("female"), Baseline: "gompertz",
	}
	truth, variance := v.truth("beta.", "frailty.", "baseline."), v["frailty.variance"]
	for kind, correlation := range rho {
		truth["lifespan_correlation."+kind] = correlation * variance / (1 + variance)
	}
	methods := []Method{{Name: "correlations", Label: "A correlation for each zygosity", Spec: free,
		Truth: with(truth, values{"correlation.MZ": rho["MZ"], "correlation.DZ": rho["DZ"]})}}
	genetic, shares := free, values{"share.E": 1 - rho["MZ"]}
	for _, letter := range []string{"A", "D", "C"} {
		if share := v["share."+letter]; share > 0 {
			genetic.Genetic, shares["share."+letter] = genetic.Genetic+letter, share
		}
	}
	genetic.Genetic += "E"
	if genetic.Genetic != "ADCE" {
		methods = append(methods, Method{
			Name: "genetic", Label: "The genetic model " + genetic.Genetic, Spec: genetic, Truth: with(truth, shares),
		})
	}
	return methods
}
