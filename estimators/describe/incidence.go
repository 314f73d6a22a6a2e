package describe

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

const (
	// Each point of a band takes a pass over the rows, so past manyRows a line has only fewSteps.
	manyRows, fewSteps = 3000, 80
	// Of the default times, the summary takes the last at which each group has enoughAtRisk.
	enoughAtRisk = 30
)

// addIncidence gives the chance of the event where other causes act too.
func (c *cohort) addIncidence(r *report.Findings) error {
	if c.Competing == nil {
		return nil
	}
	table := result.Table{Name: "incidence", Title: "Cumulative incidence", Columns: stepColumns}
	table.NoteParts = say.Text("Aalen-Johansen estimates of the chance of the event before any other cause, %s", c.tableNote())
	plot := result.Curve{
		Name: "incidence", Title: table.Title, XLabel: c.TimeLabel(), YLabel: "Chance of having had the event", Shows: result.Incidence,
		RiskTimes: c.roundTimes(), NoteParts: say.Text("Those who leave by another cause stay without the event. %s", c.plotNote(c.mostSteps())),
	}
	chosen := c.chosenTime()
	var figures []result.Estimate
	for _, g := range c.groups {
		incidence, steps := c.incidenceOf(g), []step{{time: g.from}}
		at := func(time float64) step { return c.incidenceAt(g, incidence, time) }
		for _, time := range c.thin(incidence.Steps(), incidence.Estimate) {
			steps = append(steps, at(time))
		}
		c.addLine(&table, &plot, g, at, steps)
		figures = append(figures, g.figure("incidence", "Cumulative incidence by "+words.Exact(chosen), at(chosen).on(g.basis)))
	}
	r.Tables, r.Curves, r.Derived = append(r.Tables, table), append(r.Curves, plot), append(r.Derived, figures...)
	c.sayIncidence(r, chosen, figures)
	return nil
}

func (c *cohort) incidenceOf(g *group) *nonparametric.Incidence {
	if c.robust() {
		return nonparametric.AalenJohansen(c.Frame, g.rows, c.cluster)
	}
	return nonparametric.AalenJohansen(c.Frame, g.rows, c.person)
}

// incidenceAt is unknown before the first entry, and after the last exit unless everyone's fate is known by then.
func (c *cohort) incidenceAt(g *group, incidence *nonparametric.Incidence, time float64) step {
	if !reached(g.from, time) || !(reached(time, g.to) || incidence.Settled()) {
		return unknownAt(time)
	}
	v := incidence.At(time)
	switch {
	case v.Estimate == 0:
		return step{time: time}
	case !c.hasErrors(g) || v.Estimate > 1-1e-12:
		v.SE = math.NaN()
	}
	return c.newStep(time, v.Estimate, v.SE/v.Estimate)
}

func (c *cohort) mostSteps() int {
	if c.Len() > manyRows {
		return fewSteps
	}
	return report.MostSteps
}

// thin gives those of a curve's times whose steps can be seen.
func (c *cohort) thin(times []float64, curve func(time float64) float64) []float64 {
	heights := make([]float64, len(times))
	for k, time := range times {
		heights[k] = curve(time)
	}
	return frame.Pick(times, report.Thin(times, heights, report.OfChance, c.mostSteps()))
}

// chosenTime is the time of the summary and the derived figures: the last of the table's that lies in the follow-up of all
// groups and zygosities. Of round times that the user did not choose, it prefers the last at which each has enough at risk.
func (c *cohort) chosenTime() float64 {
	times, groups := c.times(), slices.Clone(c.groups)
	for _, kind := range c.kinds {
		if kind.pairs.Complete > 0 {
			groups = append(groups, &group{rows: kind.rows, from: kind.pairs.From, to: kind.pairs.To})
		}
	}
	followed, crowded := slices.Clone(times), slices.Clone(times)
	for _, g := range groups {
		followed = slices.DeleteFunc(followed, func(t float64) bool { return t <= g.from || !reached(t, g.to) })
		counts := c.atRisk(g, times, func(int) float64 { return 1 })
		crowded = slices.DeleteFunc(crowded, func(t float64) bool {
			return t <= g.from || counts[slices.Index(times, t)] < enoughAtRisk
		})
	}
	switch {
	case len(c.job.Spec.Times) == 0 && len(crowded) > 0:
		return slices.Max(crowded)
	case len(followed) > 0:
		return slices.Max(followed)
	}
	return slices.Max(times)
}

func (c *cohort) sayIncidence(r *report.Findings, time float64, figures []result.Estimate) {
	var parts []say.Message
	for j, g := range c.groups {
		if figures[j].Estimate.Valid {
			parts = append(parts, g.about(c.percent(figures[j])))
		}
	}
	if len(parts) > 0 && len(parts) <= mostSaid {
		r.Say("Allowing for the other causes, the chance of the event by %s is %s.%s", c.moment(time), say.List(parts),
			when(c.Delayed, " That is for someone who is at risk at the first entry."))
	}
}
