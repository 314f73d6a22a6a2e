package multistate

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// rank fits every pair of genetic models that the spec stands for, and gives the one of lowest AIC.
func (a *analysis) rank(asked variant, saturated *fitted) (*fitted, *report.Findings, error) {
	var variants []variant
	var names []string
	for _, forIllness := range genetic.Candidates(asked[illness].Genetic) {
		for _, forDeath := range genetic.Candidates(asked[death].Genetic) {
			v := asked
			v[illness].Genetic, v[death].Genetic = forIllness, forDeath
			variants, names = append(variants, v), append(names, v.geneticName())
		}
	}
	first, _, err := a.each("Ranking the genetic models", variants, func(v variant) (*fitted, error) { return a.genetic(v, saturated) })
	if err != nil {
		return nil, nil, err
	}
	all, fits, err := a.each("Checking the ranking", variants, func(v variant) (*fitted, error) { return a.climb(v, first) })
	if err != nil {
		return nil, nil, err
	}
	order := genetic.Rank(fits)
	table := result.Table{
		Name: "genetic", Title: "Genetic models, ranked by AIC",
		NoteParts: say.Text("A model is named illness/death. A, C, D and E are shares of the variance of frailty."),
		Columns:   append([]string{"model"}, genetic.FitColumns...),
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
func (l *layout) contains(other *layout) bool {
	return within(other.variant[illness].Genetic, l.variant[illness].Genetic) &&
		within(other.variant[death].Genetic, l.variant[death].Genetic) && (l.freeCross() || !other.freeCross())
}

// climb gives a variant's fit among all. If a model that it contains fits
// better, its search ended at a lower maximum, and starts again from there.
func (a *analysis) climb(v variant, all []*fitted) (*fitted, error) {
	own := all[slices.IndexFunc(all, func(f *fitted) bool {
		return f.variant[illness].Genetic == v[illness].Genetic && f.variant[death].Genetic == v[death].Genetic
	})]
	best := own
	for _, f := range all {
		if own.contains(f.layout) && likelihood.Best(best.Fit, f.Fit) != best.Fit {
			best = f
		}
	}
	return a.atLeast(own, best)
}
