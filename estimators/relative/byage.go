package relative

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// report adds B at the last death with its test and its curve, and gives its table by age.
func (c *cumulative) report(r *report.Findings) result.Table {
	const name, label = "cumulative_relative_mortality", "Cumulative relative mortality at the last death"
	line, final := c.band("Cohort", c.variance)
	final.Name, final.Label = name, label
	r.Derived = append(r.Derived, final)
	lines := []result.Series{line}
	if c.familyFactor() > 0 {
		lines[0].Name = "Cohort, allowing for families"
		line, naive := c.band("Band if people were independent", c.naive)
		naive.Name, naive.Label = name+"_naive", "The same, if people were independent"
		lines, r.Derived = append(lines, line), append(r.Derived, naive)
	}
	lengths := c.atRisk(line.X)
	table, p := c.table()
	r.AddTest(c.basis, result.Test{
		Name:      "cumulative-relative-mortality",
		Label:     "Cumulative relative mortality is that of the reference (Song's z, with a p that allows for its skew)",
		Statistic: result.Of((final.Estimate.Value - lengths[len(lengths)-1]) / final.SE.Value), P: result.Of(p),
	})
	r.Curves = append(r.Curves, result.Curve{
		Name: name, Title: "Cumulative relative mortality", XLabel: "Age", YLabel: "Relative mortality, summed over age",
		NoteParts: say.Text("The slope is the relative mortality at that age: steeper than the reference means more deaths. "+
			"The band is a pointwise %s interval.%s", say.Level(fitting.Level(c.job.Spec)), c.withoutProbands()),
		Series: append(lines, c.referenceLine(line.X, lengths)),
	})
	return table
}

// band gives B at each point with Wald's interval, and the same at the last death.
func (c *cumulative) band(name string, variance func(k int) float64) (s result.Series, last result.Estimate) {
	quantile := inference.Estimates{Level: fitting.Level(c.job.Spec)}
	if c.job.Spec.SmallSample && c.familyFactor() > 0 {
		quantile.DF = c.families.Len() - 1
	}
	z, zero := quantile.Z(), []result.Figure{result.Of(0)}
	first, _ := c.Span()
	s = result.Series{Name: name, Step: true, X: []float64{first}, Y: zero, Lower: zero, Upper: zero, Basis: c.basis}
	s.Basis.Interval = result.Wald
	for k, b := range c.value {
		age, se := math.Round((c.deaths.ages[c.ends[k]-1]+instant)*1e8)/1e8, math.Sqrt(variance(k))
		last = result.Estimate{Estimate: result.Of(b), SE: result.Of(se), Basis: result.Basis{Group: c.basis.Group, Age: result.Of(age)}}
		last.SetInterval(result.Wald, result.Of(max(0, b-z*se)), result.Of(b+z*se))
		if b == 0 { // every death so far came where the rates are 0, which leaves nothing to take an error from
			last = result.Estimate{Estimate: last.Estimate, Basis: result.Basis{Group: last.Basis.Group, Age: last.Basis.Age}}
		}
		s.X, s.Y = append(s.X, age), append(s.Y, last.Estimate)
		s.Lower, s.Upper = append(s.Lower, last.Lower), append(s.Upper, last.Upper)
	}
	return s, last
}

// table is Song's test over the ages up to each end of a band, and up to the last exit. p is that of the last.
func (c *cumulative) table() (t result.Table, p float64) {
	t = result.Table{
		Name: "cumulative_by_age", Title: "Cumulative relative mortality up to each age",
		Columns: []string{"age", "deaths", "estimate", "se", "reference", "z", "p"},
		NoteParts: say.Text("Each row tests the ages up to its own, where the reference would give the years with someone at risk. " +
			"The p is from a likelihood ratio, since z is far from normal. Of several rows, one may have a low p by chance."),
	}
	from, to := c.Span()
	ages := slices.DeleteFunc(slices.Clone(c.bands()), func(age float64) bool { return age <= from || age >= to })
	ages = append(ages, to)
	for j, length := range c.atRisk(ages) {
		end := c.deaths.upTo(ages[j])
		k, found := slices.BinarySearch(c.ends, end) // before the first death, the first point gives the design effect
		b, se := 0.0, math.NaN()
		if found {
			b, se = c.value[k], math.Sqrt(c.variance(k))
		}
		p = inference.TwoSided(c.asNormal(math.Sqrt(c.likelihoodRatio(ages[j], b, length) / c.linearised.designEffect(k))))
		deaths := report.Count(floats.Sum(c.counts[:end]))
		report.AddRow(&t, c.basisUpTo(ages[j]), report.Setting(ages[j]), deaths, b, se, length, (b-length)/se, p)
	}
	t.Bases[len(ages)-1].Kinds[0] = result.KindCell // the last exit
	return t, p
}

// basisUpTo is the people who were followed before an age, and their deaths by then.
func (c *cumulative) basisUpTo(age float64) result.Basis {
	basis := result.Basis{Age: result.Of(age)}
	for i := range c.Len() {
		if c.First(i) && !c.isProband(i) && c.Entry[i] < min(age, c.exit(i)) {
			basis.People++
		}
		if c.dies(i) && c.deathAge(i) <= age {
			basis.Events++
		}
	}
	return basis
}
