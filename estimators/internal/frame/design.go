package frame

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// maxCoefficients bounds the work, which grows with their square.
const maxCoefficients = 300

// Design is the covariate matrix, without an intercept and not centred.
type Design struct {
	// X has one row a person.
	X []float64
	// Names, Effects, Mean, SD and Spread have one value a coefficient.
	Names, Effects []string
	Mean, SD       []float64
	// Spread is SD, but at least a tenth of the range, so that a rare level has a usable scale.
	Spread []float64
	// Fields describes each covariate, for [Encode].
	Fields []result.Field
}

// Width counts the coefficients.
func (d *Design) Width() int { return len(d.Names) }

// Row gives a person's covariates.
func (d *Design) Row(person int) []float64 {
	p := len(d.Names)
	return d.X[person*p : (person+1)*p]
}

// term is a covariate with its column.
type term struct {
	spec.Covariate
	column *table.Column
	// slot gives, for each code or range, its coefficient within the term, or −1 for the reference.
	slot []int
}

func (t *term) numeric() bool { return t.column.Codes == nil && len(t.Cuts) == 0 }

// code gives a row's level, or the range that it falls in.
func (t *term) code(row int32) int {
	if len(t.Cuts) == 0 {
		return int(t.column.Codes[row])
	}
	return rangeOf(t.Cuts, t.column.Values[row])
}

func rangeOf(cuts []float64, x float64) int {
	return sort.Search(len(cuts), func(i int) bool { return cuts[i] > x })
}

// RangeNames names the ranges that cuts make: "<20", "20-40" and "40+".
func RangeNames(cuts []float64) []string {
	names := []string{"<" + words.Exact(cuts[0])}
	for i, cut := range cuts[1:] {
		dash := "-"
		if cuts[i] < 0 {
			dash = " to "
		}
		names = append(names, words.Exact(cuts[i])+dash+words.Exact(cut))
	}
	return append(names, words.Exact(cuts[len(cuts)-1])+"+")
}

func termsOf(job *fitting.Job, extra []*table.Column) []*term {
	var terms []*term
	for _, c := range job.Spec.Covariates {
		terms = append(terms, &term{Covariate: c, column: job.Table.Column("covariates", c.Column)})
	}
	for _, column := range extra {
		terms = append(terms, &term{Covariate: spec.Covariate{Column: column.Name}, column: column})
	}
	return terms
}

func buildDesign(job *fitting.Job, rows []int32, terms []*term) (*Design, error) {
	d := &Design{}
	first := make([]int, len(terms))
	for k, t := range terms {
		if slices.ContainsFunc(terms[:k], func(u *term) bool { return table.Fold(u.Column) == table.Fold(t.Column) }) {
			return nil, refuse.Column("collinear", "covariates", t.Column, "the covariate %q is listed twice. Keep one.", t.Column)
		}
		first[k] = d.Width()
		field := result.Field{Column: t.Column, Cuts: t.Cuts}
		if !t.numeric() {
			var err error
			if field.Levels, err = t.orderLevels(rows); err != nil {
				return nil, err
			}
			field.Typical = spec.Value(field.Levels[0])
		}
		d.Fields = append(d.Fields, field)
		for _, name := range CoefficientNames([]result.Field{field}) {
			d.Names, d.Effects = append(d.Names, name), append(d.Effects, t.Effect)
		}
		if d.Width() > maxCoefficients {
			return nil, refuse.Column("too-many-levels", "covariates", t.Column, `with %q the covariates need %s coefficients, and the limit is %d. Merge levels, or if the column is a number, give it the "type" "number".`, t.Column, words.Count(d.Width()), maxCoefficients)
		}
	}
	p := d.Width()
	d.X = make([]float64, len(rows)*p)
	means := make([]float64, len(terms))
	for k, t := range terms {
		if t.numeric() {
			var err error
			if means[k], err = t.mean(job, rows); err != nil {
				return nil, err
			}
			typical, _ := strconv.ParseFloat(words.Digits(means[k], 4), 64)
			if d.Fields[k].Indicator = t.indicator(rows); d.Fields[k].Indicator {
				typical = 0
			}
			d.Fields[k].Typical = spec.Value(words.Exact(typical))
		}
	}
	err := parallel.For(context.Background(), (len(rows)+blockRows-1)/blockRows, func(block int) error {
		from := block * blockRows
		for k, t := range terms {
			t.fill(d.X[from*p+first[k]:], p, rows[from:min(from+blockRows, len(rows))], means[k])
		}
		return nil
	})
	return d, cmp.Or(err, d.checkRank(len(rows), job.Spec.Fixed))
}

