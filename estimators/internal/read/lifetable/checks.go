package lifetable

import (
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// checkCells refuses repeated and absent cells. A table may be abridged, or
// list only some years, so a gap is what breaks the table's own pattern.
func (r *reader) checkCells(schedules []*schedule) error {
	listed, years := map[float64]int{}, map[float64]int{}
	strata := map[string][]*schedule{}
	for _, s := range schedules {
		if err := r.checkAges(s); err != nil {
			return err
		}
		for _, row := range s.rows {
			listed[r.age(row).from]++
		}
		years[s.years.from]++
		key := stratumKey(s.sex, s.by)
		strata[key] = append(strata[key], s)
	}
	maps.DeleteFunc(listed, func(_ float64, n int) bool { return 2*n <= len(schedules) })
	usualAges := slices.Sorted(maps.Keys(listed))
	for _, s := range schedules {
		if err := r.checkUsualAges(s, usualAges); err != nil {
			return err
		}
	}
	allYears := slices.Sorted(maps.Keys(years))
	for _, key := range slices.Sorted(maps.Keys(strata)) {
		if err := r.checkYears(strata[key], allYears, func(year float64) bool { return 2*years[year] >= len(strata) }); err != nil {
			return err
		}
	}
	for i := 2; i+1 < len(allYears); i++ {
		if y := allYears[i-2 : i+2]; y[1]-y[0] == 1 && y[2]-y[1] > 1 && y[3]-y[2] == 1 {
			r.rows.Warn("life-table-gaps", "The life table goes year by year, but from %s straight to %s. The earlier rates hold between them.", words.Exact(y[1]), words.Exact(y[2]))
			break
		}
	}
	return nil
}

func (r *reader) checkAges(s *schedule) error {
	column := r.column("age")
	step := func(i int) float64 {
		if i < 1 || i >= len(s.rows) {
			return 0
		}
		return r.age(s.rows[i]).from - r.age(s.rows[i-1]).from
	}
	for i := 1; i < len(s.rows); i++ {
		row, earlier := int(s.rows[i]), int(s.rows[i-1])
		before, age := r.age(s.rows[i-1]), r.age(s.rows[i])
		switch {
		case age.from == before.from:
			return column.Refuse(row, "repeated-cell", "the age %s%v is also on line %d. %s", column.Text(row), s, r.rows.Line(earlier), r.repeatAdvice())
		case age.from < before.to:
			return column.Refuse(row, "repeated-cell", "the age %s%v lies within %s on line %d. Keep one set of age groups.", column.Text(row), s, column.Text(earlier), r.rows.Line(earlier))
		case age.from > before.end(step(i)), age.from > before.end(1) && step(i-1) == 1 && step(i+1) == 1:
			return r.refuseGap(s, i, before.end(1))
		}
	}
	return nil
}

func (r *reader) repeatAdvice() string {
	var others []string
	for _, name := range r.header {
		if name != "" && !slices.ContainsFunc(r.rows.Input.Columns, func(c result.ColumnType) bool { return table.Loose(c.Name) == table.Loose(name) }) {
			others = append(others, name)
		}
	}
	if others == nil {
		return "Keep one row for each age."
	}
	return `If a further column (` + words.Quoted(others, 8) + `) tells the rows apart, name it in "table_by", or if it is the sex or the year, in "` + r.source.Key("columns") + `". Otherwise keep one row.`
}

// checkUsualAges refuses a schedule that skips an age that most others list, unless it is abridged throughout.
func (r *reader) checkUsualAges(s *schedule, usual []float64) error {
	if 2*len(s.rows) < len(usual) {
		return nil
	}
	for i := 1; i < len(s.rows); i++ {
		before, age := r.age(s.rows[i-1]), r.age(s.rows[i]).from
		at, found := slices.BinarySearch(usual, before.from)
		if found && !before.bounded() && at+1 < len(usual) && usual[at+1] < age {
			return r.refuseGap(s, i, usual[at+1])
		}
	}
	return nil
}

func (r *reader) refuseGap(s *schedule, i int, age float64) error {
	column, row := r.column("age"), int(s.rows[i])
	return column.Refuse(row, "life-table-gap", "there is no row for the age %s%v: the ages go from %s to %s. Add it.", words.Exact(age), s, column.Text(int(s.rows[i-1])), column.Text(row))
}

// checkYears refuses a stratum that skips a year that is usual in the others.
func (r *reader) checkYears(stratum []*schedule, all []float64, usual func(float64) bool) error {
	for i := 1; i < len(stratum); i++ {
		before, s := stratum[i-1], stratum[i]
		at, _ := slices.BinarySearch(all, before.years.from)
		if next := all[at+1]; next < s.years.from && usual(next) && next >= before.years.end(0) {
			absent := *s
			absent.years.from = next
			return r.column("year").Refuse(int(s.rows[0]), "life-table-gap", "there are no rows%v, though the table has that year for others. Add them.", &absent)
		}
	}
	return nil
}

// checkUnit warns of rates that no human population has.
func (r *reader) checkUnit(t *Table) {
	highest, oldest, cells, above := 0.0, 0.0, 0, 0
	for _, surface := range t.strata {
		for _, p := range surface {
			for i, rate := range p.Rates {
				if highest, oldest = math.Max(highest, rate), math.Max(oldest, p.Ages[i]); p.Ages[i] < 90 {
					if cells++; rate > 1 {
						above++
					}
				}
			}
		}
	}
	switch key := r.source.Key("unit"); {
	case 10*above > cells:
		r.rows.Warn("life-table-unit", "Many of the life table's rates are above 1 a year, and up to %s. If they are per 1,000 or per 100,000, set %q: as it is, the expected deaths are far too many.", words.Number(highest), key)
	case oldest >= 70 && highest < 0.01:
		r.rows.Warn("life-table-unit", "The life table's highest rate is %s a year, which is very low for deaths from all causes. If the rates are per day, as in R's rate tables, set %q to \"per-day\".", words.Number(highest), key)
	}
}
