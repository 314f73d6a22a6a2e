// Package lifetable gives a reference population's death rates by age, sex,
// calendar period or birth cohort, and further columns.
package lifetable

import (
	"math"
	"sort"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Table is a life table.
type Table struct {
	// BySex says that the rates differ by sex.
	BySex bool
	// HasTotal says that a table by sex also has rates for both together, under table.UnknownSex.
	HasTotal bool
	// OneSex is the sex of a table that has no other, and otherwise table.UnknownSex.
	OneSex table.Sex
	// ByCohort says that a Period is one of birth, not of follow-up.
	ByCohort bool
	// Inputs has one entry for each file, and Input is the first.
	Input    result.Input
	Inputs   []result.Input
	Warnings []result.Warning

	strata map[string]Surface
	// codes has each further column's values with the codes that the file stores for them, both folded.
	codes []map[string]string
}

// Surface holds one stratum's rates, in order of period. A table with no
// years has one period, from −∞ to ∞.
type Surface []Period

// Period holds the rates from the year From until the next period's.
type Period struct {
	// To is where the listed years end. It matters for the last period alone.
	From, To float64
	// Rates[i] is a hazard per year, and holds from Ages[i] until the next.
	Ages, Rates []float64
	// LastAge is where the listed ages end: ∞ for an open group such as 110+.
	LastAge float64
}

func stratumKey(sex table.Sex, by []string) string {
	key := []string{sex.String()}
	for _, value := range by {
		key = append(key, table.Fold(value))
	}
	return strings.Join(key, "\x00")
}

// Surface gives the rates for a sex and the values of the further columns, or nil.
func (t *Table) Surface(sex table.Sex, by []string) Surface {
	if !t.BySex {
		sex = table.UnknownSex
	}
	return t.strata[stratumKey(sex, by)]
}

// Periods counts the periods of the stratum that has most.
func (t *Table) Periods() int {
	n := 0
	for _, s := range t.strata {
		n = max(n, len(s))
	}
	return n
}

// Years gives the years that the surface lists.
func (s Surface) Years() (from, to float64) { return s[0].From, s[len(s)-1].To }

// Path is a person's way through a surface.
type Path struct {
	Surface Surface
	// Year is the year of birth, or with Still, the year whose rates hold for life.
	Year  float64
	Still bool
}

// Segment is a span of age in which one rate holds.
type Segment struct {
	From, To, Rate float64
	// Outside says that the table does not list this age or year, so that the nearest rate stands in.
	Outside bool
}

// Segments appends the spans from one age to another.
func (p Path) Segments(into []Segment, from, to float64) []Segment {
	s := p.Surface
	first, last := s.Years()
	// reached says whether the person is in that year or a later one at an age.
	reached := func(year, age float64) bool {
		if p.Still {
			return year <= p.Year
		}
		return year-p.Year <= age
	}
	k := max(0, sort.Search(len(s), func(k int) bool { return !reached(s[k].From, from) })-1)
	i := 0
	for age := from; age < to; {
		for k+1 < len(s) && reached(s[k+1].From, age) {
			k++
		}
		period := &s[k]
		for i = min(i, len(period.Ages)-1); i > 0 && period.Ages[i] > age; {
			i--
		}
		for i+1 < len(period.Ages) && period.Ages[i+1] <= age {
			i++
		}
		end := to
		for _, edge := range [...]float64{period.Ages[0], period.nextAge(i), p.ageIn(first), p.ageIn(s.nextYear(k))} {
			if edge > age && edge < end {
				end = edge
			}
		}
		outside := age < period.Ages[0] || age >= period.LastAge || !reached(first, age) || reached(last, age)
		into = append(into, Segment{From: age, To: end, Rate: period.Rates[i], Outside: outside})
		age = end
	}
	return into
}

func (p Path) ageIn(year float64) float64 {
	if p.Still {
		return math.Inf(1)
	}
	return year - p.Year
}

func (p *Period) nextAge(i int) float64 {
	if i+1 < len(p.Ages) {
		return p.Ages[i+1]
	}
	return p.LastAge
}

func (s Surface) nextYear(k int) float64 {
	if k+1 < len(s) {
		return s[k+1].From
	}
	return s[k].To
}
