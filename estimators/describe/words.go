package describe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// mostSaid is the number of groups whose medians fit a sentence.
const mostSaid = 4

func when(holds bool, text string) string {
	if holds {
		return text
	}
	return ""
}

// timeUnit names what time at risk is counted in.
func (c *cohort) timeUnit() string {
	if frame.InYears(c.job.Spec, c.job.Traits) {
		return "person-years"
	}
	return fmt.Sprintf("units of %q at risk", c.ExitColumn().Name)
}

// moment names a time in a sentence.
func (c *cohort) moment(time float64) string {
	switch label := c.TimeLabel(); {
	case strings.EqualFold(label, "age"):
		return "age " + words.Exact(time)
	case strings.EqualFold(label, "years"):
		return words.Exact(time) + " years"
	}
	return "time " + words.Exact(time)
}

// percent gives a chance with its interval.
func (c *cohort) percent(e result.Estimate) string {
	if !e.Lower.Valid || e.Lower == e.Upper {
		return words.Percent(e.Estimate.Value)
	}
	return fmt.Sprintf("%s (%s interval %s to %s)",
		words.Percent(e.Estimate.Value), words.Level(c.level), words.Percent(e.Lower.Value), words.Percent(e.Upper.Value))
}

// ifSoleCause ends the title of a figure that takes the other causes as censoring.
func (c *cohort) ifSoleCause() string { return when(c.Competing != nil, ", if no other cause acted") }

func (c *cohort) soleCauseNote() string {
	if c.Competing != nil {
		return " The other causes count as censoring here, so 1 − survival overstates the risk. The cumulative incidence is the risk."
	}
	return ` The risk is 1 − survival only if no other cause acts. ` +
		`Where one does, as death before a disease, name it in "competing_values".`
}

func (c *cohort) sayRate(r *report.Findings, all rate) {
	e := result.Estimate{
		Estimate: result.Of(ratePer * all.events / all.time), Lower: result.Of(ratePer * all.lower), Upper: result.Of(ratePer * all.upper),
	}
	r.Say("The %srate of events per 1,000 %s is %s.", when(c.Weight != nil, "weighted "), c.timeUnit(), say.Interval(e, c.level))
}

func (c *cohort) sayMedians(r *report.Findings, medians []result.Estimate) {
	if c.Competing != nil {
		r.Say("Kaplan-Meier survival and its median take the other causes as censoring. They would hold only if those " +
			"could be removed and were independent of the event, so they are not the risk of real people.")
		return
	}
	if !slices.ContainsFunc(medians, func(e result.Estimate) bool { return e.Estimate.Valid }) {
		r.Say("Survival stays above a half%s, so there is no median.", when(c.grouped(), " in every group"))
		return
	}
	if len(c.groups) > mostSaid {
		return
	}
	var parts []string
	for j, g := range c.groups {
		median := "not reached"
		if e := medians[j]; e.Estimate.Valid {
			median = words.Interval(e, c.level)
		}
		parts = append(parts, median+when(c.grouped(), " for "+g.name))
	}
	r.Say("If no other cause acts, median survival is %s.%s", words.List(parts),
		when(c.Delayed, " That is on the scale of the exit, for someone who reaches the first entry."))
}

func (c *cohort) cohortNote() string {
	return fmt.Sprintf("Rates are events per 1,000 %s, with %s intervals.", c.timeUnit(), words.Level(c.level)) +
		when(c.Weight != nil, " Figures are weighted, except the clusters and those marked unweighted.") +
		when(c.changesGroup(), " Someone who changes group counts once in each of their groups, and once in all.") +
		when(len(c.covariates) > 0, " Percentages are of the people with a value.") +
		when(len(c.covariates) > 0 && c.person != nil, " A person's covariates are those of their first row in that column's group.")
}

func (c *cohort) survivalNote() string {
	return fmt.Sprintf("Kaplan-Meier estimates with %s intervals. There is none outside a group's follow-up.", words.Level(c.level)) +
		when(c.Weight != nil, " The numbers at risk are sums of weights.") + c.soleCauseNote()
}

func (c *cohort) plotNote(mostSteps int) string {
	thinned := slices.ContainsFunc(c.groups, func(g *group) bool { return min(g.events, len(g.curve.Time)) >= mostSteps })
	return fmt.Sprintf("The bands are pointwise %s intervals.", words.Level(c.level)) +
		when(c.Weight != nil, " The curves and the numbers at risk are weighted.") +
		when(c.Delayed, " Each curve is for someone who reaches its first entry.") +
		when(c.changesGroup(), " People change group, so each curve is for someone who stays in that group throughout.") +
		when(thinned, fmt.Sprintf(" A line is drawn through at most %d of its steps, and the tables use them all.", mostSteps))
}

func (c *cohort) method() string {
	errors, rates, variance := "Greenwood's standard errors", "exact Poisson intervals", "the hypergeometric variance"
	if c.robust() {
		units := words.Plural(c.all.clusters, "cluster", "clusters")
		if c.job.Role("cluster") == nil {
			units = words.Plural(c.all.clusters, "person", "people")
		}
		errors = "robust (infinitesimal jackknife) standard errors from " + units
		rates, variance = "robust intervals on the log scale", "the robust variance of the score"
	}
	text := fmt.Sprintf("Survival was estimated by Kaplan and Meier's method, with %s and intervals on the %s scale. "+
		"Intervals for medians are Brookmeyer and Crowley's. Rates are events over time at risk, with %s.",
		errors, c.job.Spec.Intervals, rates)
	if c.Competing != nil {
		text += " Cumulative incidence was Aalen and Johansen's estimate, with the infinitesimal jackknife's errors and intervals on " +
			"the same scale. Survival, rates and tests are of the cause-specific hazard, with the other causes as censoring."
	}
	text += c.concordanceMethod()
	if len(c.groups) > 1 {
		text += " Groups were compared by the log-rank test and by Peto and Peto's form of Wilcoxon's test, with " + variance + "."
	}
	if weight := c.job.Role("weight"); weight != nil {
		text += fmt.Sprintf(" All figures were weighted by %q.", weight.Name)
	}
	return text + c.Method().String()
}
