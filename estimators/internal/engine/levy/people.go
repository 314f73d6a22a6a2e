package levy

import (
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
)

// People are the data. Each slice has one value an interval of follow-up, and every group's intervals are contiguous.
type People struct {
	// An interval's hazard accumulates from Since to Exit. Since is nil where it is always 0.
	Since, Exit []baseline.Time
	// Reached holds the times that the cluster is conditioned on, or is nil. It is 0 but for a person's first interval.
	Reached []baseline.Time
	Event   []bool
	// Proband marks the intervals of those on whose follow-up and outcome the cluster is conditioned, or is nil.
	Proband []bool
	// Copies is [frame.Frame.Copies]. Where it is set, a cluster is conditioned on each of its probands in turn.
	Copies []int32
	// Found is nil where every event's time is exact. Where it is above 0, the interval ends well at Exit with no
	// Event, and the event came between then and Found. The model must be one shared frailty on a parametric baseline.
	Found []baseline.Time
	// Continues marks the intervals that are not a person's first, and person p has those from
	// Person[p] to Person[p+1] − 1. Both are nil where everyone has one.
	Continues []bool
	Person    []int32
	// Repeated says that someone is followed on after an event.
	Repeated bool
	// X has one row an interval.
	X []float64
	// Stratum, Role and LogRate may be nil. LogRate is the log of a known hazard at the exit.
	Stratum []int32
	Role    []Role
	LogRate []float64
	// Weights, if set, holds 1/(the chance that each cluster was sampled).
	Weights []float64
	// Group g of level l holds the intervals Start[l][g] to Start[l][g+1] − 1. The last level is
	// the clusters. There may be more levels than the model has, or none: each person is then a cluster.
	Start [][]int32
	// Keys, if set, gives the clusters' keys, as [frame.Groups.Keys] does. Otherwise they are drawn by their contents.
	Keys func() sample.Keys

	// These are found once, so the fields above must not change after the first use.
	keysOnce, pilotOnce sync.Once
	clusterKeys         sample.Keys
	pilotWeights        []float64
}

// NewPeople takes the follow-up of a frame, with times that count from an origin.
func NewPeople(f *frame.Frame, origin float64) *People {
	p := &People{Event: f.Event, Continues: f.Continues, Repeated: f.Repeated, Proband: f.Proband, Copies: f.Copies(), X: f.Design.X}
	p.Exit = Times(f.Len(), func(i int) float64 { return f.Exit[i] - origin })
	if f.BetweenVisits() > 0 {
		p.endAtLastWell(f.LastWell)
	}
	if f.Truncated {
		p.Reached = Times(f.Len(), func(i int) float64 { return f.Reached(i) - origin })
	}
	if f.Continues != nil || f.FromEntry() {
		p.Since = Times(f.Len(), func(i int) float64 { return f.Since(i) - origin })
	}
	if f.Continues != nil {
		p.Person = f.Persons().Start
	}
	return p
}

// levels is [People.Start] or a part of it, whose intervals count from the first start. With none, each interval is a cluster.
type levels [][]int32

func (l levels) clusters(intervals int) int {
	if len(l) == 0 {
		return intervals
	}
	return len(l[len(l)-1]) - 1
}

func (l levels) cluster(c int) (from, to int) {
	if len(l) == 0 {
		return c, c + 1
	}
	start := l[len(l)-1]
	return int(start[c] - start[0]), int(start[c+1] - start[0])
}

func (p *People) levels() levels {
	if len(p.Start) == 0 && p.Person != nil {
		return levels{p.Person}
	}
	return p.Start
}

// Clusters counts the independent clusters.
func (p *People) Clusters() int { return p.levels().clusters(len(p.Exit)) }

// Cluster gives the first interval of a cluster, and the first of the next.
func (p *People) Cluster(c int) (from, to int) { return p.levels().cluster(c) }

// or is values[i], or zero where there are no values.
func or[T any](values []T, i int) (value T) {
	if values != nil {
		value = values[i]
	}
	return value
}

// Times pairs n times with their logarithms. One below 0 becomes 0.
func Times(n int, at func(i int) float64) []baseline.Time {
	times := make([]baseline.Time, n)
	for i := range times {
		if t := max(0, at(i)); i > 0 && t == times[i-1].T { // most of a registry is censored at one time
			times[i] = times[i-1]
		} else {
			times[i] = baseline.At(t)
		}
	}
	return times
}