// blockRows is how many rows of the design stay in a core's cache.
const blockRows = 2048

// fill writes the term's columns at the starts of rows of that stride.
func (t *term) fill(x []float64, stride int, rows []int32, mean float64) {
	if t.slot != nil {
		for i, row := range rows {
			if slot := t.slot[t.code(row)]; slot >= 0 {
				x[i*stride+slot] = 1
			}
		}
		return
	}
	for i, row := range rows {
		value := t.column.Values[row]
		if math.IsNaN(value) {
			value = mean
		}
		x[i*stride] = value
	}
}

// mean gives the mean of a number, and warns where it stands in for missing values.
func (t *term) mean(job *fitting.Job, rows []int32) (float64, error) {
	sum, n := 0.0, 0
	for _, row := range rows {
		if x := t.column.Values[row]; !math.IsNaN(x) {
			sum += x
			n++
		}
	}
	if n == 0 {
		return 0, refuse.Column("no-rows", "covariates", t.Column, "the covariate %q has no value in any row of the fit. Leave it out.", t.Column)
	}
	if n < len(rows) {
		report.Warn(job.Result, "mean-imputed", "The mean of %q, %s, stands in for %s. Standard errors do not allow for that.", t.Column, words.Number(sum/float64(n)), words.Plural(len(rows)-n, "missing value", "missing values"))
	}
	return sum / float64(n), nil
}

func (t *term) indicator(rows []int32) bool {
	return !slices.ContainsFunc(rows, func(row int32) bool { x := t.column.Values[row]; return x != 0 && x != 1 && !math.IsNaN(x) })
}

// orderLevels gives the levels that occur, the reference first, and sets the slots.
func (t *term) orderLevels(rows []int32) ([]string, error) {
	names := t.column.Levels
	if len(t.Cuts) > 0 {
		names = RangeNames(t.Cuts)
	}
	t.slot = make([]int, len(names))
	var codes []int
	for _, row := range rows {
		if code := t.code(row); t.slot[code] == 0 {
			t.slot[code], codes = 1, append(codes, code)
		}
	}
	if slices.Sort(codes); len(t.Cuts) == 0 {
		slices.SortFunc(codes, func(a, b int) int { return CompareLevels(names[a], names[b]) })
	}
	levels := make([]string, len(codes))
	for i, code := range codes {
		levels[i] = names[code]
	}
	if len(levels) < 2 {
		return nil, refuse.Column("constant-covariate", "covariates", t.Column, "the covariate %q is %q in every row of the fit, so it has no effect to estimate. Leave it out.", t.Column, levels[0])
	}
	if t.Reference != "" {
		at := indexOfLevel(levels, string(t.Reference))
		if at < 0 {
			return nil, refuse.Column("unknown-level", "covariates", t.Column, "the covariate %q has no level %q to be its reference. %s", t.Column, t.Reference, words.Suggest(string(t.Reference), levels))
		}
		codes = slices.Concat(codes[at:at+1], codes[:at], codes[at+1:])
	}
	for i, code := range codes {
		t.slot[code], levels[i] = i-1, names[code]
	}
	return levels, nil
}

func indexOfLevel(levels []string, value string) int {
	return slices.IndexFunc(levels, func(l string) bool { return table.Fold(l) == table.Fold(value) })
}

// CompareLevels sorts numbers by size, and then text without regard to letter case.
func CompareLevels(a, b string) int {
	size := func(s string) float64 {
		if x, err := strconv.ParseFloat(s, 64); err == nil {
			return x
		}
		return math.Inf(1)
	}
	return cmp.Or(cmp.Compare(size(a), size(b)), cmp.Compare(table.Fold(a), table.Fold(b)))
}
