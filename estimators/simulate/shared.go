package simulate

import (
	"slices"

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

func sharedDesign(v values, law draw.Law) design {
	follow, baseline, effects, n := v.followUp(), v.weibull(), v.exposure(), int(v["members"])
	fit := func(baseline string) spec.Spec {
		return spec.Spec{
			Columns: follow.columns("cluster", "family"), Covariates: covariates("exposed", "score"), Frailty: law.Name, Baseline: baseline,
		}
	}
	return design{
		header: "family,exposed,score," + follow.header(), clusters: int(v["families"]), rows: v["families"] * v["members"],
		methods: []Method{
			{
				Name: "weibull", Label: "Weibull baseline", Spec: fit("weibull"),
				Truth: with(v.truth("beta.", "frailty.", "baseline."), kendall(law)),
			},
			{
				Name: "nonparametric", Label: "Nonparametric baseline", Spec: fit("nonparametric"),
				Truth: with(v.truth("beta.", "frailty."), kendall(law)),
			},
		},
		draw: func(r *draw.Stream, family int, out *sheet) error {
			frailty := r.Frailty(law, 1)
			for range n {
				out.whole(family + 1)
				death := baseline.age(endurance(r, frailty, effects.logRatio(r, out)))
				follow.observe(r, out, follow.entry(r), death)
				out.endRow()
			}
			return nil
		},
	}
}
