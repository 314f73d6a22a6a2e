package terms

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// maxCoefficients bounds the work, which grows with their square.
	maxCoefficients = 300
	// blockRows is how many rows of the design stay in a core's cache.
	blockRows = 2048
)

// Design is the covariate matrix, without an intercept and not centred.
type Design struct {
	*Terms
	report.Warnings
	// X has Width values for each row of the frame.
	X []float64
	// Mean, SD and Spread have one value a coefficient. Spread is SD, but at
	// least a tenth of the range, so that a rare level has a usable scale.
	Mean, SD, Spread []float64
	// Eventless has one value a coefficient: −1 where its column is 0 or 1 and no row with a 1 has an event,
	// so that the estimate is −∞, 1 for a 0/1 covariate where no row with a 0 has, and otherwise 0.
	Eventless []int

	// landmarks holds, for each column that interacts, the values at which its partners' effects are shown.
	landmarks map[string][]string
	strata    []string
	// groups holds, by name, the people at each level of a term, and in each group of a covariate's partners.
	groups     map[string]result.Group
	covariates []*Covariate
	sample     Sample
}

// Sample describes the rows of a frame, each list with one value a row.
type Sample struct {
	// Rows gives the table's row from which each came.
	Rows  []int32
	Event []bool
	// Continues marks the rows that are not a person's first, which alone counts in a mean or a quantile. It may be nil.
	Continues []bool
	// Weight is nil without sampling weights.
	Weight []float64
	// Strata names the columns whose levels have baselines of their own.
	Strata []string
}

func (s Sample) isFirst(i int) bool { return s.Continues == nil || !s.Continues[i] }

// Row gives the covariates of a row of the frame.
func (d *Design) Row(i int) []float64 {
	p := len(d.Names)
	return d.X[i*p : (i+1)*p]
}

// Column gives a coefficient's value in each row of the frame, or nil once X has been given away.
func (d *Design) Column(j int) (values []float64) {
	for k := j; k < len(d.X); k += d.Width() {
		values = append(values, d.X[k])
	}
	return values
}

// Build makes the design. It refuses a term that is constant or collinear, unless its coefficient is fixed.
func Build(s spec.Spec, covariates []*Covariate, sample Sample) (*Design, error) {
	d := &Design{Terms: &Terms{}, landmarks: map[string][]string{}, strata: sample.Strata}
	for _, c := range covariates {
		if c.Cells == nil {
			c.Cells = sample.Rows
		}
		if err := d.addField(c, sample); err != nil {
			return nil, err
		}
	}
	if err := d.addTerms(s, covariates); err != nil {
		return nil, err
	}
	for k, c := range covariates {
		if d.Partners(c.Column) != nil {
			d.landmarks[c.Column] = c.landmarks(d.Fields[k], sample)
		}
	}
	n, p := len(sample.Event), d.Width()
	d.X = make([]float64, n*p)
	err := parallel.For(context.Background(), (n+blockRows-1)/blockRows, func(block int) error {
		from := block * blockRows
		for k, term := range d.List {
			d.fill(term, covariates, d.X[from*p+slices.Index(d.TermOf, k):], from, min(from+blockRows, n))
		}
		return nil
	})
	if err = cmp.Or(err, d.checkRank(n, s.Fixed)); err != nil {
		return nil, err
	}
	d.findEventless(sample.Event)
	d.covariates, d.sample = covariates, sample
	d.countGroups(nil)
	d.moveTypical()
	d.checkAt(s.At)
	return d, nil
}

func (d *Design) addField(c *Covariate, sample Sample) (err error) {
	if d.place(c.Column) >= 0 {
		return refuse.Column("collinear", "covariates", c.Column, "the covariate %q is listed twice. Keep one.", say.Name(c.Column))
	}
	var field result.Field
	if c.Numeric() {
		field, err = c.asNumber(sample, &d.Warnings)
	} else {
		field, err = c.asCategory(sample, &d.Warnings)
	}
	d.Fields = append(d.Fields, field)
	return err
}

