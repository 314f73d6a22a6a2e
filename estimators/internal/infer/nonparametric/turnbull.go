package nonparametric

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Turnbull stands in for Kaplan-Meier where events are found at visits. It is Turnbull's self-consistent
// estimate, by EM, with a hazard that is constant between the given times. A row of weight 0 is left out.
func Turnbull(f *frame.Frame, times []float64, weight func(row int) float64) result.Series {
	const rounds, mostEvents = 100, 5000
	spans := len(times) - 1
	spanOf := func(t float64) int { return min(max(sort.SearchFloat64s(times, t)-1, 0), spans-1) }
	overlap := func(k int, from, to float64) float64 { return max(0, min(to, times[k+1])-max(from, times[k])) }

	// These are known: the exact events, and the time at risk up to the last visit while well.
	exact, well := make([]float64, spans), make([]float64, spans)
	var between []int
	for i := range f.Len() {
		for k := spanOf(f.Entry[i]); k < spans && times[k] < f.LastWell[i]; k++ {
			well[k] += weight(i) * overlap(k, f.Entry[i], f.LastWell[i])
		}
		if f.LastWell[i] < f.Exit[i] && weight(i) > 0 {
			between = append(between, i)
		} else if f.Event[i] {
			exact[spanOf(f.Exit[i])] += weight(i)
		}
	}
	slices.SortFunc(between, func(i, j int) int { return cmp.Compare(f.Exit[i], f.Exit[j]) })
	stride := 1 + len(between)/mostEvents

	density, chances, survival := slices.Repeat([]float64{1}, spans), make([]float64, spans), []float64{1}
	for range rounds {
		events, atRisk := slices.Clone(exact), slices.Clone(well)
		for n := stride / 2; n < len(between); n += stride {
			i := between[n]
			from, to, total := spanOf(f.LastWell[i]), spanOf(f.Exit[i]), 0.0
			for k := from; k <= to; k++ {
				chances[k] = density[k] * overlap(k, f.LastWell[i], f.Exit[i])
				total += chances[k]
			}
			left := float64(stride) * weight(i) // of the person, who is shared out among the spans
			for k, scale := from, left/total; k <= to && total > 0; k++ {
				share := scale * chances[k]
				events[k] += share
				atRisk[k] += (left - share/2) * overlap(k, f.LastWell[i], f.Exit[i])
				left -= share
			}
		}
		survival = survival[:1]
		for k := range spans {
			width, hazard := times[k+1]-times[k], 0.0
			if atRisk[k] > 0 {
				hazard = events[k] / atRisk[k]
			}
			survival = append(survival, survival[k]*math.Exp(-hazard*width))
			density[k] = (survival[k] - survival[k+1]) / width
		}
	}
	return result.Series{Name: "Turnbull's estimate", Reference: true, X: times, Y: report.Figures(survival)}
}
