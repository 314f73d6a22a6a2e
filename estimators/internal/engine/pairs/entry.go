package pairs

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
)

// Entrance conditions pairs on their [Cohort.Entries]. Neighbouring pairs often enter alike, so it keeps its last answer.
type Entrance struct {
	law      *gammasum.Law
	fates    []gammasum.Fate
	value    float64
	gradient []float64
}

// Given gives minus the log-probability of the entries under a law of the deaths, and adds its gradient to score.
func (e *Entrance) Given(law *gammasum.Law, fates []gammasum.Fate, score []float64) float64 {
	if law != e.law || !alike(fates, e.fates) {
		if e.gradient == nil {
			e.gradient = make([]float64, len(score))
		}
		clear(e.gradient)
		e.law, e.fates, e.value = law, fates, -law.LogProbability(fates, -1, e.gradient)
	}
	for j, slope := range e.gradient {
		score[j] += slope
	}
	return e.value
}

// alike compares two lists of one length.
func alike(these, those []gammasum.Fate) bool {
	for i := range these {
		a, b := &these[i], &those[i]
		if a.To.T != b.To.T || a.Kind != b.Kind || a.From.T != b.From.T || a.To.Path != b.To.Path ||
			!slices.Equal(a.Covariates, b.Covariates) {
			return false
		}
	}
	return true
}
