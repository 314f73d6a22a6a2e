package lifetable

import (
	"cmp"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// estimate is a file's hazards by one measure.
type estimate struct {
	measure string
	// hazards has those of each schedule.
	hazards [][]hazard
	// first is the measure's first cell.
	first cell
	// unreadable is a fault in the cells or their ages, and impossible one in what the figures say.
	unreadable, impossible error
	commutation            bool
}

func (e *estimate) sound() bool { return e.unreadable == nil && e.impossible == nil }

// estimate works out the hazards by one measure. It gives nil if the file has no figure of it.
func (f *file) estimate(all []*schedule, measure string) *estimate {
	e := &estimate{measure: measure, hazards: make([][]hazard, len(all))}
	for i, s := range all {
		series := s.series[measure]
		if len(series) == 0 || (measure == "deaths" && s.series["exposure"] == nil) {
			continue
		}
		if e.first.from == nil {
			e.first = series[0]
		}
		e.unreadable = s.checkSeries(series)
		if e.unreadable == nil && measure == "deaths" {
			e.unreadable = s.checkSeries(s.series["exposure"])
		}
		if e.unreadable != nil {
			return e
		}
		e.hazards[i], e.impossible = s.hazards(measure)
		if e.impossible != nil {
			return e
		}
	}
	if !slices.ContainsFunc(e.hazards, func(h []hazard) bool { return slices.ContainsFunc(h, hazard.finite) }) {
		return nil
	}
	e.impossible = f.checkPossible(e)
	return e
}

// givenMeasure gives the measure that the spec asks for, or "".
func (f *file) givenMeasure() string {
	at := slices.IndexFunc(measures, func(m string) bool { return f.how.Columns[m] != "" })
	if f.how.Measure != "" || at < 0 {
		return f.how.Measure
	}
	return measures[at]
}

// chooseMeasure gives the measures that may be used, best first. The first is the
// spec's, or else the first whose figures can be hazards, and the others must bear it out.
func (f *file) chooseMeasure(all []*schedule) ([]*estimate, error) {
	var estimates []*estimate
	for _, measure := range measures {
		if e := f.estimate(all, measure); e != nil {
			estimates = append(estimates, e)
		}
	}
	given := f.givenMeasure()
	at := slices.IndexFunc(estimates, func(e *estimate) bool { return e.measure == given || (given == "" && e.impossible == nil) })
	switch {
	case at < 0 && given != "":
		return nil, f.refuse("bad-life-table", "measure", "there are no figures of the measure %q. The file has %s. "+
			"Name their column in %q, or change %q.",
			say.Name(given), say.Quoted(say.Name, f.sections[0].header, 12), f.setting("columns"), f.setting("measure"))
	case estimates == nil:
		return nil, f.refuse("no-rows", "", "no age has a figure that gives a rate.")
	case at < 0:
		return nil, estimates[0].impossible
	}
	chosen := estimates[at]
	if !chosen.sound() {
		return nil, cmp.Or(chosen.unreadable, chosen.impossible)
	}
	for _, e := range estimates[:at] {
		if given == "" && !e.commutation {
			part, reason := refuse.Split(e.impossible)
			f.warn("life-table-columns", "The life table's rates were taken from %q, and not from %q: %s%s",
				chosen.first.label(), e.first.label(), part, reason)
		}
	}
	others := slices.DeleteFunc(estimates, func(e *estimate) bool { return e == chosen || !e.sound() })
	if err := f.compare(chosen, others); err != nil || given != "" {
		return []*estimate{chosen}, err
	}
	return append([]*estimate{chosen}, others...), nil
}

// compare checks the chosen measure against the others. If none bears it out, either could be the wrong one.
func (f *file) compare(chosen *estimate, others []*estimate) error {
	var against *estimate
	var worst, odd difference
	supported := false
	for _, other := range others {
		if f.how.Unit != "" && other.measure != "lx" { // the unit may be that of one column alone
			continue
		}
		total, cell := differences(chosen, other)
		switch {
		case total.a+total.b == 0:
		case !total.beyond(0.15):
			supported = true
			odd = cmp.Or(odd, cell)
		case against == nil || against.measure == "deaths":
			against, worst = other, total
		}
	}
	key := f.key("measure")
	switch {
	case against != nil && !supported && f.givenMeasure() == "" && against.measure != "deaths":
		return f.refuse("ambiguous-measure", "measure",
			"%q and %q disagree: the first gives death rates %s times those of the second. "+
				"Set %q to %q or %q, whichever is right, and %q if it is per 100 or per 1,000.",
			chosen.first.label(), against.first.label(), say.Number(worst.a/worst.b),
			say.Key(key), say.Name(chosen.measure), say.Name(against.measure), f.setting("unit"))
	case against != nil:
		f.warn("life-table-columns", "The life table's %q was used, but its death rates are %s times those that follow from %q. "+
			"If that is the right one, set %q to %q.",
			chosen.first.label(), say.Number(worst.a/worst.b), against.first.label(), say.Key(key), say.Name(against.measure))
	case odd.here != nil:
		f.warn("life-table-columns", "At %s of the life table, %q gives the age %s a death rate of %s, which was used, "+
			"but %q gives %s. Check both for a slip.",
			odd.here.where(), odd.here.label(), odd.here.ageText(), say.Number(odd.a), odd.there.label(), say.Number(odd.b))
	}
	return nil
}

// difference is two figures for one hazard, or for a sum of them.
type difference struct {
	a, b, slack float64
	here, there *cell
}

// beyond says that the two differ by more than a share of the larger, whatever their rounding.
func (d difference) beyond(share float64) bool {
	return math.Abs(d.a-d.b) > share*max(d.a, d.b)+d.slack
}

// differences compares the cumulative hazards of two measures, and finds the first age at which one is twice the other.
// Infants and the very old are left out, since the hazard is far from constant within their groups.
func differences(a, b *estimate) (total, first difference) {
	for i, theirs := range b.hazards {
		for k := range a.hazards[i] {
			h := &a.hazards[i][k]
			at, found := slices.BinarySearchFunc(theirs, h.age.from, func(h hazard, age float64) int {
				return cmp.Compare(h.age.from, age)
			})
			if !found || h.age.from < 1 || h.end > sparseAge || h.end != theirs[at].end || !h.finite() || !theirs[at].finite() {
				continue
			}
			d := difference{a: h.rate, b: theirs[at].rate, slack: h.slack + theirs[at].slack, here: &h.cell, there: &theirs[at].cell}
			if first.here == nil && d.beyond(0.5) {
				first = d
			}
			n := h.end - h.age.from
			total.a, total.b = total.a+n*d.a, total.b+n*d.b
			total.slack = math.Hypot(total.slack, n*d.slack)
		}
	}
	return total, first
}

// setRates gives each schedule its rates, by the best measure that it has.
func (f *file) setRates(all []*schedule) error {
	for _, s := range all {
		for _, role := range figureRoles {
			if series := s.series[role]; len(series) > 0 && series[0].from.fault == nil {
				if err := fromMidpoints(series); err != nil {
					return err
				}
			}
		}
	}
	f.yearsFromMidpoints(all)
	estimates, err := f.chooseMeasure(all)
	if err != nil {
		return err
	}
	bridged, recorded := 0, map[*column]bool{}
	for i, s := range all {
		at := slices.IndexFunc(estimates, func(e *estimate) bool { return slices.ContainsFunc(e.hazards[i], hazard.finite) })
		e := estimates[max(at, 0)]
		s.cells = s.series[e.measure]
		n, err := s.setRates(e.hazards[i])
		if err != nil {
			return err
		}
		bridged += n
		used := s.cells
		if e.measure == "deaths" {
			used = slices.Concat(used, s.series["exposure"])
		}
		for _, c := range used {
			if !recorded[c.from] {
				recorded[c.from] = true
				f.recordColumn(c, e.measure)
			}
		}
		s.series = nil
	}
	if bridged > 0 {
		f.warn("life-table-gaps", "The life table has no figure in %s between ages that have one. "+
			"The rate of the age before holds there.", say.Several(bridged, "cell", "cells"))
	}
	f.warnOfOddRates(estimates[0])
	return nil
}

// recordColumn says how a column that gave rates was read, and passes on the doubts about it.
func (f *file) recordColumn(c cell, measure string) {
	sec := c.from.section
	for _, setting := range c.from.parsed.Input.Reading {
		if setting.Key == f.key("decimal") {
			f.record("decimal", setting.Label, setting.Value)
		}
	}
	for _, setting := range c.from.keys.Input.Reading {
		if setting.Key == f.key("sex") {
			f.record("sex", setting.Label, setting.Value)
		}
	}
	l := c.from.labels.or(sec.indicators[c.label().Text]).or(sec.said)
	f.record("measure", "Measure", measure)
	f.record("unit", "Unit", cmp.Or(f.how.Unit, sec.unitOf(l)))
	if c.from.yearAt >= 0 {
		role := "year"
		if sec.byCohort() {
			role = "cohort"
		}
		f.record("columns", "Calendar time", role+"="+sec.names[c.from.yearAt])
	}
	for _, column := range append(slices.Clone(c.from.keys.Input.Columns), result.ColumnType{Name: c.name(), Type: "number"}) {
		if !slices.Contains(f.input.Columns, column) {
			f.input.Columns = append(f.input.Columns, column)
		}
	}
	for _, w := range slices.Concat(c.from.keys.Warnings, c.from.parsed.Warnings) {
		if !slices.ContainsFunc(f.warnings, func(old result.Warning) bool { return old.Code == w.Code }) {
			f.warnings = append(f.warnings, w)
		}
	}
}
