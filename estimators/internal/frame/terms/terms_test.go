package terms

import (
	"math"
	"slices"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Five people on six rows, of which the second and third are one person's. All expected values are counted by hand.
var sixRows = Sample{
	Rows:      []int32{0, 1, 2, 3, 4, 5},
	Event:     []bool{true, false, true, false, true, true},
	Continues: []bool{false, false, true, false, false, false},
}

func build(t *testing.T, sample Sample, list ...spec.Covariate) *Design {
	t.Helper()
	columns := map[string]*table.Column{
		"site":   {Codes: []int32{1, 1, 0, 2, 2, 0}, Levels: []string{"b", "a", "c"}},
		"smoker": {Values: []float64{0, 1, 1, 0, 1, 0}},
		"dose":   {Values: []float64{1, 2, 30, math.NaN(), 4, 9}},
	}
	var covariates []*Covariate
	for _, c := range list {
		if column := columns[c.Column]; column != nil {
			column.Name, column.Field = c.Column, "covariates"
			covariates = append(covariates, &Covariate{Covariate: c, Data: column})
		}
	}
	d, err := Build(spec.Spec{Covariates: list}, covariates, sample)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

var site, smoker, dose = spec.Covariate{Column: "site"}, spec.Covariate{Column: "smoker"}, spec.Covariate{Column: "dose"}

func TestTheDesignHasAColumnForEachLevelButTheReference(t *testing.T) {
	d := build(t, sixRows, site, smoker, spec.Covariate{Interaction: []string{"site", "smoker"}})
	if want := []string{"site=b", "site=c", "smoker", "site=b:smoker", "site=c:smoker"}; !slices.Equal(d.Names, want) {
		t.Fatalf("the names are %q", d.Names)
	}
	if !slices.Equal(d.Row(2), []float64{1, 0, 1, 1, 0}) || !slices.Equal(d.Row(3), []float64{0, 1, 0, 0, 0}) {
		t.Errorf("the rows are %v and %v", d.Row(2), d.Row(3))
	}
	if x, err := d.Encode(Values{"Site": "C", "smoker": "1"}, ""); err != nil || !slices.Equal(x, d.Row(4)) {
		t.Errorf("a prediction's row is %v, and the fit's %v (%v)", x, d.Row(4), err)
	}
}

// The first rows have 1, 2, 4 and 9. With the weights 3, 1, 1 and 1 their mean is 3, and without 4.
func TestTheMeanCountsEachPersonOnceWithTheirWeight(t *testing.T) {
	weighted := sixRows
	weighted.Weight = []float64{3, 1, 1, 7, 1, 1}
	if plain, own := build(t, sixRows, dose).Row(3)[0], build(t, weighted, dose).Row(3)[0]; plain != 4 || own != 3 {
		t.Errorf("the missing dose is %v, and with weights %v", plain, own)
	}
}

func TestEachCoefficientKnowsThePeopleBehindIt(t *testing.T) {
	group := func(name string, people, events int) result.Group {
		return result.Group{Name: name, People: people, Events: events}
	}
	crossed := build(t, sixRows, site, smoker, spec.Covariate{Interaction: []string{"site", "smoker"}})
	for _, c := range []struct {
		design           *Design
		coefficient      int
		label            string
		group, reference result.Group
	}{
		{crossed, 1, "site c against a, where smoker = 0", group("site=c, smoker=0", 1, 0), group("site=a, smoker=0", 1, 1)},
		{build(t, sixRows, site, smoker), 1, "site c against a", group("site=c", 2, 1), group("site=a", 2, 1)},
		{build(t, sixRows, site, smoker), 2, "smoker 1 against 0", group("smoker=1", 2, 2), group("smoker=0", 3, 2)},
		{crossed, 4, "site c against a, by smoker 1 against 0", group("site=c, smoker=1", 1, 1), group("site=a, smoker=0", 1, 1)},
		{build(t, sixRows, dose), 0, "each unit of dose", group("", 5, 4), result.Group{}},
	} {
		label, basis := c.design.Describe(c.coefficient)
		if label.String() != c.label || basis.Group != c.group || basis.Reference != c.reference {
			t.Errorf("want %q, got %q with %+v", c.label, label, basis)
		}
	}
	added := build(t, sixRows, site, smoker)
	added.LeaveOut([]int32{4})
	if _, basis := added.Describe(1); basis.Group != group("site=c", 1, 0) {
		t.Errorf("without one of its people, a level has %+v", basis)
	}
	atB := crossed.Settings("smoker")[1]
	contrast := crossed.Contrasts("smoker", atB.Values)[0]
	if atB.Basis.Group != group("site=b", 2, 2) || contrast.Basis.Group != group("site=b, smoker=1", 1, 1) ||
		!slices.Equal(contrast.Difference, []float64{0, 0, 1, 1, 0}) {
		t.Errorf("at %+v the contrast is %+v", atB, contrast)
	}
}

// Three pieces of follow-up come from two rows of the table, and each has an age band of its own.
func TestAPieceOfFollowUpHasAValueOfItsOwn(t *testing.T) {
	band := &table.Column{Codes: []int32{0, 1, 0}, Levels: []string{"<55", "55+"}}
	ofRows := &table.Column{Values: []float64{7, 3}}
	band.Field, ofRows.Field = "covariates", "covariates"
	list := []spec.Covariate{{Column: "band", Reference: "<55"}, dose}
	d, err := Build(spec.Spec{Covariates: list},
		[]*Covariate{{Covariate: list[0], Data: band, Cells: []int32{0, 1, 2}}, {Covariate: dose, Data: ofRows}},
		Sample{Rows: []int32{0, 0, 1}, Event: []bool{false, true, true}, Continues: []bool{false, true, false}})
	if err != nil || !slices.Equal(d.X, []float64{0, 7, 1, 7, 0, 3}) {
		t.Errorf("the design is %+v, %v", d, err)
	}
}

// A natural spline is straight beyond its knots, with the slope that it has there.
// On the knots 0, 1 and 2, the function with the heights 0, 1, 0 is (3x − x³)/2 up to 1, and that with 0, 0, 1 is (x³ − x)/4.
func TestASplineGoesOnStraightBeyondItsKnots(t *testing.T) {
	terms := newTerms([]result.Field{{Column: "x", Knots: []float64{0, 1, 2}}}, []result.Term{{Columns: []string{"x"}}})
	for x, want := range map[spec.Value][]float64{"0.5": {0.6875, -0.09375}, "-2": {-3, 0.5}, "4": {-3, 3.5}} {
		got, err := terms.Encode(Values{"x": x}, "")
		if err != nil || math.Abs(got[0]-want[0])+math.Abs(got[1]-want[1]) > 1e-12 {
			t.Errorf("at %s the basis is %v, want %v (%v)", x, got, want, err)
		}
	}
}
