package pairs

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
)

// Entrance conditions pairs on both twins' being alive at their own entries.
// Neighbouring pairs often enter alike, so it keeps its last answer.
type Entrance struct {
	law      *gammasum.Law
	fates    *[2]gammasum.Fate
	value    float64
	gradient []float64
}

// Term gives minus the log-probability of the entries under a law of the two deaths, and adds its gradient to score.
func (e *Entrance) Term(law *gammasum.Law, fates *[2]gammasum.Fate, score []float64) float64 {
	if law != e.law || !alike(&fates[0], &e.fates[0]) || !alike(&fates[1], &e.fates[1]) {
		if e.gradient == nil {
			e.gradient = make([]float64, len(score))
		}
		clear(e.gradient)
		e.law, e.fates, e.value = law, fates, -law.LogProbability(fates[:], -1, e.gradient)
	}
	for j, slope := range e.gradient {
		score[j] += slope
	}
	return e.value
}

func alike(a, b *gammasum.Fate) bool {
	return a.To.T == b.To.T && slices.Equal(a.Covariates, b.Covariates)
}
