package frame

import "slices"

// FollowUp says when each row was at risk: after Entry, up to and at Exit. A row whose Entry is 0 is at risk at 0 too.
type FollowUp struct {
	Entry, Exit []float64
	Event       []bool
}

// Len counts the rows.
func (f FollowUp) Len() int { return len(f.Exit) }

// Span gives the first entry and the last exit.
func (f FollowUp) Span() (from, to float64) { return slices.Min(f.Entry), slices.Max(f.Exit) }

// Pick gives some of the rows, which may be listed more than once.
func (f FollowUp) Pick(rows []int32) FollowUp {
	return FollowUp{Pick(f.Entry, rows), Pick(f.Exit, rows), Pick(f.Event, rows)}
}

// Pick gives the values at those places. Of nil it gives nil.
func Pick[T any, Place int | int32](values []T, places []Place) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(places))
	for i, at := range places {
		picked[i] = values[at]
	}
	return picked
}

// EventsIn counts the events in some rows.
func (f FollowUp) EventsIn(rows []int32) (events int) {
	for _, i := range rows {
		if f.Event[i] {
			events++
		}
	}
	return events
}

// EventTimes gives the distinct times of the events, in order.
func (f FollowUp) EventTimes() (times []float64) {
	for i, event := range f.Event {
		if event {
			times = append(times, f.Exit[i])
		}
	}
	return Distinct(times)
}

// sameTime is the relative gap below which two times are tied, as 0.1 + 0.2 and 0.3 must be.
const sameTime = 1e-11

// before says that one time is earlier than another, and not tied with it.
func before(a, b float64) bool { return a*(1+sameTime) < b }

// Distinct sorts times in place, and keeps the first of each run of tied ones.
func Distinct(times []float64) []float64 {
	slices.Sort(times)
	kept := times[:0]
	for _, t := range times {
		if len(kept) == 0 || before(kept[len(kept)-1], t) {
			kept = append(kept, t)
		}
	}
	return kept
}

// UpTo counts the sorted times that are before t, or tied with it.
func UpTo(times []float64, t float64) int {
	t *= 1 + sameTime
	lo, hi := 0, len(times)
	if hi == 0 || times[hi-1] <= t { // most of a registry is censored after the last event
		return hi
	}
	for lo < hi {
		if middle := (lo + hi) / 2; times[middle] <= t {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

// AtRisk gives the sorted event times at which a row is at risk: times[from:to].
func (f FollowUp) AtRisk(times []float64, row int) (from, to int) {
	to = UpTo(times, f.Exit[row])
	if f.Entry[row] > 0 {
		from = UpTo(times, f.Entry[row])
	}
	if f.Event[row] {
		from = min(from, to-1)
	}
	return from, to
}
