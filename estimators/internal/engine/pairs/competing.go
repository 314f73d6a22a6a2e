package pairs

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
)

// CompetingSurvival is G, the Kaplan-Meier curve of the other causes. It is nil where there are none.
type CompetingSurvival struct{ curve *nonparametric.Curve }

// CompetingSurvival estimates G from the probands' twins, since the probands had to escape the other causes to be found.
func (c *Cohort) CompetingSurvival() *CompetingSurvival {
	if c.Competing == nil {
		return nil
	}
	others := c.Intervals.OtherCauses()
	return &CompetingSurvival{nonparametric.KaplanMeier(others, others.EventTimes(), c.unlessProband)}
}

// atMidpoints gives G from the first age to the middle of the span that ends at each later one.
func (s *CompetingSurvival) atMidpoints(ages []float64) []float64 {
	chances, c := make([]float64, len(ages)), s.curve
	start := frame.UpTo(c.Time, ages[0])
	base, survival := c.After(start), c.Survival
	if base == 0 { // a small early risk set died out
		base, survival = 1, slices.Concat(c.Survival[:start], nonparametric.ProductLimit(c.Events[start:], c.AtRisk[start:]))
	}
	for k := 1; k < len(ages); k++ {
		chances[k] = 1
		if passed := frame.UpTo(c.Time, (ages[k-1]+ages[k])/2); passed > start {
			chances[k] = survival[passed-1] / base
		}
	}
	return chances
}

// Incidence turns the survival at some ages, where no other cause acts, into the cumulative incidence ∫ G dF.
func (s *CompetingSurvival) Incidence(ages, survival []float64) []float64 {
	incidence := make([]float64, len(ages))
	if s == nil {
		for k := range ages {
			incidence[k] = survival[0] - survival[k]
		}
		return incidence
	}
	for k, g := range s.atMidpoints(ages)[1:] {
		incidence[k+1] = incidence[k] + g*(survival[k]-survival[k+1])
	}
	return incidence
}

// Chances is [Chances] under a law of two times, where the other causes strike each twin independently of all else.
// The concordance is then ∬ G(s)·G(t) dF(s, t).
func (s *CompetingSurvival) Chances(law *gammasum.Law, first, second, ages []float64) (both, one []float64) {
	n := len(ages)
	times := make([]baseline.Time, n)
	for k, age := range ages {
		times[k] = baseline.At(age)
	}
	fates := []gammasum.Fate{{Kind: gammasum.After, Covariates: first}, {Kind: gammasum.After, Covariates: second}}
	logSurvival := func(i, j int) float64 {
		fates[0].To.Time, fates[1].To.Time = times[i], times[j]
		return law.Log(fates...)
	}
	entered := logSurvival(0, 0)
	survival := func(i, j int) float64 { return math.Exp(logSurvival(i, j) - entered) }
	both, either := make([]float64, n), make([]float64, n)
	for k := range ages {
		either[k] = (survival(k, 0) + survival(0, k)) / 2
	}
	if s == nil {
		for k := range ages {
			both[k] = 1 - 2*either[k] + survival(k, k)
		}
		return both, s.Incidence(ages, either)
	}
	g, above, row := s.atMidpoints(ages), make([]float64, n), make([]float64, n)
	for i := range ages {
		for j := range ages {
			row[j] = survival(i, j)
			if i > 0 && j > 0 {
				both[max(i, j)] += g[i] * g[j] * (above[j-1] - above[j] - row[j-1] + row[j])
			}
		}
		above, row = row, above
	}
	for k := 1; k < n; k++ {
		both[k] += both[k-1]
	}
	return both, s.Incidence(ages, either)
}
