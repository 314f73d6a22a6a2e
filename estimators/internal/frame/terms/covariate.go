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
	"github.com/kinfrail/kinfrail/internal/words"
)

// Covariate is a column of the table, with what the spec says of it.
type Covariate struct {
	spec.Covariate
	Data *table.Column
	// slot gives, for each code or range, its column among the covariate's own, or −1 for the reference.
	slot []int
	// mean stands in for a missing number.
	mean float64
}

// Covariates finds the spec's covariates in the table. extra are those that a model computed.
func Covariates(s spec.Spec, t *table.Table, extra []*table.Column) (list []*Covariate) {
	for _, c := range s.Covariates {
		list = append(list, &Covariate{Covariate: c, Data: t.Column("covariates", c.Column)})
	}
	for _, column := range extra {
		list = append(list, &Covariate{Covariate: spec.Covariate{Column: column.Name}, Data: column})
	}
	return list
}

// Numeric says that the covariate is no category.
func (c *Covariate) Numeric() bool { return c.Data.Codes == nil && len(c.Cuts) == 0 }

// code gives a row's level, or the range that it falls in.
func (c *Covariate) code(row int32) int {
	if len(c.Cuts) == 0 {
		return int(c.Data.Codes[row])
	}
	return rangeOf(c.Cuts, c.Data.Values[row])
}

// fill writes the covariate's columns at the starts of rows of that stride.
func (c *Covariate) fill(x []float64, stride int, rows []int32) {
	if c.slot != nil {
		for i, row := range rows {
			if slot := c.slot[c.code(row)]; slot >= 0 {
				x[i*stride+slot] = 1
			}
		}
		return
	}
	for i, row := range rows {
		value := c.Data.Values[row]
		if math.IsNaN(value) {
			value = c.mean
		}
		x[i*stride] = value
	}
}

// asNumber describes a number, and warns where its mean stands in for missing values.
func (c *Covariate) asNumber(rows, firsts []int32, warnings *report.Warnings) (result.Field, error) {
	field := result.Field{Column: c.Column, Indicator: true, Typical: "0"}
	missing := 0
	for _, row := range rows {
		if x := c.Data.Values[row]; math.IsNaN(x) {
			missing++
		} else if x != 0 && x != 1 {
			field.Indicator = false
		}
	}
	if missing == len(rows) {
		return field, refuse.Column("no-rows", "covariates", c.Column, "the covariate %q has no value in any row of the fit. Leave it out.", c.Column)
	}
	c.mean = c.meanOf(firsts)
	if math.IsNaN(c.mean) { // only later rows have a value
		c.mean = c.meanOf(rows)
	}
	if missing > 0 {
		warnings.Warn("mean-imputed", "The mean of %q, %s, stands in for %s. Standard errors do not allow for that.", c.Column, words.Number(c.mean), words.Plural(missing, "missing value", "missing values"))
	}
	if !field.Indicator {
		rounded, _ := strconv.ParseFloat(words.Digits(c.mean, 4), 64)
		field.Typical = spec.Value(words.Exact(rounded))
	}
	return field, nil
}

func (c *Covariate) meanOf(rows []int32) float64 {
	sum, n := 0.0, 0.0
	for _, row := range rows {
		if x := c.Data.Values[row]; !math.IsNaN(x) {
			sum += x
			n++
		}
	}
	return sum / n
}

// asCategory describes a category by the levels that occur, the reference first.
func (c *Covariate) asCategory(rows []int32) (result.Field, error) {
	field, names := result.Field{Column: c.Column, Cuts: c.Cuts}, c.Data.Levels
	if len(c.Cuts) > 0 {
		names = RangeNames(c.Cuts)
	}
	occurs := make([]bool, len(names))
	for _, row := range rows {
		occurs[c.code(row)] = true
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
		return field, refuse.Column("constant-covariate", "covariates", c.Column, "the covariate %q is %q in every row of the fit, so it has no effect to estimate. Leave it out.", c.Column, names[codes[0]])
	}
	reference := 0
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
	c.slot = make([]int, len(names))
	for i, code := range codes {
		c.slot[code] = i - 1
		field.Levels = append(field.Levels, names[code])
	}
	if reference < 0 {
		return field, refuse.Column("unknown-level", "covariates", c.Column, "the covariate %q has no level %q to be its reference. %s", c.Column, c.Reference, words.Suggest(string(c.Reference), field.Levels))
	}
	field.Typical = spec.Value(field.Levels[0])
	return field, nil
}
