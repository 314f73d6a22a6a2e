// Package riskset finds who is at risk at each event time, for every method that sums over risk sets.
package riskset

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
)

// Sets places each row of a follow-up among the distinct event times of its stratum.
type Sets struct {
	// Time holds the times stratum by stratum, each in order. Stratum s has Time[First[s]:First[s+1]].
	Time  []float64
	First []int32
	// Row i is at risk at Time[From[i]:To[i]], which may be empty. Its event, if it has one, is at the last of them.
	From, To []int32
}

// New takes each row's stratum, numbered from 0 to strata − 1, or nil for a single stratum.
// It sorts the event times alone, so its work is small where events are rare.
func New(f frame.FollowUp, stratum []int32, strata int) Sets {
	of := func(row int) int32 {
		if stratum == nil {
			return 0
		}
		return stratum[row]
	}
	times := make([][]float64, max(strata, 1))
	for i, event := range f.Event {
		if event {
			times[of(i)] = append(times[of(i)], f.Exit[i])
		}
	}
	s := Sets{First: make([]int32, len(times)+1), From: make([]int32, f.Len()), To: make([]int32, f.Len())}
	for k := range times {
		times[k] = frame.Distinct(times[k])
		s.First[k+1] = s.First[k] + int32(len(times[k]))
	}
	s.Time = slices.Concat(times...)
	for i := range f.Exit {
		from, to := f.AtRisk(times[of(i)], i)
		s.From[i], s.To[i] = s.First[of(i)]+int32(from), s.First[of(i)]+int32(to)
	}
	return s
}
