package frame

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	daysPerYear = 365.25
	// OldestAge is above any human's.
	OldestAge = 125
	// A number between these is a calendar year, if it stands for a point in someone's life.
	earliestYear, latestYear = 1000, 3000
)

var perYear = map[string]float64{"": 1, "years": 1, "months": 12, "weeks": daysPerYear / 7, "days": daysPerYear}

// clock puts the columns of time on the scale of the fit.
type clock struct {
	// anchor holds a date or a year at which each row's age is known: the birth, or the
	// date of entry. It is nil where there is none. ageAt is nil for a birth.
	anchor *table.Column
	ageAt  func(row int32) float64
	// entry is nil without that role. exit has the role "time" or "duration".
	entry, exit *TimeColumn
}

// TimeColumn is a column of times, with how it is read.
type TimeColumn struct {
	*table.Column
	// unit is the one that the spec gives, or empty. calendar marks decimal calendar years.
	unit     string
	perYear  float64
	calendar bool
	clock    *clock
}

// At gives the time in a row of the table on the scale of the fit, or NaN where the cell is missing.
func (t *TimeColumn) At(row int32) float64 {
	value := t.Values[row]
	if math.IsNaN(value) || (!t.Dates && !t.calendar) {
		return value / t.perYear
	}
	anchor, age := t.clock.anchor, 0.0
	if t.clock.ageAt != nil {
		age = t.clock.ageAt(row)
	}
	if t.Dates && anchor.Dates {
		return age + (value-anchor.Values[row])/daysPerYear
	}
	// The difference of two years near 2000 is not exact in its last digits.
	return math.Round((age+yearOf(t.Column, row)-yearOf(anchor, row))*1e9) / 1e9
}

// yearOf gives a cell of dates or years as a decimal year.
func yearOf(column *table.Column, row int32) float64 {
	days := column.Values[row]
	if !column.Dates {
		return days
	}
	year := time.Unix(int64(days*86400), 0).UTC().Year()
	start := float64(time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix()) / 86400
	end := float64(time.Date(year+1, 1, 1, 0, 0, 0, 0, time.UTC).Unix()) / 86400
	return float64(year) + (days-start)/(end-start)
}

func isYear(x float64) bool { return x >= earliestYear && x <= latestYear }

// TimeColumn gives the column in a role of time, or nil. It decides whether its numbers are calendar years.
func (c *Frame) TimeColumn(role string) (*TimeColumn, error) {
	column, units := c.job.Role(role), c.job.Spec.Units
	if column == nil {
		return nil, nil
	}
	unit := map[string]string{
		"entry": units.Entry, "time": units.Time, "last_well": units.Time, "duration": units.Duration, "onset": units.Onset,
	}[role]
	t := &TimeColumn{Column: column, unit: unit, perYear: perYear[unit], clock: c.clock}
	switch {
	case column.Dates && c.clock.anchor == nil:
		return nil, refuse.Column("missing-role", "columns.birth", column.Name,
			`the column %q holds dates, which need a column for the role "birth" to become ages.`, say.Name(column.Name))
	case column.Dates && unit != "":
		return nil, refuse.Column("unused-option", "units."+role, column.Name,
			`the column %q holds dates, which have no unit. Remove "units.%s".`, say.Name(column.Name), say.Name(role))
	case column.Dates || unit != "" || role == "duration":
		return t, nil
	}
	if c.clock.anchor != nil {
		if err := c.findCalendarYears(t); err != nil {
			return nil, err
		}
	}
	// An age in years beside a duration in days is usual. Points in time in two units are not.
	if !t.calendar && max(perYear[units.Entry], perYear[units.Time], perYear[units.Onset]) > 1 {
		c.Warn("units", `The column %q has no unit, and is taken to be in years. `+
			`If it is not, give its unit in "units.%s".`, say.Name(column.Name), say.Name(role))
	}
	return t, nil
}

// findCalendarYears takes numbers for calendar years if they all are. It refuses a column that mixes them with ages.
func (c *Frame) findCalendarYears(t *TimeColumn) error {
	year, age := int32(-1), int32(-1) // a row with each
	for _, row := range c.Rows {
		switch value := t.Values[row]; {
		case isYear(value):
			year = row
		case value <= OldestAge:
			age = row
		case !math.IsNaN(value): // it is neither, so the unit is in doubt, which a later check says
			return nil
		}
	}
	if year >= 0 && age >= 0 {
		return t.Refuse(int(year), "units", `%s is a calendar year, but %s on line %s is an age. Write them all in one way, `+
			`or if they are days or months, say so in "units".`, t.Cell(int(year)), t.Cell(int(age)), say.Line(c.job.Table.Line(int(age))))
	}
	t.calendar = year >= 0
	return nil
}

