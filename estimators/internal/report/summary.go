package report

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// mostSentences keeps a summary short.
const mostSentences = 6

// SayRatios adds a sentence for each coefficient but the intercept. ratio
// names what the exponential of each is: "hazard ratio".
func SayRatios(r *result.Result, fields []result.Field, level float64, ratio func(coefficient int) string) {
	j := 0
	for _, f := range fields {
		names, contrasts := []string{f.Column}, []string{"for each unit of " + f.Column}
		if f.Indicator {
			contrasts[0] = "for " + f.Column + " 1 against 0"
		} else if len(f.Levels) > 0 {
			names, contrasts = nil, nil
			for _, l := range f.Levels[1:] {
				names, contrasts = append(names, f.Column+"="+l), append(contrasts, "for "+f.Column+" "+l+" against "+f.Levels[0])
			}
		}
		for k, name := range names {
			at := slices.IndexFunc(r.Coefficients, func(e result.Estimate) bool { return e.Name == name })
			if j < mostSentences && at >= 0 && r.Coefficients[at].SE.Valid {
				Say(r, "The %s %s is %s.", ratio(j), contrasts[k], words.Interval(inference.Exponentiated(r.Coefficients[at]), level))
			}
			j++
		}
	}
	if j > mostSentences {
		Say(r, "The table of coefficients has %d more.", j-mostSentences)
	}
}
