package simulate

import (
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// findProband draws people until one has the event under follow-up, and keeps only that one's row.
// try draws a new family's frailty and writes one of its members.
func findProband(out *sheet, try func() (event bool)) {
	const most = 10000
	before := *out
	for range most {
		if event := try(); event && !out.lost {
			return
		}
		out.undo(before)
	}
	out.refusal = refuse.Field("nobody-enters", "follow_up", `fewer than 1 in %d people have the event under follow-up, `+
		`so no proband is found. Raise "follow_up" or the hazard.`, most)
}

// probandMethods sets a fit with the role beside one that ignores how the families were found.
func probandMethods(naive spec.Spec, truth map[string]float64) []Method {
	conditional := naive
	conditional.Columns = maps.Clone(naive.Columns)
	conditional.Columns["proband"] = "proband"
	return []Method{
		{Name: "proband", Label: "Conditional on the probands", Spec: conditional, Truth: truth},
		{Name: "naive", Label: "As if the families were found at random", Spec: naive, Truth: truth, Misspecified: true},
	}
}

// probandFamilies draws families of which the first member is a proband. own draws a person's frailty from their family's.
func probandFamilies(v values, family draw.Law, own func(r *draw.Stream, common float64) float64) design {
	follow, baseline, effects := v.followUp(), v.weibull(), v.exposure()
	return design{
		header: "family,proband,exposed,score," + follow.header(), members: v["members"],
		draw: func(r *draw.Stream, id int, out *sheet) {
			var common float64
			live := func(proband bool) (event bool) {
				out.whole(id + 1)
				out.flag(proband)
				frailty := own(r, common)
				death := baseline.age(endurance(r, frailty, effects.logRatio(r, out)))
				exit := follow.observe(r, out, follow.entry(r), death)
				out.endRow()
				return death <= exit
			}
			findProband(out, func() bool {
				common = r.Frailty(family, 1)
				return live(true)
			})
			for range int(v["members"]) - 1 {
				live(false)
			}
		},
	}
}

func sharedProbandsPreset() preset {
	return preset{Preset{
		Name: "shared-probands", Model: "shared", Title: "Families found through an affected member",
		Description: "Each family has one gamma frailty, and is in the data because its proband had the event. Entry is delayed.",
		Parameters: slices.Concat([]Parameter{size("families", 600), members(4), variance("frailty", "the frailty", 0.8)},
			weibull{5e-5, 2.5}.parameters(), exposureParameters(), followUp{0, 15, 50, 0.005}.parameters()),
	}, func(v values) (design, error) {
		law := v.law("frailty", "gamma")
		d := probandFamilies(v, law, func(_ *draw.Stream, common float64) float64 { return common })
		d.methods = probandMethods(v.sharedSpec(law, "weibull"), with(v.truth("beta.", "frailty.", "baseline."), kendall(law)))
		return d, nil
	}}
}

func hierarchicalProbandsPreset() preset {
	return preset{Preset{
		Name: "hierarchical-probands", Model: "hierarchical", Title: "Siblings with two frailties, found through an affected one",
		Description: "A gamma frailty for each person, within a gamma one for the family, " +
			"which is in the data because its proband had the event. Entry is delayed.",
		Parameters: slices.Concat([]Parameter{
			size("families", 800), members(4),
			variance("individual", "the individual frailty", 0.8), variance("family", "the family frailty", 0.8),
		}, weibull{3e-5, 3}.parameters(), exposureParameters(), followUp{0, 10, 70, 0.002}.parameters()),
	}, func(v values) (design, error) {
		own, family := v.law("individual", "gamma"), v.law("family", "gamma")
		d := probandFamilies(v, family, func(r *draw.Stream, common float64) float64 { return r.Frailty(own, common) })
		truth := v.truth("beta.", "individual.", "family.", "baseline.")
		truth["family.kendall_tau"] = kendall(family)["kendall_tau"]
		d.methods = probandMethods(spec.Spec{
			Columns: v.followUp().columns(), Covariates: covariates("exposed", "score"), Baseline: "weibull",
			Levels: []spec.Level{{Frailty: "gamma"}, {Frailty: "gamma", Cluster: "family"}},
		}, truth)
		return d, nil
	}}
}
