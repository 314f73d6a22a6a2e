package multistate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// compareMargins fits each submodel of Giard's equation 3 to one transition at a time.
func (a *analysis) compareMargins(r *report.Findings, chosen *fitted) error {
	variants := []variant{chosen.variant}
	for t := range transitions {
		for _, name := range []string{"gompertz", "gompertz-makeham", "gamma-makeham", "full-makeham"} {
			for _, kind := range []string{margin.Tied, margin.Free} {
				suits := a.data.CheckTruncation(spec.Transition{Margin: kind}, "") == nil
				if v := chosen.variant; suits && (name != v[t].Baseline || kind != v[t].Margin) {
					v[t].Baseline, v[t].Margin, v[t].Breaks, v[t].SplineDF = name, kind, nil, nil
					variants = append(variants, v)
				}
			}
		}
	}
	all, fits, err := a.each("Comparing the margins", variants, func(v variant) (*fitted, error) { return a.remargin(v, chosen) })
	if err != nil {
		return err
	}
	order := genetic.Rank(fits)
	shown := []string{"illness.variance", "death.variance", personName}
	table := result.Table{
		Name: "comparison", Title: "Margins, ranked by AIC",
		Columns:   slices.Concat([]string{"illness", "death"}, genetic.FitColumns, shown),
		NoteParts: say.Text("Each row changes the margin of one transition, and keeps that of the other as it was fitted."),
	}
	for _, i := range order {
		row := append([]any{all[i].variant.marginName(illness), all[i].variant.marginName(death)},
			genetic.FitCells(fits[i], fits[order[0]])...)
		for _, name := range shown {
			row = append(row, fits[i].Value(name))
		}
		table.Rows = append(table.Rows, report.Row(row...))
	}
	r.Tables = append(r.Tables, table)
	best := all[order[0]].variant
	r.Say("Of %d choices of margin, the lowest AIC is for illness (%s) with death (%s).",
		len(variants), best.marginName(illness), best.marginName(death))
	a.testMargins(r, chosen, all)
	return nil
}

// remargin fits other margins twice, from the chosen fit and from their own
// univariate one, because a change of margin can move the variances far.
func (a *analysis) remargin(v variant, chosen *fitted) (*fitted, error) {
	near := map[string]float64{}
	for t, name := range transitions {
		if chosen.variant[t].Margin == margin.Tied {
			near[name+".s2"] = chosen.Value(name + ".variance")
		}
	}
	alone, err := a.univariate(v.saturated())
	if err != nil {
		return nil, err
	}
	return a.search(v, nil, likelihood.Start{From: chosen.Fit, Set: likelihood.Values(near)}, startAt(v, alone, 1, 2))
}

// testMargins tests the submodels of Giard's equation 3 against each other, among the fits of all margins.
func (a *analysis) testMargins(r *report.Findings, chosen *fitted, all []*fitted) {
	for t, name := range transitions {
		find := func(baseline, kind string) maximum {
			for _, f := range all {
				own, other := f.variant[t], f.variant.marginName(1-t)
				if own.Baseline == baseline && own.Margin == kind && other == chosen.variant.marginName(1-t) {
					return maximumOf(f.Fit)
				}
			}
			return maximum{}
		}
		a.add(r, ratioTest{name: name + ".tied-margin", label: "The Gompertz margin of " + name + " is tied (S1 against S2)"},
			find("gompertz", margin.Free), find("gompertz", margin.Tied))
		kind := chosen.variant[t].Margin
		for _, constant := range [][2]string{{"c", "gompertz-makeham"}, {"d", "gamma-makeham"}} {
			a.add(r, ratioTest{
				name: name + ".no-" + constant[0], onEdge: true,
				label: "The Gompertz hazard of " + name + " needs no constant " + constant[0],
			}, find(constant[1], kind), find("gompertz", kind))
		}
	}
}
