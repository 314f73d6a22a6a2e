package describe

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// Whole weights are repeats, so the quantile can be read from a sorted list.
func TestQuantilesAreThoseOfTheSortedList(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 3))
	for range 2000 {
		var values []weighted
		var list []float64
		for range 1 + random.IntN(12) {
			x, repeats := float64(random.IntN(9)-4), 1+random.IntN(3)
			values = append(values, weighted{x, 0.1 * float64(repeats)})
			list = append(list, slices.Repeat([]float64{x}, repeats)...)
		}
		slices.Sort(list)
		s := summarise(values)
		for k, got := range []float64{s.lower, s.median, s.upper} {
			place := (k + 1) * len(list)
			if want := (list[(place-1)/4] + list[place/4]) / 2; got != want {
				t.Fatalf("quartile %d of %v is %v, want %v", k+1, list, got, want)
			}
		}
	}
}
