package lifetable

import (
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// givenValue gives the column of figures that the spec names, if there is one, and it may hold several measures.
func (l *layout) givenValue(how spec.Reading) []int {
	for _, role := range append([]string{"value"}, measures...) {
		found := table.Find(l.header, string(how.Columns[role]))
		if found != nil && (role == "value" || slices.Contains(usualNames["value"], plain(l.header[found[0]]))) {
			return found
		}
	}
	return nil
}

// findUnnamed takes the columns whose names give no measure, and looks for a column that gives it row by row.
func (sec *section) findUnnamed(unnamed []figure, groups []labels, keys, sexes, years []int) {
	how := sec.file.how
	totalsOnly := !slices.ContainsFunc(unnamed, func(c figure) bool {
		return c.sex != table.UnknownSex || c.hasYears || c.ageAt < 0
	})
	values := sec.givenValue(how)
	if values == nil && totalsOnly {
		values = find(sec.header, "value", how)
	}
	if values != nil {
		unnamed, sec.valueAlone = nil, true
	}
	for _, i := range values {
		unnamed = append(unnamed, figure{labels: groups[i], at: i,
			ageAt: sec.inBlock(sec.head.ages, i), sexAt: sec.inBlock(sexes, i), yearAt: sec.inBlock(years, i)})
	}
	for _, c := range unnamed {
		keys = append(keys, c.at)
	}
	sec.findIndicator(keys)
	if sec.indicator >= 0 || (!sec.givesRates() && unnamed != nil) {
		sec.figures = unnamed
	}
}

// findIndicator takes the column with most values that are names of measures.
func (sec *section) findIndicator(taken []int) {
	const mostValues = 100
	how := sec.file.how
	given := find(sec.header, "indicator", how)
	for i := range sec.header {
		if slices.Contains(taken, i) || (given != nil && i != given[0]) {
			continue
		}
		seen := map[string]bool{}
		for _, r := range sec.rows {
			if seen[r.cell(i)] = true; len(seen) > mostValues {
				break
			}
		}
		meanings := indicators(slices.Sorted(maps.Keys(seen)), how)
		if len(meanings) > len(sec.indicators) || given != nil {
			sec.indicator, sec.indicators = i, meanings
		}
	}
}

// indicators gives the measure of each value that names one. Of two for one measure, the less sure is not used.
func indicators(values []string, how spec.Reading) map[string]labels {
	meanings, best := map[string]labels{}, map[string]int{}
	for _, value := range values {
		l := labelOf(value)
		for _, role := range figureRoles {
			if given := table.Find(values, string(how.Columns[role])); given != nil && values[given[0]] == value {
				l = labels{measure: role, rank: -1}
			}
		}
		if l.measure == "" {
			continue
		}
		meanings[value] = l
		if rank, ok := best[l.measure]; !ok || l.rank < rank {
			best[l.measure] = l.rank
		}
	}
	for value, l := range meanings {
		if l.rank > best[l.measure] {
			meanings[value] = labels{measure: otherMeasure}
		}
	}
	return meanings
}
