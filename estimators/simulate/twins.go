package simulate

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// correlatedFrailties draws two gamma frailties with mean 1, each the sum of a common part and its own.
func correlatedFrailties(r *draw.Stream, variance, correlation float64) [2]float64 {
	law := draw.Law{Name: "gamma", Variance: variance}
	common := r.Frailty(law, correlation)
	return [2]float64{common + r.Frailty(law, 1-correlation), common + r.Frailty(law, 1-correlation)}
}

func identicalShare(value float64) Parameter {
	return number("identical", "Share of identical pairs", "The others are fraternal.", value, 0, 1)
}

// zygosity spreads the identical pairs evenly through the file.
func zygosity(pair int, share float64) string {
	if math.Round(float64(pair+1)*share) > math.Round(float64(pair)*share) {
		return "MZ"
	}
	return "DZ"
}

func yashinPresets() []preset {
	parameters := func(pairs float64, g gompertz, own ...Parameter) []Parameter {
		return slices.Concat([]Parameter{size("pairs", pairs)}, own, g.parameters("baseline", "death"),
			[]Parameter{
				number("baseline.c", "Makeham constant", "It is added to the baseline hazard at every age.", g.c, 0, 10),
			}, followUp{length: 1000}.parameters())
	}
	return []preset{{Preset{
		Name: "yashin-example-1", Model: "twins", Title: "Twins with correlated frailties (Yashin, Example 1)",
		Description: "Twins' gamma frailties are correlated, on a Gompertz-Makeham " +
			"baseline with no censoring, as in Yashin, Vaupel and Iachine (1995).",
		Parameters: parameters(780, gompertz{9.9e-6, 0.121, 0.003},
			variance("frailty", "the frailty", 0.243049), correlation("correlation", "Correlation of twins' frailties", 0.47)),
	}, yashinFrailties}, {Preset{
		Name: "yashin-example-2", Model: "twins", Title: "Twins whose likeness is no frailty (Yashin, Example 2)",
		Description: "Correlated normal variables are turned into lifespans, " +
			"so that no frailty model is true, as in Yashin, Vaupel and Iachine (1995).",
		Parameters: parameters(592, gompertz{5e-5, 0.096, 0},
			number("normal_correlation", "Correlation of the normal variables",
				"It is close to the correlation of the lifespans.", 0.22, -1, 1),
			number("baseline.s2", "Variance s² of the margin", "It bends the population's hazard down at old ages.", 0.09, 0, 100)),
	}, yashinCopula}}
}

// yashinDesign writes pairs whose baseline cumulative hazards at death come from pair.
func yashinDesign(v values, methods []Method, pair func(r *draw.Stream) [2]float64) design {
	follow, baseline := v.followUp(), v.gompertz("baseline")
	if follow.entryTo > 0 { // the last strategy, the semiparametric one, cannot allow for delayed entry
		methods = methods[:len(methods)-1]
	}
	return design{
		header: "pair," + follow.header(), members: 2, methods: methods,
		draw: func(r *draw.Stream, cluster int, out *sheet) {
			entry, h := follow.entry(r), pair(r)
			for i := range out.rowsOf(cluster, 2) {
				follow.observe(r, out, entry, baseline.age(h[i]))
			}
		},
	}
}

// strategy is one of Yashin's five ways to fit.
func strategy(v values, name string, truth map[string]float64, misspecified bool) Method {
	m := Method{Name: name, Truth: truth, Misspecified: misspecified}
	m.Spec = spec.Spec{Columns: v.followUp().columns("cluster", "pair"), Baseline: "gompertz-makeham"}
	switch name {
	case "correlated":
		m.Label = "Correlated frailty (CF-I)"
	case "free":
		m.Label, m.Spec.Margin = "Correlated frailty with a free margin (CF-II)", "free"
	case "shared":
		m.Label, m.Spec.Dependence = "Shared frailty (SF)", "shared"
	case "univariate":
		m.Label, m.Spec.Dependence = "Twins taken as unrelated (Univ.)", "none"
	case "kaplan-meier":
		m.Label, m.Spec.Margin, m.Spec.Baseline = "Correlated frailty with a Kaplan-Meier margin (Semipar.)", "kaplan-meier", ""
	}
	return m
}

func yashinFrailties(v values) (design, error) {
	variance, rho := v["frailty.variance"], v["correlation"]
	margin, all := v.truth("baseline.", "frailty."), v.truth("baseline.", "frailty.", "correlation")
	methods := []Method{
		strategy(v, "correlated", with(all, values{"lifespan_correlation": rho * variance / (1 + variance)}), false),
		strategy(v, "univariate", margin, rho > 0), strategy(v, "shared", margin, rho < 1),
		strategy(v, "free", with(all, values{"baseline.s2": variance}), false),
		strategy(v, "kaplan-meier", v.truth("frailty.", "correlation"), false),
	}
	return yashinDesign(v, methods, func(r *draw.Stream) [2]float64 {
		z := correlatedFrailties(r, variance, rho)
		return [2]float64{endurance(r, z[0], 0), endurance(r, z[1], 0)}
	}), nil
}

func yashinCopula(v values) (design, error) {
	rho, s2 := v["normal_correlation"], v["baseline.s2"]
	tied := with(v.truth("baseline.a", "baseline.b", "baseline.c"), values{"frailty.variance": s2})
	methods := []Method{
		strategy(v, "free", v.truth("baseline."), true), strategy(v, "univariate", tied, rho != 0),
		strategy(v, "correlated", tied, true), strategy(v, "shared", tied, true),
		strategy(v, "kaplan-meier", values{}, true),
	}
	return yashinDesign(v, methods, func(r *draw.Stream) (h [2]float64) {
		first := r.Normal(1)
		for i, z := range [2]float64{first, float64(rho*first) + r.Normal(math.Sqrt(1-float64(rho*rho)))} {
			h[i] = inPerson(-portable.Log(portable.NormalTail(z)), s2)
		}
		return h
	}), nil
}
