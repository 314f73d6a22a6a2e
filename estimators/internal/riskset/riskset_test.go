package riskset

import (
	"reflect"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
)

// Worked by hand. Stratum 1 has no event, 0.1 + 0.2 is tied with 0.3, and a row is not at risk at its entry.
func TestRowsArePlacedInTheirOwnStratum(t *testing.T) {
	tenth := 0.1
	f := frame.FollowUp{
		Entry: []float64{0, 0, 0.3, 0, 0, 0, 2},
		Exit:  []float64{2, 0.3, 5, 9, tenth + 0.2, 0, 3},
		Event: []bool{true, true, true, false, true, true, false},
	}
	for _, c := range []struct {
		stratum []int32
		strata  int
		want    Sets
	}{
		{nil, 0, Sets{[]float64{0, 0.3, 2, 5}, []int32{0, 4}, []int32{0, 0, 2, 0, 0, 0, 3}, []int32{3, 2, 4, 4, 2, 1, 3}}},
		{[]int32{2, 0, 0, 1, 0, 2, 2}, 3,
			Sets{[]float64{0.3, 5, 0, 2}, []int32{0, 2, 2, 4}, []int32{2, 0, 1, 2, 0, 2, 4}, []int32{4, 1, 2, 2, 1, 3, 4}}},
	} {
		if got := New(f, c.stratum, c.strata); !reflect.DeepEqual(got, c.want) {
			t.Errorf("strata %v: got %v, want %v", c.stratum, got, c.want)
		}
	}
}
