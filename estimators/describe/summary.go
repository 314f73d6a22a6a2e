package describe

import (
	"math"
	"math/rand/v2"
	"slices"
)

// weighted is a value with its sampling weight.
type weighted struct{ value, weight float64 }

// summary describes a number. lower and upper are its quartiles. A figure that does not exist is NaN.
type summary struct{ mean, sd, median, lower, upper float64 }

// summarise reorders the values. The variance is n/(n − 1)·Σw(x − mean)²/Σw, which no scale of the weights changes.
func summarise(values []weighted) summary {
	if len(values) == 0 {
		nan := math.NaN()
		return summary{nan, nan, nan, nan, nan}
	}
	var total, sum, squares float64
	origin := values[0].value // so that a constant has no spread from rounding
	for _, v := range values {
		total += v.weight
		sum += v.weight * (v.value - origin)
	}
	mean, n := origin+sum/total, float64(len(values))
	for _, v := range values {
		squares += v.weight * (v.value - mean) * (v.value - mean)
	}
	s := summary{mean: mean, sd: math.Sqrt(squares / total * n / (n - 1))}
	s.median = quantile(values, 0.5*total, total)
	s.lower = quantile(values, 0.25*total, total)
	s.upper = quantile(values, 0.75*total, total)
	return s
}

// quantile gives the least value at which the weights, summed in order, reach the target. Where they meet it
// exactly it is midway to the next value, as in R's type 2. It is Hoare's selection, since a sort takes too long.
func quantile(values []weighted, target, total float64) float64 {
	tolerance, next := 1e-10*target, math.NaN()
	random, candidates := rand.New(rand.NewPCG(1, 1)), make([]float64, 63)
	for {
		// The same quantile of a few values is a pivot near the answer. It changes only the speed.
		for k := range candidates {
			candidates[k] = values[random.IntN(len(values))].value
		}
		slices.Sort(candidates)
		pivot := candidates[int(target/max(total, target)*float64(len(candidates)-1))]
		less, more, below, at := partition(values, pivot)
		switch {
		case len(less) > 0 && target <= below+tolerance:
			values, next, total = less, pivot, below
		case len(more) > 0 && target > below+at+tolerance:
			values, target, total = more, target-below-at, total-below-at
		case target < below+at-tolerance:
			return pivot
		default:
			for _, v := range more {
				if !(next < v.value) {
					next = v.value
				}
			}
			return (pivot + next) / 2
		}
	}
}

// partition gives the values on each side of a pivot, and the weights below it and at it.
func partition(values []weighted, pivot float64) (less, more []weighted, below, at float64) {
	low, high := 0, len(values)
	for i := 0; i < high; {
		switch v := values[i]; {
		case v.value < pivot:
			values[i], values[low] = values[low], v
			below += v.weight
			low++
			i++
		case v.value > pivot:
			high--
			values[i], values[high] = values[high], v
		default:
			at += v.weight
			i++
		}
	}
	return values[:low], values[high:], below, at
}
