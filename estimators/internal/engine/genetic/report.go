package genetic

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/comparison"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Cells gives the shares A, C, D and E of a model at x, with nil for those that it lacks.
func (s Shares) Cells(basis result.Basis, x []float64) (cells []any) {
	for _, source := range Sources("ACD") {
		cell := report.On{Basis: basis}
		if at, ok := s[source]; ok {
			cell.Cell = x[at]
		}
		cells = append(cells, cell)
	}
	return append(cells, report.On{Basis: basis, Cell: max(0, 1-s.Sum("ACD", x))})
}

// Ranking ranks genetic models, each named by its first cell. It says which came first and which
// are nearly as good, and gives the position of the first.
func Ranking(t comparison.Table) (best int, r *report.Findings) {
	t.Name, t.Title = "genetic", "Genetic models, ranked by AIC"
	best = t.Rank()
	r, first := &report.Findings{Tables: []result.Table{t.Rows()}}, t.Candidates[0]
	var near, failed []string
	for _, c := range t.Candidates[1:] {
		if !c.Converged {
			failed = append(failed, c.Name(0).Text)
		} else if c.AIC < first.AIC+2.001 {
			near = append(near, c.Name(0).Text)
		}
	}
	if len(failed) > 0 {
		r.Warn("models-failed", "The search did not converge for %s, so the ranking puts them last.", say.Quoted(say.Name, failed, 8))
	}
	rivals := say.Text("no other is within 2 of it")
	if len(near) > 0 {
		rivals = say.Text("the data hardly tell it from %s, within 2 of it", say.Quoted(say.Name, near, 6))
	}
	r.Say("Of %s genetic models, %s has the lowest AIC, and %s. The intervals take that model as given.",
		say.Whole(len(t.Candidates)), first.Name(0), rivals)
	return best, r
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
			d = result.Estimate{Name: d.Name, Label: label, Estimate: result.Of(edge), Boundary: true, Basis: e.Basis}
		}
		return d
	}
	derived := []result.Estimate{derive("share.E", "Share of "+of+" from "+Title("E"), "ACD", func(sum float64) float64 { return 1 - sum })}
	_, additive := s["A"]
	if _, dominant := s["D"]; additive || dominant {
		label := "Heritability of " + of + " (A + D), not of liability"
		derived = append(derived, derive("heritability", label, "AD", func(sum float64) float64 { return sum }))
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

// Ceiling gives the most that a correlation can be, since the shares in it sum to at most 1. For DZ twins under AE or ADE that is ½.
func Ceiling(correlation gammasum.Linear) float64 {
	most := 0.0
	for _, term := range correlation.Terms {
		most = max(most, term.By)
	}
	return correlation.Constant + most
}

// Implied gives a correlation that is a sum of shares, under the name and label that it has as a parameter.
func Implied(r *report.Findings, e *inference.Estimates, as inference.Parameter, sum gammasum.Linear) result.Estimate {
	d := Fraction(e, as.Name, as.Label, sum.At)
	d.Upper.Value = min(d.Upper.Value, Ceiling(sum))
	if len(sum.Terms) != 1 {
		return d
	}
	share, _ := r.Find(e.Names[sum.Terms[0].Index])
	return inference.Follow(d, share, func(value float64) float64 { return sum.Terms[0].By * value })
}
