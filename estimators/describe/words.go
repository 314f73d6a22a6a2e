package describe

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// mostSaid is the number of groups whose medians fit a sentence.
const mostSaid = 4

// when gives a message if something holds, and otherwise one that says nothing.
func when(holds bool, format string, args ...any) say.Message {
	if holds {
		return say.Text(format, args...)
	}
	return say.Message{}
}

// about says whom a figure is for, unless that is everyone.
func (g *group) about(figure say.Message) say.Message {
	return say.Sentences(figure, when(!g.everyone(), "for %s", say.Group(g.name)))
}

// timeUnit names what time at risk is counted in.
func (c *cohort) timeUnit() say.Message {
	if frame.InYears(c.job.Spec, c.job.Traits) {
		return say.Text("person-years")
	}
	return say.Text("units of %q at risk", say.Name(c.ExitColumn().Name))
}

// moment names a time in a sentence.
func (c *cohort) moment(time float64) say.Message {
	switch label := c.TimeLabel(); {
	case strings.EqualFold(label, "age"):
		return say.Text("age %s", say.Given(time))
	case strings.EqualFold(label, "years"):
		return say.Text("%s years", say.Given(time))
	}
	return say.Text("time %s", say.Given(time))
}

// percent gives a chance with its interval.
func (c *cohort) percent(e result.Estimate) say.Message {
	part := func(f result.Figure) say.Message {
		m := say.Percent(f.Value)
		m.Basis = &e.Basis
		return m
	}
	return say.Sentences(part(e.Estimate),
		when(e.Lower.Valid && e.Lower != e.Upper, "(%s interval %s to %s)", say.Level(c.level), part(e.Lower), part(e.Upper)))
}

// ifSoleCause ends the title of a figure that takes the other causes as censoring.
func (c *cohort) ifSoleCause() string {
	return when(c.Competing != nil, ", if no other cause acted").String()
}

func (c *cohort) soleCauseNote() say.Message {
	if c.Competing != nil {
		return say.Text("The other causes count as censoring here, so 1 − survival overstates the risk. The cumulative incidence is the risk.")
	}
	return say.Text(`The risk is 1 − survival only if no other cause acts. ` +
		`Where one does, as death before a disease, name it in "competing_values".`)
}

func (c *cohort) sayMedians(r *report.Findings, medians []result.Estimate) {
	switch {
	case c.Competing != nil:
		r.Say("Kaplan-Meier survival and its median take the other causes as censoring. They would hold only if those " +
			"could be removed and were independent of the event, so they are not the risk of real people.")
	case !slices.ContainsFunc(medians, func(e result.Estimate) bool { return e.Estimate.Valid }):
		r.Say("Survival stays above a half%s, so there is no median.", when(c.grouped(), " in every group"))
	case len(c.groups) <= mostSaid:
		var parts []say.Message
		for j, g := range c.groups {
			median := say.Text("not reached")
			if medians[j].Estimate.Valid {
				median = say.Interval(medians[j], c.level)
			}
			parts = append(parts, g.about(median))
		}
		r.Say("If no other cause acts, median survival is %s.%s", say.List(parts),
			when(c.Delayed, " That is on the scale of the exit, for someone who reaches the first entry."))
	}
}

func (c *cohort) cohortNote() say.Message {
	return say.Sentences(say.Text("Rates are events per 1,000 %s, with %s intervals.", c.timeUnit(), say.Level(c.level)),
		when(c.Weight != nil, "Figures are weighted, except the clusters and those marked unweighted."),
		when(c.changesGroup(), "Someone who changes group counts once in each of their groups, and once in all."),
		when(len(c.covariates) > 0, "Percentages are of the people with a value."),
		when(len(c.covariates) > 0 && c.person != nil, "A person's covariates are those of their first row in that column's group."))
}

// tableNote ends the sentence that names the estimator of a curve's table.
func (c *cohort) tableNote() say.Message {
	return say.Sentences(say.Text("with %s intervals. There is none outside a group's follow-up.", say.Level(c.level)),
		when(c.Weight != nil, "The numbers at risk are sums of weights."))
}

func (c *cohort) plotNote(mostSteps int) say.Message {
	thinned := slices.ContainsFunc(c.groups, func(g *group) bool { return min(g.basis.Events, len(g.curve.Time)) >= mostSteps })
	return say.Sentences(say.Text("The bands are pointwise %s intervals.", say.Level(c.level)),
		when(c.Weight != nil, "The curves and the numbers at risk are weighted."),
		when(c.Delayed, "Each curve is for someone who reaches its first entry."),
		when(c.changesGroup(), "People change group, so each curve is for someone who stays in that group throughout."),
		when(thinned, "A line is drawn through at most %s of its steps, and the tables use them all.", say.Whole(mostSteps)))
}

func (c *cohort) method() say.Message {
	errors, rates := say.Text("Greenwood's standard errors"), say.Text("exact Poisson intervals")
	variance := say.Text("the hypergeometric variance")
	if c.robust() {
		units := say.Plural(c.all.clusters, "cluster", "clusters")
		if c.job.Role("cluster") == nil {
			units = say.Plural(c.all.clusters, "person", "people")
		}
		errors = say.Text("robust (infinitesimal jackknife) standard errors from %s", units)
		rates, variance = say.Text("robust intervals on the log scale"), say.Text("the robust variance of the score")
	}
	s := c.job.Spec
	return say.Join("", say.Sentences(
		say.Text("Survival was estimated by Kaplan and Meier's method, with %s and intervals on the %s scale.", errors, say.Setting(s.Intervals)),
		say.Text("Intervals for medians are Brookmeyer and Crowley's. Rates are events over time at risk, with %s.", rates),
		when(c.Competing != nil, "Cumulative incidence was Aalen and Johansen's estimate, with the infinitesimal jackknife's errors and "+
			"intervals on the same scale. Survival, rates and tests are of the cause-specific hazard, with the other causes as censoring."),
		when(c.kinds != nil, "Concordance was Aalen and Johansen's estimate on whole pairs, which a pair left when a twin left without "+
			"the event.%s Its errors were the infinitesimal jackknife's over pairs, with intervals on the logit scale, or for the "+
			"recurrence ratio the log scale.", when(c.byState(), " Pairs with one affected twin had a risk set of their own.")),
		when(len(c.groups) > 1, "Groups were compared by the log-rank test and by Peto and Peto's form of Wilcoxon's test, with %s.", variance),
		when(c.Weight != nil, "All figures were weighted by %q.", say.Name(s.Columns["weight"])),
	), c.Method())
}
