package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// readEventCoding finds which values of the event column are events.
func (c *Frame) readEventCoding() (err error) {
	column, values := c.outcome, c.job.Spec.EventValues
	found := say.Quoted(say.Cell, slices.Sorted(slices.Values(column.Levels)), 12)
	if len(values) == 0 {
		if c.isEvent, err = table.Truths(column); err != nil {
			return refuse.Column("event-coding", "event_values", column.Name, `the event column %q holds %s, which is not `+
				`one of the codings 0/1, true/false, yes/no and alive/dead. `+
				`Say in "event_values" which values mean an event.`, say.Name(column.Name), found)
		}
		return nil
	}
	var absent []string
	c.isEvent, absent = column.Match(values)
	if !slices.Contains(c.isEvent, true) && (!c.options.NoEvents || len(column.Levels) > 1) {
		return refuse.Column("no-events", "event_values", column.Name,
			`the event column %q holds %s, and none of the "event_values". Choose from those.`, say.Name(column.Name), found)
	}
	if len(absent) > 0 {
		c.Warn("value-absent", `"event_values" lists %s, which the column %q does not hold.`, say.Quoted(say.Setting, absent, 12),
			say.Name(column.Name))
	}
	return nil
}

func (c *Frame) readEvents() error {
	column := c.outcome
	c.Event = make([]bool, c.Len())
	for i, row := range c.Rows {
		c.Event[i] = c.isEvent[column.Codes[row]]
	}
	if err := c.dropInstants(); err != nil {
		return err
	}
	c.Events = count(c.Event)
	if c.Events == 0 && !c.options.NoEvents {
		return refuse.Column("no-events", column.Field, column.Name, `no row in the fit has an event in the column %q, `+
			`so there is nothing to fit. Check the column and "event_values".`, say.Name(column.Name))
	}
	return nil
}

// dropInstants leaves out the rows whose exit equals their entry. With no entry, an event at time 0 counts.
func (c *Frame) dropInstants() error {
	exit, instants, events := c.ExitColumn(), 0, 0
	for i := range c.Len() {
		if !before(c.Entry[i], c.Exit[i]) {
			instants++
			if c.Event[i] {
				events++
			}
		}
	}
	if instants == c.Len() {
		return refuse.Column("no-follow-up", exit.Field, exit.Name, "nobody is followed for any time: "+
			"every exit in %q equals the entry. Check the columns' roles.", say.Name(exit.Name))
	}
	if instants == 0 || c.clock.entry == nil {
		return nil
	}
	kept := c.rowsWhere(func(i int) bool { return before(c.Entry[i], c.Exit[i]) })
	c.keep(kept)
	c.Record("no time at risk", instants)
	var advice say.Message
	if events > 0 {
		advice = say.Text(` To count such an event, give its row a short follow-up, such as half a day, with "derive".`)
	}
	c.Warn("no-time-at-risk", "Left out %s with %s: the exit equals the entry, so there is no time at risk.%s",
		say.Plural(instants, "row", "rows"), say.Plural(events, "event", "events"), advice)
	return nil
}

func count(marks []bool) (n int) {
	for _, marked := range marks {
		if marked {
			n++
		}
	}
	return n
}

func (c *Frame) rowsWhere(test func(i int) bool) []int32 {
	rows := make([]int32, 0, c.Len())
	for i := range c.Len() {
		if test(i) {
			rows = append(rows, int32(i))
		}
	}
	return rows
}

// RefuseEventsBy refuses an event at or before a time at which the model's hazard has not begun. The message says why.
func (c *Frame) RefuseEventsBy(start float64, format string, args ...any) error {
	for i, row := range c.Rows {
		if c.Event[i] && c.Exit[i] <= start {
			return c.ExitColumn().Refuse(int(row), "event-at-zero", "an event at time %s %s. Give it a later time, "+
				"such as half the smallest unit after %s, or remove the row.", say.Value(c.Exit[i], 0), say.Text(format, args...), say.Given(start))
		}
	}
	return nil
}
