package present

import (
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

func TestTheEndsOfANarrowIntervalLookDifferent(t *testing.T) {
	for want, ends := range map[string][2]float64{
		"1.14 1.36": {1.138, 1.359}, "1.0008 1.0014": {1.00082, 1.00137}, "0.102 0.489": {0.1019, 0.4887},
	} {
		e := result.Estimate{Estimate: result.Of((ends[0] + ends[1]) / 2), Lower: result.Of(ends[0]), Upper: result.Of(ends[1])}
		if got := words.Digits(ends[0], words.Precision(e, 3)) + " " + words.Digits(ends[1], words.Precision(e, 3)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestCell(t *testing.T) {
	for cell, want := range map[any]string{
		nil: "none", result.Figure{}: "none", true: "yes", 1960.0: "1960", -332.1878: "-332.19", 0.012346: "0.01235", "007": "007",
	} {
		if got := Cell(cell, "none"); got != want {
			t.Errorf("%v is written %q, want %q", cell, got, want)
		}
	}
}
