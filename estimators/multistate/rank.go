package multistate

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/nested"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/comparison"
	"github.com/kinfrail/kinfrail/internal/say"
)

// rank fits every pair of genetic models that the spec stands for, and gives the one of lowest AIC.
func (a *analysis) rank(asked variant) (*fitted, *report.Findings, error) {
	saturated, err := a.Fit(asked.saturated())
	if err != nil {
		return nil, nil, err
	}
	var variants []variant
	v := asked
	for _, v[illness].Genetic = range genetic.Candidates(asked[illness].Genetic) {
		for _, v[death].Genetic = range genetic.Candidates(asked[death].Genetic) {
			variants = append(variants, v)
		}
	}
	fits, err := a.FitEach("Ranking the genetic models", variants, func(l *layout) (nested.Plan, error) {
		return fromSaturated(l.variant, saturated), nil
	})
	if err == nil {
		fits, err = a.GuardEach("Checking the ranking", fits, (*layout).contains, embed)
	}
	if err != nil {
		return nil, nil, err
	}
	table := comparison.Table{
		Columns: append([]string{"model"}, comparison.Standard...),
		Note:    say.Text("A model is named illness/death. A, C, D and E are shares of the variance of frailty."),
	}
	for _, f := range fits {
		table.Add(comparison.Of(&f.Maximum, f.Layout.variant.geneticName()))
	}
	for t, name := range transitions {
		if asked[t].Genetic != "" {
			table.Columns = append(table.Columns, name+".A", name+".C", name+".D", name+".E")
			basis := a.data.basis(t, -1)
			for i, f := range fits {
				table.Candidates[i].Cells = append(table.Candidates[i].Cells, f.Layout.shares[t].Cells(basis, f.X)...)
			}
		}
	}
	best, ranking := genetic.Ranking(table)
	return &fitted{fits[best].Fit, fits[best].Layout}, ranking, nil
}

// contains says whether the other's genetic models are special cases of this one's.
func (l *layout) contains(other *layout) bool {
	return within(other.variant[illness].Genetic, l.variant[illness].Genetic) &&
		within(other.variant[death].Genetic, l.variant[death].Genetic) && (l.freeCross() || !other.freeCross())
}
