package twins

import (
	"errors"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/nested"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/twinreport"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// other fits a variant for a check. It gives no Fit if the data or the fixed values do not suit it.
func (a *analysis) other(v variant) (maximum, error) {
	if (v.dependence == shared && len(a.data.unlike()) > 0) || (v.margin == margin.KaplanMeier && a.data.Design.Width() > 0) {
		return maximum{}, nil
	}
	f, err := a.Fit(v)
	if errors.As(err, new(*result.Refusal)) {
		return maximum{}, nil
	}
	return f, err
}

// checker gathers what the checks find.
type checker struct {
	*analysis
	found *report.Findings
}

// test adds a likelihood-ratio test if both variants can be fitted. A variance at the end of its search is no maximum.
func (a checker) test(fullVariant, nullVariant variant, describe func(full, null maximum) nested.Test) error {
	full, err := a.other(fullVariant)
	if err != nil {
		return err
	}
	null, err := a.other(nullVariant)
	atLimit := func(m *margin.Margin) bool { return full.X[m.Variance] >= full.Parameters[m.Variance].Range.Max }
	if full.Fit != nil && null.Fit != nil && !slices.ContainsFunc(full.Layout.margins, atLimit) {
		a.Test(a.found, describe(full, null), null.Fit, full.Fit)
	}
	return err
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
			"so their variances may differ from its own.", say.Name(chosen.genetic))
	}
	for _, check := range []func(variant) error{c.checkDependence, c.checkSharing, c.checkVariance, c.checkZygosities} {
		if err := check(own); err != nil {
			return nil, err
		}
	}
	if chosen.margin == margin.Tied {
		twinreport.Summary{Findings: c.found, Level: chosen.Level}.WarnOfTiedMargin("")
	}
	return c.found, nil
}

// byGroup lists a parameter's value in each group.
func byGroup(f maximum, name string) say.Message {
	var values []say.Message
	for _, group := range f.Layout.groups {
		i := inference.Index(f.Parameters, name+inference.Suffix(group))
		values = append(values, inGroup(about(f.Parameters[i].Basis, say.Number(f.X[i])), group))
	}
	return say.List(values)
}

func (a checker) checkDependence(own variant) error {
	if own.margin == margin.Free && margin.HasD(a.job.Spec.Baseline) && a.data.Design.Width() > 0 {
		return nil // the univariate fit is then no special case of this one
	}
	return a.test(variant{dependence: correlated, margin: own.margin}, univariate, func(_, _ maximum) nested.Test {
		return nested.Test{
			Name: "no-dependence", Label: "The twins' frailties are independent", OnEdge: true,
			Rejected: say.Text("Twins are more alike than unrelated people"),
			Kept:     say.Text("The data do not show that twins are more alike than unrelated people"),
		}
	})
}

func (a checker) checkSharing(own variant) error {
	full, null := variant{dependence: correlated, margin: own.margin}, variant{dependence: shared, margin: own.margin}
	return a.test(full, null, func(full, null maximum) nested.Test {
		return nested.Test{
			Name: "shared-frailty", Label: "Both twins have the same frailty", OnEdge: true,
			Rejected: say.Text("A shared frailty is not enough: a correlated one fits better"),
			Kept:     say.Text("A shared frailty may be enough: a correlated one does not fit clearly better"),
			After: say.Text("It has a variance of %s, against %s for the correlated one.",
				byGroup(null, varianceName), byGroup(full, varianceName)),
		}
	})
}

// checkVariance asks whether one variance explains both the bend of the population's curve and the likeness of twins.
func (a checker) checkVariance(own variant) error {
	if margin.HasD(a.job.Spec.Baseline) { // the two margins treat d differently, and are not nested
		return nil
	}
	full, null := own, own
	full.margin, null.margin = margin.Free, margin.Tied
	return a.test(full, null, func(full, _ maximum) nested.Test {
		return nested.Test{
			Name: "tied-margin", Label: "The margin and the pairs have the same variance",
			Before: say.Text("With a free margin, the variance is %s from the bend of the population's curve, "+
				"and %s from the likeness of pairs.", byGroup(full, "baseline.s2"), byGroup(full, varianceName)),
			Rejected: say.Text("They disagree, so a tied margin does not suit these data, and a free one is safer"),
			Kept:     say.Text("The data do not show that they differ, so a tied margin may do"),
		}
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
	err := a.testSplit("same-for-zygosities", own)
	if err == nil && a.job.Spec.Compare && own.dependence != shared {
		err = a.testSplit("same-for-zygosities.shared", variant{dependence: shared, margin: own.margin})
	}
	return err
}

func (a checker) testSplit(name string, null variant) error {
	full := null
	full.split = true
	return a.test(full, null, func(full, _ maximum) nested.Test {
		return nested.Test{
			Name: name, Label: "MZ and DZ twins have the same variance and baseline, with " + null.dependence + " frailty",
			Before:   say.Text("Fitted apart, with %s frailty, the variances are %s.", say.Name(null.dependence), byGroup(full, varianceName)),
			Rejected: say.Text("MZ and DZ twins differ in variance or baseline, which is a sign that such a model is wrong"),
			Kept:     say.Text("The model gives both kinds one variance and one baseline, and the data allow that"),
		}
	})
}
