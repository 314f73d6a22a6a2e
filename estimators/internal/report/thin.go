package report

import (
	"math"
	"slices"
)

// MostSteps bounds the points of a drawn or stored step curve.
const MostSteps = 400

// Scale is one on which a curve's errors count alike at every height.
type Scale func(y float64) float64

// OfChance is arcsin √p, which stabilises a proportion's variance, and so resolves both tails.
func OfChance(p float64) float64 { return math.Asin(math.Sqrt(min(max(p, 0), 1))) }

// OfHazard is arsinh √Λ: the same as [OfChance] while Λ is small, and then ½·log Λ, since covariates and frailty multiply it.
func OfHazard(cumulative float64) float64 { return math.Asinh(math.Sqrt(max(cumulative, 0))) }

// Thin gives the places of at most that many points of a step curve, with its ends and its last step among them.
// A dropped step leaves the curve at the last height kept. That error counts for more the longer the curve then
// stays flat, and the steps that go are those that leave the least.
func Thin(x, y []float64, scale Scale, most int) (kept []int32) {
	n := len(x)
	if n <= most {
		for k := range n {
			kept = append(kept, int32(k))
		}
		return kept
	}
	heights, climb, lastStep := make([]float64, n), 0.0, 0
	for k := range heights {
		heights[k] = scale(y[k])
		if k > 0 && math.Abs(heights[k]-heights[k-1]) > 0 {
			climb, lastStep = climb+math.Abs(heights[k]-heights[k-1]), k
		}
	}
	perWait := float64(most) / (x[n-1] - x[0])
	for allowed := climb / float64(4*most); ; allowed *= 1.05 {
		kept = append(kept[:0], 0)
		for k := 1; k < n-1 && len(kept) < most; k++ {
			left := math.Abs(heights[k] - heights[kept[len(kept)-1]])
			if k == lastStep || left*max(1, perWait*(x[k+1]-x[k])) > allowed {
				kept = append(kept, int32(k))
			}
		}
		if len(kept) < most {
			return append(kept, int32(n-1))
		}
	}
}

// Corners gives the places of at most that many points of a cumulative hazard that runs straight between them, with its ends.
// The point that lies farthest from the line so far comes next (Douglas and Peucker). A jump is two points at one time.
func Corners(x, y []float64, most int) []int32 {
	type stretch struct {
		from, to, worst int
		error           float64
	}
	measure := func(from, to int) stretch {
		s := stretch{from: from, to: to}
		slope := (y[to] - y[from]) / (x[to] - x[from])
		for k := from + 1; k < to; k++ {
			line := y[from] + slope*(x[k]-x[from])
			height := max(line, y[k])
			if off := math.Abs(line-y[k]) / math.Sqrt(height*(1+height)); off > s.error { // on the scale [OfHazard]
				s.worst, s.error = k, off
			}
		}
		return s
	}
	kept, stretches := []int32{0, int32(len(x) - 1)}, []stretch{measure(0, len(x)-1)}
	for len(kept) < most {
		next := 0
		for k := range stretches {
			if stretches[k].error > stretches[next].error {
				next = k
			}
		}
		s := stretches[next]
		if s.error == 0 {
			break
		}
		kept = append(kept, int32(s.worst))
		stretches[next] = measure(s.from, s.worst)
		stretches = append(stretches, measure(s.worst, s.to))
	}
	slices.Sort(kept)
	return kept
}
