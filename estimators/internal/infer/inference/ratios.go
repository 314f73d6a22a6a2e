package inference

import (
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/words"
)

// mostSentences keeps a summary short.
const mostSentences = 6

// SayRatios adds a sentence for each coefficient of the terms, whose names in the
// result start with prefix. ratio names what the exponential of each is: "hazard ratio".
func SayRatios(r *result.Result, t *terms.Terms, prefix string, level float64, ratio func(coefficient int) string) {
	for j, name := range t.Names[:min(t.Width(), mostSentences)] {
		if e, _ := r.Find(prefix + name); e.SE.Valid {
			report.Say(r, "The %s %s is %s.", ratio(j), t.Contrast(j), words.Interval(Exponentiated(e), level))
		}
	}
	if t.Width() > mostSentences {
		report.Say(r, "The table of coefficients has %d more.", t.Width()-mostSentences)
	}
}
