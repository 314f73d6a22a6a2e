package suggest

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// eventRank says how plainly a column holds the outcome.
func eventRank(c *column) int {
	switch {
	case !c.isCoded() || (c.isOfTime() && c.truths() == nil):
		return unlikely
	case c.marksOnlyEvents(): // a column that has a value for everyone comes first
		return possible
	case c.filled < 0.2:
		return unlikely
	case c.is(eventNames) && !c.is("cause outcome lexxst delta") && !c.Text && c.levels() > 3: // a count of events
		return possible
	case c.is(eventNames) || c.is(turnedNames) || c.only("status stat event evt") || c.is("causedeath deathcause"):
		return plain
	case c.says(statusWords) && (c.is(lengthNames) || c.is(exitNames)):
		return plain
	case c.Text && slices.ContainsFunc(c.few.Levels, func(level string) bool { return deathNames.has(table.Fold(level)) }):
		return likely
	case c.levels() <= 3 && (c.is(diseaseNames) || c.says(statusWords) || c.says(eventNames) || c.says(turnedNames)):
		return possible
	}
	return unlikely
}

// marksOnlyEvents says that a column is named as an outcome and is empty for many, as a cause of death is for the living.
func (c *column) marksOnlyEvents() bool {
	isNamed := c.is(eventNames) || c.only("status stat event evt")
	return !c.isOfTime() && !c.Dates && ((c.says(causeWords) && c.filled < nearlyAll) || (isNamed && c.filled < 0.2))
}

// belongTogether knows such as os_time and os_status, ptime and pstat, or rtime with recur in the next column.
func belongTogether(time, event *column) bool {
	if time.core == "" || time == event || !event.isCoded() || (event.truths() == nil && eventRank(event) == unlikely) {
		return false
	}
	isInitial := len(time.core) == 1 && strings.HasPrefix(event.core, time.core) && event.place == time.place+1
	return time.core == event.core || (isInitial && eventRank(event) > unlikely)
}

// ownEvent gives the one column of events that is named after a time, or nil.
func (d *draft) ownEvent(time *column) *column {
	if own := those(d.columns, func(c *column) bool { return belongTogether(time, c) }); len(own) == 1 {
		return own[0]
	}
	return nil
}

// eventsOf lists the likeliest columns for the event that ends a time, which may be nil.
func (d *draft) eventsOf(exit *column) []*column {
	if exit != nil && d.ownEvent(exit) != nil {
		return []*column{d.ownEvent(exit)}
	}
	others := d.free(func(c *column) bool { return exit != nil && c != exit && timeRank(c) > unlikely })
	candidates := d.free(func(c *column) bool {
		return !slices.ContainsFunc(others, func(time *column) bool { return belongTogether(time, c) })
	})
	return distinctEvents(best(candidates, eventRank))
}

// eventsDiffer says that the choice among some times is also one among events.
func (d *draft) eventsDiffer(times []*column) bool {
	return slices.ContainsFunc(times, func(time *column) bool { return !slices.Equal(d.eventsOf(time), d.eventsOf(times[0])) })
}

func (d *draft) findEvent() {
	if d.has("event") {
		return
	}
	exit := cmp.Or(d.role("time"), d.role("duration"))
	found := d.eventsOf(exit)
	switch {
	case !d.has("time") && !d.has("duration") && d.eventsDiffer(d.exitCandidates()): // the answer about the time settles it
	case len(found) == 1 && (eventRank(found[0]) >= likely || found[0].marksOnlyEvents() || (exit != nil && d.ownEvent(exit) != nil)):
		d.fill("event", found[0])
	case len(found) > 1 && eventRank(found[0]) >= likely:
		d.ask("event", "columns.event", oneOf("event", found),
			"Which column says whether follow-up ended with the event: %s?", either(found))
	default:
		d.askEvent(found, exit)
	}
}

// distinctEvents leaves out a column that only says again what another does, and keeps the one that is easier to read.
func distinctEvents(columns []*column) (kept []*column) {
	for _, c := range columns {
		// Levels are numbered as they first appear, so two codings of one outcome have the same codes.
		same := slices.IndexFunc(kept, func(other *column) bool { return slices.Equal(c.few.Codes, other.few.Codes) })
		if same < 0 {
			kept = append(kept, c)
		} else if !kept[same].isPlainlyCoded() && c.isPlainlyCoded() {
			kept[same] = c
		}
	}
	return kept
}

