package frailty

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// ReportDependence adds Kendall's τ and the test of no frailty for one shared
// frailty, which is named "frailty" in the reported fit. null is the fit without it.
func ReportDependence(r *report.Findings, family Family, fit, null *likelihood.Fit) {
	own := family.Parameters("frailty", "")
	at := slices.Index(fit.Names, own[0].Name)
	tau := func(theta []float64) float64 {
		law := family.Law(theta)
		return law.KendallTau()
	}
	derived := fit.Derive("kendall_tau", "Kendall's τ within a cluster", inference.Logit, func(x []float64) float64 { return tau(x[at:]) })
	first, _ := r.Find(own[0].Name)
	if len(own) == 1 {
		derived = inference.Follow(derived, first, func(value float64) float64 { return tau([]float64{value}) })
	} else if first.Boundary {
		derived.Boundary, derived.SE = true, result.Figure{}
		derived.SetInterval("", result.Figure{}, result.Figure{})
	}
	r.Derived = append(r.Derived, derived)
	sentence := say.Text("Kendall's τ between two members of a cluster is %s at equal covariates, where 0 is independence",
		say.Interval(derived, fit.Level))
	if !first.Fixed && fit.Converged && null.Converged && !fit.Pseudo {
		test := NoFrailty("no-frailty", "No frailty", fit, null)
		r.AddTest(fit.Basis, test)
		if test.P.Value < 1-fit.Level {
			say.Add(&sentence, ": the data show a frailty (%s)", say.P(test.P.Value))
		} else {
			say.Add(&sentence, ": the data do not show a frailty (%s)", say.P(test.P.Value))
		}
	}
	r.Say("%s.", sentence)
}

// NoFrailty tests a fit against the one without a frailty, which is on the
// edge. An index that vanishes with the variance counts as a further degree of freedom.
func NoFrailty(name, label string, fit, null *likelihood.Fit) result.Test {
	test := inference.LikelihoodRatio(name, label, fit.LogLik, null.LogLik, max(1, fit.Free()-null.Free()), true)
	test.Basis = fit.Basis
	return test
}

// WarnSingletons warns where nearly every cluster has one member.
func WarnSingletons(f *frame.Frame, clusters *frame.Groups, column string) {
	single := 0
	for g := range clusters.Len() {
		if f.PeopleIn(clusters.Rows(g)) == 1 {
			single++
		}
	}
	if single*10 >= clusters.Len()*9 && !f.Repeated {
		f.Warn("single-members", "%s of the %s clusters of %q have one member. The frailty then rests on the form of the "+
			"model, and hardly on any likeness within clusters. Check that this is the right column.",
			say.Count(single), say.Count(clusters.Len()), say.Name(column))
	}
	if clusters.Len() < 5 {
		f.Warn("few-clusters", "With only %s of %q, the frailty's distribution can hardly be estimated.",
			say.Plural(clusters.Len(), "cluster", "clusters"), say.Name(column))
	}
}
