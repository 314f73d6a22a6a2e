package study

import (
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
)

const maxPoints = 200

// curves draw the estimates of the first method's main parameters: its first
// coefficient, and its first parameter of frailty.
func curves(all []Performance) []result.Curve {
	list, seen := []result.Curve{}, map[bool]bool{}
	for _, b := range all[0].Parameters {
		_, coefficient := all[0].Power[b.Name+" is 0"]
		if seen[coefficient] || len(b.Estimates) == 0 || !coefficient && !isFrailty(b.Name) {
			continue
		}
		seen[coefficient] = true
		var names []string
		var estimates [][]float64
		for _, p := range all {
			if other, _ := p.Find(b.Name); len(other.Estimates) > 0 {
				names, estimates = append(names, p.Label), append(estimates, other.Estimates)
			}
		}
		list = append(list, histograms(b, names, estimates), runningMeans(b, names, estimates))
	}
	return list
}

func isFrailty(name string) bool {
	return strings.HasSuffix(name, ".variance") || strings.HasSuffix(name, ".index")
}

// histograms share their bins, which leave out the furthest 1% at each end so that one wild estimate hides nothing.
func histograms(b Behaviour, names []string, estimates [][]float64) result.Curve {
	c := result.Curve{Name: "estimates." + b.Name, Title: "The estimates of " + b.Name, XLabel: "Estimate", YLabel: "Per cent of fits",
		Note: "A good method's estimates gather closely round the truth. The furthest 1% at each end are not drawn."}
	pooled := slices.Sorted(slices.Values(slices.Concat(estimates...)))
	lo, hi := pooled[len(pooled)/100], pooled[len(pooled)-1-len(pooled)/100]
	if !(hi > lo) {
		lo, hi = lo-0.5, hi+0.5
	}
	bins, tallest := min(5+int(math.Sqrt(float64(len(b.Estimates)))), 40), 0.0
	for i, list := range estimates {
		counts := make([]int, bins)
		for _, x := range list {
			if x >= lo && x <= hi {
				counts[min(int((x-lo)/(hi-lo)*float64(bins)), bins-1)]++
			}
		}
		s := result.Series{Name: names[i], Step: true}
		for k := range bins + 1 {
			height := 100 * float64(counts[min(k, bins-1)]) / float64(len(list))
			s.X = append(s.X, lo+(hi-lo)*float64(k)/float64(bins))
			s.Y = append(s.Y, result.Of(height))
			tallest = max(tallest, height)
		}
		c.Series = append(c.Series, s)
	}
	return withTruth(c, b, b.Truth, 0, b.Truth, tallest)
}

func runningMeans(b Behaviour, names []string, estimates [][]float64) result.Curve {
	c := result.Curve{Name: "mean." + b.Name, Title: "The mean estimate of " + b.Name + " so far", XLabel: "Fits", YLabel: "Mean estimate",
		Note: "The band is two Monte Carlo errors wide on each side. A method is biased if its band leaves the truth for good."}
	for i, list := range estimates {
		s, every := result.Series{Name: names[i]}, 1+len(list)/maxPoints
		mean, squares := 0.0, 0.0
		for k, x := range list {
			n, step := float64(k+1), x-mean
			mean += step / n
			squares += step * (x - mean)
			if (len(list)-1-k)%every == 0 {
				half := math.NaN()
				if n >= 10 {
					half = 2 * math.Sqrt(squares/(n-1)/n)
				}
				s.X, s.Y = append(s.X, n), append(s.Y, result.Of(mean))
				s.Lower, s.Upper = append(s.Lower, result.Of(mean-half)), append(s.Upper, result.Of(mean+half))
			}
		}
		c.Series = append(c.Series, s)
	}
	return withTruth(c, b, 0, b.Truth, float64(len(b.Estimates)), b.Truth)
}

// withTruth adds a line between two points, where the truth is known.
func withTruth(c result.Curve, b Behaviour, x0, y0, x1, y1 float64) result.Curve {
	if !math.IsNaN(b.Truth) {
		c.Series = append(c.Series, result.Series{
			Name: "Truth", Reference: true, X: []float64{x0, x1}, Y: []result.Figure{result.Of(y0), result.Of(y1)},
		})
	}
	return c
}
