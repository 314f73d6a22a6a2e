package frame

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/internal/say"
)

// readLastWell finds the interval (last well, exit] in which each event lies.
func (c *Frame) readLastWell() error {
	column, err := c.TimeColumn("last_well")
	if column == nil {
		return err
	}
	c.LastWell = slices.Clone(c.Exit)
	unstated := 0
	for i, row := range c.Rows {
		well, at := column.At(row), int(row)
		switch {
		case math.IsNaN(well) && c.Event[i]:
			unstated++
		case math.IsNaN(well):
		case before(c.Exit[i], well) && c.Event[i]:
			return column.Refuse(at, "well-after-event", `the last visit without the event, at %s, is after the event at %s. `+
				`Mend one of them.`, column.Cell(at), c.ExitColumn().Cell(at))
		case !before(well, c.Exit[i]): // the time is exact, or the person is known to be well at the exit
		case well < 0:
			return column.refuseNegative(at)
		case !c.Event[i]:
			return column.Refuse(at, "well-without-event", `this row has no event, and was last seen well at %s, before its exit `+
				`at %s. If nothing is known after that visit, make it the exit. If the person was well at the exit, `+
				`leave this cell empty.`, column.Cell(at), c.ExitColumn().Cell(at))
		case before(well, c.Entry[i]):
			return column.Refuse(at, "well-before-entry", `the last visit without the event, at %s, is before this row starts, `+
				`at %s. An event must lie within its own row: start the row at that visit or earlier.`,
				column.Cell(at), say.Value(c.Entry[i], 6))
		default:
			c.LastWell[i] = max(well, c.Entry[i])
		}
	}
	if between := c.BetweenVisits(); unstated > 0 && between > 0 {
		c.Warn("last-well-empty", `Beside %s found between visits, %q is empty for %s, whose times are taken as exact. `+
			`R and Stata would take them to have come at some time before the exit. If that is meant, write the entry there, or 0. `+
			`If they are exact, write the exit.`, say.Plural(between, "event", "events"), say.Name(column.Name),
			say.Plural(unstated, "event", "events"))
	}
	return nil
}

// BetweenVisits counts the events whose time is not exact.
func (c *Frame) BetweenVisits() (events int) {
	for i, well := range c.LastWell {
		if well < c.Exit[i] {
			events++
		}
	}
	return events
}
