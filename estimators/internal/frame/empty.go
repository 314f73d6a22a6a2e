package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// emptyLevel names the empty cells of the event column, where they are censoring.
const emptyLevel = ""

// readEmptyEvents decides what an empty cell of the event column is. In a column of causes it is the living, whom
// Stata takes as censored, and to drop them would leave a cohort in which everyone dies.
func (c *Frame) readEmptyEvents() error {
	column := c.outcome
	switch c.job.Spec.EmptyEvent {
	case "drop":
		return nil
	case "censored":
		c.outcome = new(*column)
		c.outcome.Codes, c.outcome.Levels = slices.Clone(column.Codes), append(slices.Clip(column.Levels), emptyLevel)
		for row, code := range column.Codes {
			if code < 0 {
				c.outcome.Codes[row] = int32(len(column.Levels))
			}
		}
		c.isEvent = append(c.isEvent, false)
		if c.isCompeting != nil {
			c.isCompeting = append(c.isCompeting, false)
		}
		return nil
	}
	exit, followed, empty := c.ExitColumn(), 0, 0
	hasEvents := false
	for _, row := range c.Rows {
		code := column.Codes[row]
		switch {
		case code >= 0:
			hasEvents = hasEvents || c.isEvent[code]
		case exit.Missing(int(row)):
			continue
		default:
			empty++
		}
		followed++
	}
	hasLiving := empty > 0 && slices.ContainsFunc(c.censoringLevels(), func(code int) bool { return column.SaysNo(column.Levels[code]) })
	if empty == 0 || (hasEvents && hasLiving) {
		return nil
	}
	name, counts := say.Name(column.Name), say.Text("%s of %s", say.Count(empty), say.Plural(followed, "row", "rows"))
	const advice = `If an empty cell means no event, set "empty_event" to "censored". If it means unknown, set it to "drop".`
	switch {
	case empty == 1 || 20*empty < followed:
		c.Warn("empty-event", "The column %q is empty in %s, which are dropped. It has no plain value for those "+
			"who had no event, so they may be the living. "+advice, name, counts)
		return nil
	case hasLiving:
		return refuse.Column("outcome-lost", "empty_event", column.Name, "the column %q is empty in %s, and no other row has an event. "+
			`If an empty cell is the event, "derive" can say so, as in missing(%s). `+advice, name, counts, say.Name(inExpression(column.Name)))
	}
	return refuse.Column("outcome-lost", "empty_event", column.Name, "the column %q is empty in %s, and has no plain value, "+
		"such as 0, for those who had no event. If they are the living, dropping them would leave a cohort that cannot be real. "+
		advice+` If any value at all is the event, "derive" can say so, as in not missing(%s).`,
		name, counts, say.Name(inExpression(column.Name)))
}

// censoringLevels lists the levels of the event column that some selected row has, and that end follow-up by no cause.
func (c *Frame) censoringLevels() (codes []int) {
	met := make([]bool, len(c.outcome.Levels))
	for _, row := range c.Rows {
		if code := c.outcome.Codes[row]; code >= 0 {
			met[code] = true
		}
	}
	for code := range met {
		if met[code] && !c.isEvent[code] && (c.isCompeting == nil || !c.isCompeting[code]) {
			codes = append(codes, code)
		}
	}
	return codes
}
