package suggest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The ranks of a column as a candidate for a role.
const (
	unlikely = iota
	possible
	likely
	plain
)

// timeRank says how plainly a column holds the end or the length of follow-up.
func timeRank(c *column) int {
	measured := c.says(timeWords) || c.says(unitWords)
	dated := c.says(ageWords) || c.says(dateWords)
	// A time of death that the living lack is no exit. A time that many lack can be one, as in a pedigree.
	outcomeTime := (measured || dated) && c.filled >= nearlyAll && (c.is(eventNames) || c.is(turnedNames) || c.only(statusWords))
	switch {
	case !c.isTemporal() || c.is(entryNames) || c.is(birthNames) || c.is(lastWellNames) || c.filled < 0.2:
		return unlikely
	case c.is("left") && !dated && !c.inCalendar(): // it may be a side
		return possible
	case c.is(exitNames) || c.is(lengthNames) || outcomeTime || (c.only(timeWords) && !c.says("in")):
		return plain
	case measured && (c.is(vagueLengths) || c.core == "2"):
		return plain
	case c.only(ageWords) && !c.says("in"):
		return possible
	case (c.only(unitWords) && !dated && !c.inCalendar()) || c.core == "t":
		return likely
	case measured && !dated && c.filled >= nearlyAll:
		return possible
	}
	return unlikely
}

// couldBeTime says that nothing but its unknown name speaks against a column.
func couldBeTime(c *column) bool {
	named := c.is(cores) || c.says(measureNames) || c.says(idWords) || c.says(ageWords) || (c.says(dateWords) && c.whole && !c.Dates)
	return c.isTemporal() && c.few == nil && c.filled >= nearlyAll && !named && !c.countsRows()
}

// countsRows says that the values rise in steps of one, as an id does.
func (c *column) countsRows() bool {
	steps := 0
	for row := 1; row < len(c.Values); row++ {
		if step := c.Values[row] - c.Values[row-1]; step == 0 || step == 1 {
			steps++
		}
	}
	return c.whole && share(steps, len(c.Values)-1) >= nearlyAll
}

// findFollowUp fills the roles of time and the event.
func (d *draft) findFollowUp() {
	d.findExit()
	d.findEntry()
	d.findBirth()
	d.findEvent()
	d.askEventCoding()
	d.askOrigin()
	exit, entry := d.role("time"), d.role("entry")
	d.Facts.Dates = d.has("birth") || d.has("entry_date")
	d.Facts.Ages = d.Facts.Dates || (exit != nil && exit.isAge()) || (entry != nil && (entry.isAge() || d.has("duration")))
}

func (d *draft) findExit() {
	if d.has("time") || d.has("duration") || d.askBounds() {
		return
	}
	if start, stop := d.chainedTimes(); stop != nil {
		d.fill("entry", start)
		d.fill("time", stop)
		return
	}
	found := d.exitCandidates()
	if len(found) == 1 && (timeRank(found[0]) > possible || d.standsAlone(found[0])) {
		d.fill("time", found[0])
		return
	}
	if !slices.ContainsFunc(found, func(c *column) bool { return timeRank(c) > possible || d.ownEvent(c) != nil }) {
		unnamed := d.free(func(c *column) bool { return couldBeTime(c) && !slices.Contains(found, c) })
		found = append(found, unnamed...)
	}
	if len(found) == 0 {
		d.ask("time", "columns.time", nil, "Which column holds the time, age or date at which follow-up ends? None looks like it.")
		return
	}
	answers, eventsDiffer := oneOf("time", found), d.eventsDiffer(found)
	for i := range answers {
		if events := d.eventsOf(found[i]); len(events) == 1 && eventsDiffer && !d.has("event") {
			event := events[0]
			answers[i] = answer(roles("time", found[i].Name, "event", event.Name), "%s, with the event in %s", found[i].Name, event.Name)
		}
	}
	d.ask("time", "columns.time", answers,
		"Which column holds the time, age or date at which follow-up ends? It could be %s.", either(namesOf(found)))
}

