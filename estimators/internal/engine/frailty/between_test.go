package frailty

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
)

// The expected values are the alternating sums in 400 digits, from testdata/scripts/between-visits.py.
func TestEventsBetweenVisitsDoNotCancel(t *testing.T) {
	file, err := os.ReadFile("testdata/between.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(file)), "\n")[1:] {
		cells := strings.Fields(line)
		var numbers []float64
		for _, cell := range cells[1:] {
			number, _ := strconv.ParseFloat(cell, 64)
			numbers = append(numbers, number)
		}
		family, _ := Named(cells[0])
		theta := numbers[:2]
		if family == Stable {
			theta = theta[1:]
		}
		got := NewShared(family.Law(theta)).Between(int(numbers[2]), numbers[3], numbers[5:])
		if !(math.Abs(got.Log-numbers[4]) < 1e-10) {
			t.Errorf("%s: off by %.2g", line, got.Log-numbers[4])
		}
	}
}

func BenchmarkBetweenVisits(b *testing.B) {
	shared := NewShared(InverseGaussian.Law([]float64{1}))
	for _, deltas := range [][]float64{{0.2, 0.3}, {0.01, 0.02, 0.05, 0.2}, {0.05, 0.1, 0.1, 0.15, 0.2, 0.2, 0.3, 0.4, 0.5, 0.6}} {
		b.Run(strconv.Itoa(len(deltas)), func(b *testing.B) {
			for b.Loop() {
				shared.Between(0, 3, deltas)
			}
		})
	}
}
