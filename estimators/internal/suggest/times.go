package suggest

import (
	"fmt"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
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
	switch {
	case !c.isTemporal() || c.is(entryNames) || c.is(birthNames) || c.is(lastWellNames) || c.filled < 0.2:
		return unlikely
	case c.is("left") && !dated && !c.inCalendar(): // it may be a side
		return possible
	case c.is(exitNames) || c.is(lengthNames) || c.isTimeOfOutcome() || (c.only(timeWords) && !c.says("in")):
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

// isTimeOfOutcome knows such as a date of status. A time of death that the living lack is no exit.
func (c *column) isTimeOfOutcome() bool {
	return c.isOfTime() && c.filled >= nearlyAll && (c.is(eventNames) || c.is(turnedNames) || c.only(statusWords))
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
	d.findStset()
	d.findExit()
	d.findEntry()
	d.findBirth()
	d.findEvent()
	d.askEventCoding()
	d.askSerialDates()
	d.askAgeUnits()
	d.askOrigin()
	d.askEntryDate()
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
		found = append(unnamed, found...) // an age is seldom the exit beside another time
	}
	if len(found) == 0 {
		d.ask("time", "columns.time", nil, "Which column holds the time, age or date at which follow-up ends? None looks like it.")
		return
	}
	answers, eventsDiffer := oneOf("time", found), d.eventsDiffer(found)
	for i := range answers {
		if events := d.eventsOf(found[i]); len(events) == 1 && eventsDiffer && !d.has("event") {
			event := events[0]
			answers[i] = answer(roles("time", found[i].Name, "event", event.Name), "%s, with the event in %s", found[i].said(), event.said())
		}
	}
	if eventsDiffer && len(found) == 2 {
		answers = slices.Concat(answers, d.firstOf(found[0], found[1]), d.firstOf(found[1], found[0]))
	}
	d.ask("time", "columns.time", answers,
		"Which column holds the time, age or date at which follow-up ends? It could be %s.", either(found))
}

// firstOf offers the earlier of two outcomes with the later one competing, as progression and death do.
func (d *draft) firstOf(early, late *column) []result.Reply {
	events, ends := d.eventsOf(early), d.eventsOf(late)
	if len(events) != 1 || len(ends) != 1 || !events[0].isPlainlyCoded() || !ends[0].isPlainlyCoded() || !precedes(early, late) {
		return nil
	}
	event, end := events[0], ends[0]
	// The later event competes only where it ended the earlier follow-up too.
	outcome := fmt.Sprintf("if(%s, 1, if(%s and %s == %s, 2, 0))",
		event.isAmong(event.truths()), end.isAmong(end.truths()), early.inExpression(), late.inExpression())
	change := d.derive(roles("time", early.Name), "event", "outcome", outcome)
	change.EventValues, change.CompetingValues = valuesOf("1"), valuesOf("2")
	return []result.Reply{answer(change, "%s, with the event in %s, and %s competing", early.said(), event.said(), end.said())}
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
		answer(bounds, "The event lies between them, and %s is empty where there was none", upper[0].said()),
		answer(roles("entry", lower[0].Name, "time", upper[0].Name), "They are the start and the end of follow-up"),
	}, "What are the times %q and %q?", lower[0].said(), upper[0].said())
	return true
}

// either lists columns as alternatives.
func either(columns []*column) say.Message {
	var quoted []say.Message
	for _, c := range offered(columns) {
		quoted = append(quoted, say.Text("%.80q", c.said()))
	}
	if len(columns) > mostAnswers {
		quoted = append(quoted, say.Text("another"))
	}
	last := len(quoted) - 1
	return say.Join(" or ", say.Join(", ", quoted[:last]...), quoted[last])
}
