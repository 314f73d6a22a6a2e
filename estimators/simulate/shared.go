package simulate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func sharedPresets() []preset {
	return []preset{
		sharedPreset("gamma", draw.Law{Name: "gamma", Variance: 0.8}),
		sharedPreset("inverse Gaussian", draw.Law{Name: "inverse-gaussian", Variance: 0.8}),
		sharedPreset("positive stable", draw.Law{Name: "stable", Index: 0.7}),
		sharedPreset("power variance", draw.Law{Name: "pvf", Variance: 1.5, Index: 0.3}),
		sharedPreset("compound Poisson", draw.Law{Name: "compound-poisson", Variance: 1.5, Index: -0.7}),
		sharedPreset("lognormal", draw.Law{Name: "lognormal", Variance: 0.8}),
		sharedProbandsPreset(), sharedVisitsPreset(), sharedSplinePreset(),
	}
}

func sharedPreset(title string, law draw.Law) preset {
	return preset{Preset{
		Name: "shared-" + law.Name, Model: "shared", Title: "Siblings who share a frailty: " + title,
		Description: "Each family has one " + title + " frailty, on a Weibull baseline, with two covariates, delayed entry and censoring.",
		Parameters: slices.Concat([]Parameter{size("families", 300), members(3)}, lawParameters("frailty", "the frailty", law),
			weibull{1e-4, 2.5}.parameters(), exposureParameters(), followUp{0, 15, 50, 0.005}.parameters()),
	}, func(v values) (design, error) { return sharedDesign(v, v.law("frailty", law.Name)), nil }}
}

// sharedSpec fits the rows of a preset of shared frailty.
func (v values) sharedSpec(law draw.Law, baseline string) spec.Spec {
	return spec.Spec{
		Columns: v.followUp().columns("cluster", "family"), Covariates: covariates("exposed", "score"), Frailty: law.Name, Baseline: baseline,
	}
}

func sharedDesign(v values, law draw.Law) design {
	truth := with(v.truth("beta.", "frailty."), kendall(law))
	return sharedFamilies(v, law, v.weibull().age,
		Method{Name: "weibull", Label: "Weibull baseline", Spec: v.sharedSpec(law, "weibull"), Truth: with(truth, v.truth("baseline."))},
		Method{Name: "nonparametric", Label: "Nonparametric baseline", Spec: v.sharedSpec(law, "nonparametric"), Truth: truth})
}

// sharedFamilies draws siblings who share a frailty. age is where the baseline's cumulative hazard reaches h.
func sharedFamilies(v values, law draw.Law, age func(h float64) float64, methods ...Method) design {
	follow, effects, n := v.followUp(), v.exposure(), int(v["members"])
	return design{
		header: "family,exposed,score," + follow.header(), members: v["members"], methods: methods,
		draw: func(r *draw.Stream, family int, out *sheet) {
			frailty := r.Frailty(law, 1)
			for range out.rowsOf(family, n) {
				death := age(endurance(r, frailty, effects.logRatio(r, out)))
				follow.observe(r, out, follow.entry(r), death)
			}
		},
	}
}

// sharedSplinePreset has a baseline that is of no form that a fit offers, not even a spline.
func sharedSplinePreset() preset {
	return preset{Preset{
		Name: "shared-spline", Model: "shared", Title: "A hazard that rises and then falls",
		Description: "Siblings share a gamma frailty, on a log-logistic baseline. A spline follows it, and a Weibull baseline does not.",
		Parameters: slices.Concat([]Parameter{
			size("families", 400), members(3), variance("frailty", "the frailty", 0.8),
			number("baseline.median", "Median of the baseline", "The cumulative baseline hazard is log(1 + (t/median)^shape).", 25, 1e-3, 1e6),
			number("baseline.shape", "Log-logistic shape", "The larger it is, the sharper the hazard's peak.", 4, 0.1, 20),
		}, exposureParameters(), followUp{0, 10, 60, 0.005}.parameters()),
	}, func(v values) (design, error) {
		law := v.law("frailty", "gamma")
		truth := with(v.truth("beta.", "frailty."), kendall(law))
		median, shape := v["baseline.median"], v["baseline.shape"]
		// It solves log(1 + (t/median)^shape) = h.
		age := func(h float64) float64 { return float64(median * portable.Pow(portable.Expm1(h), 1/shape)) }
		return sharedFamilies(v, law, age,
			Method{Name: "spline", Label: "Spline baseline", Spec: v.sharedSpec(law, "spline"), Truth: truth},
			Method{Name: "weibull", Label: "Weibull baseline", Spec: v.sharedSpec(law, "weibull"), Truth: truth, Misspecified: true}), nil
	}}
}

func sharedVisitsPreset() preset {
	return preset{Preset{
		Name: "shared-visits", Model: "shared", Title: "A disease that is found at visits",
		Description: "Siblings share a gamma frailty. Each is well at entry and is then seen at visits, " +
			"so that an event is known only to lie between two of them.",
		Parameters: slices.Concat([]Parameter{
			size("families", 300), count("members", "Siblings in a family", "Every family has this many.", 3, 1, 10),
			number("visit_gap", "Time between visits", "Each person has their own, from half of this to one and a half times.", 10, 0.02, 1e6),
			variance("frailty", "the frailty", 0.8),
		}, weibull{1e-4, 2.5}.parameters(), exposureParameters(), followUp{0, 15, 50, 0.005}.parameters()),
	}, visitsDesign}
}

func visitsDesign(v values) (design, error) {
	law, follow, baseline, effects := v.law("frailty", "gamma"), v.followUp(), v.weibull(), v.exposure()
	truth := with(v.truth("beta.", "frailty.", "baseline."), kendall(law))
	between := v.sharedSpec(law, "weibull")
	between.Columns["last_well"] = "last_well"
	return design{
		header: "family,exposed,score,last_well," + follow.header(), members: v["members"],
		methods: []Method{
			{Name: "interval", Label: "Events between visits", Spec: between, Truth: truth},
			{Name: "naive", Label: "Events at the visit that found them", Spec: v.sharedSpec(law, "weibull"), Truth: truth, Misspecified: true},
		},
		draw: func(r *draw.Stream, family int, out *sheet) {
			frailty := r.Frailty(law, 1)
			for range out.rowsOf(family, int(v["members"])) {
				onset := baseline.age(endurance(r, frailty, effects.logRatio(r, out)))
				follow.visit(r, out, onset, v["visit_gap"])
			}
		},
	}, nil
}
