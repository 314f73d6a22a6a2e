package relative

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
)

// ages is a sorted list of distinct ages, with an index that finds a place in it in constant time.
type ages struct {
	list []float64
	// below[b] counts the ages in the buckets before b.
	below   []int32
	perYear float64
}

func newAges(times []float64) *ages {
	a := &ages{list: slices.Compact(slices.Sorted(slices.Values(times)))}
	n := len(a.list)
	a.perYear, a.below = float64(2*n)/(a.list[n-1]+1), make([]int32, 2*n+2)
	for _, t := range a.list {
		a.below[int(t*a.perYear)+1]++
	}
	for b := 1; b < len(a.below); b++ {
		a.below[b] += a.below[b-1]
	}
	return a
}

// upTo counts the ages that are at most t.
func (a *ages) upTo(t float64) int {
	if t >= a.list[len(a.list)-1] {
		return len(a.list)
	}
	b := int(t * a.perYear)
	i, found := slices.BinarySearch(a.list[a.below[b]:a.below[b+1]], t)
	if found {
		i++
	}
	return int(a.below[b]) + i
}

// cover calls visit for each span that holds ages: those numbered from to to − 1.
func (a *ages) cover(spans []lifetable.Segment, visit func(from, to int, rate float64)) {
	if len(spans) == 0 {
		return
	}
	from := a.upTo(spans[0].From)
	for _, s := range spans {
		if to := a.upTo(s.To); to > from {
			visit(from, to, s.Rate)
			from = to
		}
	}
}
