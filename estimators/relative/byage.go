package relative

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// report gives B at the last death with its test, its curve and its table by age.
func (c *cumulative) report(level float64) *report.Findings {
	first, _ := c.Span()
	quantile := inference.Estimates{Level: level}
	if c.job.Spec.SmallSample && c.adjusted != nil {
		quantile.DF = c.families.Len() - 1
	}
	width := quantile.Z()
	x := []float64{first}
	for _, end := range c.ends {
		x = append(x, math.Round((c.deaths.list[end-1]+instant)*1e8)/1e8)
	}
	series := func(name string, variance []float64) result.Series {
		zero := []result.Figure{result.Of(0)}
		s := result.Series{Name: name, Step: true, X: x, Y: zero, Lower: zero, Upper: zero}
		for k, b := range c.value {
			half := width * math.Sqrt(variance[k])
			s.Y = append(s.Y, result.Of(b))
			s.Lower = append(s.Lower, result.Of(max(0, b-half)))
			s.Upper = append(s.Upper, result.Of(b+half))
		}
		return s
	}
	last := len(c.value) - 1
	final := func(name, label string, s result.Series, variance []float64) result.Estimate {
		return result.Estimate{
			Name: name, Label: label, Estimate: s.Y[last+1], SE: result.Of(math.Sqrt(variance[last])),
			Lower: s.Lower[last+1], Upper: s.Upper[last+1],
		}
	}
	const name, label = "cumulative_relative_mortality", "Cumulative relative mortality at the last death"
	lines := []result.Series{series("Cohort", c.naive)}
	estimates := []result.Estimate{final(name, label, lines[0], c.naive)}
	if c.adjusted != nil {
		lines[0].Name = "Band if people were independent"
		estimates[0].Name, estimates[0].Label = name+"_naive", "The same, if people were independent"
		lines = slices.Insert(lines, 0, series("Cohort, allowing for families", c.adjusted))
		estimates = slices.Insert(estimates, 0, final(name, label, lines[0], c.adjusted))
	}
	expected := c.atRisk(x)
	z := (c.value[last] - expected[last+1]) / estimates[0].SE.Value
	table, p := c.table()
	r := &report.Findings{Derived: estimates, Tables: []result.Table{table}}
	r.Tests = append(r.Tests, result.Test{
		Name: "cumulative-relative-mortality", Label: "Cumulative relative mortality is that of the reference " +
			"(Song's z, with a p that allows for its skew)", Statistic: result.Of(z), P: result.Of(p),
	})
	r.Curves = append(r.Curves, result.Curve{
		Name: name, Title: "Cumulative relative mortality", XLabel: "Age", YLabel: "Relative mortality, summed over age",
		NoteParts: say.Text("The slope is the relative mortality at that age: steeper than the reference means more deaths. "+
			"The band is a pointwise %s interval.%s", say.Level(level), c.withoutProbands()),
		Series: append(lines, result.Series{Name: "Reference population", Reference: true, X: x, Y: report.Figures(expected)}),
	})
	return r
}

// p tests B at the age t, where point k holds the last death up to then. With no such death k is −1.
func (c *cumulative) p(k int, t, length float64) float64 {
	b, s := 0.0, c.spreads[max(k, 0)]
	if k >= 0 {
		b = c.value[k]
	}
	ratio := c.grid.ratio(t, b, length) / (s.byWeights() * s.byFamilies())
	return inference.TwoSided(c.asNormal(math.Sqrt(ratio)))
}

// table is Song's test over the ages up to each end of a band, and up to the last exit.
func (c *cumulative) table() (t result.Table, lastP float64) {
	t = result.Table{
		Name: "cumulative_by_age", Title: "Cumulative relative mortality up to each age",
		Columns: []string{"age", "deaths", "estimate", "se", "reference", "z", "p"},
		NoteParts: say.Text("Each row tests the ages up to its own, where the reference would give the years with someone at risk. " +
			"The p is from a likelihood ratio, since z is far from normal. Of several rows, one may have a low p by chance."),
	}
	from, to := c.Span()
	ages := slices.DeleteFunc(slices.Clone(c.bands()), func(age float64) bool { return age <= from || age >= to })
	ages = append(ages, to)
	variance := c.naive
	if c.adjusted != nil {
		variance = c.adjusted
	}
	for j, length := range c.atRisk(ages) {
		end := c.deaths.upTo(ages[j])
		k := slices.Index(c.ends, end)
		deaths, b, se := 0.0, 0.0, math.NaN()
		if k >= 0 {
			deaths, b, se = floats.Sum(c.counts[:end]), c.value[k], math.Sqrt(variance[k])
		}
		lastP = c.p(k, ages[j], length)
		t.Rows = append(t.Rows, report.Row(ages[j], deaths, b, se, length, (b-length)/se, lastP))
	}
	return t, lastP
}
