package relative

import (
	"cmp"
	"math"
	"sort"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const mostGroups = 500

// personYears tallies follow-up by group and band of age.
type personYears struct {
	*reference
	cuts   []float64
	groups *frame.Groups
	// cells[0] is for everyone, and cells[1+g] for group g. Each has one cell a band, and then one for all ages.
	cells [][]cell
	// person numbers the one whose rows are being added, from 1.
	person int
}

// cell holds sums by the sampling weights, and sums of the deaths by the weights' squares.
type cell struct {
	years, observed, expected, observedSquares, expectedSquares float64
	// Group counts the people who were followed in the cell, and their deaths. person is the last of them.
	result.Group
	person int
}

func (c *cell) add(person int, weight, years, expected float64, dies bool) {
	c.years += weight * years
	c.expected += weight * expected
	c.expectedSquares += weight * weight * expected
	if dies {
		c.observed += weight
		c.observedSquares += weight * weight
		c.Events++
	}
	if person != c.person && (dies || years > instant) {
		c.People++
		c.person = person
	}
}

func newPersonYears(r *reference) (*personYears, error) {
	column := cmp.Or(r.job.Role("group"), r.job.Role("sex"))
	t := &personYears{reference: r, cuts: r.bands(), groups: r.Levels(column)}
	n := t.groups.Len()
	if n > mostGroups {
		return nil, refuse.Column("too-many-levels", column.Field, column.Name,
			"the column %q has %s values, and the table of person-years takes %d groups.", say.Name(column.Name), say.Count(n), mostGroups)
	}
	for range 1 + n {
		t.cells = append(t.cells, make([]cell, len(t.cuts)+2))
	}
	return t, nil
}

// add takes each row in turn. A death on the edge of two bands counts in the earlier, where its time at risk lies.
func (t *personYears) add(row int, spans []lifetable.Segment) {
	if t.First(row) {
		t.person++
	}
	if t.isProband(row) || len(spans) == 0 {
		return
	}
	everyone, own, allAges := t.cells[0], t.cells[1+t.groups.Of[row]], len(t.cuts)+1
	w, deathBand := t.weight(row), sort.SearchFloat64s(t.cuts, t.deathAge(row))
	split(spans, t.cuts, func(band int, years, expected float64) {
		for _, c := range [...]*cell{&everyone[band], &everyone[allAges], &own[band], &own[allAges]} {
			c.add(t.person, w, years, expected, t.Event[row] && band == deathBand)
		}
	})
}

// split divides a row's spans at some ages, and visits each band with the years and the expected deaths in it.
func split(spans []lifetable.Segment, cuts []float64, visit func(band int, years, expected float64)) {
	start, expected := spans[0].From, 0.0
	band := sort.Search(len(cuts), func(k int) bool { return cuts[k] > start })
	for _, s := range spans {
		for ; band < len(cuts) && cuts[band] < s.To; band++ {
			visit(band, cuts[band]-start, expected+s.Rate*(cuts[band]-s.From))
			start, s.From, expected = cuts[band], cuts[band], 0
		}
		expected += s.Rate * (s.To - s.From)
	}
	visit(band, spans[len(spans)-1].To-start, expected)
}

func (t *personYears) total() cell { return t.cells[0][len(t.cuts)+1] }

func (t *personYears) table() result.Table {
	out := result.Table{
		Name: "person_years", Title: "Person-years, observed and expected deaths",
		Columns:   []string{"group", "age", "person_years", "observed", "expected", "smr", "lower", "upper"},
		NoteParts: say.Text("The intervals are exact Poisson ones, which take people as independent."),
	}
	if t.Weight != nil {
		out.NoteParts = say.Text("All figures are weighted. The intervals are Poisson ones for the effective number of deaths, " +
			"(Σw)²/Σw², and take people as independent.")
	}
	say.Add(&out.NoteParts, "%s", t.withoutProbands())
	bands := append(terms.RangeNames(t.cuts), "all")
	addRows := func(group string, cells []cell) {
		for b, c := range cells {
			if c.years <= 1e-6 && c.observed == 0 && b+1 < len(bands) {
				continue
			}
			c.Name = group
			smr := c.smr(fitting.Level(t.job.Spec))
			report.AddRow(&out, smr.Basis, say.Group(cmp.Or(group, "all")), say.Setting(bands[b]),
				math.Round(c.years*1e6)/1e6, report.Count(c.observed), c.expected, smr.Estimate, smr.Lower, smr.Upper)
		}
	}
	addRows("", t.cells[0])
	if t.groups.Len() > 1 {
		for g, cells := range t.cells[1:] {
			addRows(t.groups.Basis(g).Name, cells)
		}
	}
	return out
}

// smr has Garwood's exact interval. The weighted deaths are taken as a multiple of a Poisson count, with the same mean and variance.
func (c cell) smr(level float64) result.Estimate {
	smr := result.Estimate{Name: "smr", Label: smrLabel, Estimate: result.Of(c.observed / c.expected), Basis: result.Basis{Group: c.Group}}
	multiple := c.expectedSquares / c.expected
	if c.observed > 0 {
		multiple = c.observedSquares / c.observed
	}
	if c.expected > 0 {
		lower, upper := inference.Poisson(c.observed/multiple, level)
		smr.SetInterval(result.Exact, result.Of(lower*multiple/c.expected), result.Of(upper*multiple/c.expected))
	}
	return smr
}
