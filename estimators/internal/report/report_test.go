package report

import (
	"math"
	"slices"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
)

func TestARowHoldsOnlyWhatJSONCan(t *testing.T) {
	got := Row("text", 3, 0.5, math.Inf(1), result.Of(2), result.Figure{}, true)
	if want := []any{"text", 3.0, 0.5, nil, 2.0, nil, true}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestALineOverAGrid(t *testing.T) {
	s := Line("", Grid(-2, 4, 4), func(x float64) float64 { return 1 / x })
	if !slices.Equal(s.X, []float64{-2, 0, 2, 4}) || !slices.Equal(s.Y, Figures([]float64{-0.5, math.NaN(), 0.5, 0.25})) {
		t.Errorf("got %+v", s)
	}
}
