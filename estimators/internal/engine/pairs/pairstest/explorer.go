package pairstest

import (
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
)

// Explorer checks that a model's curves exist, and that those of
// probabilities are in range, with the sliders at every combination of their ends.
func Explorer(t *testing.T, model string) {
	t.Helper()
	drawn := 0
	for _, d := range estimators.Models() {
		for ends := 0; d.Name == model && ends < 1<<len(d.Sliders); ends++ {
			values := map[string]float64{}
			for i, s := range d.Sliders {
				values[s.Name] = [...]float64{s.Min, s.Max}[ends>>i&1]
			}
			curves, err := estimators.Explore(model, values)
			if err != nil {
				t.Fatal(err)
			}
			for _, c := range curves {
				for _, s := range c.Series {
					for _, y := range s.Y {
						drawn++
						if !y.Valid || y.Value < -1e-9 || (!c.LogY && y.Value > 1+1e-9) {
							t.Fatalf("%q has the value %+v at %v", s.Name, y, values)
						}
					}
				}
			}
		}
	}
	if drawn == 0 {
		t.Error("the explorer drew nothing")
	}
}
