package gammasum

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

// Shard is the log-likelihood of some clusters as plain data: for each, log P(exits) − log P(entries).
type Shard struct {
	Margins []*margin.Margin
	Laws    []Structure
	Blocks  []*Block
	// Copies says that a cluster may come more than once, each time with other entries.
	Copies bool
}

// Block is some clusters that have the same laws and the same [pattern] of events.
type Block struct {
	Clusters []int32
	// Entries is what the likelihood is conditional on, or nil.
	Exits, Entries *Batch
	// EntersLike gives, for each cluster, the first of the run of neighbours that have its entries.
	EntersLike []uint8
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
	if entries != nil {
		var room [slots]Fate
		like := uint8(len(b.Clusters))
		if like > 0 && slices.EqualFunc(entries, b.Entries.cluster(int(like-1), &room), sameFate) {
			like = b.EntersLike[like-1]
		}
		b.EntersLike = append(b.EntersLike, like)
		b.Entries.add(entries)
	}
	b.Clusters = append(b.Clusters, int32(cluster))
	b.Exits.add(exits)
}

func sameFate(f, g Fate) bool {
	return f.Kind == g.Kind && f.From == g.From && f.To == g.To && slices.Equal(f.Covariates, g.Covariates)
}

// Evaluate implements [likelihood.Shard].
func (s Shard) Evaluate(e *likelihood.Evaluation) float64 {
	if s.Copies {
		return e.Merge(s.sum)
	}
	return s.sum(e)
}

// sum takes a whole batch at once where it can, and otherwise each cluster by its [Law].
func (s Shard) sum(e *likelihood.Evaluation) (total float64) {
	laws := make([]*Law, len(s.Laws))
	room := rooms.Get().(*Batch)
	defer rooms.Put(room)
	// take adds a batch to the total, or else gives the law by which its clusters must be taken.
	take := func(b *Batch, clusters []int32, sign float64) *Law {
		if b == nil {
			return nil
		}
		if law := &s.Laws[b.Law]; e.Each == nil && b.pools(e.X, law, s.Margins[law.First]) {
			own := b
			if e.Weights != nil {
				b.weigh(room, e.Weights, clusters)
				own = room
			}
			if value, ok := own.pooled(e.X, s.Margins[law.First], &law.Correlations.Death, sign, e.Gradient); ok {
				total += sign * value
				return nil
			}
		}
		if laws[b.Law] == nil {
			laws[b.Law] = s.Laws[b.Law].Law(e.X, s.Margins)
		}
		return laws[b.Law]
	}
	for _, b := range s.Blocks {
		if ofExits, ofEntries := take(b.Exits, b.Clusters, 1), take(b.Entries, b.Clusters, -1); ofExits != nil || ofEntries != nil {
			total += b.oneByOne(e, ofExits, ofEntries)
		}
	}
	return total
}

// oneByOne adds up the terms of the clusters. A nil law leaves out its part of them.
func (b *Block) oneByOne(e *likelihood.Evaluation, ofExits, ofEntries *Law) (total float64) {
	var exits, entries [slots]Fate
	// Neighbours often enter alike, so the last log P(entries) is kept, with its gradient.
	kept, logEntries, byEntries := -1, 0.0, make([]float64, len(e.X))
	for k, cluster := range b.Clusters {
		total += e.Add(int(cluster), func(score []float64) (term float64) {
			if ofExits != nil {
				term = ofExits.LogProbability(b.Exits.cluster(k, &exits), 1, score)
			}
			if ofEntries == nil {
				return term
			}
			if like := int(b.EntersLike[k]); like != kept {
				clear(byEntries)
				kept, logEntries = like, ofEntries.LogProbability(b.Entries.cluster(k, &entries), 1, byEntries)
			}
			for j, slope := range byEntries {
				score[j] -= slope
			}
			return term - logEntries
		})
	}
	return total
}
