package coxph

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/riskset"
)

// Concordance gives Harrell's C for a risk score: among the pairs of an event and a row of the same stratum that
// is still at risk, the weighted share in which the event has the higher score. Tied scores count half, and
// two events at one time are no pair. influence is each row's infinitesimal jackknife, as in R's concordance.
// It works in score and in scratch, which is as long, and leaves neither as it was.
func (r *RiskSets) Concordance(score, scratch []float64) (c float64, influence []float64) {
	s := &sweep{RiskSets: r, score: score, rank: make([]int32, r.Len()), pairs: score, agreeing: scratch}
	clear(scratch)
	for i, slot := range r.Last {
		if slot == 0 {
			s.pairs[i] = 0
		}
	}
	s.leaving = riskset.Sort(r.Last, 2*len(r.Time))
	s.entering = riskset.Sort(r.Before, 2*len(r.Time))
	for from := 1; from < len(r.Time); {
		to := from + 1
		for !r.StartsRun[to] {
			to++
		}
		s.run(from, to)
		from = to
	}
	// Each pair is counted at both of its rows.
	var pairs, agreeing float64
	for i := range s.pairs {
		pairs += r.weight(i) * s.pairs[i] / 2
		agreeing += r.weight(i) * s.agreeing[i] / 2
	}
	c, influence = agreeing/pairs, s.agreeing
	for i := range influence {
		influence[i] = r.weight(i) * (s.agreeing[i] - c*s.pairs[i]) / pairs
	}
	return c, influence
}

// sweep goes back through the event times, with the rows at risk and the events so far in order of score.
type sweep struct {
	*RiskSets
	score             []float64
	leaving, entering riskset.Buckets
	// rank is 2k + 1 for the k-th distinct score of an event, and even for the scores between those.
	rank []int32
	// pairs and agreeing hold the weight of each row's partners, and of those with which it is concordant.
	pairs, agreeing []float64
}

// run counts the pairs of the event times from to to − 1, which share no row with any other.
func (s *sweep) run(from, to int) {
	var scores []float64
	for k := from; k < to; k++ {
		for _, i := range s.leaving.At(2*k + 1) {
			scores = append(scores, s.score[i])
		}
	}
	slices.Sort(scores)
	scores = slices.Compact(scores)
	rows := s.leaving.Between(2*from, 2*to)
	index := newScoreIndex(scores)
	for _, i := range rows {
		s.rank[i] = index.rank(s.score[i])
		s.pairs[i] = 0 // the count takes the place of the score
	}
	atRisk, events := newFenwick(2*len(scores)+1), newFenwick(2*len(scores)+1)
	// A row's partners among the events are those that are added while it is at risk.
	meetEvents := func(i int32, sign float64) {
		if events.total > 0 {
			s.pairs[i] += sign * events.total
			s.agreeing[i] += sign * (events.total - events.below(s.rank[i]))
		}
	}
	join := func(slot int) {
		for _, i := range s.leaving.At(slot) {
			atRisk.add(s.rank[i], s.weight(int(i)))
			meetEvents(i, -1)
		}
	}
	for k := to - 1; k >= from; k-- {
		join(2 * k)
		for _, i := range s.leaving.At(2*k + 1) {
			s.pairs[i] += atRisk.total
			s.agreeing[i] += atRisk.below(s.rank[i])
			events.add(s.rank[i], s.weight(int(i)))
		}
		join(2*k + 1)
		if k > from {
			for _, i := range s.entering.At(2 * (k - 1)) {
				atRisk.add(s.rank[i], -s.weight(int(i)))
				meetEvents(i, 1)
			}
		}
	}
	for _, i := range rows {
		if s.Before[i] == 0 {
			meetEvents(i, 1)
		}
	}
}

// scoreIndex finds a score's place among the events' distinct scores. Cells of equal width narrow the search.
type scoreIndex struct {
	scores []float64
	// first[c] counts the scores in the cells before c.
	first   []int32
	perUnit float64
}

func newScoreIndex(scores []float64) scoreIndex {
	cells := 4 * len(scores)
	x := scoreIndex{scores: scores, first: make([]int32, cells+1)}
	x.perUnit = float64(cells) / (scores[len(scores)-1] - scores[0])
	for _, score := range scores {
		x.first[x.cell(score)+1]++
	}
	for c := range cells {
		x.first[c+1] += x.first[c]
	}
	return x
}

func (x scoreIndex) cell(score float64) int {
	place := (score - x.scores[0]) * x.perUnit
	if !(place > 0) {
		return 0
	}
	return int(min(place, float64(len(x.first)-2)))
}

func (x scoreIndex) rank(score float64) int32 {
	c := x.cell(score)
	below, isEvents := slices.BinarySearch(x.scores[x.first[c]:x.first[c+1]], score)
	rank := 2 * (x.first[c] + int32(below))
	if isEvents {
		rank++
	}
	return rank
}

// fenwick is Fenwick's tree of weights by rank.
type fenwick struct {
	tree, at []float64
	total    float64
}

func newFenwick(ranks int) *fenwick {
	return &fenwick{tree: make([]float64, ranks+1), at: make([]float64, ranks)}
}

func (t *fenwick) add(rank int32, weight float64) {
	t.total += weight
	t.at[rank] += weight
	for k := int(rank) + 1; k < len(t.tree); k += k & -k {
		t.tree[k] += weight
	}
}

// below gives the weight at lower ranks, and half of that at this one.
func (t *fenwick) below(rank int32) float64 {
	sum := t.at[rank] / 2
	for k := int(rank); k > 0; k -= k & -k {
		sum += t.tree[k]
	}
	return sum
}
