package suggest

import (
	"cmp"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

var perYear = map[string]float64{"": 1, "years": 1, "months": 12, "weeks": 365.25 / 7, "days": 365.25}

// units lists those that a column's name allows, the longest first.
func (c *column) units() []string {
	all := []string{"years", "months", "weeks", "days"}
	short := map[string]vocabulary{"years": "years yrs", "months": "months mos", "weeks": "weeks wks", "days": "days"}
	if named := slices.DeleteFunc(slices.Clone(all), func(unit string) bool { return !c.says(short[unit]) }); len(named) > 0 {
		return named
	}
	return all
}

// ages is one way to read two columns as the ages at which follow-up starts and ends.
type ages struct {
	// entry is nil where follow-up starts at birth.
	entry, exit         *column
	entryUnit, exitUnit string
	// isLength says that the exit is counted from the entry.
	isLength bool
}

// at gives a row's two ages in years.
func (a ages) at(row int) (from, to float64) {
	if a.entry != nil {
		from = a.entry.Values[row] / perYear[a.entryUnit]
	}
	to = a.exit.Values[row] / perYear[a.exitUnit]
	if a.isLength {
		to += from
	}
	return from, to
}

// arePossible says that nearly every row has entry ≤ exit ≤ the oldest age.
func (a ages) arePossible() bool {
	known, possible := 0, 0
	for row := range a.exit.Values {
		from, to := a.at(row)
		if !math.IsNaN(from + to) {
			known++
		}
		if from <= to && to <= frame.OldestAge {
			possible++
		}
	}
	return share(possible, known) >= nearlyAll
}

// addUpTo says that end = entry + length, in the entry's unit and up to rounding, and that neither term alone is the end.
func (a ages) addUpTo(end *column) bool {
	const rowsSeen, roughMonth = 2000, 0.02 // a month may be counted as 30 days
	ratio := perYear[a.entryUnit] / perYear[a.exitUnit]
	rounding := max(a.entry.step(), end.step(), a.exit.step()*ratio)
	known, sums, alone := 0, 0, 0
	for row, total := range end.Values[:min(len(end.Values), rowsSeen)] {
		entry, length := a.entry.Values[row], a.exit.Values[row]*ratio
		if math.IsNaN(entry + length + total) {
			continue
		}
		isEnd := func(x float64) bool { return math.Abs(x-total) <= rounding+roughMonth*length }
		known++
		if isEnd(entry + length) {
			sums++
		}
		if isEnd(entry) || isEnd(length) {
			alone++
		}
	}
	return share(sums, known) >= nearlyAll && share(alone, known) < 0.5
}

// step is as far as a column's values may have been rounded.
func (c *column) step() float64 {
	if c.whole {
		return 1
	}
	return 0.1
}

// everyReading gives each pair of units that the names allow, the longest first.
func everyReading(entry, exit *column, isLength bool) (all []ages) {
	entryUnits := []string{""}
	if entry != nil {
		entryUnits = entry.units()
	}
	for _, entryUnit := range entryUnits {
		for _, exitUnit := range exit.units() {
			all = append(all, ages{entry, exit, entryUnit, exitUnit, isLength})
		}
	}
	return all
}

// sumOf finds the column that holds entry + length, with the units in which they add up to it. It is nil if there is none.
func (d *draft) sumOf(entry, length *column) (*column, []ages) {
	for _, end := range those(d.columns, func(c *column) bool { return c != entry && c != length && c.isTemporal() && !c.Dates }) {
		if found := slices.DeleteFunc(everyReading(entry, length, true), func(a ages) bool { return !a.addUpTo(end) }); len(found) > 0 {
			return end, found
		}
	}
	return nil, nil
}

// readings lists the units that give possible ages, the likeliest first. Where the file has the sum of an entry and a
// length, they must add up to it. Else they are one unit for both columns, or the longest that the entry can have.
func (d *draft) readings(entry, exit *column, isLength bool) []ages {
	impossible := func(a ages) bool { return !a.arePossible() }
	if isLength && entry != nil {
		if _, found := d.sumOf(entry, exit); found != nil {
			return slices.DeleteFunc(found, impossible)
		}
	}
	found := slices.DeleteFunc(everyReading(entry, exit, isLength), impossible)
	if len(found) == 0 {
		return nil
	}
	longest := found[0].entryUnit
	found = slices.DeleteFunc(found, func(a ages) bool { return a.entryUnit != longest && a.entryUnit != a.exitUnit })
	if same := slices.IndexFunc(found, func(a ages) bool { return a.exitUnit == longest }); same > 0 {
		found[0], found[same] = found[same], found[0]
	}
	return found
}

// answer offers a reading, with a change that gives the roles.
func (a ages) answer(change spec.Spec) result.Reply {
	exit := say.Text("%s in %s", a.exit.said(), say.Setting(a.exitUnit))
	change.Units.Entry = a.entryUnit
	if a.isLength {
		change.Units.Duration = a.exitUnit
	} else {
		change.Units.Time = a.exitUnit
	}
	switch {
	case a.entry == nil:
		return answer(change, "Age: %s", exit)
	case a.isLength:
		return answer(change, "Age: %s in %s, plus %s", a.entry.said(), say.Setting(a.entryUnit), exit)
	}
	return answer(change, "Age: from %s in %s, to %s", a.entry.said(), say.Setting(a.entryUnit), exit)
}

// askTimeScale asks about an entry, most often an age, from which the file's time seems to be counted.
func (d *draft) askTimeScale(entry, length *column) {
	var answers []result.Reply
	for _, a := range d.readings(entry, length, true) {
		answers = append(answers, a.answer(roles("entry", entry.Name, "duration", length.Name, "time", "")))
	}
	place := 0
	if end, _ := d.sumOf(entry, length); end != nil { // a file that gives the age at exit is most often meant for age
		place, d.asked[end] = len(answers), true
	}
	if !d.byAge {
		answers = slices.Insert(answers, place, answer(spec.Spec{}, "The time since entry, %s", length.said()))
	}
	d.ask("time-scale", "columns.entry", answers,
		"%q looks like a length of follow-up that starts at %q. Which time scale do you want?", length.said(), entry.said())
}

// askAgeUnits asks where the spec's units give ages that cannot be, and that matters: since the fit takes the times as years,
// or the two columns are not in one unit.
func (d *draft) askAgeUnits() {
	units, entry, exit := d.Spec.Units, d.role("entry"), cmp.Or(d.role("time"), d.role("duration"))
	isPlain := func(c *column) bool { return c != nil && c.isTemporal() && !c.inCalendar() }
	if !isPlain(exit) || (d.has("entry") && !isPlain(entry)) || d.isAsking("time-scale") || d.isAsking("serial-dates") {
		return
	}
	given := ages{entry, exit, cmp.Or(units.Entry, "years"), cmp.Or(units.Time, units.Duration, "years"), d.has("duration")}
	inYears := frame.InYears(d.Spec, spec.Traits{ByAge: d.byAge})
	if !exit.isAge() && (entry == nil || (!entry.isAge() && !inYears)) {
		return
	}
	asNamed := (entry == nil || units.Entry != "" || entry.units()[0] == "years") &&
		(units.Time+units.Duration != "" || exit.units()[0] == "years")
	if asNamed && given.arePossible() {
		return
	}
	found := d.readings(entry, exit, given.isLength)
	if len(found) == 0 || (!inYears && (entry == nil || found[0].entryUnit == found[0].exitUnit)) {
		return
	}
	var answers []result.Reply
	for _, a := range found {
		answers = append(answers, a.answer(spec.Spec{}))
	}
	d.ask("age-units", "units", append(answers, answer(spec.Spec{}, "They are not ages: use the numbers as they are")),
		"Follow-up that ends at %q does not give people's ages in years. Which are the units?", exit.said())
}
