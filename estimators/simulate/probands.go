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
		d := ascertained(v, law, func(_ *draw.Stream, common float64) float64 { return common })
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
		d := ascertained(v, family, func(r *draw.Stream, common float64) float64 { return r.Frailty(own, common) })
		truth := v.truth("beta.", "individual.", "family.", "baseline.")
		truth["family.kendall_tau"] = kendall(family)["kendall_tau"]
		d.methods = probandMethods(spec.Spec{
			Columns: v.followUp().columns(), Covariates: covariates("exposed", "score"), Baseline: "weibull",
			Levels: []spec.Level{{Frailty: "gamma"}, {Frailty: "gamma", Cluster: "family"}},
		}, truth)
		return d, nil
	}}
}

// chanceFound is the parameter of the designs in which a family may have several probands.
func chanceFound() Parameter {
	return number("found", "Chance that a case is found", "Each member with the event is a proband with this chance, "+
		"independently of the others. A family is in the data if it has one.", 0.6, 0.05, 1)
}

// writeFound writes whether someone is a proband, and says so.
func writeFound(r *draw.Stream, out *sheet, event bool, chance float64) bool {
	found := r.Uniform() < chance && event
	out.flag(found)
	return found
}

// foundFamilies is like probandFamilies, but any member with the event may be a proband.
func foundFamilies(v values, family draw.Law, own func(r *draw.Stream, common float64) float64) design {
	follow, baseline, effects := v.followUp(), v.weibull(), v.exposure()
	return design{
		header: "family,exposed,score," + follow.header() + ",proband", members: v["members"],
		draw: func(r *draw.Stream, id int, out *sheet) {
			findProband(out, func() (found bool) {
				common := r.Frailty(family, 1)
				for range out.rowsOf(id, int(v["members"])) {
					frailty := own(r, common)
					death := baseline.age(endurance(r, frailty, effects.logRatio(r, out)))
					exit := follow.observe(r, out, follow.entry(r), death)
					found = writeFound(r, out, death <= exit, v["found"]) || found
				}
				return found
			})
		},
	}
}

// ascertained draws families by the design that the preset has.
func ascertained(v values, family draw.Law, own func(r *draw.Stream, common float64) float64) design {
	if _, several := v["found"]; several {
		return foundFamilies(v, family, own)
	}
	return probandFamilies(v, family, own)
}

// withSeveralProbands turns a preset of families with one proband into one in which every case may be found.
func withSeveralProbands(p preset) preset {
	p.Name, p.Title = "several-probands-"+p.Model, p.Title+", or several"
	p.Description += " Each member with the event is found independently, so a family may have several probands."
	p.Parameters = append(p.Parameters, chanceFound())
	return p
}

func severalTwinProbandsPreset() preset {
	return preset{Preset{
		Name: "several-probands-twins", Model: "twins", Title: "A register of twins in which both may be probands",
		Description: "Twins enter as adults, and each who has the disease is found independently. A pair is in the data if either is found.",
		Parameters: twinStudyParameters("pairs", 2000, followUp{30, 60, 40, 0.002},
			append(gompertz{a: 5e-6, b: 0.1}.parameters("baseline", "the event"), chanceFound())...),
	}, severalTwinProbandsDesign}
}

func severalTwinProbandsDesign(v values) (design, error) {
	s, baseline := twinStudy{v, v.followUp()}, v.gompertz("baseline")
	d := s.pairs("", nil, s.method("probands", "Probandwise", "proband", "proband"), s.mistaken("naive", "Probands taken as random"))
	d.header += ",proband"
	d.draw = func(r *draw.Stream, pair int, out *sheet) {
		var found bool
		anyPair := s.pairs("", func(r *draw.Stream, out *sheet, t twin) {
			onset := baseline.age(t.hazard)
			exit := s.follow.observe(r, out, t.entry, onset)
			found = writeFound(r, out, onset <= exit, v["found"]) || found
		})
		findProband(out, func() bool {
			found = false
			anyPair.draw(r, pair, out)
			return found
		})
	}
	return d, nil
}
