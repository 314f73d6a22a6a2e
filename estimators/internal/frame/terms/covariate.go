package terms

import (
	"math"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Covariate is a column, with what the spec says of it.
type Covariate struct {
	spec.Covariate
	Data *table.Column
	// Cells gives the cell of Data for each row of the frame. By default that is the table's row from which it came.
	// A column that the frame makes, such as the age band of each piece of follow-up, has cells of its own.
	Cells []int32
	// slot gives, for each code or range, its column among the covariate's own, or −1 for the reference.
	slot []int
	// levels counts those that occur.
	levels int
	// mean stands in for a missing number.
	mean float64
	// least and most are the ends of the range of a number.
	least, most float64
	// spline is nil for a plain number.
	spline *spline
}

// Covariates finds each column that the spec's terms use: the main ones first, and then those of interactions alone.
// extra are those that a model computed.
func Covariates(s spec.Spec, t *table.Table, extra []*table.Column) (list []*Covariate) {
	for _, c := range s.Covariates {
		if c.Interaction == nil {
			list = append(list, &Covariate{Covariate: c, Data: t.Column("covariates", c.Column)})
		}
	}
	for _, column := range extra {
		list = append(list, &Covariate{Covariate: spec.Covariate{Column: column.Name}, Data: column})
	}
	for _, c := range s.Covariates {
		for _, name := range c.Interaction {
			if !slices.ContainsFunc(list, func(known *Covariate) bool { return table.Fold(known.Column) == table.Fold(name) }) {
				list = append(list, &Covariate{Covariate: spec.Covariate{Column: name}, Data: t.Column("covariates", name)})
			}
		}
	}
	return list
}

// Numeric says that the covariate is no category.
func (c *Covariate) Numeric() bool { return c.Data.Codes == nil && len(c.Cuts) == 0 }

// code gives a cell's level, or the range that it falls in.
func (c *Covariate) code(cell int32) int {
	if len(c.Cuts) == 0 {
		return int(c.Data.Codes[cell])
	}
	return rangeOf(c.Cuts, c.Data.Values[cell])
}

// fill writes the covariate's columns for the frame's rows from to to − 1, at the starts of rows of that stride.
func (c *Covariate) fill(x []float64, stride, from, to int) {
	if c.slot != nil {
		for i, cell := range c.Cells[from:to] {
			if slot := c.slot[c.code(cell)]; slot >= 0 {
				x[i*stride+slot] = 1
			}
		}
		return
	}
	for i, cell := range c.Cells[from:to] {
		value := c.Data.Values[cell]
		if math.IsNaN(value) {
			value = c.mean
		}
		if c.spline != nil {
			c.spline.at(value, x[i*stride:])
		} else {
			x[i*stride] = value
		}
	}
}

// asNumber describes a number, and warns where its mean stands in for missing values.
func (c *Covariate) asNumber(sample Sample, warnings *report.Warnings) (result.Field, error) {
	field := result.Field{Column: c.Column, Indicator: true, Typical: "0"}
	missing := 0
	for _, cell := range c.Cells {
		if x := c.Data.Values[cell]; math.IsNaN(x) {
			missing++
		} else if x != 0 && x != 1 {
			field.Indicator = false
		}
	}
	if missing == len(c.Cells) {
		return field, refuse.Column("no-rows", "covariates", c.Column,
			"the covariate %q has no value in any row of the fit. Leave it out.", say.Name(c.Column))
	}
	c.mean = c.meanOf(sample.Weight, sample.Continues)
	if math.IsNaN(c.mean) { // only later rows have a value
		c.mean = c.meanOf(sample.Weight, nil)
	}
	if missing > 0 {
		warnings.Warn("mean-imputed", "The mean of %q, %s, stands in for %s. That can bias its coefficient, and those of the "+
			"covariates that go with it, since it adjusts them only in part. Standard errors do not allow for it either. "+
			`Compare the fit with "missing" set to "drop".`,
			say.Name(c.Column), say.Number(c.mean), say.Plural(missing, "missing value", "missing values"))
	}
	if sole, atEnd := c.measure(sample.Event); atEnd {
		field.Typical = spec.Value(words.Exact(sole))
	} else if !field.Indicator {
		field.Typical = spec.Value(c.rounded(c.mean))
	}
	if c.Spline == 0 {
		if !field.Indicator {
			field.Range = roundedOutwards(c.least, c.most)
		}
		return field, nil
	}
	field.Knots = quantiles(c.Data.Values, c.firstCells(sample), c.Spline)
	if !increasing(field.Knots) {
		return field, refuse.Column("too-few-values", "covariates", c.Column, `so many people have the same value of %q `+
			`that a "spline" with %s degrees of freedom would have two knots in one place. `+
			`Give it fewer, or use "cuts".`, say.Name(c.Column), say.Whole(c.Spline))
	}
	c.spline = newSpline(field.Knots)
	return field, nil
}

// measure sets the range, and says whether all events have one value, at an end of it. The likelihood
// then rises without end in the coefficient, and nobody with another value has a risk to estimate.
func (c *Covariate) measure(event []bool) (sole float64, atEnd bool) {
	lo, hi, sole, same := math.Inf(1), math.Inf(-1), math.NaN(), true
	for i, cell := range c.Cells {
		x := c.Data.Values[cell]
		if math.IsNaN(x) {
			x = c.mean
		}
		if x < lo || x > hi {
			lo, hi = min(lo, x), max(hi, x)
		}
		if same && event[i] {
			sole, same = x, x == sole || math.IsNaN(sole)
		}
	}
	c.least, c.most = lo, hi
	return sole, same && (sole == lo || sole == hi)
}

// rounded gives four digits of a value, or as many more as place it within a hundredth of the range.
func (c *Covariate) rounded(x float64) string {
	for digits := 4; ; digits++ {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
		if !(math.Abs(short-x) > (c.most-c.least)/100) {
			return words.Exact(short)
		}
	}
}

// meanOf gives the weighted mean over the rows that are not skipped. Either list may be nil.
func (c *Covariate) meanOf(weights []float64, skipped []bool) float64 {
	sum, total := 0.0, 0.0
	for i, cell := range c.Cells {
		x, weight := c.Data.Values[cell], 1.0
		if weights != nil {
			weight = weights[i]
		}
		if !math.IsNaN(x) && (skipped == nil || !skipped[i]) {
			sum += weight * x
			total += weight
		}
	}
	return sum / total
}

// firstCells gives the cell of each person's first row.
func (c *Covariate) firstCells(sample Sample) (cells []int32) {
	for i, cell := range c.Cells {
		if sample.isFirst(i) {
			cells = append(cells, cell)
		}
	}
	return cells
}

// landmarks gives the values at which the effects of a covariate's partners are shown.
func (c *Covariate) landmarks(f result.Field, sample Sample) (values []string) {
	switch {
	case len(f.Levels) > 0:
		return f.Levels
	case f.Indicator:
		return []string{"0", "1"}
	}
	quartiles := quantiles(c.Data.Values, c.firstCells(sample), 4)
	if quartiles == nil {
		return []string{string(f.Typical)}
	}
	for _, x := range quartiles[1:4] {
		values = append(values, c.rounded(x))
	}
	return slices.Compact(values)
}

// asCategory describes a category by the levels that occur, the reference first.
// Unless the spec names the reference, it is the first level that has an event.
func (c *Covariate) asCategory(sample Sample, warnings *report.Warnings) (result.Field, error) {
	field, names := result.Field{Column: c.Column, Cuts: c.Cuts}, c.Data.Levels
	if len(c.Cuts) > 0 {
		names = RangeNames(c.Cuts)
	}
	occurs, hasEvent := make([]bool, len(names)), make([]bool, len(names))
	for i, cell := range c.Cells {
		code := c.code(cell)
		occurs[code], hasEvent[code] = true, hasEvent[code] || sample.Event[i]
	}
	var codes []int
	for code := range names {
		if occurs[code] {
			codes = append(codes, code)
		}
	}
	if len(c.Cuts) == 0 {
		slices.SortFunc(codes, func(a, b int) int { return CompareLevels(c.Data.CodeOf(names[a]), c.Data.CodeOf(names[b])) })
	}
	if len(codes) < 2 {
		return field, refuse.Column("constant-covariate", "covariates", c.Column, "the covariate %q is %q in "+
			"every row of the fit, so it has no effect to estimate. Leave it out.", say.Name(c.Column), say.Group(names[codes[0]]))
	}
	reference := max(0, slices.IndexFunc(codes, func(code int) bool { return hasEvent[code] }))
	if c.Reference == "" && reference > 0 {
		warnings.Warn("reference-moved", "The level %q of %q has no events, so the others are compared with %q instead.",
			say.Group(names[codes[0]]), say.Name(c.Column), say.Group(names[codes[reference]]))
	}
	if c.Reference != "" {
		named := c.Data
		if len(c.Cuts) > 0 {
			named = &table.Column{Levels: names}
		}
		marked, _ := named.Match([]spec.Value{c.Reference})
		reference = slices.IndexFunc(codes, func(code int) bool { return marked[code] })
	}
	if reference > 0 {
		codes = slices.Concat(codes[reference:reference+1], codes[:reference], codes[reference+1:])
	}
	c.slot, c.levels = make([]int, len(names)), len(codes)
	for i, code := range codes {
		c.slot[code] = i - 1
		field.Levels = append(field.Levels, names[code])
	}
	if reference < 0 {
		return field, refuse.Column("unknown-level", "covariates", c.Column, "the covariate %q has no level %q "+
			"to be its reference. %s", say.Name(c.Column), say.Setting(string(c.Reference)),
			say.Suggest(say.Group, string(c.Reference), field.Levels))
	}
	field.Typical = spec.Value(field.Levels[0])
	return field, nil
}

// roundedOutwards widens a range to multiples of the first digit of its width: 1 to 58 becomes 0 to 60.
func roundedOutwards(least, most float64) [2]float64 {
	digit := math.Floor(math.Log10(most - least))
	if math.Abs(digit) > 300 { // a constant, or a width that a float cannot round
		return [2]float64{}
	}
	if digit < 0 { // dividing by a power of ten gives the decimal's own float
		perUnit := math.Pow(10, -digit)
		return [2]float64{math.Floor(least*perUnit) / perUnit, math.Ceil(most*perUnit) / perUnit}
	}
	unit := math.Pow(10, digit)
	return [2]float64{math.Floor(least/unit) * unit, math.Ceil(most/unit) * unit}
}
