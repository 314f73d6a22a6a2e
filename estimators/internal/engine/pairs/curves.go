package pairs

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Alive is the fate of someone who has come as far as t.
func Alive(t float64, covariates []float64) gammasum.Fate {
	return gammasum.Seen(margin.At(t), false, covariates)
}

// Round gives the quantile of those times that have the event, to two significant digits.
func Round(times []float64, event []bool, quantile float64) float64 {
	var seen []float64
	for i, t := range times {
		if event[i] {
			seen = append(seen, t)
		}
	}
	slices.Sort(seen)
	t := seen[int(quantile*float64(len(seen)-1))]
	if t <= 0 {
		t = slices.Max(times)
	}
	if digits := 1 - math.Floor(math.Log10(t)); digits > 0 {
		return math.Round(t*math.Pow(10, digits)) / math.Pow(10, digits)
	}
	return math.Round(t)
}

// SurvivalCurve draws the model's survival over the Kaplan-Meier curve. law gives that of a pair's two deaths.
//
// Over each short span, the model's curve falls as do those of a sample of the
// pairs who have entered by then, each with their own covariates and entries.
func (c *Cohort) SurvivalCurve(law func(pair int) *gammasum.Law) result.Curve {
	from, to := c.Span()
	ages := report.Grid(from, to, 61)
	alive, later := make([]float64, len(ages)), make([]float64, len(ages))
	stride := 1 + len(c.Pairs)/200
	for pair := 0; pair < len(c.Pairs); pair += stride {
		entries := c.Exits[pair]
		if c.Truncated {
			entries = c.Entries[pair]
		} else {
			entries[0].Kind, entries[1].Kind = gammasum.Unknown, gammasum.Unknown
		}
		l := law(pair)
		entered := l.Log(entries[:]...)
		for i, person := range c.Pairs[pair].Members() {
			weight := c.WeightOf(int(person))
			fates, last := entries, weight
			for k, age := range ages[1:] {
				if start := c.Entry[person]; start < age {
					fates[i] = gammasum.Seen(c.At(int(person), age), false, entries[i].Covariates)
					now := weight * math.Exp(l.Log(fates[:]...)-entered)
					part := min(1, (age-start)/(age-ages[k])) // of the span that follows their entry
					alive[k] += last * part
					later[k] += last*part - (last - now)
					last = now
				}
			}
		}
	}
	survival := []float64{1}
	for k := range ages[1:] {
		survival = append(survival, survival[k])
		if alive[k] > 0 {
			survival[k+1] *= max(0, later[k]/alive[k])
		}
	}
	return result.Curve{
		Name: "survival", Title: "Fitted survival over Kaplan-Meier", XLabel: c.TimeLabel(), YLabel: "Share surviving",
		Note: "The fitted curve is averaged over the twins' covariates and entries. " +
			"A gap between the two shows that the margin fits badly.",
		Series: []result.Series{
			{Name: "Fitted", X: ages, Y: report.Figures(survival)}, nonparametric.Series(c.Intervals, c.Intervals.WeightOf),
		},
	}
}
