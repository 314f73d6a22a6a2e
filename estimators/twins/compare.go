package twins

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/comparison"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

var strategies = []struct {
	name string
	variant
}{
	{"Univariate", univariate},
	{"Shared (SF)", variant{dependence: shared, margin: margin.Tied}},
	{"Correlated, tied margin (CF-I)", variant{dependence: correlated, margin: margin.Tied}},
	{"Correlated, free margin (CF-II)", variant{dependence: correlated, margin: margin.Free}},
	{"Semiparametric", variant{dependence: correlated, margin: margin.KaplanMeier}},
}

// compare sets the paper's five strategies side by side.
func (a *analysis) compare(r *report.Findings, chosen *fitted) error {
	t := comparison.Table{
		Name: "comparison", Title: "The five strategies", Columns: []string{"strategy", "loglik", "aic", comparison.Estimates, "converged"},
		Note: say.Text("A standard error (se) is from the model. The semiparametric fit has a pseudo-likelihood, " +
			"which cannot be compared, and gets its errors from a bootstrap when it is fitted alone."),
	}
	if a.data.Proband != nil {
		say.Add(&t.Note, " The univariate fit describes the probands' twins, and not the population.")
	}
	byKind := map[inference.Kind][]string{}
	for _, s := range strategies {
		if s.dependence == correlated {
			s.genetic = chosen.genetic
		}
		f, err := a.other(s.variant)
		if err != nil {
			return err
		}
		if f.Fit == nil {
			say.Add(&t.Note, " %s is left out: it does not suit these roles, covariates or fixed values.", say.Name(s.name))
			continue
		}
		c, err := a.candidate(s.name, f)
		if err != nil {
			return err
		}
		t.Add(c)
		for _, p := range f.Parameters {
			if !slices.Contains(byKind[p.Kind], p.Name) {
				byKind[p.Kind] = append(byKind[p.Kind], p.Name)
			}
		}
	}
	t.Parameters = slices.Concat(byKind[inference.Frailty], byKind[inference.Plain], byKind[inference.Coefficient])
	r.Tables = append(r.Tables, t.Rows())
	return nil
}

// candidate fits a strategy again for the model's own covariance, whatever kind the result has.
// Independent and shared frailties show the correlation that they assume.
func (a *analysis) candidate(strategy string, f maximum) (comparison.Candidate, error) {
	again, err := f.Holding(a.ctx, nil, "Comparing", likelihood.Start{From: f.Fit})
	if err == nil {
		err = again.Verify(a.ctx)
	}
	if err != nil {
		return comparison.Candidate{}, err
	}
	if again.Pseudo {
		again.LogLik, again.Covariance = math.NaN(), nil
	}
	c := comparison.Of(&again.Maximum, strategy)
	for k, z := range f.Layout.zygosities {
		if f.Layout.dependence != correlated {
			assumed := result.Of(f.Layout.correlations[k].Constant)
			c.Estimates = append(c.Estimates, result.Estimate{Name: correlationOf(z).Name, Estimate: assumed, Basis: c.Basis})
		}
	}
	return c, nil
}
