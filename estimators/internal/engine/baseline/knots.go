package baseline

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/spline"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The degrees of freedom of a spline, which has one more parameter than that.
const usualDF, mostDF = 4, 12

// PlaceKnots puts a spline's knots at equally spaced quantiles of the log event times (Royston and Parmar,
// Statistics in Medicine 2002). df is the spec's. Strata share their knots, so data is that of them all.
// Any other baseline, or nil, is left alone.
func (b *Baseline) PlaceKnots(df *int, data frame.FollowUp) error {
	if !b.isSpline() {
		return nil
	}
	pieces, key := usualDF, b.Key+"spline_df"
	if df != nil {
		pieces = *df
	}
	times := logEventTimes(data)
	if needed := 2 * (pieces + 1); len(times) < needed {
		return refuse.Field("too-few-events", key, `a spline with %q %s needs at least %s events, and the data have %s. `+
			`Lower it, or choose a baseline with fewer parameters.`,
			say.Key(key), say.Whole(pieces), say.Whole(needed), say.Count(len(times)))
	}
	if math.IsInf(times[0], -1) {
		return refuse.Field("bad-value", b.Key+"baseline", `a spline is in log time, so an event at time 0 has no likelihood. `+
			`Give such events a small positive time, or choose another baseline.`)
	}
	knots := terms.Quantiles(times, pieces)
	if k := firstTie(knots); k >= 0 {
		return refuse.Field("tied-knots", key, `so many events are at the time %s that two knots of a spline with %q %s `+
			`fall there. Lower it, or choose the baseline "piecewise".`, say.Value(math.Exp(knots[k]), 4), say.Key(key), say.Whole(pieces))
	}
	b.Spline = spline.New(knots)
	return nil
}

func (b *Baseline) isSpline() bool { return b != nil && b.Form == Spline }

// logEventTimes gives one value an event, in order.
func logEventTimes(data frame.FollowUp) (times []float64) {
	for i, event := range data.Event {
		if event {
			times = append(times, math.Log(data.Exit[i]))
		}
	}
	slices.Sort(times)
	return times
}

// sameLogTime is the difference in log time that is only rounding.
const sameLogTime = 1e-9

// firstTie gives the first knot that is not above the one before, or −1.
func firstTie(knots []float64) int {
	for k := 1; k < len(knots); k++ {
		if !(knots[k]-knots[k-1] > sameLogTime) {
			return k
		}
	}
	return -1
}

// Store puts a spline's knots into a calculator's state, which it makes if need be, and gives that state.
func (b *Baseline) Store(state map[string][]float64) map[string][]float64 {
	if !b.isSpline() {
		return state
	}
	if state == nil {
		state = map[string][]float64{}
	}
	state[b.Key+"spline.log_knots"] = b.Spline.Knots
	return state
}

// Load is the reverse of [Baseline.Store].
func (b *Baseline) Load(state map[string][]float64) error {
	if !b.isSpline() {
		return nil
	}
	knots := state[b.Key+"spline.log_knots"]
	if len(knots) < 2 || len(knots) > mostDF+1 || firstTie(knots) >= 0 {
		return refuse.Damaged("the knots of its spline")
	}
	b.Spline = spline.New(knots)
	return nil
}

// knotTime writes the time of a knot.
func (b *Baseline) knotTime(k int) say.Message { return say.Value(math.Exp(b.Spline.Knots[k]), 4) }

// heightName is the part of a parameter's name that says at which knot, from 0, it is the cumulative hazard.
func heightName(k int) string { return fmt.Sprint("cumulative.", k+1) }

// startSpline starts from the Weibull baseline, whose log cumulative hazard is straight.
func (b *Baseline) startSpline(list []inference.Parameter, data frame.FollowUp, centre []inference.Shift) error {
	times, knots := logEventTimes(data), b.Spline.Knots
	for k := range len(knots) - 1 {
		first, _ := slices.BinarySearch(times, knots[k]-sameLogTime)
		if first == len(times) || times[first] > knots[k+1]+sameLogTime {
			return refuse.Field("empty-piece", b.Key+"spline_df", `one stratum or group has no event between the knots at %s and %s, `+
				`so %q cannot be estimated. Lower %q, or merge that group with another.`,
				b.knotTime(k), b.knotTime(k+1), say.Name(list[k].Name), say.Key(b.Key+"spline_df"))
		}
	}
	weibull := &Baseline{Form: Weibull}
	events, mean, sd, _ := weibull.moments(data)
	logRate, shape := weibull.startSlope(data, events, mean, sd)
	for k, knot := range knots {
		list[k].Start, list[k].Centre = logRate+shape*knot, centre
	}
	return nil
}

// leastRise keeps a spline's hazard above 0: it is the least slope of log H, as a rise across a piece.
const leastRise = 1e-3

// slacks are positive if and only if the slope of log H is everywhere above its least, one for each place of Flattest.
func (b *Baseline) slacks(heights []float64) []float64 {
	s := b.Spline
	places := s.Flattest(heights)
	width := (s.Knots[len(s.Knots)-1] - s.Knots[0]) / float64(len(s.Knots)-1)
	for k, x := range places {
		places[k] = width*s.Of(s.Slope(x), heights) - leastRise
	}
	return places
}

// Positions gives where each stratum's spline starts among a likelihood's parameters.
func (b *Baseline) Positions(parameters []inference.Parameter) (firsts []int) {
	if !b.isSpline() {
		return nil
	}
	for i, p := range parameters {
		if p.Log && strings.HasPrefix(p.Name+".", cmp.Or(b.Key, "baseline.")+heightName(0)+".") {
			firsts = append(firsts, i)
		}
	}
	return firsts
}

// Constraints gives functions of a likelihood's arguments that must not be negative.
type Constraints = func(x []float64) []float64

// Constrain adds to a likelihood's constraints, which may be nil, those that keep a spline's hazard positive
// at every time. firsts are the positions of its parameters, one a stratum. The constraints are exact, where bounds
// on B-spline coefficients would shut out some positive hazards.
// For any other baseline, or nil, it gives the constraints as they were.
func (b *Baseline) Constrain(others Constraints, firsts ...int) Constraints {
	if !b.isSpline() {
		return others
	}
	return func(x []float64) (slacks []float64) {
		if others != nil {
			slacks = others(x)
		}
		for _, first := range firsts {
			slacks = append(slacks, b.slacks(x[first:])...)
		}
		return slacks
	}
}
