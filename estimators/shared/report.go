package shared

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

func (d *data) report(r *report.Findings, form form, fit, null *likelihood.Fit) {
	p := d.Design.Width()
	r.Ratio, r.Method, r.Counts.Clusters = "hazard ratio", d.method(form, fit), d.clusters.Len()
	if !r.LogLik.Valid {
		return
	}
	first := r.Parameters[0]
	what := say.Text("variance")
	switch form.family {
	case frailty.Stable:
		what = say.Text("index")
	case frailty.Lognormal:
		what = say.Text("a logarithm whose variance is")
	}
	r.Say("The %s frailty of the %s has %s %s.",
		say.Name(form.family.Title()), say.Plural(d.clusters.Len(), "cluster", "clusters"), what, say.Interval(first, fit.Level))
	frailty.ReportDependence(r, form.family, fit, null)
	levy.SayCauseSpecific(r, d.Frame)
	if form.family.Law(fit.X[p:]).Index < 0 {
		r.Derived = append(r.Derived,
			fit.Derive("non_susceptible", "Share of clusters that are not susceptible", inference.Logit, func(x []float64) float64 {
				law := form.family.Law(x[p:])
				return math.Exp(-law.Ceiling())
			}))
	}
	f := &fitted{form: form, Estimates: &fit.Estimates, coefficients: p, strata: d.strata.Len()}
	var posterior func(cluster int) (mean, sd float64)
	if form.baseline != nil {
		posterior = form.model(p).Posterior(d.people, fit.X)
	} else {
		h := newJumps(d, form.family).newHeights(d.people.Weights)
		if !h.solve(fit.X) {
			return
		}
		posterior = h.posterior()
		f.steps = h.steps(fit)
		if fit.Pseudo { // the jumps' information would take a family's copies as independent
			delete(f.steps, "covariance")
		}
		f.Estimates = f.steps.extend(f.Estimates, p, f.strata)
	}
	r.Tables = append(r.Tables, d.clusterTable(posterior))
	drawing := &levy.Drawing{
		Estimates: f.Estimates, Model: f.model(p), Frame: d.Frame, People: d.people, Weight: d.WeightOf,
		Clock: f.clock, Centre: f.steps["centre"],
	}
	typical, whom := d.Design.TypicalRow()
	r.Curves = append(r.Curves, drawing.SurvivalCurve("Population", f.frailtyOne()), d.hazardCurve(f))
	if d.strata.Len() > 1 {
		say.Add(&whom, " Both are in the stratum %q.", say.Group(d.strata.Label(0)))
		drawing.Estimates = f.For(d.strata.Basis(0))
	}
	r.Curves = append(r.Curves, drawing.RelativeHazardCurve(levy.Person{X: typical}, whom))
	if f.steps != nil && d.strata.Len() > mostKnotStrata {
		r.Warn("many-strata", "With a nonparametric baseline in over %d strata, the curves have no bands, "+
			"and there is no risk calculator and no cumulative incidence.", mostKnotStrata)
		return
	}
	r.Calculator = d.calculator(f)
}

func (d *data) clusterTable(posterior func(cluster int) (mean, sd float64)) result.Table {
	t := result.Table{
		Name: "clusters", Title: "Each cluster's frailty", Individual: true,
		Columns: []string{"cluster", "members", "events", "frailty", "sd"},
		NoteParts: say.Text("The mean and standard deviation of the frailty, given the cluster's own data, " +
			"with the parameters taken as known."),
	}
	for c := range d.clusters.Len() {
		rows := d.clusters.Rows(c)
		mean, sd := posterior(c)
		t.Rows = append(t.Rows, report.Row(d.clusters.Label(c), d.PeopleIn(rows), d.EventsIn(rows), mean, sd))
	}
	return t
}

// mostHazards is how many strata a plot of hazards shows.
const mostHazards = 3

func (d *data) hazardCurve(f *fitted) result.Curve {
	typical, whom := d.Design.TypicalRow()
	curve := result.Curve{
		Name: "hazard", Title: "Hazard", XLabel: d.TimeLabel(), YLabel: "Hazard",
		LogY:      f.baseline != nil && f.baseline.Form != baseline.Exponential,
		NoteParts: say.Text("The frail have their events first, so the hazard among survivors falls below that of a frailty of 1.%s", whom),
	}
	if f.baseline == nil {
		curve.Title, curve.YLabel = "Cumulative hazard", "Cumulative hazard"
	}
	times, onset := levy.Grid(d.Span())[1:], d.Onset()
	for s, name := range d.strata.Labels()[:min(d.strata.Len(), mostHazards)] {
		hazard := func(x []float64) []float64 {
			joint, clock := f.at(x)
			values := make([]float64, len(times))
			for k, t := range times {
				person := clock.At(levy.Person{Since: onset, X: f.centred(typical), Stratum: s}, t)
				if f.baseline == nil {
					values[k] = -joint.Log(person)
				} else {
					values[k] = joint.Hazard(person)
				}
			}
			return values
		}
		basis := f.Basis
		if name != "" {
			name, basis = ", "+name, d.strata.Basis(s)
		}
		curve.Series = append(curve.Series, f.For(basis).Band("Population"+name, times, inference.Logarithm, hazard),
			result.Series{Name: "Conditional (frailty 1)" + name, X: times, Y: report.Figures(hazard(f.frailtyOne())), Basis: basis})
	}
	if d.strata.Len() > mostHazards {
		say.Add(&curve.NoteParts, " Only the first %d strata are drawn.", mostHazards)
	}
	return curve
}

func (d *data) calculator(f *fitted) *result.Calculator {
	c := d.Calculator()
	c.By = true
	c.Relations, c.MaxRelatives = declare.Choices("cluster", "Member of the same cluster"), 20
	c.State = f.baseline.Store(f.steps)
	if d.job.Role("strata") != nil {
		c.Fields = append(c.Fields, d.strata.Field())
	}
	return c
}

func (d *data) method(f form, fit *likelihood.Fit) say.Message {
	hazard := say.Text("a nonparametric baseline hazard, with Breslow's handling of ties,")
	if f.baseline != nil {
		hazard = say.Text("a baseline hazard of %s form", say.Name(f.baseline.Title()))
	}
	text := say.Text("A proportional hazards model with %s and a frailty of %s distribution, shared within each value of %q, "+
		"was fitted by maximum %s", hazard, say.Name(f.family.Title()), say.Name(d.job.Role("cluster").Name), say.Name(fit.Objective()))
	if column := d.job.Role("strata"); column != nil {
		say.Add(&text, ", stratified by %q", say.Name(column.Name))
	}
	return say.Text("%s.%s %s", text, d.Method(), fit.Methods(d.job.Spec))
}
