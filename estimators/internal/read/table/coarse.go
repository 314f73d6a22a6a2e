package table

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Registers give some dates only to the month or the year: 1950-03, 195003, 19500300. Each is read as the middle of its period.

// Such dates are known only between these years.
const earliestCoarse, latestCoarse = 1500, 2100

// fewestMonths different ones make numbers look like months. By chance, five all end in 00 to 12 once in 27,000 times.
const fewestMonths = 5

// precision is how much of a date is known.
type precision uint8

const (
	toDay precision = iota
	toMonth
	toYear
)

// precision takes 00 and 99 for an unknown day or month.
func (d date) precision() precision {
	switch {
	case d.day != 0 && d.day != 99:
		return toDay
	case d.month != 0 && d.month != 99:
		return toMonth
	}
	return toYear
}

// middle puts the 15th for an unknown day, and 1 July for an unknown month.
func (d date) middle() date {
	switch d.precision() {
	case toDay:
	case toMonth:
		d.day = 15
	case toYear:
		d.month, d.day = 7, 1
	}
	return d
}

// parseMonth splits 1950-03, 03/1950, Mar 1950 or Stata's 1950m3. It leaves 1950.03 and 03.1950, which are numbers too.
func parseMonth(text []byte) (date, bool) {
	year, rest, ok := takePart(text)
	if !ok || len(rest) == 0 {
		return date{}, false
	}
	marks := "-/., "
	if year.digits == 4 && len(rest) > 1 && rest[1]-'0' <= 9 {
		marks += "mM"
	}
	month, after, ok := takePart(bytes.TrimLeft(rest, marks))
	if month.digits == 4 {
		year, month = month, year
	}
	mayBeNumber := month.digits > 0 && strings.IndexByte("., ", rest[0]) >= 0
	d, exists := monthOf(float64(year.value), float64(month.value))
	return d, ok && exists && len(after) == 0 && year.digits == 4 && month.digits <= 2 && !mayBeNumber
}

// parseDateOrMonth is for a cell that is wanted as a time. Elsewhere 2001-02 may well be a season.
func parseDateOrMonth(text []byte) (date, bool) {
	if d, ok := parseDate(text); ok {
		return d, true
	}
	return parseMonth(text)
}

// wholeMonth reads a number such as 195003, or else 19500300.
func wholeMonth(x float64) (date, bool) {
	if x >= 1e7 {
		return compactDate(x)
	}
	year := math.Floor(x / 100)
	return monthOf(year, x-100*year)
}

// dottedMonth reads the number 3.195, which was written 03.1950.
func dottedMonth(x float64) (date, bool) {
	return monthOf(math.Round((x-math.Floor(x))*1e10)/1e6, math.Floor(x))
}

// decimalMonth reads 1950.03.
func decimalMonth(x float64) (date, bool) {
	return monthOf(math.Floor(x), math.Round((x-math.Floor(x))*1e8)/1e6)
}

func monthOf(year, month float64) (date, bool) {
	ok := year >= earliestCoarse && year <= latestCoarse && month >= 0 && month <= 12 && year == math.Floor(year) && month == math.Floor(month)
	return date{year: int(year), month: int(month)}, ok
}

// allMonths says that a form fits all the numbers, and finds some different months in them. Round numbers have only 00.
func allMonths(values []float64, form func(float64) (date, bool), fewest int) bool {
	var met [13]bool
	months := 0
	for _, x := range values {
		if math.IsNaN(x) {
			continue
		}
		d, ok := form(x)
		if !ok {
			return false
		}
		if month := d.middle().month; !met[month] {
			met[month], months = true, months+1
		}
	}
	return months >= fewest
}

// markCoarse records the precision of a row's date. Rows come in order, and those past the end of the marks are to the day.
func markCoarse(marks []precision, row int, d date) []precision {
	if d.precision() == toDay {
		return marks
	}
	return append(append(marks, make([]precision, row-len(marks))...), d.precision())
}

func (t *Table) warnOfCoarse(c *Column) {
	var rows [3]int
	for _, p := range c.coarse {
		rows[p]++
	}
	var assumed []say.Message
	if rows[toMonth] > 0 {
		assumed = append(assumed, say.Text("a year and a month but no day in %s, read as the 15th", say.Plural(rows[toMonth], "row", "rows")))
	}
	if rows[toYear] > 0 {
		assumed = append(assumed, say.Text("a year but no month in %s, read as 1 July", say.Plural(rows[toYear], "row", "rows")))
	}
	if assumed != nil {
		t.Warn("partial-dates", "The column %q has %s. Such a date moves within its month or year where a row's other dates require it.",
			say.Name(c.Name), say.Join(", and ", assumed...))
	}
}

