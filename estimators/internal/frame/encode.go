package frame

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// CoefficientNames names the coefficients of covariates: "age", "disease=GN".
func CoefficientNames(fields []result.Field) []string {
	var names []string
	for _, f := range fields {
		if len(f.Levels) == 0 {
			names = append(names, f.Column)
			continue
		}
		for _, level := range f.Levels[1:] {
			names = append(names, f.Column+"="+level)
		}
	}
	return names
}

// Encode gives the design row of a person with those values, in the order of
// [CoefficientNames]. A value left out is 0, or the reference level. key is
// the spec's key that holds the values.
func Encode(fields []result.Field, values map[string]spec.Value, key string) ([]float64, error) {
	var columns []string
	for _, f := range fields {
		columns = append(columns, f.Column)
	}
	given := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if indexOfLevel(columns, name) < 0 {
			return nil, refuse.Field("unknown-column", key, "%q gives a value for %q, which is not a covariate of the fit. %s", key, name, words.Suggest(name, columns))
		}
		given[table.Fold(name)] = strings.TrimSpace(string(values[name]))
	}
	var x []float64
	for _, f := range fields {
		text, ok := given[table.Fold(f.Column)]
		number, err := strconv.ParseFloat(text, 64)
		isNumber := err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
		if len(f.Levels) == 0 {
			if ok && !isNumber {
				return nil, refuse.Field("not-a-number", key, "%q must be a number, not %q.", f.Column, text)
			}
			x = append(x, number)
			continue
		}
		if len(f.Cuts) > 0 && isNumber {
			text = RangeNames(f.Cuts)[rangeOf(f.Cuts, number)]
		}
		indicators := make([]float64, len(f.Levels))
		if at := indexOfLevel(f.Levels, text); at >= 0 {
			indicators[at] = 1
		} else if ok {
			return nil, refuse.Field("unknown-level", key, "%q has no level %q in the fit. %s", f.Column, text, words.Suggest(text, f.Levels))
		}
		x = append(x, indicators[1:]...)
	}
	return x, nil
}
