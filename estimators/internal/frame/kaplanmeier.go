package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// maxSteps bounds the points of a drawn step curve.
const maxSteps = 400

// KaplanMeier gives the product-limit curve of everyone, from the first entry, for a plot.
func (c *Frame) KaplanMeier() result.Series {
	return c.WeightedKaplanMeier(func(int) float64 { return 1 })
}

// WeightedKaplanMeier is [Frame.KaplanMeier] for a sample in which each person stands for a number of people.
func (c *Frame) WeightedKaplanMeier(weight func(person int) float64) result.Series {
	times := make([]float64, 0, c.Events)
	for i, t := range c.Exit {
		if c.Event[i] && weight(i) > 0 {
			times = append(times, t)
		}
	}
	slices.Sort(times)
	times = slices.Compact(times)
	// change[k] is the change in the number at risk just before times[k].
	change, deaths := make([]float64, len(times)+1), make([]float64, len(times))
	for i, t := range c.Exit {
		w, first, after := weight(i), 0, len(times)
		if c.Entry[i] > 0 {
			first = rangeOf(times, c.Entry[i])
		}
		if after > 0 && t < times[after-1] {
			after = rangeOf(times, t)
		}
		change[first] += w
		if change[after] -= w; c.Event[i] && w > 0 {
			deaths[after-1] += w
		}
	}
	from, to := c.Span()
	s := result.Series{Name: "Kaplan-Meier", Step: true, Reference: true, X: []float64{from}, Y: []result.Figure{result.Of(1)}}
	survival, atRisk := 1.0, 0.0
	for k, t := range times {
		atRisk += change[k]
		survival *= max(0, 1-deaths[k]/atRisk)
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
