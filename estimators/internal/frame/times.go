package frame

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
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
		if isDuration {
			c.Exit[i] += c.Entry[i]
		}
	}
	if err := c.checkOrder(); err != nil {
		return err
	}
	if c.clock.anchor != nil {
		c.Birth = make([]float64, len(c.Rows))
		for i, row := range c.Rows {
			c.Birth[i] = c.clock.birth(row)
		}
	}
	return c.checkYears()
}

// checkOrder refuses a negative time, or an exit before its entry. It counts such rows, and says how to leave them out.
func (c *Frame) checkOrder() error {
	entry, exit := c.clock.entry, c.clock.exit
	var wrong []int32
	for i, entered := range c.Entry {
		if entered < 0 || before(c.Exit[i], entered) {
			wrong = append(wrong, int32(i))
		}
	}
	if len(wrong) == 0 {
		return nil
	}
	i := slices.MinFunc(wrong, func(a, b int32) int { return cmp.Compare(c.Rows[a], c.Rows[b]) })
	var refusal *result.Refusal
	switch row := int(c.Rows[i]); {
	case c.Entry[i] < 0:
		refusal = entry.refuseNegative(row)
	case exit.At(c.Rows[i]) < 0:
		refusal = exit.refuseNegative(row)
	default:
		refusal = exit.Refuse(row, "exit-before-entry", `the exit at %s is before the entry at %s in %q. `+
			`Mend one of them, or if this column is a length of follow-up, give it the role "duration".`,
			exit.Cell(row), entry.Cell(row), say.Name(entry.Name))
	}
	test := exit.expression() + " >= 0"
	if entry != nil && c.job.Role("time") != nil {
		test = exit.expression() + " >= " + entry.expression()
		if entry.Dates == exit.Dates && entry.calendar == exit.calendar && entry.perYear == exit.perYear {
			test = inExpression(exit.Name) + " >= " + inExpression(entry.Name)
		}
	}
	if slices.Min(c.Entry) < 0 {
		test += " and " + entry.expression() + " >= 0"
	}
	if earlier := c.job.Spec.Filter; earlier != "" {
		test = "(" + earlier + ") and " + test
	}
	refuse.Reword(refusal, `%s In all, %s of %s times in the wrong order. To leave such rows out, set "filter" to %s.`,
		say.Error(refusal), say.Count(len(wrong)), say.Plural(c.Len(), "row has", "rows have"), say.Setting(test))
	return refusal
}

// expression writes [TimeColumn.At] for "filter". Between a date and a decimal year it may be a day out.
func (t *TimeColumn) expression() string {
	name, anchor := inExpression(t.Name), t.clock.anchor
	years := func(column *table.Column) string {
		if column.Dates {
			return "(1970 + (" + inExpression(column.Name) + " - date('1970-01-01')) / 365.2425)"
		}
		return inExpression(column.Name)
	}
	age := ""
	if t.clock.ageAt != nil && t != t.clock.entry {
		age = t.clock.entry.expression() + " + "
	}
	switch {
	case t.Dates && anchor.Dates:
		return age + "(" + name + " - " + inExpression(anchor.Name) + ") / 365.25"
	case t.Dates || t.calendar:
		return age + years(t.Column) + " - " + years(anchor)
	case t.perYear != 1:
		return name + " / " + words.Exact(t.perYear)
	}
	return name
}

func (t *TimeColumn) refuseNegative(row int) *result.Refusal {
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

// checkYears questions times that cannot be ages in years where a birth or a unit says that they are, and calendar years with no birth.
func (c *Frame) checkYears() error {
	entry, exit := c.clock.entry, c.clock.exit
	from, to := c.Span()
	if c.Birth == nil && from > 1700 && to < 2200 {
		c.Warn("units", `The times in %q look like calendar years, and the fit takes them as its time scale. `+
			`To fit by age, give a column the role "birth".`, say.Name(entry.Name))
	}
	if to <= OldestAge || (c.Birth == nil && c.job.Spec.Units == spec.Units{}) {
		return nil
	}
	i := slices.IndexFunc(c.Exit, func(t float64) bool { return t > OldestAge })
	row, age := int(c.Rows[i]), say.Value(c.Exit[i], 3)
	if c.Birth == nil {
		c.Warn("units", `On line %s follow-up runs to %s years, and nobody lives so long. Check the unit of each column in "units".`,
			say.Line(c.job.Table.Line(row)), age)
		return nil
	}
	if (c.clock.ageAt != nil || (entry != nil && (entry.Dates || entry.calendar))) && !exit.Dates && !exit.calendar {
		return exit.Refuse(row, "units", `%s would end follow-up at age %s. Beside a date of entry, a number is in years `+
			`unless "units" says otherwise. If it is in days, say so there; if it is a date, write it as one.`, exit.Cell(row), age)
	}
	c.Warn("units", `On line %s, %q gives an age of %s. With a birth, a time is a date, a calendar year or an age in years. `+
		`If it is in days or months, say so in "units".`, say.Line(c.job.Table.Line(row)), say.Name(exit.Name), age)
	return nil
}
