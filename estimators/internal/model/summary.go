package model

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// mostSentences keeps a summary short. The rest are in the table of coefficients.
const mostSentences = 6

// SayRatios adds a sentence for each coefficient but the intercept. ratio
// names what the exponential of each is: "hazard ratio".
func SayRatios(r *result.Result, fields []result.Field, level float64, ratio func(coefficient int) string) {
	j := 0
	for _, f := range fields {
		names, contrasts := []string{f.Column}, []string{"for each unit of " + f.Column}
		if len(f.Levels) > 0 {
			names, contrasts = nil, nil
			for _, l := range f.Levels[1:] {
				names, contrasts = append(names, f.Column+"="+l), append(contrasts, "for "+f.Column+" "+l+" against "+f.Levels[0])
			}
		}
		for k, name := range names {
			at := slices.IndexFunc(r.Coefficients, func(e result.Estimate) bool { return e.Name == name })
			if j < mostSentences && at >= 0 && r.Coefficients[at].SE.Valid {
				Say(r, "The %s %s is %s.", ratio(j), contrasts[k], ratioText(r.Coefficients[at], level))
			}
			j++
		}
	}
}

// ratioText shows more digits of a ratio that is near 1 and precise.
func ratioText(e result.Estimate, level float64) string {
	digits := int(min(max(3, 2-math.Floor(math.Log10(e.SE.Value))), 7))
	x := Exponentiated(e)
	if digits == 3 || !x.Lower.Valid || !x.Upper.Valid {
		return words.Interval(x, level)
	}
	show := func(f result.Figure) string {
		if f.Value < 1 {
			return words.Digits(f.Value, digits-1)
		}
		return words.Digits(f.Value, digits)
	}
	return show(x.Estimate) + " (" + words.Level(level) + " interval " + show(x.Lower) + " to " + show(x.Upper) + ")"
}