// addTerms lists the spec's terms in its order, and then the covariates that the model computed.
func (d *Design) addTerms(s spec.Spec, covariates []*Covariate) error {
	var list []result.Term
	for _, c := range s.Covariates {
		term := result.Term{Effect: c.Effect}
		if c.Interaction == nil {
			term.Columns = []string{c.Column}
		}
		for _, name := range c.Interaction {
			column := d.Field(name).Column
			if slices.Contains(term.Columns, column) {
				return refuse.Column("bad-value", "covariates", column,
					`an "interaction" names %q twice. For a curve, give it a "spline", or use "derive".`, say.Name(column))
			}
			term.Columns = append(term.Columns, column)
		}
		list = append(list, term)
	}
	for _, c := range covariates {
		if c.Data.Field != "covariates" {
			list = append(list, result.Term{Columns: []string{c.Column}})
		}
	}
	width := 0.0
	for _, term := range list {
		own := 1.0
		for _, column := range term.Columns {
			own *= float64(len(namesOf(d.Field(column))))
		}
		width += own
		if name := strings.Join(term.Columns, ":"); width > maxCoefficients {
			return refuse.Column("too-many-levels", "covariates", term.Columns[0], `with %q the covariates need %s `+
				`coefficients, and the limit is %d. Merge levels, or if the column is a number, give it the "type" "number".`,
				say.Name(name), say.Count(int(min(width, 1e9))), maxCoefficients)
		}
	}
	d.Terms = newTerms(d.Fields, list)
	d.checkHierarchy()
	return nil
}

// Absorbed says that a column's levels have baselines of their own, so that no coefficient compares them.
func (d *Design) Absorbed(column string) bool {
	return slices.ContainsFunc(d.strata, func(name string) bool { return table.Fold(name) == table.Fold(column) })
}

// checkHierarchy warns of an interaction that lacks a lower term, but for a column whose levels have baselines of their own.
func (d *Design) checkHierarchy() {
	absorbed := func(columns []string) bool { return len(columns) == 1 && d.Absorbed(columns[0]) }
	for k, term := range d.List {
		var lacking []string
		for i := 0; i < len(term.Columns) && len(term.Columns) > 1; i++ {
			lower := slices.Delete(slices.Clone(term.Columns), i, i+1)
			isLower := func(other result.Term) bool {
				return slices.Equal(slices.Sorted(slices.Values(other.Columns)), slices.Sorted(slices.Values(lower)))
			}
			if !slices.ContainsFunc(d.List, isLower) && !absorbed(lower) {
				lacking = append(lacking, strings.Join(lower, ":"))
			}
		}
		if lacking != nil {
			d.Warn("interaction-without-main-terms", "The interaction %q is fitted without its main terms %s. "+
				"The fit then depends on where each number has its 0, and on each reference level. "+
				"Add them, unless that is meant.", say.Name(d.Name(k)), say.Quoted(say.Name, lacking, 4))
		}
	}
}

// fill writes a term's columns for the rows from to to − 1, at the starts of the design's rows in x.
func (d *Design) fill(term result.Term, covariates []*Covariate, x []float64, from, to int) {
	p := d.Width()
	first, done := covariates[d.place(term.Columns[0])], len(namesOf(d.Field(term.Columns[0])))
	first.fill(x, p, from, to)
	for _, column := range term.Columns[1:] {
		width := len(namesOf(d.Field(column)))
		factors := make([]float64, (to-from)*width)
		covariates[d.place(column)].fill(factors, width, from, to)
		for i := range to - from {
			row := x[i*p:]
			for b := width - 1; b >= 0; b-- { // the columns so far are overwritten last
				floats.ScaleTo(row[b*done:(b+1)*done], factors[i*width+b], row[:done])
			}
		}
		done *= width
	}
}

func (d *Design) findEventless(event []bool) {
	p := d.Width()
	d.Eventless = make([]int, p)
	sums, events := make([]float64, p), 0.0
	for i, happened := range event {
		if happened {
			floats.Add(sums, d.Row(i))
			events++
		}
	}
	for j, sum := range sums {
		columns := d.List[d.TermOf[j]].Columns
		switch first := &d.Fields[d.place(columns[0])]; {
		case events == 0 || slices.ContainsFunc(columns, func(c string) bool { return levelsOf(d.Field(c)) == nil }):
		case sum == 0:
			d.Eventless[j] = -1
		case sum == events && first.Indicator && d.Partners(first.Column) == nil:
			d.Eventless[j] = 1
		}
	}
}
