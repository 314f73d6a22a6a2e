package relative

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

const intercept = "(intercept)"

// analysis is a cohort with its expected deaths, ready to fit.
type analysis struct {
	*reference
	families *frame.Groups // nil without a cluster
	people   *levy.People
	during   []float64
	expected float64
}

func fit(ctx context.Context, job *fitting.Job) error {
	r, err := newReference(ctx, job)
	if err != nil {
		return err
	}
	a := &analysis{reference: r}
	var start [][]int32
	if column := job.Role("cluster"); column != nil {
		a.families = r.Groups(column)
		start, job.Result.Counts.Clusters = [][]int32{a.families.Start}, a.families.Len()
	}
	withFrailty := job.Spec.Frailty != "none" || job.Spec.Compare
	if withFrailty {
		if err := a.checkFamilies(); err != nil {
			return err
		}
	}
	tally, err := newPersonYears(r)
	if err != nil {
		return err
	}
	e, err := r.expect(ctx, tally, withFrailty)
	if err != nil {
		return err
	}
	a.people, a.during, a.expected = r.people(e, start), e.during, floats.Sum(e.during)
	r.warnOfUnits(float64(r.Events) / a.expected)
	b, err := r.cumulative(ctx, a.families)
	if err != nil {
		return err
	}
	b.report(job.Result, fitting.Level(job.Spec))
	job.Result.Tables = append(job.Result.Tables, tally.table(fitting.Level(job.Spec)))
	return a.regress(ctx)
}

func (a *analysis) checkFamilies() error {
	if a.job.Spec.Frailty == "stable" {
		if err := a.RefuseEventsBy(0, "has no likelihood under a positive stable frailty"); err != nil {
			return err
		}
	}
	frailty.WarnSingletons(a.job.Result, a.families, a.job.Role("cluster").Name)
	return levy.CheckEvents(a.Frame, a.families, frailty.MostEvents, "columns.cluster")
}

// form gives the likelihood's form and its frailty's parameters. The reference is the hazard of a
// population with the same frailty, so exp(βx) multiplies Ψ⁻¹(Λ₀) (Song's equations 8 and 9).
func form(name string, coefficients int) (*levy.Model, []likelihood.Parameter) {
	m := &levy.Model{Places: slices.Repeat([]levy.Place{levy.OnExposure}, coefficients), Marginal: true}
	family, ok := frailty.Named(name)
	if !ok {
		return m, nil
	}
	m.Levels = []frailty.Family{family}
	return m, family.Parameters("frailty", "frailty")
}

func (a *analysis) problem(name string) *likelihood.Problem {
	coefficients, centre := likelihood.Coefficients(a.Design)
	level := likelihood.Parameter{Name: intercept, Label: "Log relative mortality", Kind: likelihood.Coefficient, Start: math.Log(float64(a.Events) / a.expected), Centre: centre}
	m, own := form(name, len(coefficients)+1)
	return m.Problem(a.people, slices.Concat([]likelihood.Parameter{level}, coefficients, own))
}

// maximise fits a problem with a frailty, or with none, from the fit without.
func (a *analysis) maximise(ctx context.Context, p *likelihood.Problem, fixed map[string]float64, from *likelihood.Fit) (*likelihood.Fit, error) {
	o := likelihood.Options{Fixed: fixed, From: from, Progress: a.job.Progress, Stage: "Fitting"}
	fit, err := levy.Maximise(ctx, p, a.people, o)
	if err != nil || from == nil {
		return fit, err
	}
	return levy.AtLeast(ctx, fit, from, map[string]float64{"frailty.variance": 0, "frailty.index": 1}, o)
}

// regress fits and reports the multiplicative model.
func (a *analysis) regress(ctx context.Context) error {
	s, r := a.job.Spec, a.job.Result
	plain := a.problem("none")
	null, err := a.maximise(ctx, plain, likelihood.Known(plain, s.Fixed, nil), nil)
	if err != nil {
		return err
	}
	fit, err := a.maximise(ctx, a.problem(s.Frailty), s.Fixed, null)
	if err != nil {
		return err
	}
	if err := fit.Report(ctx, a.job); err != nil {
		return err
	}
	a.reportSMR(fit)
	if family, ok := frailty.Named(s.Frailty); ok {
		frailty.ReportDependence(r, family, fit, null)
	}
	if err := a.testSameAsReference(ctx, fit); err != nil {
		return err
	}
	typical := a.typical()
	a.reportCurves(fit, typical)
	a.reportCalculator(typical)
	a.reportMethod(fit)
	if s.Compare {
		return a.compare(ctx, null)
	}
	return nil
}
