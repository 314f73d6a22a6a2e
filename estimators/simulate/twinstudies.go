package simulate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// twinStudy is what the studies of a disease in twins have in common.
type twinStudy struct {
	values
	follow followUp
}

func twinStudyParameters(clusters string, count float64, follow followUp, own ...Parameter) []Parameter {
	return slices.Concat([]Parameter{
		size(clusters, count), identicalShare(0.4), variance("frailty", "the frailty", 2),
		correlation("correlation.MZ", "Correlation of identical twins' frailties", 0.6),
		correlation("correlation.DZ", "Correlation of fraternal twins' frailties", 0.3),
		beta("exposed", "exposure, which half the people have", 0.5),
	}, own, follow.parameters())
}

// exposed draws whether a twin is exposed, and the baseline's cumulative hazard at their event.
func (s twinStudy) exposed(r *draw.Stream, frailty float64) (exposed, hazard float64) {
	exposed = r.Indicator(0.5)
	return exposed, endurance(r, frailty, float64(exposed*s.values["beta.exposed"]))
}

// twin is one of a pair, with the baseline's cumulative hazard at their event.
type twin struct {
	first         bool
	entry, hazard float64
}

// pairs is a design whose rows start with "pair,zygosity,exposed". observe writes the study's own columns, and then the follow-up.
func (s twinStudy) pairs(own string, observe func(r *draw.Stream, out *sheet, t twin), methods ...Method) design {
	return design{
		header: "pair,zygosity,exposed," + own + s.follow.header(), members: 2, methods: methods,
		draw: func(r *draw.Stream, pair int, out *sheet) {
			kind, entry := zygosity(pair, s.values["identical"]), s.follow.entry(r)
			var exposed, hazard [2]float64
			for i, frailty := range correlatedFrailties(r, s.values["frailty.variance"], s.values["correlation."+kind]) {
				exposed[i], hazard[i] = s.exposed(r, frailty)
			}
			for i := range out.rowsOf(pair, 2) {
				out.word(kind)
				out.flag(exposed[i] == 1)
				observe(r, out, twin{i == 0, entry, hazard[i]})
			}
		},
	}
}

// method is the fit of the true model, with further pairs of a role and its column.
func (s twinStudy) method(name, label string, roles ...string) Method {
	return Method{Name: name, Label: label, Truth: s.truth("beta.", "frailty.", "correlation.", "baseline."), Spec: spec.Spec{
		Columns:    s.follow.columns(append(roles, "cluster", "pair", "zygosity", "zygosity")...),
		Covariates: covariates("exposed"), Baseline: "gompertz",
	}}
}

// mistaken is a method that leaves out something that matters.
func (s twinStudy) mistaken(name, label string) Method {
	m := s.method(name, label)
	m.Misspecified = true
	return m
}

func twinProbandsPreset() preset {
	controls := number("controls", "Chance that a control is taken", "The first twin is the proband. "+
		"Every pair is taken in which they have the event, and the others with this chance.", 0.1, 0, 1)
	return preset{Preset{
		Name: "twin-probands", Model: "twins", Title: "Twin pairs found through a proband",
		Description: "A case-control study of twins who enter as adults. Most pairs are found through a twin who has the disease.",
		Parameters: twinStudyParameters("pairs", 2000, followUp{30, 60, 40, 0.002},
			append(gompertz{a: 5e-6, b: 0.1}.parameters("baseline", "the event"), controls)...),
	}, twinProbandsDesign}
}

func twinProbandsDesign(v values) (design, error) {
	s, baseline := twinStudy{v, v.followUp()}, v.gompertz("baseline")
	return s.pairs("proband,", func(r *draw.Stream, out *sheet, t twin) {
		out.flag(t.first)
		onset := baseline.age(t.hazard)
		exit := s.follow.observe(r, out, t.entry, onset)
		if t.first && exit < onset && r.Uniform() >= v["controls"] {
			out.lost = true
		}
	}, s.method("probands", "Conditional on the probands", "proband", "proband"), s.mistaken("naive", "Probands taken as random")), nil
}

func twinVisitsPreset() preset {
	gap := number("visits.gap", "Years between visits",
		"The first visit is at entry, and the last ends the follow-up.", 5, 0.1, 1000)
	return preset{Preset{
		Name: "twin-visits", Model: "twins", Title: "Twins whose disease is found at visits",
		Description: "Twins enter free of a disease, and are examined at regular visits. " +
			"Its onset is known only to lie between two.",
		Parameters: twinStudyParameters("pairs", 1500, followUp{30, 60, 50, 0.005},
			append(gompertz{a: 2e-5, b: 0.11}.parameters("baseline", "the event"), gap)...),
	}, twinVisitsDesign}
}

