package report

import (
	"math"
	"slices"
	"testing"
)

// A steady fall, with one tall step in it, and a last small one long after.
func TestThinLeavesOnlySmallErrors(t *testing.T) {
	x, y := Grid(0, 100, 5000), Grid(1, 0.5, 5000)
	for k := 1234; k < len(y); k++ {
		y[k] -= 0.3
	}
	x, y = append(x, 900, 1000), append(y, 0.1999, 0.1999)
	kept := Thin(x, y, OfChance, MostSteps)
	if len(kept) > MostSteps || !slices.Equal(kept[len(kept)-2:], []int32{5000, 5001}) {
		t.Fatalf("kept %v", kept)
	}
	shown := y[0]
	for k := range y {
		if slices.Contains(kept, int32(k)) {
			shown = y[k]
		}
		if math.Abs(shown-y[k]) > 0.003 {
			t.Fatalf("at %v the curve shows %v for %v", x[k], shown, y[k])
		}
	}
}

func TestCornersKeepAJumpUpright(t *testing.T) {
	x, y := []float64{0, 1, 2, 3, 3, 4, 5, 6}, []float64{0, 1, 2, 3, 9, 10, 11, 12}
	if kept := Corners(x, y, 4); !slices.Equal(kept, []int32{0, 3, 4, 7}) {
		t.Errorf("kept %v", kept)
	}
}
