package twins

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// report adds to the chosen fit's estimates what follows from them.
func (a *analysis) report(r *report.Findings, f *fitted, s *scene, ranking *report.Findings) error {
	r.Ratio, r.Method, r.Counts.Clusters = "hazard ratio at the same frailty", a.method(f), len(a.data.Pairs)
	a.derive(r, f, s)
	if err := a.profileSums(r, f); err != nil {
		return err
	}
	f.constraints.Report(r, a.job.Spec, f.Fit)
	if f.Converged {
		a.summarise(r, f, s)
	}
	r.Append(ranking)
	pairs.WarnOfErrors(r, a.job.Spec, f.margin)
	a.data.WarnOfTwoProbands(r)
	if f.dependence == correlated {
		for _, group := range f.groups {
			pairs.WarnOfNoFrailty(r, varianceName+inference.Suffix(group))
		}
	}
	r.Calculator = a.data.Calculator()
	if column := a.job.Role("group"); column != nil {
		r.Calculator.Fields = append(r.Calculator.Fields, a.data.Levels(column).Field())
	}
	for g, m := range f.margins {
		m.Store(r.Calculator.State, inference.Suffix(f.groups[g]))
	}
	return nil
}

// distinct gives the zygosities whose figures differ.
func (l *layout) distinct() []table.Zygosity {
	if l.dependence != correlated {
		return []table.Zygosity{table.UnknownZygosity}
	}
	return l.zygosities
}

// fixes says whether the spec fixes a parameter whose name starts with one of the prefixes.
func fixes(s spec.Spec, prefixes ...string) bool {
	for name := range s.Fixed {
		if slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) }) {
			return true
		}
	}
	return false
}

func (a *analysis) method(f *fitted) say.Message {
	s := a.job.Spec
	name := map[string]string{correlated: "correlated", shared: "shared", none: "univariate"}[f.dependence]
	text := say.Text("A %s gamma frailty model (Yashin, Vaupel and Iachine, 1995), with %s, was fitted by maximum %s to %s with %s.",
		say.Name(name), margin.Title(transition(s)), say.Name(f.Objective()), a.data.Describe(), say.Plural(a.data.Events, "event", "events"))
	if len(f.groups) > 1 {
		say.Add(&text, " Each level of %s had its own variance and margin.", say.Name(s.Columns["group"]))
	}
	if a.data.Design.Width() > 0 {
		say.Add(&text, " Covariates multiplied the underlying hazard.")
	}
	say.Add(&text, "%s", a.data.Intervals.Method())
	if s.Genetic == genetic.Best {
		say.Add(&text, " The variance of frailty was divided by the %s model, which had the lowest AIC of seven.", say.Name(f.genetic))
	} else if f.genetic != "" {
		say.Add(&text, " The variance of frailty was divided by the %s model.", say.Name(f.genetic))
	}
	return say.Sentences(text, f.Methods(s))
}
