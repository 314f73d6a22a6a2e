package nonparametric

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// Turnbull gives the nonparametric maximum likelihood estimate of survival (Turnbull 1976) at some times, where events
// are found at visits. A row of weight 0 is left out. The line's name says if it starts late, or did not converge.
// The data do not say where in an innermost interval the curve falls, so there it is drawn straight.
func Turnbull(f *frame.Frame, times []float64, weight func(row int) float64) result.Series {
	const mostRounds = 2000
	rows, basis := weightedRows(f, weight)
	l := newIntervalLikelihood(f.Pick(rows), frame.Pick(f.LastWell, rows), func(k int) float64 { return weight(int(rows[k])) })
	hazard, converged := l.maximise(mostRounds)
	start := l.stableFrom(hazard)
	clear(hazard[:start])
	cumulative := cumulated(hazard)
	line := report.Line("Turnbull's estimate", times, func(t float64) float64 {
		j := frame.UpTo(l.right, t)
		survival := math.Exp(-cumulative[j])
		switch {
		case j < start:
			return math.NaN()
		case j < len(l.left) && t > l.left[j]:
			survival -= (survival - math.Exp(-cumulative[j+1])) * (t - l.left[j]) / (l.right[j] - l.left[j])
		}
		return survival
	})
	line.Reference, line.Basis = true, basis
	if start > 0 {
		line.Name += " from when enough had entered"
	}
	if !converged {
		line.Name += " (not converged)"
	}
	return line
}

// stableFrom gives the innermost interval after the last large fall among few people, of whom many more come later.
// With late entry the estimate often has such a fall, even to 0, however large the study. Survival given that time has not.
func (l *intervalLikelihood) stableFrom(hazard []float64) int {
	const large, few, growth = 0.02, 50, 3
	later := int32(0)
	for j, rows := range slices.Backward(l.rows) {
		if hazard[j] > large && rows < few && later >= max(few, growth*rows) {
			return j + 1
		}
		later = max(later, rows)
	}
	return 0
}

// intervalLikelihood is that of the rises hⱼ ≥ 0 of the cumulative hazard over the innermost intervals:
//
//	l(h) = Σ weight·log(1 − exp(−H)) − Σ survivorsⱼ·hⱼ,
//
// where an event's H sums h over its censoring interval. It is concave, and late entry only lowers the survivors.
type intervalLikelihood struct {
	// left and right are the ends of the innermost intervals. They are equal for an exact time.
	left, right []float64
	// survivors is the weight known to be at risk and free of the event throughout each, and rows counts its rows.
	// With no row h is infinite, and the events that may lie there are left out, since their terms are 0.
	survivors []float64
	rows      []int32
	events    []censoredEvent
}

// censoredEvent lies in one of the innermost intervals from to to − 1.
type censoredEvent struct {
	from, to int32
	weight   float64
}

// newIntervalLikelihood finds the innermost intervals. Each runs from a time at which someone was last well
// to the next at which an event was found or, by Frydman's (1994) correction, someone entered.
func newIntervalLikelihood(f frame.FollowUp, lastWell []float64, weight func(row int) float64) *intervalLikelihood {
	// Place 2k + 1 is just before the k-th time, and 2k + 2 just after it.
	times := frame.Distinct(slices.Concat(f.Entry, lastWell, f.Exit))
	type place struct {
		left, right bool
		// opening counts the censoring intervals that start here, less those that end. passed counts the innermost ones so far.
		opening, passed int32
	}
	places, spans := make([]place, 2*len(times)+1), make([][3]int, f.Len())
	for i, event := range f.Event {
		from, to := f.AtRisk(times, i)
		entry, well, exit := 2*from, 2*to, 2*to
		if event {
			well = min(2*frame.UpTo(times, lastWell[i]), exit-1)
			places[well].opening++
			places[exit].opening--
			places[exit].right = true
		}
		places[well].left = true
		places[entry].right = places[entry].right || entry < well
		spans[i] = [3]int{entry, well, exit}
	}
	l, start, open := &intervalLikelihood{}, 0, int32(0)
	for k, p := range places {
		if p.right && start > 0 && open > 0 {
			l.left, l.right = append(l.left, times[(start-1)/2]), append(l.right, times[(k-1)/2])
		}
		if p.left {
			start = k
		} else if p.right {
			start = 0
		}
		open, places[k].passed = open+p.opening, int32(len(l.left))
	}
	known := newTally(l.right)
	for i, span := range spans {
		known.add(int(places[span[0]].passed), int(places[span[1]].passed), false, weight(i))
	}
	curve := known.curve()
	l.survivors, l.rows = curve.AtRisk, curve.Rows
	infinite := make([]int, len(l.rows)+1) // a running count
	for j, rows := range l.rows {
		infinite[j+1] = infinite[j]
		if rows == 0 {
			infinite[j+1]++
			l.survivors[j] = 1 // any weight keeps its h at 0 during the search
		}
	}
	for i, span := range spans {
		if from, to := places[span[1]].passed, places[span[2]].passed; f.Event[i] && infinite[from] == infinite[to] {
			l.events = append(l.events, censoredEvent{from, to, weight(i)})
		}
	}
	return l
}

