package multistate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/nested"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/comparison"
	"github.com/kinfrail/kinfrail/estimators/internal/report/twinreport"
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
	fits, err := a.FitEach("Comparing the margins", variants, func(l *layout) (nested.Plan, error) {
		return a.nearAndAfresh(l.variant, likelihood.Start{From: chosen.Fit, Set: likelihood.Values(chosen.tiedVariances())})
	})
	if err != nil {
		return err
	}
	shown := []string{"illness.variance", "death.variance", personName}
	table := comparison.Table{
		Name: "comparison", Title: "Margins, ranked by AIC", Columns: slices.Concat(transitions[:], comparison.Standard, shown),
		Note: say.Text("Each row changes the margin of one transition, and keeps that of the other as it was fitted."),
	}
	for _, f := range fits {
		table.Add(candidate(f.Fit, shown, f.Layout.variant.marginName(illness), f.Layout.variant.marginName(death)))
	}
	best := fits[table.Rank()].Layout.variant
	r.Tables = append(r.Tables, table.Rows())
	r.Say("Of %s choices of margin, the lowest AIC is for illness (%s) with death (%s).",
		say.Whole(len(fits)), say.Name(best.marginName(illness)), say.Name(best.marginName(death)))
	a.testMargins(r, chosen, fits)
	return nil
}

// tiedVariances gives, for each tied margin, the s² at which a free one has the same curve.
func (f *fitted) tiedVariances() map[string]float64 {
	values := map[string]float64{}
	for t, name := range transitions {
		if f.variant[t].Margin == margin.Tied {
			values[name+".s2"] = f.Value(name + ".variance")
		}
	}
	return values
}

// testMargins tests the submodels of Giard's equation 3 against each other, among the fits of all margins.
func (a *analysis) testMargins(r *report.Findings, chosen *fitted, fits []maximum) {
	for t, name := range transitions {
		find := func(baseline, kind string) *likelihood.Fit {
			for _, f := range fits {
				own, other := f.Layout.variant[t], f.Layout.variant.marginName(1-t)
				if own.Baseline == baseline && own.Margin == kind && other == chosen.variant.marginName(1-t) {
					return f.Fit
				}
			}
			return nil
		}
		basis, kind := a.data.basis(t, -1), chosen.variant[t].Margin
		a.Test(r, nested.Test{Name: name + ".tied-margin", Label: "The Gompertz margin of " + name + " is tied (S1 against S2)", Basis: basis},
			find("gompertz", margin.Tied), find("gompertz", margin.Free))
		if kind == margin.Tied && chosen.variant[t].Baseline == "gompertz" {
			twinreport.Summary{Findings: r, Level: chosen.Level}.WarnOfTiedMargin(name + ".")
		}
		for _, constant := range [][2]string{{"c", "gompertz-makeham"}, {"d", "gamma-makeham"}} {
			a.Test(r, nested.Test{
				Name: name + ".no-" + constant[0], OnEdge: true, Basis: basis,
				Label: "The Gompertz hazard of " + name + " needs no constant " + constant[0],
			}, find("gompertz", kind), find(constant[1], kind))
		}
	}
}
