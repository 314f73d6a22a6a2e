package hierarchical

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/say"
)

func fit(ctx context.Context, job *fitting.Job) (*report.Findings, error) {
	d, err := load(job)
	if err != nil {
		return nil, err
	}
	at, err := d.Design.Zero(job.Spec.At, "at")
	if err != nil {
		return nil, err
	}
	d.setHorizon()
	f, p, err := d.problem(d.Design.Effects)
	if err != nil {
		return nil, err
	}
	fit, r, err := d.search(ctx, f, p, job.Spec.Fixed, d.starts(f, p)...)
	if err == nil && d.ranAway(f, fit) {
		fit, r, err = d.holdBottom(ctx, f, p)
	}
	if err != nil {
		return nil, err
	}
	d.report(r, f, fit, at)
	d.WarnOfTwoProbands(r)
	d.warnOfLowCoverage(r, f, fit.Clusters)
	if err := f.Check(d.people, d.relatives).Report(ctx, r, fit); err != nil {
		return nil, err
	}
	err = fit.ReportTerms(ctx, job.Spec, fit, inference.Regression{
		Design: d.Design, Ratio: func(effect string) inference.Ratio { return ratios[effect] },
	}, r)
	if err == nil && job.Spec.Compare {
		err = d.compare(ctx, r, at)
	}
	return d.Account(r), err
}

// setHorizon puts the default in the spec: the last exit, which is one person's value.
func (d *data) setHorizon() {
	_, last := d.Span()
	if d.job.Spec.Horizon == nil {
		d.job.Spec.Horizon, d.horizon = &last, say.Value(last, 0)
		return
	}
	d.horizon = say.Given(*d.job.Spec.Horizon)
	if *d.job.Spec.Horizon > last {
		d.Warn("outside-data", `The "horizon" is after the last exit, so the figures there rest on the form of the model alone.`)
	}
}

func (d *data) options(fixed map[string]float64) likelihood.Options {
	return likelihood.Options{Fixed: fixed, Progress: d.job.Progress, Stage: "Fitting"}
}

// search gives the fit, and a result with its estimates and the test of each level.
func (d *data) search(
	ctx context.Context, f *form, p *likelihood.Problem, fixed map[string]float64, starts ...likelihood.Start,
) (*likelihood.Fit, *report.Findings, error) {
	fit, err := levy.Maximise(ctx, p, d.options(fixed), starts...)
	if err != nil {
		return nil, nil, err
	}
	fit, without, err := dropLevels(ctx, f, fit)
	if err != nil {
		return nil, nil, err
	}
	r, err := fit.Report(ctx, d.job)
	if err != nil {
		return nil, nil, err
	}
	for i, null := range without {
		if name := f.levels[i].name; null != nil && null.Converged && fit.Converged {
			r.Tests = append(r.Tests, frailty.NoFrailty("no-"+name+"-frailty", "No "+name+" frailty", fit, null))
		}
	}
	return fit, r, nil
}

// problem poses the likelihood with one effect a coefficient.
func (d *data) problem(effects []string) (*form, *likelihood.Problem, error) {
	s := d.job.Spec
	f, err := newForm(s, effects)
	if err == nil {
		err = cmp.Or(d.checkPlaces(f, effects), d.checkRepeated(f), d.checkEarlyEvents(f))
	}
	if err == nil && f.Baseline.Form == baseline.Spline {
		err = f.Baseline.PlaceKnots(s.SplineDF, d.sinceOrigin(d.FollowUp))
	}
	if err != nil {
		return nil, nil, err
	}
	coefficients, centre := inference.Coefficients(d.Design)
	for j, place := range f.Places {
		if place == levy.OnTime { // it moves the log rate by about −shape·β
			centre[j].By *= -1
			coefficients[j].Infinite *= -1
		}
	}
	own, err := f.Baseline.Parameters("baseline.", "", d.relatives, centre)
	if err != nil {
		return nil, nil, err
	}
	p := f.Problem(d.people, slices.Concat(coefficients, f.frailties(), own))
	p.Basis.Sampled = d.sampling != nil
	return f, p, nil
}

func (d *data) checkEarlyEvents(f *form) error {
	start := origin(d.job.Spec)
	if f.Baseline.InLogTime() ||
		slices.ContainsFunc(f.levels, func(l level) bool { return l.family == frailty.Stable }) || start > 0 {
		return d.RefuseEventsBy(start, "is not after the origin, where the hazard starts")
	}
	return nil
}

// sinceOrigin gives a follow-up with its times since the origin.
func (d *data) sinceOrigin(f frame.FollowUp) frame.FollowUp {
	if start := origin(d.job.Spec); start > 0 {
		f.Entry, f.Exit = make([]float64, d.Len()), make([]float64, d.Len())
		for i := range f.Exit {
			f.Entry[i], f.Exit[i] = max(0, d.Entry[i]-start), max(0, d.Exit[i]-start)
		}
	}
	return f
}

// starts tries a mild frailty, and one so strong at the bottom level that a
// few susceptible people have all the events: with a rare event both are maxima.
func (d *data) starts(f *form, p *likelihood.Problem) []likelihood.Start {
	bottom := f.levels[0]
	if bottom.family == frailty.Stable || f.Marginal {
		return nil
	}
	share := d.eventShare()
	strong := map[string]float64{bottom.name + ".variance": 1.4 / share, bottom.name + ".index": -1}
	shift := 1.2 + math.Log(share*float64(d.People)/float64(d.Events))
	for _, q := range p.Parameters {
		if q.Log {
			strong[q.Name] = q.Start + shift
		}
	}
	return []likelihood.Start{{Set: likelihood.Values(strong)}, {}}
}

// eventShare gives the events for each person, in the cohort that the weights stand for.
func (d *data) eventShare() float64 {
	events, people := 0.0, 0.0
	for i, event := range d.Event {
		if d.First(i) {
			people += d.weight(i)
		}
		if event {
			events += d.weight(i)
		}
	}
	return events / people
}

// dropLevels fits the model without each level in turn, for its test. A simpler
// fit that beats the full one shows a local maximum, and the search goes on from there.
func dropLevels(ctx context.Context, f *form, fit *likelihood.Fit) (*likelihood.Fit, []*likelihood.Fit, error) {
	without := make([]*likelihood.Fit, len(f.levels))
	for i, l := range f.levels {
		if _, fixed := fit.Fixed[l.parameters()[0].Name]; fixed || fit.Problem.Pseudo {
			continue
		}
		absent := l.absent()
		var start likelihood.Start
		if i > 0 { // without the bottom level the baseline is quite another
			start.From = fit
		}
		var err error
		if without[i], err = fit.Holding(ctx, absent, "Testing the level "+l.name, start); err != nil {
			return nil, nil, err
		}
		if fit, err = fit.AtLeast(ctx, without[i], likelihood.Values(absent)); err != nil {
			return nil, nil, err
		}
	}
	return fit, without, nil
}
