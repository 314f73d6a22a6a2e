package multistate

import (
	"cmp"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// geneticNames gives each transition's genetic model, or "free" where it has none.
func (v variant) geneticNames() (forIllness, forDeath string) {
	return cmp.Or(v[illness].Genetic, "free"), cmp.Or(v[death].Genetic, "free")
}

// rank fits every pair of genetic models that the spec stands for, and gives the one of lowest AIC.
func (a *analysis) rank(asked variant, saturated *fitted) (*fitted, *result.Result, error) {
	var variants []variant
	var names []string
	for _, first := range genetic.Candidates(asked[illness].Genetic) {
		for _, second := range genetic.Candidates(asked[death].Genetic) {
			v := asked
			v[illness].Genetic, v[death].Genetic = first, second
			first, second := v.geneticNames()
			variants, names = append(variants, v), append(names, first+"/"+second)
		}
	}
	var fits []*likelihood.Fit
	all, _, err := a.each("Ranking the genetic models", variants, func(v variant) (*fitted, error) { return a.genetic(v, saturated) })
	if err != nil {
		return nil, nil, err
	}
	first := all
	if all, fits, err = a.each("Checking the ranking", variants,
		func(v variant) (*fitted, error) { return a.climb(v, first) }); err != nil {
		return nil, nil, err
	}
	order := genetic.Rank(fits)
	table := result.Table{
		Name: "genetic", Title: "Genetic models, ranked by AIC",
		Note:    "A model is named illness/death. A, C, D and E are shares of the variance of frailty.",
		Columns: append([]string{"model"}, genetic.FitColumns...),
	}
	for t, name := range transitions {
		if asked[t].Genetic != "" {
			table.Columns = append(table.Columns, name+".A", name+".C", name+".D", name+".E")
		}
	}
	for _, i := range order {
		row := append([]any{names[i]}, genetic.FitCells(fits[i], fits[order[0]])...)
		for t := range transitions {
			if asked[t].Genetic != "" {
				row = append(row, all[i].shares[t].ShareCells(fits[i].X)...)
			}
		}
		table.Rows = append(table.Rows, row)
	}
	return all[order[0]], genetic.Ranking(table, names, fits, order), nil
}

// contains says whether the other's genetic models are special cases of this one's.
func (v variant) contains(other variant) bool {
	return strings.Trim(other[illness].Genetic, v[illness].Genetic) == "" && strings.Trim(other[death].Genetic, v[death].Genetic) == ""
}

// climb gives a variant's fit among all. If a model that it contains fits
// better, its search ended at a lower maximum, and starts again from there.
func (a *analysis) climb(v variant, all []*fitted) (*fitted, error) {
	own := all[slices.IndexFunc(all, func(f *fitted) bool { return v.contains(f.variant) && f.variant.contains(v) })]
	best := own.Fit
	for _, f := range all {
		if v.contains(f.variant) {
			best = likelihood.Best(best, f.Fit)
		}
	}
	return a.atLeast(own, best)
}

func (v variant) marginName(t int) string { return v[t].Baseline + ", " + v[t].Margin }

// compare fits each submodel of Giard's equation 3 to one transition at a time.
func (a *analysis) compare(r *result.Result, chosen *fitted) error {
	variants := []variant{chosen.variant}
	for t := range transitions {
		for _, name := range []string{"gompertz", "gompertz-makeham", "gamma-makeham", "full-makeham"} {
			for _, kind := range []string{margin.Tied, margin.Free} {
				suits := a.data.CheckTruncation(spec.Transition{Margin: kind}, "") == nil
				if v := chosen.variant; suits && (name != v[t].Baseline || kind != v[t].Margin) {
					v[t].Baseline, v[t].Margin, v[t].Breaks = name, kind, nil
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
		Columns: slices.Concat([]string{"illness", "death"}, genetic.FitColumns, shown),
		Note:    "Each row changes the margin of one transition, and keeps that of the other as it was fitted.",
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
	report.Say(r, "Of %d choices of margin, the lowest AIC is for illness (%s) with death (%s).",
		len(variants), best.marginName(illness), best.marginName(death))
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
