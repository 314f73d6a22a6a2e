package cohort

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// maxSteps bounds the points of a drawn step curve.
const maxSteps = 400

// KaplanMeier gives the product-limit curve of everyone, from the first entry, for a plot.
func (c *Cohort) KaplanMeier() result.Series {
	deaths := make([]float64, 0, c.Events)
	for i, t := range c.Exit {
		if c.Event[i] {
			deaths = append(deaths, t)
		}
	}
	slices.Sort(deaths)
	times := slices.Compact(slices.Clone(deaths))
	// change[k] is the change in the number at risk just before times[k].
	change := make([]int32, len(times)+1)
	for i, t := range c.Exit {
		if c.Entry[i] > 0 {
			change[rangeOf(times, c.Entry[i])]++
		} else {
			change[0]++
		}
		if t < times[len(times)-1] {
			change[rangeOf(times, t)]--
		}
	}
	from, to := c.Span()
	s := result.Series{Name: "Kaplan-Meier", Step: true, Reference: true, X: []float64{from}, Y: []result.Figure{result.Of(1)}}
	survival, atRisk := 1.0, int32(0)
	for k, t := range times {
		atRisk += change[k]
		d := rangeOf(deaths, t)
		survival *= 1 - float64(d)/float64(atRisk)
		deaths = deaths[d:]
		s.X, s.Y = append(s.X, t), append(s.Y, result.Of(survival))
	}
	s.X, s.Y = append(s.X, to), append(s.Y, result.Of(survival))
	return Thin(s)
}

// Thin keeps evenly spread points of a long series, its ends among them.
func Thin(s result.Series) result.Series {
	s.X, s.Y, s.Lower, s.Upper = thin(s.X), thin(s.Y), thin(s.Lower), thin(s.Upper)
	return s
}

func thin[T any](values []T) []T {
	if len(values) <= maxSteps {
		return values
	}
	kept := make([]T, maxSteps)
	for i := range kept {
		kept[i] = values[i*(len(values)-1)/(maxSteps-1)]
	}
	return kept
}
