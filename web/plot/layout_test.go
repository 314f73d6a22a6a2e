package plot

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestANuclearFamilyIsSymmetric(t *testing.T) {
	l := newLayout([]Person{
		{ID: "a", Father: "f", Mother: "m"}, {ID: "b", Father: "f", Mother: "m"}, {ID: "c", Father: "f", Mother: "m"}, {ID: "f"},
	})
	want := map[string][2]float64{"f": {0, 0.5}, "m": {0, 1.5}, "a": {1, 0}, "b": {1, 1}, "c": {1, 2}}
	if len(l.members) != len(want) {
		t.Fatalf("%d people, want the mother added to the four", len(l.members))
	}
	for _, m := range l.members {
		if w := want[m.ID]; float64(m.generation) != w[0] || math.Abs(m.x-w[1]) > 1e-9 {
			t.Errorf("%s is in row %d at %v, want %v", m.ID, m.generation, m.x, w)
		}
	}
}

func TestSomeoneWhoMarriesInStandsBesideTheirPartner(t *testing.T) {
	l := newLayout([]Person{
		{ID: "son", Father: "f", Mother: "m"}, {ID: "x", Father: "son", Mother: "first"}, {ID: "y", Father: "son", Mother: "second"},
	})
	var row []string
	for _, m := range l.rows[1] {
		row = append(row, m.ID)
	}
	if got := strings.Join(row, " "); got != "first son second" {
		t.Error(got)
	}
}

// The links are arbitrary, so they include loops of descent and couples across generations.
func TestAnyLinksGiveAChartWithNoOverlap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 25).Draw(t, "people")
		parent := rapid.Map(rapid.IntRange(-n, n), func(i int) string { return map[bool]string{true: strconv.Itoa(i)}[i >= 0] })
		var people []Person
		for i := range n {
			people = append(people, Person{ID: strconv.Itoa(i), Father: parent.Draw(t, "father"), Mother: parent.Draw(t, "mother")})
		}
		l, placed := newLayout(people), 0
		for _, row := range l.rows {
			placed += len(row)
			for i, m := range row {
				if i > 0 && !(m.x-row[i-1].x > 0.999) {
					t.Fatalf("%s overlaps %s", m.ID, row[i-1].ID)
				}
				for _, p := range m.parents {
					if p.generation >= m.generation {
						t.Fatalf("%s is not below %s", m.ID, p.ID)
					}
				}
			}
		}
		if svg := markup(Pedigree{People: people}.File("")); placed != len(l.members) || strings.Contains(svg, "NaN") {
			t.Fatalf("%d of %d placed in %s", placed, len(l.members), svg)
		}
	})
}
