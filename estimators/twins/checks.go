package twins

import (
	"errors"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// other fits a variant for a check. It gives nil if the data or the fixed values do not suit it.
func (a *analysis) other(v variant) (*fitted, error) {
	if v.dependence == shared && len(a.data.unlike()) > 0 {
		return nil, nil
	}
	f, err := a.fit(v)
	if refusal := new(result.Refusal); errors.As(err, &refusal) {
		return nil, nil
	}
	return f, err
}

// atLimit says whether a variance ran to the end of its search, which is no maximum.
func (f *fitted) atLimit() bool {
	return slices.ContainsFunc(f.margins, func(m *margin.Margin) bool { return f.X[m.Variance] >= f.parameters[m.Variance].Range.Max })
}

// checker gathers what the checks find.
type checker struct {
	*analysis
	found *report.Findings
}

// finding is the outcome of a likelihood-ratio test.
type finding struct {
	full, null *fitted
	rejected   bool
	p          string
}

// test adds a likelihood-ratio test, and a sentence of what it found, if both variants can be fitted.
func (a checker) test(name, label string, full, null variant, onEdge bool, say func(f finding)) (err error) {
	var f finding
	if f.full, err = a.other(full); err != nil {
		return err
	}
	if f.null, err = a.other(null); err != nil {
		return err
	}
	if f.full == nil || f.null == nil || !f.full.Converged || !f.null.Converged ||
		f.full.LogLik < f.null.LogLik-1e-3 || f.full.atLimit() {
		return nil
	}
	t := inference.LikelihoodRatio(name, label, f.full.LogLik, f.null.LogLik, f.full.Free()-f.null.Free(), onEdge)
	a.found.Tests = append(a.found.Tests, t)
	f.rejected, f.p = t.P.Value < 1-fitting.Level(a.job.Spec), words.P(t.P.Value)
	say(f)
	return nil
}

// check runs Yashin's checks. They compare true likelihoods in which the frailty is free.
func (a *analysis) check(chosen *fitted) (*report.Findings, error) {
	c := checker{a, &report.Findings{}}
	if !chosen.Converged || chosen.Pseudo || chosen.dependence == none ||
		fixes(a.job.Spec, varianceName, "correlation", "share.", "baseline.") {
		return c.found, nil
	}
	own := variant{dependence: chosen.dependence, margin: chosen.margin}
	if chosen.genetic != "" {
		c.found.Say("The checks that follow leave the MZ and DZ correlations free of the %s model, "+
			"so their variances may differ from its own.", chosen.genetic)
	}
	for _, check := range []func(variant) error{c.checkDependence, c.checkSharing, c.checkVariance, c.checkZygosities} {
		if err := check(own); err != nil {
			return nil, err
		}
	}
	return c.found, nil
}

func (f finding) either(rejected, kept string) string {
	if f.rejected {
		return rejected
	}
	return kept
}

func (f *fitted) variances() string {
	var texts []string
	for g, m := range f.margins {
		texts = append(texts, words.Number(f.X[m.Variance])+note(f.groups[g]))
	}
	return words.List(texts)
}

func (a checker) checkDependence(own variant) error {
	full := variant{dependence: correlated, margin: own.margin}
	if own.margin == margin.Free && margin.HasD(a.job.Spec.Baseline) && a.data.Design.Width() > 0 {
		return nil // the univariate fit is then no special case of this one
	}
	return a.test("no-dependence", "The twins' frailties are independent", full, univariate, true, func(f finding) {
		a.found.Say("%s (%s).", f.either("Twins are more alike than unrelated people",
			"The data do not show that twins are more alike than unrelated people"), f.p)
	})
}

func (a checker) checkSharing(own variant) error {
	full, null := variant{dependence: correlated, margin: own.margin}, variant{dependence: shared, margin: own.margin}
	return a.test("shared-frailty", "Both twins have the same frailty", full, null, true, func(f finding) {
		a.found.Say("%s (%s). It has a variance of %s, against %s for the correlated one.",
			f.either("A shared frailty is not enough: a correlated one fits better",
				"A shared frailty may be enough: a correlated one does not fit clearly better"), f.p, f.null.variances(), f.full.variances())
	})
}

// checkVariance asks whether one variance explains both the bend of the population's curve and the likeness of twins.
func (a checker) checkVariance(own variant) error {
	if margin.HasD(a.job.Spec.Baseline) { // the two margins treat d differently, and are not nested
		return nil
	}
	full, null := own, own
	full.margin, null.margin = margin.Free, margin.Tied
	return a.test("tied-margin", "The margin and the pairs have the same variance", full, null, false, func(f finding) {
		var bends []string
		for _, group := range f.full.groups {
			bends = append(bends, words.Number(f.full.Value("baseline.s2"+inference.Suffix(group)))+note(group))
		}
		a.found.Say("With a free margin, the variance is %s from the bend of the population's curve, "+
			"and %s from the likeness of pairs. %s (%s).", words.List(bends), f.full.variances(),
			f.either(`They disagree, so a tied margin does not suit these data, and a free one is safer`,
				"The data do not show that they differ, so a tied margin may do"), f.p)
	})
}

// checkZygosities asks whether MZ and DZ twins, as individuals, are alike. A comparison asks it of a shared frailty too.
func (a checker) checkZygosities(own variant) error {
	if len(a.data.Zygosities) < 2 || len(a.data.groups) > 1 {
		return nil
	}
	if _, idle := a.data.byZygosity().idleGroup(); idle {
		return nil
	}
	names, nulls := []string{"same-for-zygosities"}, []variant{own}
	if a.job.Spec.Compare && own.dependence != shared {
		names, nulls = append(names, "same-for-zygosities.shared"), append(nulls, variant{dependence: shared, margin: own.margin})
	}
	for i, null := range nulls {
		full := null
		full.split = true
		err := a.test(names[i], "MZ and DZ twins have the same variance and baseline, with "+null.dependence+" frailty",
			full, null, false, func(f finding) {
				a.found.Say("Fitted apart, with %s frailty, the variances are %s. %s (%s).", null.dependence, f.full.variances(),
					f.either("MZ and DZ twins differ in variance or baseline, which is a sign that such a model is wrong",
						"The model gives both kinds one variance and one baseline, and the data allow that"), f.p)
			})
		if err != nil {
			return err
		}
	}
	return nil
}
