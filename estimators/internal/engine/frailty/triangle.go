package frailty

import "github.com/kinfrail/kinfrail/estimators/internal/numeric/widefloat"

// triangle holds the numbers C(k, j) in
//
//	E[Z^k·exp(−sZ) | ρ] = exp(−ρΨ)·Σⱼ C(k, j)·(ρΨ′)^j·decay^(k−j),
//
// with their derivatives by α. C(k+1, j) = C(k, j−1) + (k − jα)·C(k, j), so none is negative.
type triangle struct {
	alpha float64
	rows  [][]entry
	last  []entry
}

type entry struct{ value, byIndex widefloat.Number }

// Every short row is kept. Of the long ones, which would fill the memory, one in so many is.
const (
	shortRows = 512
	keepEvery = 64
)

func (t *triangle) row(k int) []entry {
	if len(t.rows) == 0 {
		t.rows = [][]entry{{{value: widefloat.Of(1)}}}
	}
	from := min(k, len(t.rows)-1)
	for t.rows[from] == nil {
		from--
	}
	row := t.rows[from]
	if len(t.last) > len(row) && len(t.last) <= k+1 {
		row = t.last
	}
	for n := len(row); n <= k; n++ {
		next := make([]entry, n+1)
		for j := 1; j < n; j++ {
			factor := float64(n-1) - float64(j)*t.alpha
			next[j].value = row[j-1].value.Plus(row[j].value.Scaled(factor))
			next[j].byIndex = row[j-1].byIndex.Plus(row[j].byIndex.Scaled(factor)).Plus(row[j].value.Scaled(-float64(j)))
		}
		next[n], row = row[n-1], next
		if n == len(t.rows) {
			t.rows = append(t.rows, nil)
			if n < shortRows || n%keepEvery == 0 {
				t.rows[n] = row
			}
		}
	}
	t.last = row
	return row
}
