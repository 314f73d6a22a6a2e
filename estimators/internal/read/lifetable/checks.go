package lifetable

import (
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// checkSeries refuses unreadable and repeated cells, and absent ages.
// A table may be abridged, so a gap is what breaks the table's own pattern.
func (s *schedule) checkSeries(series []cell) error {
	for _, c := range series {
		if c.from.fault != nil {
			return c.from.fault
		}
	}
	step := func(i int) float64 {
		if i < 1 || i >= len(series) {
			return 0
		}
		return series[i].age.from - series[i-1].age.from
	}
	for i := 1; i < len(series); i++ {
		before, c := series[i-1], series[i]
		switch {
		case c.age.from == before.age.from:
			return s.refuseRepeat(before, c)
		case c.age.from < before.age.to:
			return c.refuseAge("repeated-cell", "the age %s%v lies within %s on %s. Keep one set of age groups.",
				c.ageText(), s.name(), before.ageText(), before.where())
		case c.age.from > before.age.end(step(i)), c.age.from > before.age.end(1) && step(i-1) == 1 && step(i+1) == 1:
			return s.refuseGap(before, c, before.age.end(1))
		}
	}
	return nil
}

// refuseRepeat refuses two figures for one age, and says what might tell them apart.
func (s *schedule) refuseRepeat(earlier, c cell) error {
	f, sec, other := s.file, c.from.section, earlier.from.section
	var advice say.Message
	switch {
	case sec.sheet != other.sheet:
		advice = say.Text("The sheets' names and titles do not tell them apart by sex or year. Choose one in %q.", f.setting("sheet"))
	case sec != other:
		advice = say.Text(`Put each block's sex or year on a line above it, such as "Females", or choose one block with %q and %q.`,
			f.setting("header_line"), f.setting("last_line"))
	case c.from != earlier.from:
		return c.refuse("repeated-cell", `%q also has the age %s%v. Put each column's sex or year in the row above it, `+
			`such as "Males" and "Females", or give them different names and choose one in %q.`,
			say.Name(earlier.name()), c.ageText(), s.name(), f.setting("columns"))
	default:
		advice = sec.repeatAdvice(sec.rows[earlier.row], sec.rows[c.row])
	}
	return c.refuseAge("repeated-cell", "the age %s%v is also on %s. %s", c.ageText(), s.name(), earlier.where(), advice)
}

func (sec *section) repeatAdvice(a, b row) say.Message {
	var differing []string
	for at, name := range sec.header {
		if name != "" && sec.isSpare(at) && a.cell(at) != b.cell(at) && labelOf(name).measure == "" {
			differing = append(differing, name)
		}
	}
	if differing == nil {
		return say.Text("Keep one row for each age.")
	}
	return say.Text(`If a further column (%s) tells the rows apart, name it in "table_by", or if it is the sex or the year, `+
		"in %q. Otherwise keep one row.", say.Quoted(say.Name, differing, 8), sec.file.setting("columns"))
}

func (s *schedule) refuseGap(before, c cell, age float64) error {
	return c.refuseAge("life-table-gap", "there is no row for the age %s%v: the ages go from %s to %s. Add it.",
		say.Value(age, 0), s.name(), before.ageText(), c.ageText())
}

// checkUsualAges refuses a schedule that skips an age that most others list, unless it is abridged throughout.
func checkUsualAges(all []*schedule) error {
	listed := map[float64]int{}
	for _, s := range all {
		for _, c := range s.cells {
			listed[c.age.from]++
		}
	}
	maps.DeleteFunc(listed, func(_ float64, n int) bool { return 2*n <= len(all) })
	usual := slices.Sorted(maps.Keys(listed))
	for _, s := range all {
		for i := 1; i < len(s.cells) && 2*len(s.cells) >= len(usual); i++ {
			before, c := s.cells[i-1], s.cells[i]
			at, found := slices.BinarySearch(usual, before.age.from)
			if found && !before.age.bounded() && at+1 < len(usual) && usual[at+1] < c.age.from {
				return s.refuseGap(before, c, usual[at+1])
			}
		}
	}
	return nil
}

// checkYears refuses a stratum that skips a year that is usual in the others, and warns if all skip one.
func checkYears(strata [][]*schedule) error {
	listed := map[float64]int{}
	for _, s := range slices.Concat(strata...) {
		listed[s.years.from]++
	}
	years := slices.Sorted(maps.Keys(listed))
	for _, stratum := range strata {
		for i := 1; i < len(stratum); i++ {
			before, s := stratum[i-1], stratum[i]
			at, _ := slices.BinarySearch(years, before.years.from)
			next := years[at+1]
			if next < s.years.from && 2*listed[next] >= len(strata) && next >= before.years.end(0) {
				absent := schedule{sex: s.sex, by: s.by, years: span{from: next}}
				return s.first.from.section.place(refuse.Line("life-table-gap", s.file.source.Role, s.first.line(),
					"there are no rows%v, though the table has that year for others. Add them.", absent.name()))
			}
		}
	}
	for i := 2; i+1 < len(years); i++ {
		if y := years[i-2 : i+2]; y[1]-y[0] == 1 && y[2]-y[1] > 1 && y[3]-y[2] == 1 {
			strata[0][0].file.warn("life-table-gaps", "The life table goes year by year, but from %s straight to %s. "+
				"The earlier rates hold between them.", say.Value(y[1], 0), say.Value(y[2], 0))
			break
		}
	}
	return nil
}
