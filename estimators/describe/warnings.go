package describe

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// Below fewClusters or fewEvents in a group, robust errors run small.
	fewClusters, fewEvents = 20, 10
	// A risk set below fewAtRisk is thin, if a later one is at least growth times as large.
	fewAtRisk, growth = 10, 3
)

// namesWhere lists the groups that pass a test, for a sentence. It is empty if none does.
func (c *cohort) namesWhere(test func(j int, g *group) bool) say.Message {
	var names []string
	for j, g := range c.groups {
		if test(j, g) {
			names = append(names, g.name)
		}
	}
	if !c.grouped() {
		return when(names != nil, "the cohort")
	}
	return say.Quoted(say.Group, names, 6)
}

func (c *cohort) addWarnings(r *report.Findings) {
	warn := func(code, format string, test func(g *group) bool) {
		if names := c.namesWhere(func(_ int, g *group) bool { return test(g) }); !say.Empty(names) {
			r.Warn(code, format, names)
		}
	}
	warn("no-events", "There are no events in %s. Survival there is 1 with a standard error of 0, which does not make it certain.",
		func(g *group) bool { return g.basis.Events == 0 })
	if c.robust() {
		warn("one-cluster", "There is only one cluster in %s, so the figures there have no robust errors.",
			func(g *group) bool { return g.clusters == 1 })
		warn("few-clusters", "With so few clusters in %s, robust errors and p-values tend to be too small.",
			func(g *group) bool { return g.clusters > 1 && g.clusters < fewClusters })
		warn("few-events", "With so few events in %s, robust errors and p-values may be much too small.",
			func(g *group) bool { return g.basis.Events > 0 && g.basis.Events < fewEvents })
	}
	if slices.Max(c.Entry) > 0 {
		warn("thin-risk-set", `In %s an event occurs while few have yet entered, and its large step affects `+
			`all the rest of the curve. To start later, as at 40, use "derive" for an entry of max(entry, 40), `+
			`and "filter" to keep the exits after 40.`, c.startsThin)
		warn("nobody-at-risk", "In %s there is a time within the follow-up when nobody is at risk. The curve takes it to have no events.",
			c.empties)
	}
	c.warnOfPairs(r)
	if c.grouped() && len(c.groups) == 1 {
		r.Warn("one-group", "Everyone is in the group %q, so there is nothing to compare.", say.Group(c.groups[0].name))
	}
	if times := c.job.Spec.Times; len(times) > 0 && (!reached(c.all.from, times[0]) || !reached(times[len(times)-1], c.all.to)) {
		r.Warn("times-outside", `Some of the "times" lie outside the follow-up, which runs from %s to %s. They are on that scale.`,
			say.Value(c.all.from, 4), say.Value(c.all.to, 4))
	}
}

// startsThin says that a group, or a zygosity within the cohort, has an event of any cause in a thin risk set.
func (c *cohort) startsThin(g *group) bool {
	if hasThinRiskSet(g.curve) || (c.Competing != nil && c.isThin(g.rows)) {
		return true
	}
	return g == c.all && slices.ContainsFunc(c.kinds, func(kind *twinKind) bool { return c.isThin(kind.rows) })
}

func (c *cohort) isThin(rows []int32) bool {
	anyCause := c.Pick(rows)
	for k, competing := range frame.Pick(c.Competing, rows) {
		anyCause.Event[k] = anyCause.Event[k] || competing
	}
	return hasThinRiskSet(nonparametric.KaplanMeier(anyCause, anyCause.EventTimes(), nil))
}

func hasThinRiskSet(curve *nonparametric.Curve) bool {
	most := int32(0)
	for k, rows := range slices.Backward(curve.Rows) {
		if curve.Events[k] > 0 && rows < fewAtRisk && most >= growth*rows {
			return true
		}
		most = max(most, rows)
	}
	return false
}

// empties says that all who have entered a group leave it before the next one enters.
func (c *cohort) empties(g *group) bool {
	entries, exits := frame.Pick(c.Entry, g.rows), frame.Pick(c.Exit, g.rows)
	slices.Sort(entries)
	slices.Sort(exits)
	for k, entry := range entries[1:] {
		if !reached(entry, exits[k]) {
			return true
		}
	}
	return false
}
