package suggest

import (
	"cmp"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The words of a value only put the usual answer first. Any value can be made the event, another cause or censoring.
const (
	// censoringStarts begin a value that means censoring. Elsewhere they may not, as in "graft lost".
	censoringStarts vocabulary = "no none not lost left end ended still ongoing active well healthy lebt lebend levende"
	// censoringStems may begin any of its words, and run on into the next.
	censoringStems vocabulary = "cens alive living tofollow ltfu lfu emigr withdr dropout droppedout moved transferred administrativ " +
		"eventfree diseasefree studyend udvandr utvandr ausgewandert verzogen zensiert"
	// aliveWords mark the censoring of those who were followed to the end.
	aliveWords vocabulary = "alive living censored no none"
	deathWords vocabulary = deathNames + " verstorben gestorben"
)

// looksCensored says that a value usually means that the person could still have the event later.
func (c *column) looksCensored(level string) bool {
	words := slices.DeleteFunc(splitWords(level), func(word string) bool { return strings.Trim(word, "0123456789") == "" })
	isZero, isTurned := c.few.CodeOf(level) == "0", c.says(turnedNames)
	switch {
	case len(words) == 0: // under a name such as CNSR, 0 is the event and the other codes are reasons for censoring
		return isZero != isTurned
	case slices.ContainsFunc(words, deathWords.has) || (isTurned && c.truths() != nil):
		return false
	}
	for i := range words {
		rest := strings.Join(words[i:], "")
		if slices.ContainsFunc(strings.Fields(string(censoringStems)), func(stem string) bool { return strings.HasPrefix(rest, stem) }) {
			return true
		}
	}
	return censoringStarts.has(words[0]) || (isZero && !isTurned)
}

// causesAmong leaves out the values that look like censoring, and puts last such as "Dead: other".
func (c *column) causesAmong(levels []string) []string {
	var named, rest []string
	for _, level := range slices.DeleteFunc(slices.Clone(levels), c.looksCensored) {
		if slices.ContainsFunc(splitWords(level), vocabulary("other others unknown competing non").has) {
			rest = append(rest, level)
		} else {
			named = append(named, level)
		}
	}
	return append(named, rest...)
}

// emptyCells counts the rows that have a time and no value for the event.
func (d *draft) emptyCells(event *column) (rows int) {
	exit := cmp.Or(d.role("time"), d.role("duration"))
	for row := range event.Values {
		if !event.isPresent(row) && (exit == nil || exit.isPresent(row)) {
			rows++
		}
	}
	return rows
}

// emptyLooksCensored says that the empty cells are censoring by the spec, or since many are empty and no value says "alive".
func (d *draft) emptyLooksCensored(event *column) bool {
	empty := d.emptyCells(event)
	if d.Spec.EmptyEvent != "" || empty == 0 {
		return empty > 0 && d.Spec.EmptyEvent == "censored"
	}
	isAlive := func(level string) bool {
		return event.few.CodeOf(level) == "0" || (event.looksCensored(level) && slices.ContainsFunc(splitWords(level), aliveWords.has))
	}
	return share(empty, d.Facts.Rows) > 1-nearlyAll && (event.few == nil || !slices.ContainsFunc(event.few.Levels, isAlive))
}

// askEventCoding asks which values are the event, and then what the empty cells and the other values are.
func (d *draft) askEventCoding() {
	event := d.role("event")
	switch {
	case event == nil || event.levels() == 0:
	case event.few != nil && len(d.Spec.EventValues) == 0 && !event.isPlainlyCoded():
		d.askEventValues(event)
	case d.Spec.EmptyEvent == "" && d.emptyCells(event) > 0:
		d.askEmpty(event)
	case event.few != nil && len(d.Spec.EventValues) > 0:
		d.askCompeting(event)
	}
}

// askEventValues offers first the usual codings in whole, and then each value alone, which leaves the rest to be asked.
func (d *draft) askEventValues(event *column) {
	levels := event.sortedLevels()
	causes := event.causesAmong(levels)
	censored := say.Each(say.Group, without(levels, causes...))
	var usual spec.Spec
	if d.emptyLooksCensored(event) {
		usual.EmptyEvent, censored = "censored", append(censored, say.Text("the empty cells"))
	}
	empty := d.emptyCells(event)
	counted := func(level string) say.Message {
		return say.Text("%s (%s)", say.Group(level), say.Plural(event.count(level), "row", "rows"))
	}
	var answers []result.Reply
	isWhole := len(censored) > 0 && (len(levels) > 2 || usual.EmptyEvent != "")
	for i := 0; isWhole && i < len(causes); i++ {
		change, others := usual, without(causes, causes[i])
		change.EventValues, change.CompetingValues = valuesOf(causes[i]), valuesOf(others...)
		label := say.Text("%s, with ", counted(causes[i]))
		if len(others) > 0 {
			say.Add(&label, "%s competing, and ", listed(others))
		}
		answers = append(answers, answer(change, "%s%s censored", label, say.List(censored)))
	}
	if isWhole && len(causes) > 1 {
		usual.EventValues = valuesOf(causes...)
		answers = append(answers, answer(usual, "Any value but %s", say.List(censored)))
	}
	for _, level := range slices.Concat(causes, without(levels, causes...)) {
		switch alone := (spec.Spec{EventValues: valuesOf(level)}); {
		case !isWhole:
			answers = append(answers, answer(alone, "%s", counted(level)))
		case !slices.Equal(causes, []string{level}) || usual.EmptyEvent != "": // else the usual answer is this one
			answers = append(answers, answer(alone, "%s, and ask me about the rest", counted(level)))
		}
	}
	holds, why := say.Quoted(say.Group, levels, fewLevels), say.Message{}
	if empty > 0 {
		holds = say.Text("%s, and is empty in %s", holds, say.Plural(empty, "row", "rows"))
	}
	if event.says(turnedNames) {
		why = say.Text(" In a column of that name, some files mark the event and others the lack of it.")
	}
	d.ask("event-values", "event_values", answers, "The column %q holds %s. Which is the event?%s", event.said(), holds, why)
}

func (d *draft) askEmpty(event *column) {
	answers := []result.Reply{
		answer(spec.Spec{EmptyEvent: "censored"}, "No event: they are censored"),
		answer(spec.Spec{EmptyEvent: "drop"}, "Not known: leave those rows out"),
	}
	if !d.emptyLooksCensored(event) {
		slices.Reverse(answers)
	}
	d.ask("empty-event", "empty_event", answers, "The column %q is empty in %s. What does an empty cell mean? "+
		"A column of causes is often empty for the living.", event.said(), say.Plural(d.emptyCells(event), "row", "rows"))
}

// askCompeting asks which of the values that the spec does not list are censoring. An answer may name only one more cause,
// and the question then comes again, so that a few answers reach every division.
func (d *draft) askCompeting(event *column) {
	isListed, _ := event.few.Match(slices.Concat(d.Spec.EventValues, d.Spec.CompetingValues))
	others := without(event.sortedLevels(), event.marked(isListed)...)
	causes, hasEmpty := event.causesAmong(others), d.emptyLooksCensored(event)
	isSettled := len(causes) == 0 && (len(d.Spec.CompetingValues) > 0 || len(others) == 1)
	if len(others) == 0 || (len(others) == 1 && !hasEmpty) || isSettled {
		return
	}
	var divisions [][]string // the values that compete, in each answer
	if hasEmpty || len(causes) < len(others) {
		divisions = append(divisions, causes)
	} else {
		for _, level := range others {
			divisions = append(divisions, without(others, level))
		}
	}
	divisions = append(divisions, nil)
	for _, level := range slices.Concat(causes, without(others, causes...)) {
		divisions = append(divisions, []string{level})
	}
	var answers []result.Reply
	for i, competing := range divisions {
		change := spec.Spec{CompetingValues: slices.Concat(d.Spec.CompetingValues, valuesOf(competing...))}
		switch censored := without(others, competing...); {
		case slices.ContainsFunc(divisions[:i], func(earlier []string) bool { return slices.Equal(earlier, competing) }):
		case len(competing) == 0:
			answers = append(answers, answer(spec.Spec{}, "All of them"))
		case len(censored) == 0:
			answers = append(answers, answer(change, "Only the empty cells, with %s competing", listed(competing)))
		default:
			answers = append(answers, answer(change, "%s, with %s competing", listed(censored), listed(competing)))
		}
	}
	d.ask("competing-values", "competing_values", answers,
		"The column %q also holds %s. Which are censoring, so that the person could still have the event later? "+
			"The rest are competing causes, such as another death.", event.said(), say.Quoted(say.Group, others, fewLevels))
}
