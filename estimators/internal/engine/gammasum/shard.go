package gammasum

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

// Shard is the log-likelihood of some clusters as plain data: for each, log P(exits) − log P(entries).
type Shard struct {
	Margins []*margin.Margin
	Laws    []Structure
	Blocks  []*Block
}

// Block is some clusters that have the same laws and the same [pattern] of events.
type Block struct {
	Clusters []int32
	// Entries is what the likelihood is conditional on, or nil.
	Exits, Entries *Batch
}

// Blocks sorts clusters into blocks. Its zero value is empty.
type Blocks struct {
	List []*Block
	// open holds the last block of each law and of each two patterns, counted from unpooled.
	open [][5][5]*Block
}

// Add takes one more cluster, with the laws of its exits and of its entries. The first law must imply the second.
func (s *Blocks) Add(cluster, law, entryLaw int, exits, entries []Fate) {
	for len(s.open) <= law {
		s.open = append(s.open, [5][5]*Block{})
	}
	atExit, atEntry := pattern(exits), pattern(entries)
	b := s.open[law][atExit-unpooled][atEntry-unpooled]
	if b == nil || b.Exits.People.Len+len(exits) > margin.BatchSize {
		b = &Block{Clusters: make([]int32, 0, margin.BatchSize/len(exits)), Exits: &Batch{Law: law, Size: len(exits), Pattern: atExit}}
		if entries != nil {
			b.Entries = &Batch{Law: entryLaw, Size: len(entries), Pattern: atEntry}
		}
		s.List, s.open[law][atExit-unpooled][atEntry-unpooled] = append(s.List, b), b
	}
	b.Clusters = append(b.Clusters, int32(cluster))
	b.Exits.add(exits)
	if entries != nil {
		b.Entries.add(entries)
	}
}

// Evaluate implements [likelihood.Shard]. It sums a whole batch at once where it can, and otherwise takes each cluster's [Law].
func (s Shard) Evaluate(e *likelihood.Evaluation) (total float64) {
	laws := make([]*Law, len(s.Laws))
	lawOf := func(b *Batch) *Law {
		if laws[b.Law] == nil {
			laws[b.Law] = s.Laws[b.Law].Law(e.X, s.Margins)
		}
		return laws[b.Law]
	}
	// rest adds a batch to the total and gives nil, or gives the batch back.
	rest := func(b *Batch, sign float64) *Batch {
		if b == nil || !e.Pooled() {
			return b
		}
		value, ok := b.pooled(e.X, &s.Laws[b.Law], s.Margins, sign, e.Gradient)
		if !ok {
			return b
		}
		total += sign * value
		return nil
	}
	var fates [slots]Fate
	var last conditioning
	for _, b := range s.Blocks {
		exits, entries := rest(b.Exits, 1), rest(b.Entries, -1)
		if exits == nil && entries == nil {
			continue
		}
		for k, cluster := range b.Clusters {
			total += e.Add(int(cluster), func(score []float64) (term float64) {
				if exits != nil {
					term = lawOf(exits).LogProbability(exits.cluster(k, &fates), 1, score)
				}
				if entries != nil {
					term += last.given(lawOf(entries), entries.cluster(k, &fates), score)
				}
				return term
			})
		}
	}
	return total
}

// conditioning is the last cluster's −log P(entries), with its gradient. Neighbouring clusters often enter alike.
type conditioning struct {
	law      *Law
	fates    [slots]Fate
	value    float64
	gradient []float64
}

// given gives −log P(entries), and adds its gradient to score.
func (c *conditioning) given(law *Law, entries []Fate, score []float64) float64 {
	same := law == c.law
	for i := 0; same && i < len(entries); i++ {
		same = entries[i].equals(&c.fates[i])
	}
	if !same {
		c.gradient = slices.Grow(c.gradient[:0], len(score))[:len(score)]
		clear(c.gradient)
		copy(c.fates[:], entries)
		c.law, c.value = law, -law.LogProbability(entries, -1, c.gradient)
	}
	floats.Add(score, c.gradient)
	return c.value
}
