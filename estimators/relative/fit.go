package relative

import (
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

const intercept = "(intercept)"

// analysis is a cohort with its expected deaths, ready to fit.
type analysis struct {
	// reference counts each person as a relative, by [frame.Frame.Relatives]. whole is the frame as it was read.
	*reference
	whole  *frame.Frame
	tally  *personYears
	people *levy.People
	// during holds each row's Λ₀ from entry to exit.
	during []float64
	// observed and expected count deaths by their weights, and basis the people behind them, who are no probands.
	observed, expected float64
	basis              result.Basis
}

func fit(ctx context.Context, job *fitting.Job) (*report.Findings, error) {
	ref, err := newReference(ctx, job)
	if err != nil {
		return nil, err
	}
	a := &analysis{reference: ref, whole: ref.Frame}
	ref.Frame = a.whole.Relatives()
	withFrailty := needsFrailty(job.Spec) && a.Events > 0
	if withFrailty {
		if err := a.checkFamilies(); err != nil {
			return nil, err
		}
	}
	if a.tally, err = newPersonYears(ref); err != nil {
		return nil, err
	}
	if err := a.expect(ctx, withFrailty); err != nil {
		return nil, err
	}
	a.people.Proband, a.people.Copies = a.whole.Proband, a.whole.Copies()
	a.warnOfUnits(a.smr())
	a.warnOfCauses()
	var r *report.Findings
	if a.Events == 0 {
		r = a.noDeaths()
	} else if r, err = a.estimate(ctx); err != nil {
		return nil, err
	}
	r.Inputs = slices.Clone(a.table.Inputs)
	if a.families != nil {
		r.Counts.Clusters = a.families.Len()
	}
	a.whole.WarnOfTwoProbands(r)
	return a.whole.Account(r), nil
}

// ClusterWeights gives the sampling weights alone, since a frailty's likelihood makes its own copies.
func (a *analysis) ClusterWeights(families *frame.Groups) ([]float64, error) {
	return a.whole.ClusterWeights(families)
}

// Method describes the follow-up with all of its probands.
func (a *analysis) Method() say.Message { return a.whole.Method() }

func (a *analysis) smr() float64 { return a.observed / a.expected }

func needsFrailty(s spec.Spec) bool { return s.Frailty != "none" || s.Compare }

func (a *analysis) checkFamilies() error {
	if a.job.Spec.Frailty == "stable" {
		if err := a.RefuseEventsBy(0, "has no likelihood under a positive stable frailty"); err != nil {
			return err
		}
	}
	frailty.WarnSingletons(a.Frame, a.families, a.job.Role("cluster").Name)
	levy.WarnOfProbands(a.whole, a.families)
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
	level := inference.Parameter{Name: intercept, Label: "Log relative mortality", RatioLabel: "Relative mortality",
		Kind: inference.Coefficient, Start: math.Log(a.smr()), Centre: centre}
	m, own := form(name, len(coefficients)+1)
	parameters := slices.Concat([]inference.Parameter{level}, coefficients, own)
	if a.Weight != nil && name == "none" {
		p := a.weightedProblem(parameters)
		p.RowWeights = a.Weight
		return p
	}
	p := m.Problem(a.people, parameters)
	p.Basis = a.basis
	return p
}

// keys gives those of the clusters. A person with no id is known by their row and by the rates that they met.
func (a *analysis) keys() sample.Keys {
	clusters := a.clusters()
	keys := clusters.Keys()
	if clusters.Label(0) == "" {
		for i := range keys {
			keys[i] = sample.OfValues(keys[i], a.during[i], a.people.LogRate[i])
		}
	}
	return keys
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

// estimate gives the course of the relative mortality by age, and the multiplicative model.
func (a *analysis) estimate(ctx context.Context) (*report.Findings, error) {
	b, err := a.cumulative(ctx)
	if err != nil {
		return nil, err
	}
	s, plain := a.job.Spec, a.problem("none")
	null, err := a.maximise(ctx, plain, likelihood.Known(plain, s.Fixed, nil), nil)
	if err != nil {
		return nil, err
	}
	fit, err := a.maximise(ctx, a.problem(s.Frailty), s.Fixed, null)
	if err != nil {
		return nil, err
	}
	fit.Weighted = a.whole.Weight != nil // also where the weights are the rows', and not the clusters'
	if err := fit.Verify(ctx); err != nil {
		return nil, err
	}
	inverseInformation := fit.Covariance // the report may replace it by a robust one
	r, err := fit.Report(ctx, a.job)
	if err != nil {
		return nil, err
	}
	a.reportSMR(r, fit)
	byAge := b.report(r)
	a.reportAtSameFrailty(r, fit)
	if family, ok := frailty.Named(s.Frailty); ok {
		frailty.ReportDependence(r, family, fit, null)
	}
	if err := a.reportTerms(ctx, r, fit); err != nil {
		return nil, err
	}
	a.reportFamilies(r, fit, null, inverseInformation)
	lives := a.commonest()
	r.Calculator, r.Method = a.calculator(lives), a.method(fit)
	if s.Frailty != "none" {
		r.Curves = append(r.Curves, a.curve(fit, lives))
	}
	b.testAcrossAges(r)
	r.Curves = append(r.Curves, b.ederer.curve(a))
	r.Tables = append(r.Tables, byAge)
	if s.Compare {
		err = a.compare(ctx, r, null)
	}
	return r, err
}
