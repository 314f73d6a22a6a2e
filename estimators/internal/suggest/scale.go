package suggest

import (
	"cmp"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// namesEntry says that a column's name is that of an entry, beside this exit.
func namesEntry(c, exit *column) bool {
	switch {
	case !c.hasNumbers || (c.truths() != nil && c.highest > 0):
		return false
	case c.is(entryNames):
		return true
	case c.is(diagnosisNames) || c.is("baseline base index random randomisation randomization"):
		return c.filled >= nearlyAll && ((exit.inCalendar() && c.inCalendar()) || (exit.isAge() && c.isAge()))
	case c.core == "":
		return c.says("in") && exit.is("out") // age_in and age_out
	}
	return c.says(timeWords) && ((c.core == "1" && exit.core == "2") || (c.core == "0" && exit.core == ""))
}

func (d *draft) entriesBefore(exit *column) []*column {
	return d.free(func(c *column) bool {
		// An age in years is below most times in days, though on another scale.
		oneScale := !c.isAge() || exit.isAge() || exit.couldBeAges() || (exit.is(exitNames) && !c.couldBeAges())
		return c != exit && !exit.isStset() && namesEntry(c, exit) && precedes(c, exit) && oneScale
	})
}

func (d *draft) findEntry() {
	exit := d.role("time")
	if exit == nil || d.askStsetEntry(exit) || d.settled("entry") {
		return
	}
	entries := d.entriesBefore(exit)
	isLength := exit.is("duration dur lexdur")
	if len(entries) == 1 && !isLength {
		end, _ := d.sumOf(entries[0], exit)
		isLength = end != nil
	}
	if len(entries) == 1 && !isLength {
		d.fill("entry", entries[0])
		return
	}
	if len(entries) == 0 && (exit.inCalendar() || exit.isAge()) {
		entries = d.free(func(c *column) bool {
			return (couldBeTime(c) && c.inCalendar() || c.isAge() && c.filled >= nearlyAll) && precedes(c, exit)
		})
	}
	if len(entries) == 0 && !exit.inCalendar() && !exit.isAge() {
		entries = d.free(func(c *column) bool {
			return c.is("1 0 l lt") && c.isTemporal() && exit.core != "" && precedes(c, exit)
		})
	}
	if len(entries) > 0 && !isLength {
		answers := append(oneOf("entry", entries), answer(spec.Spec{}, "None: everyone is followed from birth, or from time 0"))
		d.ask("entry", "columns.entry", answers, "Does follow-up start at %s?", either(entries))
		return
	}
	d.findEntryOnAnotherScale(exit)
}

// findEntryOnAnotherScale looks for the entry from which a length is counted, or for an age in another unit than the exit's.
func (d *draft) findEntryOnAnotherScale(exit *column) {
	starts := d.free(func(c *column) bool { return namesEntry(c, exit) && c.highest > 0 && !c.inCalendar() })
	if len(starts) == 0 && d.byAge && !exit.isAge() {
		starts = d.free(func(c *column) bool {
			return c.isAge() && c.filled >= nearlyAll && !c.is(motherNames) && !c.is(fatherNames)
		})
	}
	switch {
	case len(starts) != 1 || exit.inCalendar():
	case exit.isAge() && starts[0].isAge() && !starts[0].couldBeAges() && len(d.readings(starts[0], exit, false)) > 0:
		d.fill("entry", starts[0]) // two ages in two units, which are asked for
	default:
		d.askTimeScale(starts[0], exit)
	}
}

// findBirth fills the birth where the times are dates or ages.
func (d *draft) findBirth() {
	exit, entry := d.role("time"), d.role("entry")
	if exit == nil || d.settled("birth") || d.has("entry_date") {
		return
	}
	births := d.free(func(c *column) bool {
		if exit.inCalendar() {
			return c.is(birthNames) && precedes(c, cmp.Or(entry, exit))
		}
		return c.is(birthNames) && c.inCalendar() && exit.isAge() && c.filled == 1 // a row with no birth would be lost
	})
	if len(births) == 1 {
		d.fill("birth", births[0])
	}
}

// inYears turns an expression in days into one in years.
func inYears(days string) string { return "(" + days + ") / 365.25" }

// yearsSince makes the exit the years from the entry to a date, which is an expression.
func (d *draft) yearsSince(change spec.Spec, entry *column, date string) spec.Spec {
	years := date + " - " + entry.inExpression()
	if entry.Dates {
		years = inYears(years)
	}
	change.Columns["entry"] = ""
	return d.derive(change, "time", "years_followed", years)
}

// askSerialDates asks about times that may be a spreadsheet's numbers for dates, which count days from 1900.
// So may ages in days, so only the user can tell.
func (d *draft) askSerialDates() {
	const of1927, of2064 = 10_000, 60_000
	exit, entry := d.role("time"), d.role("entry")
	isSerial := func(c *column) bool {
		return c != nil && c.hasNumbers && !c.Dates && !c.isAge() && !c.says("days hours") && c.highest > of1927 && c.highest < of2064
	}
	if !isSerial(exit) || exit.lowest < of1927 || d.has("birth") || d.has("entry_date") {
		return
	}
	years := func(from, to *column) string {
		return inYears(to.inExpression() + " - " + from.inExpression())
	}
	var answers []result.Reply
	for _, birth := range offered(d.free(func(c *column) bool { return c.is(birthNames) && isSerial(c) && precedes(c, exit) })) {
		change := d.derive(roles(), "time", "age_at_exit", years(birth, exit))
		if entry != nil {
			change = d.derive(change, "entry", "age_at_entry", years(birth, entry))
		}
		answers = append(answers, answer(change, "Dates: use age, from %s", birth.said()))
	}
	if isSerial(entry) && !d.byAge {
		change := d.derive(roles("entry", ""), "time", "years_followed", years(entry, exit))
		answers = append(answers, answer(change, "Dates: use the years since %s", entry.said()))
	}
	if len(answers) > 0 {
		d.ask("serial-dates", "columns.time", append(answers, answer(spec.Spec{}, "Not dates: use the numbers as they are")),
			"%q may hold a spreadsheet's numbers for dates, which count the days since 1900. Does it?", exit.said())
	}
}

// askOrigin asks from when time is counted, where the exit is a date.
func (d *draft) askOrigin() {
	exit, entry := d.role("time"), d.role("entry")
	if exit == nil || !exit.inCalendar() || d.has("entry_date") {
		return
	}
	if d.has("birth") {
		if entry != nil && entry.inCalendar() && entry.Dates == exit.Dates && !d.byAge {
			d.ask("time-scale", "columns.entry", []result.Reply{
				answer(spec.Spec{}, "Age, from %s", say.Name(d.Spec.Columns["birth"])),
				answer(d.yearsSince(roles("birth", ""), entry, exit.inExpression()), "Years since %s", entry.said()),
			}, "Follow-up runs from %q to %q. Which time scale do you want?", entry.said(), exit.said())
		}
		return
	}
	earlier := d.free(func(c *column) bool { return c.filled >= nearlyAll && precedes(c, cmp.Or(entry, exit)) })
	var answers []result.Reply
	if entry != nil && entry.Dates == exit.Dates {
		answers = append(answers, answer(d.yearsSince(roles(), entry, exit.inExpression()), "Years since %s", entry.said()))
	}
	for _, c := range offered(earlier) {
		answers = append(answers, answer(roles("birth", c.Name), "Age, with the birth in %s", c.said()))
	}
	d.ask("origin", "columns.birth", answers,
		"%q holds dates, and no column is plainly the birth. From when is time counted?", exit.said())
}

// askEntryDate asks what places ages in the calendar, for the periods of a life table.
func (d *draft) askEntryDate() {
	if !d.byAge || d.role("entry") == nil || d.role("entry").inCalendar() || d.has("birth") || d.has("entry_date") {
		return
	}
	found := d.free(func(c *column) bool {
		const fewestDays = 3000 // a later calendar year is unlikely
		countsDays := c.says(dateWords) && c.hasNumbers && c.whole && c.highest > fewestDays
		return c.filled >= nearlyAll && !c.is(exitNames) && !c.is(eventNames) && (c.inCalendar() || countsDays)
	})
	if len(found) == 0 {
		return
	}
	var answers []result.Reply
	for _, c := range offered(found) {
		switch {
		case c.is(birthNames) && c.inCalendar():
			answers = append(answers, answer(roles("birth", c.Name), "%s is the birth", c.said()))
		case c.inCalendar():
			answers = append(answers, answer(roles("entry_date", c.Name), "%s is the date of entry", c.said()))
		case !c.is(birthNames):
			for _, year := range []string{"1960", "1970"} { // Stata and SAS count from the first, and R from the second
				change := d.derive(roles(), "entry_date", "date_of_entry", "date('"+year+"-01-01') + "+c.inExpression())
				answers = append(answers, answer(change, "%s is the date of entry, in days since 1 January %s", c.said(), say.Setting(year)))
			}
		}
	}
	d.ask("entry-date", "columns.entry_date", append(answers, answer(spec.Spec{}, "None: use one year's rates")),
		"A life table's rates change over the years. Does %s place the follow-up in the calendar?", either(found))
}
