package simulate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// hierarchy is what the general presets of nested frailty have in common.
type hierarchy struct {
	values
	follow   followUp
	baseline weibull
	effects  exposure
	// laws run from the bottom up.
	laws []draw.Law
}

// level is one level's column, or "individual", with its default law.
type level struct {
	name string
	law  draw.Law
}

// hierarchicalPreset completes a preset and its design with what all of them share.
func hierarchicalPreset(p Preset, levels []level, follow followUp, build func(h hierarchy, fit *spec.Spec) design) preset {
	p.Model = "hierarchical"
	for _, l := range levels {
		p.Parameters = append(p.Parameters, lawParameters(l.name, "the "+l.name+" frailty", l.law)...)
	}
	p.Parameters = slices.Concat(p.Parameters, weibull{3e-5, 3}.parameters(), exposureParameters(), follow.parameters())
	return preset{p, func(v values) (design, error) {
		h := hierarchy{values: v, follow: v.followUp(), baseline: v.weibull(), effects: v.exposure()}
		fit := spec.Spec{Columns: h.follow.columns(), Covariates: covariates("exposed", "score"), Baseline: "weibull"}
		known := []string{"beta.", "baseline."}
		for i, l := range levels {
			h.laws, known = append(h.laws, v.law(l.name, l.law.Name)), append(known, l.name+".")
			fit.Levels = append(fit.Levels, spec.Level{Frailty: l.law.Name})
			if l.name != "individual" {
				fit.Levels[i].Cluster = l.name
			}
		}
		d := build(h, &fit)
		d.header += ",exposed,score," + h.follow.header()
		d.methods = []Method{{Name: "nested", Label: "Nested frailties", Spec: fit, Truth: v.truth(known...)}}
		return d, nil
	}}
}

// die writes the follow-up of someone whose whole frailty is given.
func (h hierarchy) die(r *draw.Stream, out *sheet, frailty, logRatio float64) {
	h.follow.observe(r, out, h.follow.entry(r), h.baseline.age(endurance(r, frailty, logRatio)))
}

func hierarchicalPresets() []preset {
	gamma := func(variance float64) draw.Law { return draw.Law{Name: "gamma", Variance: variance} }
	return []preset{
		hierarchicalPreset(Preset{
			Name: "hierarchical-siblings", Title: "Siblings with a frailty each and one in common",
			Description: "A compound Poisson frailty for each person, within a gamma one for the family. " +
				"Three covariates act on the person, within the family and on whole families.",
			Parameters: []Parameter{size("families", 600), members(3), beta("urban", "living in a town, which half the families do", 0.4)},
		}, []level{
			{"individual", draw.Law{Name: "compound-poisson", Variance: 2, Index: -0.7}}, {"family", gamma(0.8)},
		}, followUp{0, 10, 80, 0.002}, siblingsDesign),
		hierarchicalPreset(Preset{
			Name: "hierarchical-villages", Title: "People in families in villages",
			Description: "Three nested frailties: gamma for each person, inverse Gaussian for the family and gamma for the village.",
			Parameters: []Parameter{
				size("villages", 150), count("households", "Families in a village", "Every village has this many.", 4, 1, 1000), members(3),
			},
		}, []level{
			{"individual", gamma(0.8)}, {"family", draw.Law{Name: "inverse-gaussian", Variance: 0.6}}, {"village", gamma(0.4)},
		}, followUp{0, 0, 70, 0.002}, villagesDesign),
		hierarchicalPreset(Preset{
			Name: "hierarchical-twins", Title: "Sibships with identical twins",
			Description: "Siblings share a positive stable frailty. " +
				"Within it each has a gamma one of their own, which identical twins share.",
			Parameters: []Parameter{size("families", 500), members(3),
				number("identical", "Share of families with twins", "In these, the first two siblings are identical twins.", 0.5, 0, 1)},
		}, []level{{"genome", gamma(0.8)}, {"family", draw.Law{Name: "stable", Index: 0.7}}},
			followUp{0, 0, 70, 0.002}, sibshipTwinsDesign),
		hierarchicalPreset(Preset{
			Name: "hierarchical-parents", Title: "Parents and their children",
			Description: "Each parent has a gamma frailty, and their children take the mean of the two. " +
				"Within that, everyone has a gamma frailty of their own.",
			Parameters: []Parameter{size("families", 500), members(2)},
		}, []level{{"individual", gamma(0.8)}, {"family", gamma(0.9)}}, followUp{0, 0, 70, 0.002}, parentsDesign),
		hierarchicalProbandsPreset(),
	}
}

// siblingsDesign lets a covariate scale the time at which a level's process is drawn.
func siblingsDesign(h hierarchy, fit *spec.Spec) design {
	n, effect := h.values["members"], h.values["beta.urban"]
	fit.Covariates = []spec.Covariate{
		{Column: "urban", Effect: "subgroup"}, {Column: "exposed", Effect: "family"}, {Column: "score", Effect: "individual"},
	}
	return design{header: "family,urban", members: n, draw: func(r *draw.Stream, family int, out *sheet) {
		urban := r.Indicator(0.5)
		common := r.Frailty(h.laws[1], portable.Exp(float64(effect*urban)))
		for range out.rowsOf(family, int(n)) {
			out.flag(urban == 1)
			exposed, score := h.effects.draw(r, out)
			h.die(r, out, r.Frailty(h.laws[0], float64(common*portable.Exp(exposed))), score)
		}
	}}
}

func villagesDesign(h hierarchy, _ *spec.Spec) design {
	families, n := int(h.values["households"]), int(h.values["members"])
	return design{header: "village,family", members: float64(families * n), draw: func(r *draw.Stream, village int, out *sheet) {
		top := r.Frailty(h.laws[2], 1)
		for family := range families {
			common := r.Frailty(h.laws[1], top)
			for range out.rowsOf(village, n) {
				out.whole(village*families + family + 1)
				h.die(r, out, r.Frailty(h.laws[0], common), h.effects.logRatio(r, out))
			}
		}
	}}
}

func sibshipTwinsDesign(h hierarchy, _ *spec.Spec) design {
	n, identical := h.values["members"], h.values["identical"]
	return design{header: "family,genome", members: n, draw: func(r *draw.Stream, family int, out *sheet) {
		common, twins, frailty := r.Frailty(h.laws[1], 1), r.Uniform() < identical, 0.0
		for i := range out.rowsOf(family, int(n)) {
			if i != 1 || !twins {
				frailty = r.Frailty(h.laws[0], common)
				out.ids++
			}
			out.whole(out.ids)
			h.die(r, out, frailty, h.effects.logRatio(r, out))
		}
	}}
}

func parentsDesign(h hierarchy, fit *spec.Spec) design {
	n := h.values["members"] + 2
	fit.Columns["role"] = "role"
	return design{header: "family,role", members: n, draw: func(r *draw.Stream, family int, out *sheet) {
		father, mother := r.Frailty(h.laws[1], 1), r.Frailty(h.laws[1], 1)
		roles, common := [3]string{"father", "mother", "child"}, [3]float64{father, mother, (father + mother) / 2}
		for i := range out.rowsOf(family, int(n)) {
			out.word(roles[min(i, 2)])
			h.die(r, out, r.Frailty(h.laws[0], common[min(i, 2)]), h.effects.logRatio(r, out))
		}
	}}
}