// isPlainlyCoded says that there is no doubt which value is the event. With "censored" in a name, 1 may be either.
func (c *column) isPlainlyCoded() bool {
	inWords := slices.ContainsFunc(c.few.Levels, func(level string) bool {
		return deathNames.has(table.Fold(level)) || turnedNames.has(table.Fold(level))
	})
	return c.truths() != nil && (inWords || !c.says(turnedNames))
}

// askEvent offers the columns that say yes or no, and those that hold a time only for some, as a date of death does.
func (d *draft) askEvent(named []*column, exit *column) {
	flags := d.free(func(c *column) bool {
		isCovariate := c.says(measureNames) || c.is(sexNames) || c.is(probandNames) || namesSubcohort(c.Name)
		couldMark := c.levels() == 2 || (len(named) == 0 && c.filled < nearlyAll) // the living may have no value
		return c.isCoded() && couldMark && !isCovariate && !slices.Contains(named, c) && (c.truths() != nil || len(named) == 0)
	})
	flags = slices.Concat(named, flags)
	var answers []result.Reply
	dates := d.free(func(c *column) bool { return exit != nil && c.marksEventBefore(exit) })
	for _, c := range offered(dates) {
		change := d.derive(roles(), "event", "had_event", "not missing("+c.inExpression()+")")
		if _, equal := compare(c, exit); equal < 1 {
			change = d.endingAt(change, c, exit)
		}
		answers = append(answers, answer(change, "Those who have a value in %s had it", c.said()))
		d.asked[c] = true
	}
	causes := d.free(func(c *column) bool { return c.marksOnlyEvents() && c.few == nil && c.says(causeWords) }) // such as ICD codes
	for _, c := range offered(causes) {
		change := d.derive(roles(), "event", "had_event", "not missing("+c.inExpression()+")")
		answers = append(answers, answer(change, "Those who have a value in %s had it, and an empty cell is censoring", c.said()))
	}
	if len(dates)+len(causes)+len(flags) == 0 {
		d.ask("event", "columns.event", nil, "Which column says whether follow-up ended with the event? None looks like it.")
		return
	}
	d.ask("event", "columns.event", append(answers, oneOf("event", flags)...),
		"Which column says whether follow-up ended with the event? It could be %s.", either(slices.Concat(dates, causes, flags)))
}

// endingAt ends follow-up at the event where there is one. No role can be found from a derived time, so it names the origin too.
func (d *draft) endingAt(change spec.Spec, event, exit *column) spec.Spec {
	ends := fmt.Sprintf("if(missing(%s), %s, %[1]s)", event.inExpression(), exit.inExpression())
	if entry := d.role("entry"); entry != nil && exit.inCalendar() && entry.Dates == exit.Dates && !d.has("birth") {
		return d.yearsSince(change, entry, ends)
	}
	for _, role := range []string{"entry", "birth"} {
		if d.has(role) {
			change.Columns[role] = d.Spec.Columns[role]
		}
	}
	return d.derive(change, "time", "event_or_exit", ends)
}

// marksEventBefore says that only some rows have this time, and that it is their exit or is named as an event.
func (c *column) marksEventBefore(exit *column) bool {
	if !c.isTemporal() || c.filled >= nearlyAll || c.Dates != exit.Dates {
		return false
	}
	const beyondChance = 3
	_, equal := compare(c, exit)
	named := c.is(eventNames) || c.is(diagnosisNames) || c.is(diseaseNames) || c.only(statusWords)
	return (equal >= nearlyAll && c.levels() >= beyondChance) || (named && c.inCalendar() == exit.inCalendar())
}

// events gives the column of events, and marks its levels that are one. It is nil while the column or its coding is in doubt.
func (d *draft) events() (event *column, isEvent []bool) {
	switch event = d.role("event"); {
	case event == nil || event.few == nil:
		return nil, nil
	case len(d.Spec.EventValues) > 0:
		isEvent, _ = event.few.Match(d.Spec.EventValues)
		return event, isEvent
	case event.isPlainlyCoded():
		return event, event.truths()
	}
	return nil, nil
}

// holds says that a row has one of the marked levels.
func (c *column) holds(row int, marked []bool) bool {
	return c.few.Codes[row] >= 0 && marked[c.few.Codes[row]]
}

func (c *column) count(level string) (rows int) {
	wanted := int32(slices.Index(c.few.Levels, level))
	for _, code := range c.few.Codes {
		if code == wanted {
			rows++
		}
	}
	return rows
}

func without(levels []string, dropped ...string) []string {
	return slices.DeleteFunc(slices.Clone(levels), func(level string) bool { return slices.Contains(dropped, level) })
}

func listed(levels []string) say.Message { return say.List(say.Each(say.Group, levels)) }
