package relationship

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
)

// siblings gives n people in pairs of siblings, with the given estimates between strangers.
func siblings(n int, strangers func(i, j int32) float64) (*Pairs, []int32) {
	p := &Pairs{Person: &table.Column{}, listed: slices.Repeat([]bool{true}, n)}
	for i := range int32(n) {
		p.Person.Codes, p.Person.Levels = append(p.Person.Codes, i), append(p.Person.Levels, fmt.Sprint(i))
		for j := range i {
			kinship := 0.25
			if i/2 != j/2 {
				kinship = strangers(i, j)
			}
			p.pairs = append(p.pairs, pair{i, j, kinship})
		}
	}
	return p, p.Person.Codes
}

// Two siblings have |2K| = 1 − 0.5². With c = 2K between two such pairs, the eigenvalues are 0.5, 0.5 and 1.5 ± 2c.
func TestNegativeEstimates(t *testing.T) {
	for name, c := range map[string]struct {
		people    int
		strangers func(i, j int32) float64
		det       float64
		warning   string
	}{
		"valid as they stand": {4, func(_, _ int32) float64 { return -0.05 }, 0.25 * 1.3 * 1.7, ""},
		"unrelated":           {40, func(_, _ int32) float64 { return -0.05 }, math.Pow(0.75, 20), "760 pairs have a negative"},
		"noise":               {120, func(i, j int32) float64 { return []float64{-0.05, 0.02}[(i+j)%2] }, math.Pow(0.75, 60), "up to 0.0221"},
	} {
		p, rows := siblings(c.people, c.strangers)
		k, err := p.Among(t.Context(), rows)
		if err != nil {
			t.Fatal(name, err)
		}
		if math.Abs(k.LogDet()-math.Log(c.det)) > 1e-9 {
			t.Errorf("%s: |2K| is %g, want %g", name, math.Exp(k.LogDet()), c.det)
		}
		if !strings.Contains(fmt.Sprint(k.Warnings), c.warning) || (c.warning == "") != (k.Warnings == nil) {
			t.Errorf("%s: warned %v", name, k.Warnings)
		}
	}
}

func TestAdviceOnAnInvalidMatrix(t *testing.T) {
	for least, advice := range map[float64]string{-0.01: "poorly genotyped", 0.01: "leave out the pairs under", 0.05: "lower it"} {
		p, rows := siblings(40, func(_, j int32) float64 { return []float64{0.3, least}[min(j, 1)] })
		if _, err := p.Among(t.Context(), rows); err == nil || !strings.Contains(err.Error(), advice) {
			t.Errorf("with %g: got %v, want %q", least, err, advice)
		}
	}
}