// chainedTimes finds, whatever their names, a start and a stop such that many rows start where the one above stopped.
func (d *draft) chainedTimes() (start, stop *column) {
	const rowsSeen, mostColumns, beyondChance = 2000, 50, 10
	times := d.free(func(c *column) bool { return c.isTemporal() && c.filled >= nearlyAll && !c.countsRows() })
	times = times[:min(len(times), mostColumns)]
	rows := min(d.Facts.Rows, rowsSeen)
	var chains [][2]*column
	for _, b := range those(times, func(c *column) bool { return c.few == nil }) {
		for _, a := range times {
			links := 0
			for row := 1; row < rows; row++ {
				if a.Values[row] == b.Values[row-1] && a.Values[row] < b.Values[row] {
					links++
				}
			}
			if links >= beyondChance && share(links, rows) > 0.3 && precedes(a, b) {
				chains = append(chains, [2]*column{a, b})
			}
		}
	}
	if len(chains) > 1 {
		chains = slices.DeleteFunc(chains, func(c [2]*column) bool { return c[1].place != c[0].place+1 })
	}
	if len(chains) != 1 { // such as both ages and dates
		return nil, nil
	}
	return chains[0][0], chains[0][1]
}

// exitCandidates lists the columns of the highest rank, and any other time that has an event of its own.
func (d *draft) exitCandidates() []*column {
	times := d.free(func(c *column) bool { return timeRank(c) > unlikely })
	if event := d.role("event"); event != nil {
		if own := those(times, func(c *column) bool { return belongTogether(c, event) }); len(own) == 1 {
			return own
		}
	}
	likeliest := best(times, func(c *column) int {
		if d.ownEvent(c) != nil {
			return max(likely, timeRank(c))
		}
		return timeRank(c)
	})
	var found []*column
	for _, c := range times {
		isCopy := slices.ContainsFunc(found, func(other *column) bool { return proportional(c, other) })
		if !isCopy && (slices.Contains(likeliest, c) || (d.ownEvent(c) != nil && !d.has("event"))) {
			found = append(found, c)
		}
	}
	// Beside a start, a stop is the exit and a length is only their difference.
	stops := those(found, func(c *column) bool { return c.is(exitNames) && !c.inCalendar() && len(d.entriesBefore(c)) > 0 })
	if len(stops) == 1 && !slices.ContainsFunc(found, func(c *column) bool { return c != stops[0] && d.ownEvent(c) != nil }) {
		return stops
	}
	return found
}

// standsAlone says that a column such as "age" must be the exit, since the file has an event and no other time.
func (d *draft) standsAlone(c *column) bool {
	hasEvent := d.has("event") || d.ownEvent(c) != nil || len(d.free(func(e *column) bool { return eventRank(e) >= likely })) > 0
	rivals := d.free(func(other *column) bool { return other != c && couldBeTime(other) })
	return hasEvent && (len(rivals) == 0 || len(d.entriesBefore(c)) > 0)
}

// proportional says that two columns hold one time in two units.
func proportional(a, b *column) bool {
	if a.inCalendar() || b.inCalendar() {
		return false
	}
	for row, x := range a.Values {
		const rounding = 0.005
		if math.Abs(x/a.highest-b.Values[row]/b.highest) > rounding || math.IsNaN(x) != math.IsNaN(b.Values[row]) {
			return false
		}
	}
	return true
}

// askBounds asks about a time that is given as a lower and an upper bound, of which the upper is missing where censored.
func (d *draft) askBounds() bool {
	lower := d.free(func(c *column) bool { return c.is("left l lower") && c.isTemporal() })
	upper := d.free(func(c *column) bool { return c.is("right r upper") && c.isTemporal() })
	if len(lower) != 1 || len(upper) != 1 || !precedes(lower[0], upper[0]) {
		return false
	}
	left, right := lower[0].inExpression(), upper[0].inExpression()
	bounds := d.derive(roles(), "time", "exit", fmt.Sprintf("if(missing(%s), %s, %s)", right, left, right))
	bounds = d.derive(bounds, "event", "had_event", fmt.Sprintf("not missing(%s)", right))
	bounds = d.derive(bounds, "last_well", "last_well", fmt.Sprintf("if(%s < %s, %s, 0 / 0)", left, right, left))
	d.ask("time", "columns.time", []result.Reply{
		answer(bounds, "The event lies between them, and %s is empty where there was none", upper[0].Name),
		answer(roles("entry", lower[0].Name, "time", upper[0].Name), "They are the start and the end of follow-up"),
	}, "What are the times %q and %q?", lower[0].Name, upper[0].Name)
	return true
}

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
		return c != exit && namesEntry(c, exit) && precedes(c, exit) && (!c.isAge() || exit.isAge() || exit.couldBeAges())
	})
}

