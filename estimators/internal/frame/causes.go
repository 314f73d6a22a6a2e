package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// readCompetingCoding finds which values of the event column are other causes.
func (c *Frame) readCompetingCoding() error {
	column, values := c.outcome, c.job.Spec.CompetingValues
	if len(values) == 0 {
		return nil
	}
	var absent []string
	c.isCompeting, absent = column.Match(values)
	for code, competing := range c.isCompeting {
		if competing && c.isEvent[code] {
			return refuse.Column("bad-value", "competing_values", column.Name, `the value %.60q of %q means the event, so it cannot `+
				`also be another cause. Give it in "event_values" or in "competing_values", and not in both.`,
				say.Group(column.Levels[code]), say.Name(column.Name))
		}
	}
	if !slices.Contains(c.isCompeting, true) {
		return refuse.Column("bad-value", "competing_values", column.Name,
			`the event column %q holds %s, and none of the "competing_values". Choose from those, or remove the key.`,
			say.Name(column.Name), say.Quoted(say.Cell, slices.Sorted(slices.Values(column.Levels)), 12))
	}
	if len(absent) > 0 {
		c.Warn("value-absent", `"competing_values" lists %s, which the column %q does not hold.`, say.Quoted(say.Setting, absent, 12),
			say.Name(column.Name))
	}
	return nil
}

// competes says that a row ends by another cause.
func (c *Frame) competes(i int) bool {
	return c.isCompeting != nil && c.isCompeting[c.outcome.Codes[c.Rows[i]]]
}

// readCauses marks the rows that end by another cause. It warns where the values that are left as censoring may hold one.
func (c *Frame) readCauses() error {
	if c.isCompeting != nil {
		c.Competing = make([]bool, c.Len())
		for i := range c.Competing {
			c.Competing[i] = c.competes(i)
		}
	}
	if c.options.SoleCause || len(c.outcome.Levels) < 3 {
		return nil
	}
	switch censoring := c.censoringLevels(); {
	case len(censoring) < 2:
	case c.isCompeting == nil:
		c.Warn("competing-causes", `The values %s of %q are all taken as censoring. If some of them end follow-up by another cause, `+
			`such as death, the hazards still hold but every risk is too high. Name those in "competing_values".`,
			say.List(c.values(censoring, 12)), c.nameOf("event"))
	default:
		c.Warn("competing-causes", `The values %s of %q are all taken as censoring, since neither "event_values" nor `+
			`"competing_values" lists them. That suits those who were lost to follow-up. If one is another cause, or a `+
			`misspelling of one, the incidence is too high: list it.`, say.List(c.values(censoring, 12)), c.nameOf("event"))
	}
	return nil
}

// OtherCauses is the follow-up in which the other causes are the event. It needs "competing_values".
func (c *Frame) OtherCauses() FollowUp { return FollowUp{c.Entry, c.Exit, c.Competing} }
