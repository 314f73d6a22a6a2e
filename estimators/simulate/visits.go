package simulate

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
)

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
		header: "family,exposed,score,last_well," + follow.header(), clusters: int(v["families"]), rows: v["families"] * v["members"],
		methods: []Method{
			{Name: "interval", Label: "Events between visits", Spec: between, Truth: truth},
			{Name: "naive", Label: "Events at the visit that found them", Spec: v.sharedSpec(law, "weibull"), Truth: truth, Misspecified: true},
		},
		draw: func(r *draw.Stream, family int, out *sheet) error {
			frailty := r.Frailty(law, 1)
			for range int(v["members"]) {
				out.whole(family + 1)
				onset := baseline.age(endurance(r, frailty, effects.logRatio(r, out)))
				follow.visit(r, out, onset, v["visit_gap"])
				out.endRow()
			}
			return nil
		},
	}, nil
}

// visit is like observe for someone who is seen at even gaps, at least once after entry. It first writes their last visit while well.
func (f followUp) visit(r *draw.Stream, out *sheet, onset, meanGap float64) {
	entry := f.entry(r)
	gap := math.Round(float64(100*meanGap)*r.Between(0.5, 1.5)) / 100
	visits := max(1, math.Floor(min(f.length, r.Exponential()/f.dropout)/gap))
	found := max(1, math.Ceil((onset-entry)/gap))
	age := func(visit float64) float64 { return entry + float64(visit*gap) }
	if found <= visits {
		out.hundredths(age(found - 1))
	} else {
		out.word("")
	}
	if f.entryTo > 0 {
		out.hundredths(entry)
		out.lost = out.lost || onset <= entry
	}
	out.hundredths(age(min(found, visits)))
	out.flag(found <= visits)
}