func (c *Frame) checkRoles() error {
	has := func(role string) bool { return c.job.Role(role) != nil }
	switch {
	case !has("time") && !has("duration"):
		return refuse.Field("missing-role", "columns.time",
			`the model needs a column for the role "time", where follow-up ends, or for "duration".`)
	case has("time") && has("duration"):
		return refuse.Field("unused-option", "columns.duration", `the roles "time" and "duration" both say where follow-up ends. Keep one.`)
	case has("last_well") && has("duration"):
		return refuse.Field("unused-option", "columns.last_well", `the role "last_well" is a point in time, on the scale of `+
			`the role "time", so it does not go with "duration". Make the exit with "derive", as entry + duration.`)
	case has("entry_date") && has("birth"):
		return refuse.Field("unused-option", "columns.entry_date",
			`the role "entry_date" stands in for "birth". Keep one. With a birth, a date of entry has the role "entry".`)
	case has("entry_date") && !has("entry"):
		return refuse.Field("missing-role", "columns.entry", `the role "entry_date" needs the age at that date, in the role "entry".`)
	}
	return nil
}

// setClock finds how each column of time is to be read.
func (c *Frame) setClock() (err error) {
	entryDate := c.job.Role("entry_date")
	c.clock = &clock{anchor: cmp.Or(c.job.Role("birth"), entryDate)}
	if anchor := c.clock.anchor; anchor != nil && !anchor.Dates {
		if i := slices.IndexFunc(c.Rows, func(row int32) bool { return !isYear(anchor.Values[row]) }); i >= 0 {
			row := int(c.Rows[i])
			return anchor.Refuse(row, "bad-birth", "%s is not a calendar year. "+
				"Give a date, or a year with all four digits.", anchor.Cell(row))
		}
	}
	if c.clock.entry, err = c.TimeColumn("entry"); err != nil {
		return err
	}
	if entry := c.clock.entry; entryDate != nil {
		if entry.Dates || entry.calendar {
			return refuse.Column("unused-option", "columns.entry_date", entry.Name, `beside "entry_date", the role "entry" `+
				`is the age at entry, but %q holds dates or calendar years. Give it a column of ages, or give a "birth".`, say.Name(entry.Name))
		}
		c.clock.ageAt = c.agesAtEntryDate(entryDate)
	}
	c.clock.exit, err = c.TimeColumn(strings.TrimPrefix(c.ExitColumn().Field, "columns."))
	return err
}

// agesAtEntryDate gives the age at each row's date of entry. Where a person's rows repeat one date, it is that of the first.
func (c *Frame) agesAtEntryDate(dates *table.Column) func(row int32) float64 {
	entry, person := c.clock.entry, c.options.Person
	if person == nil {
		return entry.At
	}
	type key struct {
		person int32
		date   float64
	}
	youngest := map[key]float64{}
	for row := range int32(c.job.Table.Rows) { // the first may be a row that is left out
		k, age := key{person.Codes[row], dates.Values[row]}, entry.At(row)
		if known, ok := youngest[k]; !math.IsNaN(age+k.date) && (!ok || age < known) {
			youngest[k] = age
		}
	}
	return func(row int32) float64 { return youngest[key{person.Codes[row], dates.Values[row]}] }
}

// birth gives a row's decimal year of birth.
func (k *clock) birth(row int32) float64 {
	if k.ageAt == nil {
		return yearOf(k.anchor, row)
	}
	return yearOf(k.anchor, row) - k.ageAt(row)
}

// ExitColumn gives the column of the role "time", or else of "duration".
func (c *Frame) ExitColumn() *table.Column { return cmp.Or(c.job.Role("time"), c.job.Role("duration")) }

// onAge says that the time scale of a spec is age in years.
func onAge(s spec.Spec, t spec.Traits) bool {
	return s.Columns["birth"] != "" || s.Columns["entry_date"] != "" || t.ByAge
}

// InYears says that the time scale of a spec is known to be in years.
func InYears(s spec.Spec, t spec.Traits) bool { return onAge(s, t) || s.Units != spec.Units{} }

// Axis names the time scale of a spec.
func Axis(s spec.Spec, t spec.Traits) string {
	name := cmp.Or(s.Columns["time"], s.Columns["duration"])
	switch {
	case onAge(s, t):
		return "Age"
	case InYears(s, t):
		return "Years"
	}
	return name
}

// TimeLabel names the time scale.
func (c *Frame) TimeLabel() string { return Axis(c.job.Spec, c.job.Traits) }
