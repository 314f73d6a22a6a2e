package twins

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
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
	t := result.Table{
		Name: "comparison", Title: "The five strategies", Columns: []string{"strategy", "loglik", "aic"},
		NoteParts: say.Text("A standard error (se) is from the model. The semiparametric fit has a pseudo-likelihood, " +
			"which cannot be compared, and gets its errors from a bootstrap when it is fitted alone."),
	}
	if a.data.Proband != nil {
		say.Add(&t.NoteParts, " The univariate fit describes the probands' twins, and not the population.")
	}
	var names, parameters []string
	var fits []*fitted
	for _, s := range strategies {
		var f *fitted
		var err error
		if s.dependence == correlated {
			s.genetic = chosen.genetic
		}
		if s.margin != margin.KaplanMeier || a.data.Design.Width() == 0 {
			if f, err = a.other(s.variant); err != nil {
				return err
			}
		}
		if f == nil {
			say.Add(&t.NoteParts, " %s is left out: it does not suit these roles, covariates or fixed values.", s.name)
			continue
		}
		f = new(*f)
		if err := f.verifyAfresh(a.ctx); err != nil {
			return err
		}
		names, fits = append(names, s.name), append(fits, f)
		for _, name := range f.Names {
			if !slices.Contains(parameters, name) {
				parameters = append(parameters, name)
			}
		}
	}
	slices.SortStableFunc(parameters, func(p, q string) int { return place(p) - place(q) })
	for _, name := range parameters {
		t.Columns = append(t.Columns, name, name+" se")
	}
	t.Columns = append(t.Columns, "converged")
	for i, f := range fits {
		t.Rows = append(t.Rows, f.row(names[i], parameters))
	}
	r.Tables = append(r.Tables, t)
	return nil
}

// verifyAfresh gives the fit the model's own covariance, whatever kind the result has.
func (f *fitted) verifyAfresh(ctx context.Context) (err error) {
	if f.Fit, err = f.Holding(ctx, nil, "Comparing", likelihood.Start{From: f.Fit}); err != nil {
		return err
	}
	return f.Verify(ctx)
}

// place puts the frailty's parameters first, and the coefficients last.
func place(name string) int {
	return slices.IndexFunc([]string{varianceName, "correlation", "share.", "baseline.", ""},
		func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

func (f *fitted) row(strategy string, parameters []string) []any {
	row := []any{strategy, f.LogLik, f.AIC()}
	if f.Problem.Pseudo {
		row[1] = math.NaN()
	}
	for _, name := range parameters {
		e, ok := f.Estimate(name, 0.95)
		if !ok && strings.HasPrefix(name, "correlation") && f.dependence != correlated {
			e.Estimate = result.Of(f.correlations[0].Constant)
		}
		if f.Problem.Pseudo {
			e.SE = result.Figure{}
		}
		row = append(row, e.Estimate, e.SE)
	}
	return report.Row(append(row, f.Converged)...)
}
