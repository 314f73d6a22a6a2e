package levy

import (
	"slices"
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
)

// shard is the likelihood of some clusters, the first of which has the number First. Its
// slices are the parts of those of [People] that they take, and its intervals count from 0.
type shard struct {
	Model
	First int
	// Observed is all that was seen of the clusters, and Given what they are conditioned on.
	Observed, Given outcomes
	// InTurn marks the probands of the clusters that have several, or is nil. Given leaves them out, and each is added in turn.
	InTurn     []bool
	X, LogRate []float64
	// Sparse is X where that is mostly 0, or nil.
	Sparse  *sparse.Rows
	Stratum []int32
	Role    []Role
	Start   levels
}

// outcomes says where and how the intervals end.
type outcomes struct {
	Since, Until, Found []baseline.Time
	Event, Continues    []bool
}

// shard takes the clusters from to to − 1.
func (m *Model) shard(p *People, from, to int) *shard {
	first, _ := p.Cluster(from)
	_, end := p.Cluster(to - 1)
	s := &shard{
		Model: *m, First: from, X: p.X[first*len(m.Places) : end*len(m.Places)],
		LogRate: part(p.LogRate, first, end), Stratum: part(p.Stratum, first, end), Role: part(p.Role, first, end),
		Observed: outcomes{
			Since: part(p.Since, first, end), Until: p.Exit[first:end], Found: part(p.Found, first, end),
			Event: p.Event[first:end], Continues: part(p.Continues, first, end),
		},
	}
	always := part(p.Proband, first, end)
	if p.Copies != nil {
		always, s.InTurn = make([]bool, end-first), make([]bool, end-first)
		for i, copies := range p.Copies[first:end] {
			always[i] = p.Proband[first+i] && copies == 1
			s.InTurn[i] = p.Proband[first+i] && copies > 1
		}
	}
	s.Given = s.Observed.condition(part(p.Reached, first, end), always)
	s.Sparse = sparse.RowsOf(s.X, len(m.Places))
	groups := p.levels()
	if p.Repeated && len(m.Own) > 0 {
		s.Model, groups = m.ownAsLevel(), append(levels{p.Person}, p.Start...)
	}
	for _, start := range groups {
		lo, _ := slices.BinarySearch(start, int32(first))
		hi, _ := slices.BinarySearch(start, int32(end))
		s.Start = append(s.Start, start[lo:hi+1])
	}
	return s
}

// part is values[from:to], or nil of nil.
func part[T any](values []T, from, to int) []T {
	if values == nil {
		return nil
	}
	return values[from:to]
}

// batchPeople is about how many people go through each step together. A processor
// overlaps their exponentials and logarithms, which it cannot do for one person's.
const batchPeople = 64

// finished holds evaluators whose scratch space the next shard can take over.
var finished sync.Pool

// Evaluate implements [likelihood.Shard]. With weights, single scores or several probands, a batch is one cluster.
func (s *shard) Evaluate(asked *likelihood.Evaluation) (log float64) {
	e, clusters := s.evaluator(asked.X), s.Start.clusters(len(s.Observed.Until))
	last, ok := finished.Get().(*evaluator)
	if ok && last.width == e.width && last.steps == e.steps {
		e.members, e.byBaseline, e.exponents = last.members, last.byBaseline, last.exponents
		clear(e.members[:cap(e.members)]) // nothing may be reused from another x
	}
	defer finished.Put(e)
	if !asked.Pooled() || s.InTurn != nil {
		return asked.Sum(s.First, clusters, func(c int, score []float64) float64 { return e.batch(c, c+1, score) })
	}
	for from, to := 0, 0; from < clusters; from = to {
		first, _ := s.Start.cluster(from)
		for last := first; to < clusters && last-first < batchPeople; to++ {
			_, last = s.Start.cluster(to)
		}
		log += e.batch(from, to, asked.Gradient)
	}
	return log
}
