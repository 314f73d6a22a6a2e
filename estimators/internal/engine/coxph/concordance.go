package coxph

import "slices"

// Concordance gives Harrell's C for a risk score: among the pairs of an event and a row of the same stratum that
// is still at risk, the weighted share in which the event has the higher score. Tied scores count half, and
// two events at one time are no pair. influence is each row's infinitesimal jackknife, as in R's concordance.
// It works in score and in scratch, which is as long, and leaves neither as it was.
func (r *RiskSets) Concordance(score, scratch []float64) (c float64, influence []float64) {
	s := &sweep{RiskSets: r, score: score, rank: make([]int32, r.Len()), pairs: score, agreeing: scratch}
	clear(scratch)
	for i, slot := range r.last {
		if slot == 0 {
			s.pairs[i] = 0
		}
	}
	s.leaving = bySlot(r.last, 2*len(r.Time))
	s.entering = bySlot(r.before, 2*len(r.Time))
	for from := 1; from < len(r.Time); {
		to := from + 1
		for !r.startsRun[to] {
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
	leaving, entering buckets
	// rank is 2k + 1 for the k-th distinct score of an event, and even for the scores between those.
	rank []int32
	// pairs and agreeing hold the weight of each row's partners, and of those with which it is concordant.
	pairs, agreeing []float64
}

// run counts the pairs of the event times from to to − 1, which share no row with any other.
func (s *sweep) run(from, to int) {
	var scores []float64
	for k := from; k < to; k++ {
		for _, i := range s.leaving.at(2*k + 1) {
			scores = append(scores, s.score[i])
		}
	}
	slices.Sort(scores)
	scores = slices.Compact(scores)
	rows := s.leaving.rows[s.leaving.start[2*from]:s.leaving.start[2*to]]
	ladder := newLadder(scores)
	for _, i := range rows {
		s.rank[i] = ladder.rank(s.score[i])
		s.pairs[i] = 0 // the count takes the place of the score
	}
	atRisk, events := newTally(2*len(scores)+1), newTally(2*len(scores)+1)
	// A row's partners among the events are those that are added while it is at risk.
	meetEvents := func(i int32, sign float64) {
		if events.total > 0 {
			s.pairs[i] += sign * events.total
			s.agreeing[i] += sign * (events.total - events.below(s.rank[i]))
		}
	}
	join := func(slot int) {
		for _, i := range s.leaving.at(slot) {
			atRisk.add(s.rank[i], s.weight(int(i)))
			meetEvents(i, -1)
		}
	}
	for k := to - 1; k >= from; k-- {
		join(2 * k)
		for _, i := range s.leaving.at(2*k + 1) {
			s.pairs[i] += atRisk.total
			s.agreeing[i] += atRisk.below(s.rank[i])
			events.add(s.rank[i], s.weight(int(i)))
		}
		join(2*k + 1)
		if k > from {
			for _, i := range s.entering.at(2 * (k - 1)) {
				atRisk.add(s.rank[i], -s.weight(int(i)))
				meetEvents(i, 1)
			}
		}
	}
	for _, i := range rows {
		if s.before[i] == 0 {
			meetEvents(i, 1)
		}
	}
}

// ladder finds a score's place among the events' distinct scores. Cells of equal width narrow the search.
type ladder struct {
	scores []float64
	// first[c] counts the scores in the cells before c.
	first   []int32
	perUnit float64
}

func newLadder(scores []float64) ladder {
	cells := 4 * len(scores)
	l := ladder{scores: scores, first: make([]int32, cells+1)}
	l.perUnit = float64(cells) / (scores[len(scores)-1] - scores[0])
	for _, score := range scores {
		l.first[l.cell(score)+1]++
	}
	for c := range cells {
		l.first[c+1] += l.first[c]
	}
	return l
}

func (l ladder) cell(score float64) int {
	place := (score - l.scores[0]) * l.perUnit
	if !(place > 0) {
		return 0
	}
	return int(min(place, float64(len(l.first)-2)))
}

func (l ladder) rank(score float64) int32 {
	c := l.cell(score)
	below, isEvents := slices.BinarySearch(l.scores[l.first[c]:l.first[c+1]], score)
	rank := 2 * (l.first[c] + int32(below))
	if isEvents {
		rank++
	}
	return rank
}

// tally is Fenwick's tree of weights by rank.
type tally struct {
	tree, at []float64
	total    float64
}

func newTally(ranks int) *tally {
	return &tally{tree: make([]float64, ranks+1), at: make([]float64, ranks)}
}

func (t *tally) add(rank int32, weight float64) {
	t.total += weight
	t.at[rank] += weight
	for k := int(rank) + 1; k < len(t.tree); k += k & -k {
		t.tree[k] += weight
	}
}

// below gives the weight at lower ranks, and half of that at this one.
func (t *tally) below(rank int32) float64 {
	sum := t.at[rank] / 2
	for k := int(rank); k > 0; k -= k & -k {
		sum += t.tree[k]
	}
	return sum
}

// buckets lists rows by slot, but for slot 0.
type buckets struct{ rows, start []int32 }

func bySlot(slots []int32, count int) buckets {
	b := buckets{start: make([]int32, count+1)}
	for _, slot := range slots {
		if slot > 0 {
			b.start[slot+1]++
		}
	}
	for slot := range count {
		b.start[slot+1] += b.start[slot]
	}
	next := slices.Clone(b.start)
	b.rows = make([]int32, b.start[count])
	for i, slot := range slots {
		if slot > 0 {
			b.rows[next[slot]] = int32(i)
			next[slot]++
		}
	}
	return b
}

func (b buckets) at(slot int) []int32 { return b.rows[b.start[slot]:b.start[slot+1]] }
