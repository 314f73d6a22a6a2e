package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Account opens a model's findings with what was fitted: the counts, a sentence
// that reads the data back, and the warnings about them. The findings count their own clusters.
func (c *Frame) Account(findings *report.Findings) *report.Findings {
	findings = c.Selection.Account(findings)
	findings.Counts.People, findings.Counts.Events = c.People-c.leftOut, c.Events
	sentence := say.Text("The data are %s, with %s; %s; and %s.", c.size(findings.Counts), c.events(), c.timeScale(), c.Conditioning())
	findings.Summary = slices.Insert(findings.Summary, 0, sentence)
	if c.job.Analysed != nil {
		c.job.Analysed(c.cohort())
	}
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
	c.Design.LeaveOut(rows)
}

func (c *Frame) size(n result.Counts) say.Message {
	rows := say.Plural(n.Used, "row", "rows")
	text := say.Text("%s on %s", say.Plural(n.People, "person", "people"), rows)
	if c.options.Person == nil {
		text = say.Text("%s, each taken as one person", rows)
	}
	switch cluster := c.family(); {
	case cluster != nil:
		say.Add(&text, ", in %s of %q", say.Plural(n.Clusters, "cluster", "clusters"), say.Name(cluster.Name))
	case n.Clusters > 0 && n.Clusters < n.People:
		say.Add(&text, ", in %s", say.Plural(n.Clusters, "family or cluster", "families or clusters"))
	}
	if c.Proband != nil {
		say.Add(&text, ", found through %s (%q)", say.Plural(c.Probands(), "proband", "probands"), c.nameOf("proband"))
	}
	if c.Weight != nil {
		say.Add(&text, ", weighted by %q", c.nameOf("weight"))
	}
	return text
}

func (c *Frame) nameOf(role string) say.Message { return say.Name(c.job.Role(role).Name) }

// family gives the column of the outermost clusters, or nil.
func (c *Frame) family() *table.Column {
	if len(c.options.SortBy) > 0 {
		return c.options.SortBy[0]
	}
	return c.job.Role("cluster")
}

func (c *Frame) events() say.Message {
	text := say.Plural(c.Events, "event", "events")
	if c.Repeated {
		say.Add(&text, ", some of them repeated")
	}
	say.Add(&text, " %s", c.coding(placesOf(c.isEvent)))
	if c.LastWell != nil {
		say.Add(&text, ", %s of them known only to come after %q", say.Count(c.BetweenVisits()), c.nameOf("last_well"))
	}
	if c.Competing != nil {
		say.Add(&text, " and %s by another cause %s", say.Plural(count(c.Competing), "exit", "exits"), c.coding(placesOf(c.isCompeting)))
	}
	plainCoding := c.job.Spec.EventValues == nil && c.job.Spec.EmptyEvent != "censored"
	if censoring := c.censoringLevels(); censoring != nil && !plainCoding {
		say.Add(&text, ", and the rest censored %s", c.coding(censoring))
	}
	return text
}

// coding names some levels of the event column.
func (c *Frame) coding(codes []int) say.Message {
	if len(codes) == 0 {
		return say.Text("in %q", c.nameOf("event"))
	}
	return say.Text("(where %q is %s)", c.nameOf("event"), say.Join(" or ", c.values(codes, 6)...))
}

// values writes at most that many of some levels of the event column, in order.
func (c *Frame) values(codes []int, most int) (values []say.Message) {
	levels := Pick(c.outcome.Levels, codes)
	slices.Sort(levels)
	for _, level := range levels {
		value := say.Text("%.60q", say.Group(level))
		if level == emptyLevel {
			value = say.Text("empty")
		}
		values = append(values, value)
	}
	if len(values) > most {
		values = append(values[:most-1], say.Text("%s other values", say.Whole(len(values)-most+1)))
	}
	return values
}

// placesOf lists the places that are marked.
func placesOf(marks []bool) (places []int) {
	for place, marked := range marks {
		if marked {
			places = append(places, place)
		}
	}
	return places
}

func (c *Frame) timeScale() say.Message {
	scale := say.Text("time is in the file's own unit")
	switch s, anchor := c.job.Spec, c.clock.anchor; {
	case anchor != nil:
		scale = say.Text("time is age in years, dated by %q", say.Name(anchor.Name))
	case onAge(s, c.job.Traits):
		scale = say.Text("time is age in years")
	case s.Units != spec.Units{}:
		scale = say.Text("time is in years")
	}
	from := say.Text("0")
	if c.clock.entry != nil {
		from = c.clock.entry.describe()
	}
	if c.job.Role("time") == nil {
		return say.Text("%s, and runs from %s for a length of %s", scale, from, c.clock.exit.describe())
	}
	return say.Text("%s, and runs from %s to %s", scale, from, c.clock.exit.describe())
}

func (t *TimeColumn) describe() say.Message {
	name := say.Name(t.Name)
	switch {
	case t.Dates:
		return say.Text("%q (dates)", name)
	case t.calendar:
		return say.Text("%q (calendar years)", name)
	case t.unit != "":
		return say.Text("%q (%s)", name, say.Name(t.unit))
	}
	return say.Text("%q", name)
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
	if c.Copies() != nil {
		say.Add(&text, " Each family entered once for each of its probands, conditional on that one's follow-up and outcome, "+
			"with the other probands as relatives (Weinberg's method). Its copies were one cluster.")
	} else if c.Proband != nil {
		say.Add(&text, " Each family's likelihood was conditional on the follow-up and outcome of its probands.")
	}
	if c.LastWell != nil {
		say.Add(&text, " Events found at a visit were interval-censored, from the last visit without the event.")
	}
	return text
}
