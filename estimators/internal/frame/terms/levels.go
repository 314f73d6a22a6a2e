package terms

import (
	"cmp"
	"math"
	"sort"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/words"
)

// rangeOf counts the cuts that are at most x.
func rangeOf(cuts []float64, x float64) int {
	return sort.Search(len(cuts), func(i int) bool { return cuts[i] > x })
}

// RangeNames names the ranges that cuts make: "<20", "20-40" and "40+".
func RangeNames(cuts []float64) []string {
	names := []string{"<" + words.Exact(cuts[0])}
	for i, cut := range cuts[1:] {
		dash := "-"
		if cuts[i] < 0 {
			dash = " to "
		}
		names = append(names, words.Exact(cuts[i])+dash+words.Exact(cut))
	}
	return append(names, words.Exact(cuts[len(cuts)-1])+"+")
}

// CompareLevels sorts numbers by size, and then text without regard to letter case.
func CompareLevels(a, b string) int {
	size := func(s string) float64 {
		if x, err := strconv.ParseFloat(s, 64); err == nil {
			return x
		}
		return math.Inf(1)
	}
	return cmp.Or(cmp.Compare(size(a), size(b)), cmp.Compare(table.Fold(a), table.Fold(b)), cmp.Compare(a, b))
}
