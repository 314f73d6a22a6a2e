package frame

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Account opens a model's findings with what was fitted: the counts, a sentence
// that reads the data back, and the warnings about them. The findings count their own clusters.
func (c *Frame) Account(findings *report.Findings) *report.Findings {
	findings = c.Selection.Account(findings)
	findings.Counts.People, findings.Counts.Events = c.People-c.leftOut, c.Events
	sentence := say.Text("The data are %s, with %s; %s; and %s.", c.size(findings.Counts), c.events(), c.timeScale(), c.Conditioning())
	findings.Summary = slices.Insert(findings.Summary, 0, sentence)
	return findings
}

// LeaveOut records that all the rows of some people do not count in the fit, though the frame keeps them.
func (c *Frame) LeaveOut(reason string, rows []int32) {
	count := len(rows)
	for _, joined := range Pick(c.joined, rows) {
		count += int(joined) - 1
	}
	c.Record(reason, count)
	c.leftOut += c.PeopleIn(rows)
}

func (c *Frame) size(n result.Counts) string {
	text := words.Plural(n.People, "person", "people") + " on " + words.Plural(n.Used, "row", "rows")
	if c.options.Person == nil {
		text = words.Plural(n.Used, "row", "rows") + ", each taken as one person"
	}
	switch cluster := c.family(); {
	case cluster != nil:
		text += fmt.Sprintf(", in %s of %q", words.Plural(n.Clusters, "cluster", "clusters"), cluster.Name)
	case n.Clusters > 0 && n.Clusters < n.People:
		text += ", in " + words.Plural(n.Clusters, "family or cluster", "families or clusters")
	}
	if c.Proband != nil {
		text += fmt.Sprintf(", found through %s (%q)", words.Plural(c.Probands(), "proband", "probands"), c.job.Role("proband").Name)
	}
	if weight := c.job.Role("weight"); weight != nil {
		text += fmt.Sprintf(", weighted by %q", weight.Name)
	}
	return text
}

// family gives the column of the outermost clusters, or nil.
func (c *Frame) family() *table.Column {
	if len(c.options.SortBy) > 0 {
		return c.options.SortBy[0]
	}
	return c.job.Role("cluster")
}

func (c *Frame) events() string {
	text := words.Plural(c.Events, "event", "events")
	if c.Repeated {
		text += ", some of them repeated"
	}
	text += " " + c.coding(c.isEvent)
	if c.LastWell != nil {
		text += fmt.Sprintf(", %s of them known only to come after %q", words.Count(c.BetweenVisits()), c.job.Role("last_well").Name)
	}
	if c.Competing != nil {
		text += fmt.Sprintf(" and %s by another cause %s", words.Plural(count(c.Competing), "exit", "exits"), c.coding(c.isCompeting))
	}
	return text
}

// coding names the marked values of the event column.
func (c *Frame) coding(marked []bool) string {
	column := c.job.Role("event")
	var values []string
	for code, level := range column.Levels {
		if marked[code] {
			values = append(values, fmt.Sprintf("%.60q", level))
		}
	}
	slices.Sort(values)
	if len(values) > 6 {
		values = append(values[:5], words.Count(len(values)-5)+" other values")
	}
	if len(values) == 0 {
		return fmt.Sprintf("in %q", column.Name)
	}
	return fmt.Sprintf("(where %q is %s)", column.Name, strings.Join(values, " or "))
}

func (c *Frame) timeScale() string {
	text := "time is in the file's own unit"
	switch s, anchor := c.job.Spec, c.clock.anchor; {
	case anchor != nil:
		text = fmt.Sprintf("time is age in years, dated by %q", anchor.Name)
	case onAge(s, c.job.Traits):
		text = "time is age in years"
	case s.Units != spec.Units{}:
		text = "time is in years"
	}
	from, to := "0", " to "
	if c.clock.entry != nil {
		from = c.clock.entry.describe()
	}
	if c.job.Role("time") == nil {
		to = " for a length of "
	}
	return text + ", and runs from " + from + to + c.clock.exit.describe()
}

func (t *TimeColumn) describe() string {
	switch {
	case t.Dates:
		return fmt.Sprintf("%q (dates)", t.Name)
	case t.calendar:
		return fmt.Sprintf("%q (calendar years)", t.Name)
	case t.unit != "":
		return fmt.Sprintf("%q (%s)", t.Name, t.unit)
	}
	return fmt.Sprintf("%q", t.Name)
}

// Conditioning says what entry was conditioned on, as a clause.
func (c *Frame) Conditioning() say.Message {
	switch {
	case !c.Delayed:
		return say.Text("nobody enters late")
	case !c.options.Frailty:
		return say.Text("each person is conditioned on reaching their own entry")
	case c.Truncated:
		return say.Text("each cluster is conditioned on all of its people reaching their first entries")
	}
	return say.Text("entry only starts the clock, so the frailty's distribution is that at entry")
}

// Method describes the follow-up, as sentences of a methods paragraph. It starts with a space, or is empty.
func (c *Frame) Method() (text say.Message) {
	if c.Delayed {
		say.Add(&text, " Entry was delayed: %s", c.Conditioning())
		if truncation := c.job.Spec.Truncation; truncation != "" {
			say.Add(&text, " (truncation %q)", say.Name(truncation))
		}
		say.Add(&text, ".")
	}
	if c.People < c.Len() && !c.options.Durations {
		say.Add(&text, " A person's rows were intervals of one follow-up, each with its own covariates, and gaps were time not at risk.")
	}
	if c.Repeated {
		say.Add(&text, " Events could recur, on the same time scale.")
	}
	if c.Proband != nil {
		say.Add(&text, " Each family's likelihood was conditional on the follow-up and outcome of its probands.")
	}
	if c.LastWell != nil {
		say.Add(&text, " Events found at a visit were interval-censored, from the last visit without the event.")
	}
	return text
}