// cumulated gives the running sums of some values, from 0.
func cumulated(values []float64) []float64 {
	sums := make([]float64, len(values)+1)
	floats.CumSum(sums[1:], values)
	return sums
}

// derivatives gives ∂l/∂hⱼ, and −∂²l/∂Λⱼ² for the cumulative hazard Λⱼ after each interval.
func (l *intervalLikelihood) derivatives(hazard []float64) (slope, curvature []float64) {
	cumulative, n := cumulated(hazard), len(hazard)
	slope, curvature = make([]float64, n+1), make([]float64, n+1)
	for _, e := range l.events {
		odds := 1 / math.Expm1(cumulative[e.to]-cumulative[e.from])
		slope[e.from] += e.weight * odds
		slope[e.to] -= e.weight * odds
		curvature[e.from] += e.weight * odds * (1 + odds)
		curvature[e.to] += e.weight * odds * (1 + odds)
	}
	floats.CumSum(slope, slope)
	floats.Sub(slope[:n], l.survivors)
	return slope[:n], curvature[1:]
}

// maximise takes turns of EM and of the iterative convex minorant (Wellner and Zhan 1997).
func (l *intervalLikelihood) maximise(rounds int) (hazard []float64, converged bool) {
	exposed := append(slices.Clone(l.survivors), 0) // the survivors, and those whose event may lie there
	changes := make([]float64, len(exposed))
	for _, e := range l.events {
		changes[e.from] += e.weight
		changes[e.to] -= e.weight
	}
	floats.Add(exposed, floats.CumSum(changes, changes))
	hazard = slices.Repeat([]float64{1 / float64(len(exposed))}, len(l.survivors))
	slope, _ := l.derivatives(hazard)
	previous, streak := slices.Clone(hazard), 0.0
	for ; rounds > 0 && !l.isOptimal(hazard, slope); rounds-- {
		// Nesterov's momentum, dropped when it overshoots. A mix of exact and censored times needs it.
		move, ahead := floats.SubTo(previous, hazard, previous), make([]float64, len(hazard))
		for j, h := range hazard {
			ahead[j] = max(h/2, h+streak/(streak+3)*move[j])
		}
		slope, _ = l.derivatives(ahead)
		if streak++; floats.Dot(slope, move) < 0 {
			streak = 0
		}
		previous, hazard = hazard, ahead
		for j := range hazard { // EM, with each event as a Poisson count that is known to be above 0
			hazard[j] *= max(0, 1+slope[j]/exposed[j])
		}
		hazard, slope = l.convexMinorantStep(hazard)
	}
	converged = l.isOptimal(hazard, slope)
	for j, rows := range l.rows {
		if rows == 0 {
			hazard[j] = math.Inf(1)
		}
	}
	return hazard, converged
}

// isOptimal checks the Kuhn-Tucker conditions: no slope is above 0, and none is below 0 where h is above 0.
func (l *intervalLikelihood) isOptimal(hazard, slope []float64) bool {
	const tolerance = 1e-6
	var steepest, slack float64
	for j, h := range hazard {
		steepest = max(steepest, slope[j]/l.survivors[j])
		slack += h * math.Abs(slope[j]) / l.survivors[j]
	}
	return steepest <= tolerance && slack <= tolerance*floats.Sum(hazard)
}

// convexMinorantStep goes towards Newton's step in Λ with a diagonal Hessian, made increasing by
// pooling adjacent violators. It gives the new rises and the slopes there.
func (l *intervalLikelihood) convexMinorantStep(hazard []float64) (next, nextSlope []float64) {
	slope, curvature := l.derivatives(hazard)
	type block struct {
		first       int
		sum, weight float64
	}
	var blocks []block
	for j, cumulative := range cumulated(hazard)[1:] {
		weight := curvature[j] + 1e-6*l.survivors[j] // l is linear in a Λ at which no censoring interval ends
		b := block{j, weight*cumulative + slope[j], weight}
		if j+1 < len(slope) {
			b.sum -= slope[j+1]
		}
		for n := len(blocks) - 1; n >= 0 && blocks[n].sum*b.weight >= b.sum*blocks[n].weight; n-- {
			b, blocks = block{blocks[n].first, blocks[n].sum + b.sum, blocks[n].weight + b.weight}, blocks[:n]
		}
		blocks = append(blocks, b)
	}
	step, reached := floats.ScaleTo(make([]float64, len(hazard)), -1, hazard), 0.0
	for _, b := range blocks {
		level := max(0, b.sum/b.weight)
		step[b.first] += level - reached
		reached = level
	}
	// The search goes by slopes, since near the top the gain is lost in the rounding of l.
	for length := 1.0; length > 1e-6; length /= 2 {
		next = floats.AddScaledTo(make([]float64, len(hazard)), hazard, length, step)
		if nextSlope, _ = l.derivatives(next); floats.Dot(nextSlope, step) >= -floats.Dot(slope, step)/2 {
			return next, nextSlope
		}
	}
	return hazard, slope
}
