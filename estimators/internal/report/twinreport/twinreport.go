// Package twinreport writes the sentences and lines in which the models of twins give a figure for each zygosity.
package twinreport

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Summary quotes the estimates of some findings.
type Summary struct {
	*report.Findings
	Level      float64
	Zygosities []table.Zygosity
}

// Show gives an estimate with its interval.
func (s Summary) Show(name string) say.Message {
	e, _ := s.Find(name)
	return say.Interval(e, s.Level)
}

// Between shows a correlation for each zygosity: "0.5 (…) between MZ twins and 0.3 (…) between DZ twins".
func (s Summary) Between(correlation func(table.Zygosity) inference.Parameter) say.Message {
	var parts []say.Message
	for _, z := range s.Zygosities {
		parts = append(parts, say.Text("%s between %s", s.Show(correlation(z).Name), pairs.KindOf(z)))
	}
	return say.List(parts)
}

// NotLiability follows a heritability of frailty, which a reader would otherwise set beside that of a twin paper.
func NotLiability() say.Message {
	return say.Text("which is not the heritability of liability that twin papers report, and can be twice as high")
}

// WarnOfTiedMargin warns where the fit has a tied margin, and the data reject it. prefix starts the names of its key and of its test.
func (s Summary) WarnOfTiedMargin(prefix string) {
	for _, test := range s.Tests {
		if test.Name == prefix+"tied-margin" && test.P.Or(1) < 1-s.Level {
			s.Warn("margin-rejected", `The data reject the tied margin that this fit assumes (%s), so the frailty's variance, its `+
				`correlations and any heritability may be far off. Set %q to "free", or try another baseline.`,
				say.P(test.P.Value), say.Key(prefix+"margin"))
		}
	}
}

// ByAge draws a figure of pairs with its band, at some ages inside (from, to]. figure gives it at the parameters x.
func ByAge(
	e *inference.Estimates, name string, from, to float64, link inference.Link, figure func(x []float64) func(age float64) float64,
) result.Series {
	ages := report.Grid(from, to, 31)[1:]
	return e.Band(name, ages, link, func(x []float64) []float64 {
		values, at := make([]float64, len(ages)), figure(x)
		for i, age := range ages {
			values[i] = at(age)
		}
		return values
	})
}
