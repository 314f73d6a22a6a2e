package relative

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const intercept = "(intercept)"

// analysis is a cohort with its expected deaths, ready to fit.
type analysis struct {
	*reference
	people *levy.People
	during []float64
	// observed and expected count deaths by their weights.
	observed, expected float64
}

func fit(ctx context.Context, job *fitting.Job) (*report.Findings, error) {
	ref, err := newReference(ctx, job)
	if err != nil {
		return nil, err
	}
	a := &analysis{reference: ref}
	var start [][]int32
	if a.families != nil {
		start = [][]int32{a.families.Start}
	}
	withFrailty := needsFrailty(job.Spec) && a.Events > 0
	if withFrailty {
		if err := a.checkFamilies(); err != nil {
			return nil, err
		}
	}
	tally, err := newPersonYears(ref)
	if err != nil {
		return nil, err
	}
	e, err := a.expect(ctx, tally, withFrailty)
	if err != nil {
		return nil, err
	}
	a.people, a.during = ref.people(e, start), e.during
	all := tally.total()
	a.observed, a.expected = all.observed, all.expected
	if a.expected == 0 {
		return nil, refuse.Field("zero-rate", "life_table",
			"the life table's rates are 0 at all the ages in the data. Check the table.")
	}
	if withFrailty {
		if a.people.Weights, err = a.ClusterWeights(a.families); err != nil {
			return nil, err
		}
	}
	a.warnOfUnits(a.observed / a.expected)
	a.warnOfCauses()
	var r *report.Findings
	if a.Events == 0 {
		r = a.noDeaths(all)
	} else if r, err = a.estimate(ctx); err != nil {
		return nil, err
	}
	at := 0
	if len(r.Tables) > 0 && r.Tables[0].Name == "comparison" {
		at = 1
	}
	r.Tables = slices.Insert(r.Tables, at, tally.table(fitting.Level(job.Spec)))
	r.Inputs = slices.Clone(a.table.Inputs)
	if a.families != nil {
		r.Counts.Clusters = a.families.Len()
	}
	return a.Account(r), nil
}

// estimate gives the regression and the course of the relative mortality by age.
func (a *analysis) estimate(ctx context.Context) (*report.Findings, error) {
	b, err := a.cumulative(ctx)
	if err != nil {
		return nil, err
	}
	r, err := a.regress(ctx)
	if err != nil {
		return nil, err
	}
	byAge := b.report(fitting.Level(a.job.Spec))
	r.Derived = slices.Insert(r.Derived, 2, byAge.Derived...) // after the SMR and the expected deaths
	r.Tests = slices.Concat(byAge.Tests, r.Tests, a.testsAcrossAges(b))
	r.Curves = slices.Concat(byAge.Curves, r.Curves, []result.Curve{b.hazard.curve(a.reference)})
	r.Tables = append(r.Tables, byAge.Tables...)
	return r, nil
}

func needsFrailty(s spec.Spec) bool { return s.Frailty != "none" || s.Compare }

func (a *analysis) checkFamilies() error {
	if a.job.Spec.Frailty == "stable" {
		if err := a.RefuseEventsBy(0, "has no likelihood under a positive stable frailty"); err != nil {
			return err
		}
	}
	frailty.WarnSingletons(a.Frame, a.families, a.job.Role("cluster").Name)
	levy.WarnOfProbands(a.Frame, a.families)
	return levy.CheckEvents(a.Frame, a.families, frailty.MostEvents, "columns.cluster")
}

// form gives the likelihood's form and its frailty's parameters. The reference is the hazard of a
// population with the same frailty, so exp(βx) multiplies Ψ⁻¹(Λ₀) (Song's equations 8 and 9).
func form(name string, coefficients int) (*levy.Model, []inference.Parameter) {
	m := &levy.Model{Places: slices.Repeat([]levy.Place{levy.OnExposure}, coefficients), Marginal: true}
	family, ok := frailty.Named(name)
	if !ok {
		return m, nil
	}
	m.Levels = []frailty.Family{family}
	return m, family.Parameters("frailty", "frailty")
}

func (a *analysis) problem(name string) *likelihood.Problem {
	coefficients, centre := inference.Coefficients(a.Design)
	level := inference.Parameter{Name: intercept, Label: "Log relative mortality", Kind: inference.Coefficient,
		Start: math.Log(a.observed / a.expected), Centre: centre}
	m, own := form(name, len(coefficients)+1)
	parameters := slices.Concat([]inference.Parameter{level}, coefficients, own)
	if a.Weight != nil && name == "none" {
		return a.weightedRows(parameters)
	}
	return m.Problem(a.people, parameters)
}

// maximise fits a frailty, or none, from the fit without one if that is given.
func (a *analysis) maximise(
	ctx context.Context, p *likelihood.Problem, fixed map[string]float64, from *likelihood.Fit,
) (*likelihood.Fit, error) {
	o := likelihood.Options{Fixed: fixed, Progress: a.job.Progress, Stage: "Fitting"}
	fit, err := likelihood.Maximise(ctx, p, o, likelihood.Start{From: from})
	if err != nil || from == nil {
		return fit, err
	}
	return fit.AtLeast(ctx, from, likelihood.Values(map[string]float64{"frailty.variance": 0, "frailty.index": 1}))
}

// regress fits and reports the multiplicative model.
func (a *analysis) regress(ctx context.Context) (*report.Findings, error) {
	s, plain := a.job.Spec, a.problem("none")
	null, err := a.maximise(ctx, plain, likelihood.Known(plain, s.Fixed, nil), nil)
	if err != nil {
		return nil, err
	}
	fit, err := a.maximise(ctx, a.problem(s.Frailty), s.Fixed, null)
	if err != nil {
		return nil, err
	}
	fit.Sampled = a.Weight != nil // also where the weights are the rows', and not the clusters'
	if err := fit.Verify(ctx); err != nil {
		return nil, err
	}
	inverseInformation := fit.Covariance // the report may replace it by a robust one
	r, err := fit.Report(ctx, a.job)
	if err != nil {
		return nil, err
	}
	a.reportSMR(r, fit)
	a.reportAtSameFrailty(r, fit)
	if family, ok := frailty.Named(s.Frailty); ok {
		frailty.ReportDependence(r, family, fit, null)
	}
	if err := a.reportTerms(ctx, r, fit); err != nil {
		return nil, err
	}
	a.reportFamilies(r, fit, null, inverseInformation)
	lives := a.commonest()
	r.Calculator, r.Method = a.calculator(lives), say.Text("%s", a.method(fit))
	if s.Frailty != "none" {
		r.Curves = append(r.Curves, a.curve(fit, lives))
	}
	if s.Compare {
		err = a.compare(ctx, r, null)
	}
	return r, err
}