func (d *draft) findEntry() {
	exit := d.role("time")
	if exit == nil || d.settled("entry") {
		return
	}
	entries := d.entriesBefore(exit)
	isLength := exit.is("duration dur lexdur")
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
		entries = d.free(func(c *column) bool { return c.is("1 0 l lt") && c.isTemporal() && exit.core != "" && precedes(c, exit) })
	}
	if len(entries) > 0 && !isLength {
		answers := append(oneOf("entry", entries), answer(spec.Spec{}, "None: everyone is followed from birth, or from time 0"))
		d.ask("entry", "columns.entry", answers, "Does follow-up start at %s?", either(namesOf(entries)))
		return
	}
	starts := d.free(func(c *column) bool { return namesEntry(c, exit) && c.highest > 0 && !c.inCalendar() })
	if len(starts) == 1 && !exit.inCalendar() {
		d.askTimeScale(starts[0], exit)
	}
}

// askTimeScale asks about an entry, most often an age, from which the file's time seems to be counted.
func (d *draft) askTimeScale(entry, length *column) {
	answers := []result.Reply{answer(spec.Spec{}, "The time since entry, %s", length.Name)}
	units := slices.DeleteFunc([]string{"years", "months", "weeks", "days"}, func(unit string) bool {
		return length.says("years months weeks days") && !length.says(vocabulary(unit))
	})
	for _, unit := range units {
		change := roles("entry", entry.Name, "duration", length.Name, "time", "")
		change.Units.Duration = unit
		answers = append(answers, answer(change, "Age: %s in years, plus %s in %s", entry.Name, length.Name, unit))
	}
	d.ask("time-scale", "columns.entry", answers,
		"%q looks like a length of follow-up that starts at %q. Which time scale do you want?", length.Name, entry.Name)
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

// yearsSince makes the exit the years from the entry to a date, which is an expression.
func (d *draft) yearsSince(change spec.Spec, entry *column, date string) spec.Spec {
	years := date + " - " + entry.inExpression()
	if entry.Dates {
		years = "(" + years + ") / 365.25"
	}
	change.Columns["entry"] = ""
	return d.derive(change, "time", "years_followed", years)
}

// askOrigin asks from when time is counted, where the exit is a date and there is no birth.
func (d *draft) askOrigin() {
	exit, entry := d.role("time"), d.role("entry")
	if exit == nil || !exit.inCalendar() || d.has("birth") || d.has("entry_date") {
		return
	}
	earlier := d.free(func(c *column) bool { return c.filled >= nearlyAll && precedes(c, cmp.Or(entry, exit)) })
	var answers []result.Reply
	if entry != nil && entry.Dates == exit.Dates {
		answers = append(answers, answer(d.yearsSince(roles(), entry, exit.inExpression()), "Years since %s", entry.Name))
	}
	for _, c := range earlier[:min(len(earlier), mostAnswers)] {
		answers = append(answers, answer(roles("birth", c.Name), "Age, with the birth in %s", c.Name))
	}
	d.ask("origin", "columns.birth", answers,
		"%q holds dates, and no column is plainly the birth. From when is time counted?", exit.Name)
}

// either lists names as alternatives.
func either(names []string) string {
	var quoted []string
	for _, name := range names[:min(len(names), mostAnswers)] {
		quoted = append(quoted, fmt.Sprintf("%.80q", name))
	}
	if len(names) > mostAnswers {
		quoted = append(quoted, "another")
	}
	if last := len(quoted) - 1; last > 0 {
		return strings.Join(quoted[:last], ", ") + " or " + quoted[last]
	}
	return quoted[0]
}
