package relative

import (
	"math"
	"sort"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const mostGroups = 500

// personYears tallies follow-up by age band and group.
type personYears struct {
	r      *reference
	bands  []float64
	column *table.Column
	groups *frame.Groups
	// cells[g][b] is for group g and band b.
	cells [][]cell
}

// cell holds sums by the sampling weights. Its last two sum the deaths by the weights' squares.
type cell struct{ years, observed, expected, observedSquares, expectedSquares float64 }

func (c *cell) add(d cell) {
	c.years += d.years
	c.observed += d.observed
	c.expected += d.expected
	c.observedSquares += d.observedSquares
	c.expectedSquares += d.expectedSquares
}

func newPersonYears(r *reference) (*personYears, error) {
	t := &personYears{r: r, bands: r.bands(), column: r.job.Role("group")}
	if t.column == nil {
		t.column = r.job.Role("sex")
	}
	t.groups = r.Levels(t.column)
	n := t.groups.Len()
	if n > mostGroups {
		return nil, refuse.Column("too-many-levels", t.column.Field, t.column.Name,
			"the column %q has %s values, and the table of person-years takes %d groups.", say.Name(t.column.Name), say.Count(n), mostGroups)
	}
	for range n {
		t.cells = append(t.cells, make([]cell, len(t.bands)+1))
	}
	return t, nil
}

// add counts a death on the edge of two bands in the earlier, where its time at risk lies.
func (t *personYears) add(row int, spans []lifetable.Segment) {
	cells, b, w := t.cells[t.groups.Of[row]], 0, t.r.weight(row)
	for _, s := range spans {
		for from := s.From; from < s.To; {
			for b < len(t.bands) && t.bands[b] <= from {
				b++
			}
			to := s.To
			if b < len(t.bands) {
				to = min(to, t.bands[b])
			}
			years := w * (to - from)
			cells[b].add(cell{years: years, expected: s.Rate * years, expectedSquares: w * s.Rate * years})
			from = to
		}
	}
	if t.r.Event[row] {
		cells[sort.SearchFloat64s(t.bands, t.r.exit(row)-instant)].add(cell{observed: w, observedSquares: w * w})
	}
}

func (t *personYears) total() (all cell) {
	for _, cells := range t.cells {
		for _, c := range cells {
			all.add(c)
		}
	}
	return all
}

func (t *personYears) table(level float64) result.Table {
	out := result.Table{
		Name: "person_years", Title: "Person-years, observed and expected deaths",
		Columns:   []string{"group", "age", "person_years", "observed", "expected", "smr", "lower", "upper"},
		NoteParts: say.Text("The intervals are exact Poisson ones, which take people as independent."),
	}
	if t.r.Weight != nil {
		out.NoteParts = say.Text("All figures are weighted. The intervals are Poisson ones for the effective number of deaths, " +
			"(Σw)²/Σw², and take people as independent.")
	}
	say.Add(&out.NoteParts, "%s", t.r.withoutProbands())
	names := terms.RangeNames(t.bands)
	addRows := func(group string, cells []cell) {
		var all cell
		for b, c := range cells {
			all.add(c)
			if c.years > 1e-6 || c.observed > 0 {
				out.Rows = append(out.Rows, c.row(group, names[b], level))
			}
		}
		out.Rows = append(out.Rows, all.row(group, "all", level))
	}
	everyone := make([]cell, len(names))
	for _, cells := range t.cells {
		for b, c := range cells {
			everyone[b].add(c)
		}
	}
	addRows("all", everyone)
	if len(t.cells) > 1 {
		for g := range t.cells {
			addRows(t.column.Name+"="+t.groups.Label(g), t.cells[g])
		}
	}
	return out
}

// limits gives the SMR's. The weighted deaths are taken as a multiple of a Poisson count, with the same mean and variance.
func (c cell) limits(level float64) (lower, upper float64) {
	multiple := c.expectedSquares / c.expected
	if c.observed > 0 {
		multiple = c.observedSquares / c.observed
	}
	if c.expected == 0 {
		return math.NaN(), math.NaN()
	}
	lower, upper = inference.Poisson(c.observed/multiple, level)
	return lower * multiple / c.expected, upper * multiple / c.expected
}

func (c cell) row(group, age string, level float64) []any {
	lower, upper := c.limits(level)
	return report.Row(group, age, math.Round(c.years*1e6)/1e6, c.observed, c.expected, c.observed/c.expected, lower, upper)
}
