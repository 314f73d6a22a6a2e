package terms

import (
	"slices"
	"testing"
)

func TestTheExcerptDoesNotDependOnTheOrderOfTheRows(t *testing.T) {
	d := &Design{Terms: &Terms{}}
	d.Names = []string{"x"}
	for i := range 4321 {
		d.X = append(d.X, float64(i))
	}
	forwards := d.Excerpt()[0]
	slices.Reverse(d.X)
	backwards := d.Excerpt()[0]
	slices.Reverse(backwards)
	if len(forwards) < 450 || len(forwards) > 550 || !slices.Equal(forwards, backwards) {
		t.Errorf("%d rows forwards and %d backwards, which should be the same 500 or so", len(forwards), len(backwards))
	}
}