func (t *Table) timeRole(name string) *Column {
	for _, c := range t.columns {
		if c.Content == spec.Temporal && c.Field == "columns."+name {
			return c
		}
	}
	return nil
}

// settleMonths makes dates of numbers such as 195003 where their roles show that they are, and keeps a row's dates in order.
// A birth is a point in the calendar, and beside one no time is so large. Elsewhere they may be true numbers.
func (t *Table) settleMonths() error {
	anchor := cmp.Or(t.timeRole("birth"), t.timeRole("entry_date"))
	dotted := anchor != nil && !anchor.Dates && allMonths(anchor.Values, dottedMonth, 1)
	for _, c := range t.columns {
		if c.Content != spec.Temporal || c.Dates || t.how.Dates == noDates {
			continue
		}
		form := wholeMonth
		if dotted && allMonths(c.Values, dottedMonth, 1) {
			form = dottedMonth
		}
		if anchor != nil && strings.HasPrefix(c.Field, "columns.") {
			if err := t.readMonths(c, form); err != nil {
				return err
			}
		}
		if !c.Dates && (allMonths(c.Values, wholeMonth, fewestMonths) || allMonths(c.Values, decimalMonth, fewestMonths)) {
			t.addWarnings(t.doubtOfNumbers(c))
		}
	}
	t.keepInOrder("birth", "entry_date", "entry", "last_well", "time")
	t.keepInOrder("birth", "onset", "time") // an onset may well come before the entry
	return nil
}

func (t *Table) readMonths(c *Column, form func(float64) (date, bool)) error {
	if !slices.ContainsFunc(c.Values, func(x float64) bool { _, ok := form(x); return ok }) {
		return nil
	}
	c.Values = slices.Clone(c.Values) // the cells are the file's
	if err := t.readNumbersAsDates(c, form); err != nil || !c.Dates {
		return err
	}
	if at := slices.Index(t.Input.Columns, result.ColumnType{Name: c.Name, Type: "number"}); at >= 0 {
		t.Input.Columns[at].Type = c.typeName()
	}
	doubt := t.doubtOfNumbers(c).Message // it has been given if the birth is derived, and so came later
	t.Warnings = slices.DeleteFunc(slices.Clone(t.Warnings), func(w result.Warning) bool { return w.Message == doubt })
	return nil
}

func (t *Table) doubtOfNumbers(c *Column) result.Warning {
	return say.Warning("months-as-numbers", "The column %q looks like years and months, but was read as plain numbers. "+
		"If it holds dates, write them as 1950-03. If not, set %q to %q.", say.Name(c.Name), t.key("dates"), noDates)
}

// keepInOrder takes roles as they follow one another in a row.
func (t *Table) keepInOrder(roles ...string) {
	var dates []*Column
	for _, role := range roles {
		if c := t.timeRole(role); c != nil && c.Dates {
			dates = append(dates, c)
		}
	}
	for i, c := range dates {
		c.keepBetween(dates[:i], dates[i+1:])
	}
}

// keepBetween moves an assumed date that is not between the row's earlier and later ones to the middle of the days that are.
// So a child who was born in March, and died on 5 March, was not born on the 15th.
func (c *Column) keepBetween(earlier, later []*Column) {
	shared := true
	for row, p := range c.coarse {
		if p == toDay {
			continue
		}
		first, last := c.period(row)
		for _, e := range earlier {
			if !e.Missing(row) {
				first = max(first, e.Values[row]+leastDays(e, c))
			}
		}
		for _, l := range later {
			if _, end := l.period(row); !l.Missing(row) {
				last = min(last, end-leastDays(c, l))
			}
		}
		if x := c.Values[row]; (x >= first && x <= last) || first > last+1 {
			continue
		}
		if shared { // the cells are the file's
			c.Values, shared = slices.Clone(c.Values), false
		}
		start, end := c.period(row)
		c.Values[row] = max(start, min(math.Floor((first+last)/2), end))
	}
}

// leastDays leaves some follow-up to someone who enters and leaves in one month. Other dates may coincide.
func leastDays(from, to *Column) float64 {
	if to.Field == "columns.time" && from.Field != "columns.last_well" && from.Field != "columns.onset" {
		return 1
	}
	return 0
}

// period gives the first and the last day that a cell may stand for.
func (c *Column) period(row int) (first, last float64) {
	x := c.Values[row]
	if row >= len(c.coarse) || c.coarse[row] == toDay {
		return x, x
	}
	year, month, _ := time.Unix(int64(x)*daySeconds, 0).UTC().Date()
	months := 1
	if c.coarse[row] == toYear {
		month, months = time.January, 12
	}
	start := time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)
	return float64(start.Unix() / daySeconds), float64(start.AddDate(0, months, -1).Unix() / daySeconds)
}