func twinVisitsDesign(v values) (design, error) {
	s, baseline, gap := twinStudy{v, v.followUp()}, v.gompertz("baseline"), v["visits.gap"]
	between := s.method("visits", "Onset between two visits", "last_well", "last_well")
	return s.pairs("last_well,", func(r *draw.Stream, out *sheet, t twin) {
		visit := func(number float64) float64 { return t.entry + float64(number*gap) }
		onset := baseline.age(t.hazard)
		found, last := s.follow.visits(r, onset-t.entry, gap)
		if found <= last {
			out.time(visit(found - 1))
		} else {
			out.word("")
		}
		s.follow.enter(out, t.entry, onset)
		out.exit(t.entry, visit(found), visit(last))
	}, between, s.mistaken("naive", "Onset at the visit that finds it")), nil
}

func twinSplinePreset() preset {
	level := number("level", "Level of the hazard",
		"The cumulative baseline hazard is level·((t/60)^3 + (t/60)^5).", 0.1, 1e-3, 100)
	return preset{Preset{
		Name: "twin-spline", Model: "twins", Title: "Twins whose hazard has no usual form",
		Description: "The baseline is the sum of an early and a late Weibull hazard, which a spline follows closely.",
		Parameters:  twinStudyParameters("pairs", 3000, followUp{length: 90, dropout: 0.002}, level),
	}, twinSplineDesign}
}

func twinSplineDesign(v values) (design, error) {
	s := twinStudy{v, v.followUp()}
	spline, weibull := s.method("spline", "A spline baseline"), s.mistaken("weibull", "A Weibull baseline")
	spline.Spec.Baseline, weibull.Spec.Baseline = "spline", "weibull"
	return s.pairs("", func(r *draw.Stream, out *sheet, t twin) {
		s.follow.observe(r, out, t.entry, 60*twoPowers(t.hazard/v["level"]))
	}, spline, weibull), nil
}

// twoPowers solves t³ + t⁵ = h. That is convex, so Newton's steps fall to it from above.
func twoPowers(h float64) float64 {
	t := min(portable.Pow(h, 1./3), portable.Pow(h, 1./5))
	if t == 0 || t > 1e30 {
		return t
	}
	for range 100 {
		square := float64(t * t)
		step := (float64(float64(square*t)*(1+square)) - h) / float64(square*(3+float64(5*square)))
		t -= step
		if step <= 1e-12*t {
			break
		}
	}
	return t
}

func tripletsPreset() preset {
	return preset{Preset{
		Name: "triplets", Model: "twins", Title: "Triplets of every mix of zygosity",
		Description: "Of the sets that are not all identical, half are all fraternal, and half hold one identical pair.",
		Parameters: twinStudyParameters("sets", 1000, followUp{30, 60, 50, 0.002},
			gompertz{a: 5e-6, b: 0.13}.parameters("baseline", "death")...),
	}, tripletsDesign}
}

func tripletsDesign(v values) (design, error) {
	mz, dz, law := v["correlation.MZ"], v["correlation.DZ"], draw.Law{Name: "gamma", Variance: v["frailty.variance"]}
	if dz > mz {
		return design{}, refuse.Field("bad-value", "correlation.DZ", `"correlation.DZ" cannot exceed "correlation.MZ" in triplets.`)
	}
	s, baseline := twinStudy{v, v.followUp()}, v.gompertz("baseline")
	method := s.method("triplets", "Correlated frailty in sets of three")
	method.Spec.Triplets = true
	return design{
		header: "pair,zygosity,exposed," + s.follow.header(), members: 3, methods: []Method{method},
		draw: func(r *draw.Stream, set int, out *sheet) {
			identical, entry := 3, s.follow.entry(r)
			if zygosity(set, v["identical"]) == "DZ" {
				identical = 2 * int(r.Indicator(0.5))
			}
			common, ofIdentical := r.Frailty(law, dz), r.Frailty(law, mz-dz)
			for i := range out.rowsOf(set, 3) {
				kind, frailty := "DZ", common+r.Frailty(law, 1-dz)
				if i < identical {
					kind, frailty = "MZ", common+ofIdentical+r.Frailty(law, 1-mz)
				}
				exposed, hazard := s.exposed(r, frailty)
				out.word(kind)
				out.flag(exposed == 1)
				s.follow.observe(r, out, entry, baseline.age(hazard))
			}
		},
	}, nil
}
