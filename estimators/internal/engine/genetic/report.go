package genetic

import (
	"cmp"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Rank gives the order of fits by AIC, with those that did not converge last. Near ties keep their order.
func Rank(fits []*likelihood.Fit) []int {
	order := make([]int, len(fits))
	for i := range order {
		order[i] = i
	}
	score := func(i int) float64 {
		if !fits[i].Converged {
			return math.Inf(1)
		}
		return math.Round(fits[i].AIC() * 1e4)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(score(a), score(b)) })
	return order
}

// FitColumns are the columns that [FitCells] fills.
var FitColumns = []string{"loglik", "parameters", "aic", "delta_aic", "converged"}

// FitCells describes a fit beside the best one.
func FitCells(fit, best *likelihood.Fit) []any {
	return report.Row(fit.LogLik, fit.Free(), fit.AIC(), fit.AIC()-best.AIC(), fit.Converged)
}

// ShareCells gives the shares A, C, D and E of a model at x, with nil for those that it lacks.
func (s Shares) ShareCells(x []float64) []any {
	cells := make([]any, 4)
	for k, source := range Sources("ACD") {
		if at, ok := s[source]; ok {
			cells[k] = x[at]
		}
	}
	cells[3] = max(0, 1-s.Sum("ACD", x))
	return cells
}

// Ranking gives a table of models, and says which came first and which are nearly as good. names follows the order of fits.
func Ranking(table result.Table, names []string, fits []*likelihood.Fit, order []int) *report.Findings {
	r := &report.Findings{Tables: []result.Table{table}}
	var near, failed []string
	for _, i := range order[1:] {
		if !fits[i].Converged {
			failed = append(failed, names[i])
		} else if fits[i].AIC() < fits[order[0]].AIC()+2.001 {
			near = append(near, names[i])
		}
	}
	if len(failed) > 0 {
		r.Warn("models-failed", "The search did not converge for %s, so the ranking puts them last.", words.Quoted(failed, 8))
	}
	rivals := "no other is within 2 of it"
	if len(near) > 0 {
		rivals = "the data hardly tell it from " + words.Quoted(near, 6) + ", within 2 of it"
	}
	r.Say("Of %d genetic models, %s has the lowest AIC, and %s. The intervals take that model as given.",
		len(fits), names[order[0]], rivals)
	return r
}

// Derive gives the share E, and the heritability if the model has genes. Their
// names start with prefix, and of names the frailty. r holds the shares' estimates.
func (s Shares) Derive(r *report.Findings, e *inference.Estimates, prefix, of string) []result.Estimate {
	derive := func(name, label, sources string, f func(sum float64) float64) result.Estimate {
		d := Fraction(e, prefix+name, label, func(x []float64) float64 { return f(s.Sum(sources, x)) })
		own := slices.DeleteFunc(Sources(sources), func(source string) bool { _, ok := s[source]; return !ok })
		if len(own) == 1 { // its profile interval carries over
			share, _ := r.Find(e.Names[s[own[0]]])
			d = inference.Follow(d, share, f)
		} else if edge := math.Round(d.Estimate.Value); len(own) > 1 && math.Abs(d.Estimate.Value-edge) < 1e-7 {
			d = result.Estimate{Name: d.Name, Label: label, Estimate: result.Of(edge), Boundary: true}
		}
		return d
	}
	derived := []result.Estimate{derive("share.E", "Share of "+of+" from "+Title("E"), "ACD", func(sum float64) float64 { return 1 - sum })}
	_, additive := s["A"]
	if _, dominant := s["D"]; additive || dominant {
		derived = append(derived, derive("heritability", "Heritability of "+of+" (A + D)", "AD", func(sum float64) float64 { return sum }))
	}
	return derived
}

// Fraction derives a share or a correlation. Its Wald interval is cut at 0 and 1,
// because one on the logit scale covers everything once the estimate is near an edge.
func Fraction(e *inference.Estimates, name, label string, f func(x []float64) float64) result.Estimate {
	d := e.Derive(name, label, inference.Identity, f)
	d.Estimate.Value = min(max(d.Estimate.Value, 0), 1) // a constraint that binds holds only up to rounding
	d.Lower.Value, d.Upper.Value = max(d.Lower.Value, 0), min(d.Upper.Value, 1)
	return d
}

// Implied gives a correlation that is a sum of shares, under the name and label that it has as a parameter.
func Implied(r *report.Findings, e *inference.Estimates, as inference.Parameter, sum gammasum.Linear) result.Estimate {
	d := Fraction(e, as.Name, as.Label, sum.At)
	if len(sum.Terms) != 1 {
		return d
	}
	share, _ := r.Find(e.Names[sum.Terms[0].Index])
	return inference.Follow(d, share, func(value float64) float64 { return sum.Terms[0].By * value })
}
