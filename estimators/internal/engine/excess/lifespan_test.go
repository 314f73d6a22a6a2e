package excess

import (
	"math"
	"slices"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
)

func TestScoreMatchesDifferences(t *testing.T) {
	c := &frame.Frame{
		Selection: &frame.Selection{Rows: []int32{0, 1, 2, 3, 4}},
		FollowUp: frame.FollowUp{
			Entry: []float64{0, 50, 0, 60, 0}, Exit: []float64{70, 85, 55, 64, 0}, Event: []bool{true, true, false, false, false},
		},
		Design: &terms.Design{
			Terms: &terms.Terms{Names: []string{"x"}}, X: []float64{1, -1, 0.5, 2, 1}, Mean: []float64{0.7}, Spread: []float64{1},
		},
	}
	for name, x := range map[string][]float64{
		"lognormal": {4.2, 0.1, -1.5}, "weibull": {4.3, -0.05, -2}, "far in the normal tail": {1, 0.1, -3},
	} {
		p, err := Problem(c, c.Groups(nil), Named(name))
		if err != nil {
			t.Fatal(err)
		}
		score := make([]float64, len(x))
		if _, err := p.Value(t.Context(), x, score); err != nil {
			t.Fatal(err)
		}
		for j := range x {
			at := func(h float64) float64 {
				moved := slices.Clone(x)
				moved[j] += h
				value, _ := p.Value(t.Context(), moved, make([]float64, len(x)))
				return value
			}
			if want := (at(1e-6) - at(-1e-6)) / 2e-6; !(math.Abs(score[j]-want) < 1e-6*(1+math.Abs(want))) {
				t.Errorf("%s: score %d is %v, want %v", name, j, score[j], want)
			}
		}
	}
}
