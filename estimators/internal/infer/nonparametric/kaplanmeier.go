// Package nonparametric estimates survival with no model.
package nonparametric

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Curve is a Kaplan-Meier curve. Each slice has one value an event time.
type Curve struct {
	Time, AtRisk, Events []float64
	// Survival holds from each time on.
	Survival []float64
}

// KaplanMeier gives the curve of some follow-up, whose event times are given. weight is nil where each row counts once.
func KaplanMeier(f frame.FollowUp, times []float64, weight func(row int) float64) *Curve {
	c := &Curve{Time: times, Events: make([]float64, len(times))}
	// change[k] is the change in the number at risk just before times[k].
	change := make([]float64, len(times)+1)
	for i := range f.Len() {
		w := 1.0
		if weight != nil {
			w = weight(i)
		}
		if w == 0 {
			continue
		}
		from, to := f.AtRisk(times, i)
		change[from] += w
		change[to] -= w
		if f.Event[i] {
			c.Events[to-1] += w
		}
	}
	c.AtRisk = floats.CumSum(change, change)[:len(times)]
	c.Survival = ProductLimit(c.Events, c.AtRisk)
	return c
}

// ProductLimit gives S(tₖ) = Π (1 − dⱼ/nⱼ) over j ≤ k, for d events among n at risk.
func ProductLimit[T int32 | float64](events, atRisk []T) []float64 {
	survival, s := make([]float64, len(events)), 1.0
	for k, d := range events {
		if d > 0 {
			s *= max(0, 1-float64(d)/float64(atRisk[k]))
		}
		survival[k] = s
	}
	return survival
}

// After gives the survival once that many event times have passed.
func (c *Curve) After(times int) float64 {
	if times == 0 {
		return 1
	}
	return c.Survival[times-1]
}

// Series draws the curve of a frame's first events, from the first entry to the last exit.
func Series(f *frame.Frame, weight func(row int) float64) result.Series {
	if counts, given := f.UntilFirstEvent(), weight; counts != nil {
		weight = func(row int) float64 {
			switch {
			case !counts[row]:
				return 0
			case given == nil:
				return 1
			}
			return given(row)
		}
	}
	c := KaplanMeier(f.FollowUp, f.EventTimes(), weight)
	from, to := f.Span()
	x := slices.Concat([]float64{from}, c.Time, []float64{to})
	y := slices.Concat([]float64{1}, c.Survival, []float64{c.After(len(c.Time))})
	return result.Series{Name: "Kaplan-Meier", Step: true, Reference: true, X: report.Thin(x), Y: report.Figures(report.Thin(y))}
}
