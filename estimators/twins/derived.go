package twins

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// name ends the name of a figure with its zygosity and group.
func name(figure string, z table.Zygosity, group string) string {
	return figure + pairs.Suffix(z) + inference.Suffix(group)
}

// mostHaveEvent says that over half of the cohort has the event. Probands do not count, since they were chosen for it.
func (s *scene) mostHaveEvent() bool {
	d, with, all := s.data, 0.0, 0.0
	for person, event := range d.Event {
		if d.Proband != nil && d.Proband[person] {
			continue
		}
		all += d.WeightOf(person)
		if event {
			with += d.WeightOf(person)
		}
	}
	return with > all/2
}

// coversLife says whether the data show nearly all of the typical twin's distribution of life span, in every group.
func (s *scene) coversLife() bool {
	const leastAtEntry, mostAtEnd = 0.9, 0.1
	if s.data.Competing != nil || s.data.FromEntry() || !s.mostHaveEvent() {
		return false
	}
	return !slices.ContainsFunc(s.margins, func(m *margin.Margin) bool {
		_, first := m.Hazards(s.X, s.covariates, s.from)
		_, last := m.Hazards(s.X, s.covariates, s.to)
		return math.Exp(-first) < leastAtEntry || math.Exp(-last) > mostAtEnd
	})
}

func (a *analysis) derive(r *report.Findings, f *fitted, s *scene) {
	if f.genetic != "" {
		r.Derived = append(r.Derived, f.shares.Derive(r, &f.Estimates, "", "frailty")...)
		for k, z := range f.zygosities {
			r.Derived = append(r.Derived, genetic.Implied(r, f.For(s.basis(k, -1)), correlationOf(z), f.correlations[k]))
		}
	}
	times := lifespans{fitted: f, covariates: s.covariates, basis: s.basis, of: "life span", baseline: a.job.Spec.Baseline}
	if !s.coversLife() {
		times.of = "the extrapolated time to the event"
	}
	hidden := !s.mostHaveEvent()
	for g := range f.groups {
		for _, e := range times.figures(g) {
			e.Hidden = hidden
			r.Derived = append(r.Derived, e)
		}
	}
}

// lifespans derives the figures of the typical twin's time to the event, over all ages, where no other cause acts.
type lifespans struct {
	*fitted
	covariates   []float64
	basis        func(zygosity, group int) result.Basis
	of, baseline string
}

// figures gives those of one group. It leaves out a figure that does not exist, as where a tail is too heavy for a variance.
func (t lifespans) figures(group int) (list []result.Estimate) {
	m, level := t.margins[group], t.groups[group]
	own := func(x []float64) life { return lifeOf(m, x, t.covariates) }
	ranks, ranked := newConcordant(unitRule), func([]float64) life { return unitLife }
	var nodes spans
	if !m.IsKaplanMeier() { // that curve ends with the data
		fitting := ruleFor(own(t.X))
		nodes = newSpans(fitting)
		if t.margin == margin.Tied && margin.HasD(t.baseline) { // a hazard outside the frailty dilutes the likeness
			ranks, ranked = newConcordant(fitting), own
		}
	}
	for k, z := range t.distinct() {
		e, rho, between := t.For(t.basis(k, group)), &t.correlations[k], " between "+pairs.Kind(z)+note(level)
		yashins := genetic.Fraction(e, name("lifespan_correlation", z, level), "Correlation of "+t.of+between+", by Yashin's approximation",
			func(x []float64) float64 { return lifespanCorrelation(rho.At(x), x[m.Variance]) })
		yashins.Upper.Value = min(yashins.Upper.Value, genetic.Ceiling(*rho))
		list = append(list, yashins)
		if t.dependence == none {
			continue
		}
		list = append(list,
			genetic.Fraction(e, name("lifespan_correlation_exact", z, level), "Correlation of "+t.of+between,
				func(x []float64) float64 { return nodes.correlation(own(x), x[m.Variance], rho.At(x)) }),
			genetic.Fraction(e, name("kendall_tau", z, level), "Kendall's τ of "+t.of+between,
				func(x []float64) float64 { return ranks.tau(ranked(x), x[m.Variance], rho.At(x)) }))
	}
	if nodes != nil {
		list = append(list, t.variances(group, nodes)...)
	}
	return slices.DeleteFunc(list, func(e result.Estimate) bool { return !e.Estimate.Valid })
}

func (t lifespans) variances(group int, nodes spans) []result.Estimate {
	e, m, level := t.For(t.basis(-1, group)), t.margins[group], t.groups[group]
	label, suffix := "Variance of "+t.of+note(level), inference.Suffix(level)
	approximate := func(x []float64) float64 { return approximateVariance(m, x, t.covariates) }
	if b := slices.Index(t.Names, "baseline.b"+suffix); b >= 0 && t.margin == margin.Tied && t.X[b] > 0 {
		approximate = func(x []float64) float64 { return (1 + x[m.Variance]) / (x[b] * x[b]) } // equation 16
	}
	exact := e.Derive("lifespan_variance_exact"+suffix, label, inference.Logarithm, func(x []float64) float64 {
		variance, _ := nodes.variance(lifeOf(m, x, t.covariates))
		return variance
	})
	if !exact.Estimate.Valid {
		return nil
	}
	label += ", by Yashin's approximation"
	return []result.Estimate{e.Derive("lifespan_variance"+suffix, label, inference.Logarithm, approximate), exact}
}
