package multistate

import (
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/twinreport"
	"github.com/kinfrail/kinfrail/internal/say"
)

// report adds what follows from the chosen fit, whose estimates are already in the result.
func (a *analysis) report(r *report.Findings, f *fitted, ranking *report.Findings) {
	r.Ratio, r.Counts.Clusters = "hazard ratio at the same frailty", len(a.data.Pairs)
	f.derive(r, a.data)
	f.constraints.Report(r, a.job.Spec, f.Fit)
	pairs.WarnOfErrors(r, a.job.Spec, f.variant[death].Margin)
	for _, name := range transitions {
		pairs.WarnOfNoFrailty(r, name+".variance")
	}
	if f.Converged {
		a.summarise(r, f)
	}
	r.Append(ranking)
	r.Method = a.method(f)
	r.Tables = append(r.Tables, a.data.describe()...)
	r.Curves = append(r.Curves, a.curves(f)...)
	r.Calculator = a.data.Calculator()
	r.Calculator.Onset = true
	for _, m := range f.margins {
		m.Store(r.Calculator.State, "")
	}
}

func (f *fitted) derive(r *report.Findings, d *data) {
	joint := f.For(d.jointBasis(-1))
	add := func(name, label string, value function) {
		r.Derived = append(r.Derived, genetic.Fraction(joint, name, label, value))
	}
	for t, name := range transitions {
		if f.variant[t].Genetic == "" {
			continue
		}
		r.Derived = append(r.Derived, f.shares[t].Derive(r, f.For(d.basis(t, -1)), name+".", "frailty for "+name)...)
		for k, z := range f.zygosities {
			r.Derived = append(r.Derived, genetic.Implied(r, f.For(d.basis(t, k)), between(t, z), *f.twins(t, k)))
		}
	}
	for k, z := range f.zygosities {
		if !f.freeCross() {
			r.Derived = append(r.Derived, genetic.Implied(r, f.For(d.jointBasis(k)), cross(z), f.correlations[k].Cross))
		}
	}
	if !f.variant.bothGenetic() || (f.freeCross() && f.zygosities[0] != table.MZ) {
		return
	}
	label := func(source string) string {
		return "Correlation between illness and death in their " + genetic.Title(source)
	}
	for _, source := range slices.Sorted(maps.Keys(f.common)) {
		add("correlation."+source, label(source), func(x []float64) float64 {
			return overlap(x[f.common[source]], x[f.shares[illness][source]], x[f.shares[death][source]])
		})
	}
	rest := inference.Parameter{Name: "common.E", Label: commonLabel + genetic.Title("E")}
	if f.variant.sharesNothing() { // it is correlation.person, and has that interval
		r.Derived = append(r.Derived, genetic.Implied(r, joint, rest, f.correlations[0].Person))
	} else {
		add(rest.Name, rest.Label, f.commonEnvironment)
	}
	add("correlation.E", label("E"), func(x []float64) float64 {
		return overlap(f.commonEnvironment(x), 1-f.shares[illness].Sum("ACD", x), 1-f.shares[death].Sum("ACD", x))
	})
}

// overlap gives the correlation within one source. It does not exist if either transition has none of that source.
func overlap(common, first, second float64) float64 {
	if min(first, second) < 1e-7 {
		return math.NaN()
	}
	return common / math.Sqrt(first*second)
}

func (a *analysis) summarise(findings *report.Findings, f *fitted) {
	r := twinreport.Summary{Findings: findings, Level: f.Level, Zygosities: f.zygosities}
	ill := say.Text("fell ill")
	if a.data.currentStatus {
		ill = say.Text("were alive and ill at the exit")
	}
	r.Say("In %s, where %s %s and %s died, frailty (a person's unobserved risk, of mean 1) has a variance of %s for illness and %s for death.",
		a.data.Describe(), say.Count(a.data.ill), ill, say.Count(a.data.Events), r.Show("illness.variance"), r.Show("death.variance"))
	r.Say("One person's frailties for illness and for death have a correlation of %s. "+
		"That includes any direct effect of the illness on death, for which the model has no other place.", r.Show(personName))
	for t, transition := range transitions {
		name, model := say.Name(transition), say.Name(f.variant[t].Genetic)
		correlations := r.Between(func(z table.Zygosity) inference.Parameter { return between(t, z) })
		if _, ok := r.Find(transition + ".heritability"); ok {
			r.Say("Under the %s model, the heritability of frailty for %s is %s, %s. It is the share of the variance of frailty "+
				"that the model puts down to genes. Liability and the age at %s hold chance too.",
				model, name, r.Show(transition+".heritability"), twinreport.NotLiability(), name)
		} else if !say.Empty(model) {
			r.Say("The %s model assumes that genes play no part in frailty for %s. Its correlation is then %s.", model, name, correlations)
		} else {
			r.Say("The correlation of frailty for %s is %s.", name, correlations)
		}
	}
	switch {
	case !f.variant.bothGenetic():
	case f.freeCross():
		r.Say("The correlation of one twin's frailty for illness with the other's for death is %s. "+
			"It is not split by source.", r.Between(cross))
	case len(f.common) == 0:
		r.Say("The two genetic models have no genes or shared environment in common, " +
			"so they assume that all the correlation of illness and death comes from individual environment.")
	default:
		var parts []say.Message
		for _, source := range append(f.variant.commonSources(), "E") {
			parts = append(parts, say.Text("%s from %s", r.Show(commonPrefix+source), say.Name(genetic.Title(source))))
		}
		r.Say("Of the correlation between illness and death, the models take %s.", say.List(parts))
	}
}

func (a *analysis) method(f *fitted) say.Message {
	known := say.Text("the age at onset, with death as a competing risk")
	if a.data.currentStatus {
		known = say.Text("the current status of the living")
	}
	text := say.Text("The four-dimensional correlated gamma frailty model of Giard, "+
		"Lichtenstein and Yashin (2002) was fitted by maximum %s to %s, using %s. Illness had %s, and death %s.",
		say.Name(f.Objective()), a.data.Describe(), known, margin.Title(f.variant[illness]), margin.Title(f.variant[death]))
	if a.data.Design.Width() > 0 {
		say.Add(&text, " Covariates multiplied each underlying hazard, with their own coefficients for each.")
	}
	say.Add(&text, "%s", a.data.Intervals.Method())
	if a.data.missed {
		say.Add(&text, " A twin with no diagnosis could have had one before entry.")
	}
	for t, asked := range []string{a.job.Spec.Illness.Genetic, a.job.Spec.Death.Genetic} {
		model := say.Name(f.variant[t].Genetic)
		if asked == genetic.Best {
			say.Add(&model, ", chosen by AIC")
		}
		if asked != "" {
			say.Add(&text, " The genetic model for %s was %s.", say.Name(transitions[t]), model)
		}
	}
	return say.Sentences(text, f.Methods(a.job.Spec))
}
