package shared

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// form is a frailty with a baseline.
type form struct {
	family frailty.Family
	// baseline is nil for the nonparametric one.
	baseline *baseline.Baseline
}

func newForm(family, hazard string, breaks []float64) (f form, err error) {
	f.family, _ = frailty.Named(family)
	if hazard != stepwise {
		f.baseline, err = baseline.New(hazard, breaks, "")
	}
	return f, err
}

func (f form) model(coefficients int) *levy.Model {
	return &levy.Model{Baseline: f.baseline, Levels: []frailty.Family{f.family}, Places: make([]levy.Place, coefficients)}
}

func (d *data) problem(f form) (*likelihood.Problem, error) {
	coefficients, centre := inference.Coefficients(d.Design)
	parameters := slices.Concat(coefficients, f.family.Parameters("frailty", "frailty"))
	if f.baseline == nil && f.family == frailty.Stable && d.Proband != nil {
		return nil, refuse.Field("bad-value", "frailty", `with the role "proband", the frailty "stable" cannot have the baseline `+
			`"nonparametric": a proband's event before any relative's would make their frailty infinite. Use the baseline "spline".`)
	}
	if f.baseline == nil {
		return &likelihood.Problem{
			Parameters: parameters, Clusters: d.clusters.Len(), Basis: d.Basis(), Keys: d.clusters.Keys,
			Objective: likelihood.Objective{newJumps(d, f.family)}, Profiled: true,
			Weights: d.people.Weights, Pseudo: d.people.Pseudo(),
		}, nil
	}
	if f.baseline.InLogTime() || f.family == frailty.Stable {
		if err := d.RefuseEventsBy(0, "has no likelihood under a Weibull or spline baseline, or a positive stable frailty"); err != nil {
			return nil, err
		}
	}
	for s, name := range d.strata.Labels() {
		followUp, err := d.followUp(s)
		if err != nil {
			return nil, err
		}
		own, err := f.baseline.Parameters("baseline.", inference.Suffix(name), followUp, centre)
		if err != nil {
			return nil, err
		}
		for _, p := range own {
			if name != "" {
				p.Label, p.Basis = p.Label+" in "+name, d.strata.Basis(s)
			}
			parameters = append(parameters, p)
		}
	}
	return f.model(len(coefficients)).Problem(d.people, parameters), nil
}

// withoutFrailty fits a baseline with the variance held at 0.
func (d *data) withoutFrailty(ctx context.Context, b *baseline.Baseline, o likelihood.Options) (*likelihood.Fit, error) {
	p, err := d.problem(form{frailty.Gamma, b})
	if err != nil {
		return nil, err
	}
	o.Fixed = likelihood.Known(p, o.Fixed, map[string]float64{"frailty.variance": 0})
	return levy.Maximise(ctx, p, o)
}

// withFrailty fits a form, starting from the fit without frailty.
func (d *data) withFrailty(
	ctx context.Context, p *likelihood.Problem, family frailty.Family, null *likelihood.Fit, o likelihood.Options,
) (*likelihood.Fit, error) {
	from := func(values map[string]float64) likelihood.Start {
		return likelihood.Start{From: null, Set: likelihood.Values(values)}
	}
	starts := []likelihood.Start{from(map[string]float64{"frailty.variance": 0.5})}
	if d.Truncated && family != frailty.Stable { // conditioning on entry can make a second maximum
		far, err := pilotStart(ctx, p, o, from(map[string]float64{"frailty.variance": 3}))
		if err != nil {
			return nil, err
		}
		starts = append(starts, far)
	}
	if family.Len() == 2 {
		starts = append(starts, from(map[string]float64{"frailty.variance": 0.5, "frailty.index": -5}))
	}
	fit, err := levy.Maximise(ctx, p, o, starts...)
	if err != nil {
		return nil, err
	}
	return fit.AtLeast(ctx, null, likelihood.Values(map[string]float64{family.Parameters("frailty", "")[0].Name: family.Absent()}))
}

// pilotClusters is about how many clusters [pilotStart] takes.
const pilotClusters = 1000

// pilotStart moves a far start to where it leads on a sample. It serves the nonparametric
// baseline, whose jumps take ever more steps to settle far from the top as the data grow.
func pilotStart(ctx context.Context, p *likelihood.Problem, o likelihood.Options, far likelihood.Start) (likelihood.Start, error) {
	if !p.Profiled || p.Clusters < 2*pilotClusters {
		return far, nil
	}
	pilot := *p
	pilot.Weights = p.Keys().Weights(nil, pilotClusters)
	for c, weight := range pilot.Weights {
		pilot.Weights[c] = min(weight, 1) // the sample stands only for itself
	}
	if p.Weights != nil {
		floats.Mul(pilot.Weights, p.Weights)
	}
	end, err := likelihood.Maximise(ctx, &pilot, o, far)
	if err != nil || !end.Converged {
		return far, err
	}
	return likelihood.Start{From: end}, nil
}

func fit(ctx context.Context, job *fitting.Job) (*report.Findings, error) {
	d, err := load(job)
	if err != nil {
		return nil, err
	}
	s := job.Spec
	f, err := newForm(s.Frailty, s.Baseline, s.Breaks)
	if err != nil {
		return nil, err
	}
	if err := f.baseline.PlaceKnots(s.SplineDF, d.FollowUp); err != nil {
		return nil, err
	}
	p, err := d.problem(f)
	if err != nil {
		return nil, err
	}
	o := likelihood.Options{Fixed: s.Fixed, Progress: job.Progress, Stage: "Fitting"}
	null, err := d.withoutFrailty(ctx, f.baseline, o)
	if err != nil {
		return nil, err
	}
	fit, err := d.withFrailty(ctx, p, f.family, null, o)
	if err != nil {
		return nil, err
	}
	r, err := fit.Report(ctx, job)
	if err != nil {
		return nil, err
	}
	d.report(r, f, fit, null)
	d.WarnOfTwoProbands(r)
	check := f.model(d.Design.Width()).Check(d.people, d.relatives)
	check.Nonparametric = d.LastWell == nil
	if err := check.Report(ctx, r, fit); err != nil {
		return nil, err
	}
	err = fit.ReportTerms(ctx, s, fit, inference.Regression{
		Design: d.Design, Ratio: inference.Always("hazard ratio", "at the same frailty"),
	}, r)
	if err == nil && s.Compare {
		err = d.compare(ctx, r, f)
	}
	return d.Account(r), err
}
