package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/internal/say"
)

// readTimes sets each row's interval (entry, exit], and its birth.
func (c *Frame) readTimes() error {
	if err := c.setClock(); err != nil {
		return err
	}
	entry, exit, isDuration := c.clock.entry, c.clock.exit, c.job.Role("time") == nil
	c.Entry, c.Exit = make([]float64, len(c.Rows)), make([]float64, len(c.Rows))
	for i, row := range c.Rows {
		if entry != nil {
			c.Entry[i] = entry.At(row)
		}
		c.Exit[i] = exit.At(row)
		if c.Entry[i] < 0 {
			return entry.refuseNegative(int(row))
		}
		if c.Exit[i] < 0 {
			return exit.refuseNegative(int(row))
		}
		if isDuration {
			c.Exit[i] += c.Entry[i]
		}
		if before(c.Exit[i], c.Entry[i]) {
			return exit.Refuse(int(row), "exit-before-entry", `the exit at %s is before the entry at %s in %q. `+
				`Mend one of them, or if this column is a length of follow-up, give it the role "duration".`,
				exit.Cell(int(row)), entry.Cell(int(row)), say.Name(entry.Name))
		}
	}
	if c.clock.anchor != nil {
		c.Birth = make([]float64, len(c.Rows))
		for i, row := range c.Rows {
			c.Birth[i] = c.clock.birth(row)
		}
	}
	return c.checkYears()
}

func (t *TimeColumn) refuseNegative(row int) error {
	switch {
	case t.calendar:
		return t.Refuse(row, "negative-time", `the calendar year %s is before the birth. `+
			`Mend one of them, or if the column is no calendar year, give its unit in "units".`, t.Cell(row))
	case t.Dates:
		return t.Refuse(row, "negative-time", "%s is before the birth. Mend one of the dates.", t.Cell(row))
	}
	return t.Refuse(row, "negative-time", "the time %s is negative. "+
		"Mend it, or leave the cell empty if it stands for a missing value.", t.Cell(row))
}

// checkYears questions times that cannot be ages in years where a birth says that they are, and calendar years with no birth.
func (c *Frame) checkYears() error {
	entry, exit := c.clock.entry, c.clock.exit
	from, to := c.Span()
	if c.Birth == nil && from > 1700 && to < 2200 {
		c.Warn("units", `The times in %q look like calendar years, and the fit takes them as its time scale. `+
			`To fit by age, give a column the role "birth".`, say.Name(entry.Name))
	}
	if c.Birth == nil || to <= OldestAge {
		return nil
	}
	i := slices.IndexFunc(c.Exit, func(t float64) bool { return t > OldestAge })
	row, age := int(c.Rows[i]), say.Value(c.Exit[i], 3)
	if (c.clock.ageAt != nil || (entry != nil && (entry.Dates || entry.calendar))) && !exit.Dates && !exit.calendar {
		return exit.Refuse(row, "units", `%s would end follow-up at age %s. Beside a date of entry, a number is in years `+
			`unless "units" says otherwise. If it is in days, say so there; if it is a date, write it as one.`, exit.Cell(row), age)
	}
	c.Warn("units", `On line %s, %q gives an age of %s. With a birth, a time is a date, a calendar year or an age in years. `+
		`If it is in days or months, say so in "units".`, say.Line(c.job.Table.Line(row)), say.Name(exit.Name), age)
	return nil
}
