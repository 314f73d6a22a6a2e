package frame

import (
	"slices"
	"time"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

const daysPerYear = 365.25

// Age converts a cell of a temporal column to the time scale of the fit: a
// date becomes the years since birth. It is NaN where the cell is missing.
func (c *Frame) Age(column *table.Column, person int) float64 {
	row := c.Rows[person]
	value := column.Values[row]
	if !column.Dates {
		return value
	}
	if birth := c.job.Role("birth"); birth.Dates {
		return (value - birth.Values[row]) / daysPerYear
	}
	return decimalYear(value) - c.Birth[person]
}

// CheckAges refuses a column of dates where there is no birth to count from.
func (c *Frame) CheckAges(column *table.Column) error {
	if column != nil && column.Dates && c.Birth == nil {
		return refuse.Column("missing-role", "columns.birth", column.Name, `the column %q holds dates, which need a column for the role "birth" to become ages.`, column.Name)
	}
	return nil
}

func decimalYear(days float64) float64 {
	year := time.Unix(int64(days*86400), 0).UTC().Year()
	start := float64(time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix()) / 86400
	end := float64(time.Date(year+1, 1, 1, 0, 0, 0, 0, time.UTC).Unix()) / 86400
	return float64(year) + (days-start)/(end-start)
}

func (c *Frame) readBirths() error {
	birth := c.job.Role("birth")
	if birth == nil {
		return nil
	}
	c.Birth = make([]float64, c.Len())
	for i, row := range c.Rows {
		if c.Birth[i] = birth.Values[row]; birth.Dates {
			c.Birth[i] = decimalYear(c.Birth[i])
		} else if c.Birth[i] < 1000 || c.Birth[i] > 3000 {
			return birth.Refuse(int(row), "bad-birth", "%s is not a year of birth. Give a date, or a year with all four digits.", birth.Text(int(row)))
		}
	}
	return nil
}

func (c *Frame) readTimes() error {
	entry, exit, isDuration := c.job.Role("entry"), c.ExitColumn(), c.job.Role("time") == nil
	c.Entry, c.Exit = make([]float64, len(c.Rows)), make([]float64, len(c.Rows))
	if err := c.readBirths(); err != nil {
		return err
	}
	for _, column := range []*table.Column{entry, exit} {
		if err := c.CheckAges(column); err != nil {
			return err
		}
	}
	for i, r := range c.Rows {
		row := int(r)
		if entry != nil {
			if c.Entry[i] = c.Age(entry, i); c.Entry[i] < 0 {
				return refuseNegative(entry, row)
			}
			c.Delayed = c.Delayed || c.Entry[i] > 0
		}
		if c.Exit[i] = c.Age(exit, i); c.Exit[i] < 0 {
			return refuseNegative(exit, row)
		}
		if isDuration {
			c.Exit[i] += c.Entry[i]
		}
		if c.Exit[i] < c.Entry[i] {
			return exit.Refuse(row, "exit-before-entry", "the exit at %s is before the entry at %s in %q. Mend one of them, or if this column is a length of follow-up, give it the role \"duration\".", exit.Text(row), entry.Text(row), entry.Name)
		}
	}
	if slices.Equal(c.Entry, c.Exit) {
		return refuse.Column("no-follow-up", exit.Field, exit.Name, "nobody is followed for any time: every exit in %q equals the entry. Check the columns' roles.", exit.Name)
	}
	return c.checkYears(entry, exit)
}

// OldestAge is above any human's.
const OldestAge = 125

// checkYears questions times that cannot be ages in years, where a birth says that they are.
func (c *Frame) checkYears(entry, exit *table.Column) error {
	i := slices.IndexFunc(c.Exit, func(t float64) bool { return t > OldestAge })
	if c.Birth == nil || i < 0 {
		return nil
	}
	row := int(c.Rows[i])
	if entry != nil && entry.Dates && !exit.Dates {
		return exit.Refuse(row, "units", "%s would end follow-up at age %s. Beside an entry that is a date, a number is in years. If it is in days, divide it by 365.25; if it is a date, write it as one.", exit.Text(row), words.Number(c.Exit[i]))
	}
	c.Warn("units", "On line %d, %q gives an age of %s. With a birth, times are ages in years: not days, calendar years or a spreadsheet's serial dates.", c.job.Table.Line(row), exit.Name, words.Number(c.Exit[i]))
	return nil
}

func refuseNegative(column *table.Column, row int) error {
	if column.Dates {
		return column.Refuse(row, "negative-time", "%s is before the birth. Mend one of the dates.", column.Text(row))
	}
	return column.Refuse(row, "negative-time", "the time %s is negative. Mend it, or leave the cell empty if it stands for a missing value.", column.Text(row))
}

func (c *Frame) readEvents() error {
	column := c.job.Role("event")
	isEvent, err := c.eventLevels(column)
	if err != nil {
		return err
	}
	c.Event = make([]bool, c.Len())
	for i, row := range c.Rows {
		if c.Event[i] = isEvent[column.Codes[row]]; !c.Event[i] {
			continue
		}
		c.Events++
		if c.Entry[i] > 0 && c.Exit[i] == c.Entry[i] {
			return c.ExitColumn().Refuse(int(row), "event-at-entry", "the event is at the very time of entry, so the person was never at risk of it. Give such rows a short follow-up, such as half a day, or remove them.")
		}
	}
	if c.Events == 0 {
		return refuse.Column("no-events", column.Field, column.Name, `no row in the fit has an event in the column %q, so there is nothing to fit. Check the column and "event_values".`, column.Name)
	}
	return nil
}

func (c *Frame) eventLevels(column *table.Column) ([]bool, error) {
	job := c.job
	found := words.Quoted(slices.Sorted(slices.Values(column.Levels)), 12)
	if len(job.Spec.EventValues) == 0 {
		isEvent, err := table.Truths(column)
		if err != nil {
			return nil, refuse.Column("event-coding", "event_values", column.Name, `the event column %q holds %s, which is not one of the codings 0/1, true/false, yes/no and alive/dead. Say in "event_values" which values mean an event.`, column.Name, found)
		}
		return isEvent, nil
	}
	isEvent, absent := column.Match(job.Spec.EventValues)
	if !slices.Contains(isEvent, true) {
		return nil, refuse.Column("no-events", "event_values", column.Name, `the event column %q holds %s, and none of the "event_values". Choose from those.`, column.Name, found)
	}
	if len(absent) > 0 {
		c.Warn("value-absent", `"event_values" lists %s, which the column %q does not hold.`, words.Quoted(absent, 12), column.Name)
	}
	return isEvent, nil
}

// RefuseEventsBy refuses an event at or before a time at which the model's hazard has not begun.
func (c *Frame) RefuseEventsBy(start float64, why string) error {
	for i, row := range c.Rows {
		if c.Event[i] && c.Exit[i] <= start {
			return c.ExitColumn().Refuse(int(row), "event-at-zero", "an event at time %s %s. Give it a later time, such as half the smallest unit after %s, or remove the row.", words.Exact(c.Exit[i]), why, words.Exact(start))
		}
	}
	return nil
}
