package twins

import (
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
)

// part is some of the terms of the likelihood: the exits of some pairs, or their entries, which have the sign −1.
type part struct {
	pairs []int32
	fates [][]gammasum.Fate
	sign  float64
	// batch holds the same pairs, all of one kind. It is nil for those that only the general law can take.
	batch *gammasum.Batch
}

// divide sorts the terms into parts.
func (d *data) divide() (parts []*part) {
	for _, terms := range []part{{fates: d.Exits, sign: 1}, {fates: d.Entries, sign: -1}} {
		// Each kind has an open part for each number of events, after one for the pairs that no batch holds.
		open := make([][4]*part, len(d.kinds))
		for pair, fates := range terms.fates {
			events := gammasum.Batched(fates)
			if k := d.kind(pair); k.first != k.second {
				events = -1
			}
			at := &open[d.kindOf[pair]][events+1]
			if *at == nil {
				*at = &part{pairs: make([]int32, 0, margin.BatchSize/2), fates: terms.fates, sign: terms.sign}
				parts = append(parts, *at)
				if events >= 0 {
					(*at).batch = new(gammasum.Batch)
				}
			}
			p := *at
			p.pairs = append(p.pairs, int32(pair))
			if p.batch != nil {
				p.batch.Add(fates)
			}
			if len(p.pairs) == cap(p.pairs) {
				*at = nil
			}
		}
	}
	return parts
}

var sweeps = sync.Pool{New: func() any { return new(margin.Sweep) }}

// together is the quick form of [layout.terms]. A range of the pairs stands for the same share of
// the parts, which come in another order: only the sum over all ranges is that of the terms.
func (l *layout) together(d *data) func(x []float64) func(from, to int, score []float64) float64 {
	return func(x []float64) func(from, to int, score []float64) float64 {
		lawOf, parts := l.laws(x, d), d.parts()
		return func(from, to int, score []float64) (total float64) {
			sweep := sweeps.Get().(*margin.Sweep)
			defer sweeps.Put(sweep)
			for _, p := range parts[from*len(parts)/len(d.Pairs) : to*len(parts)/len(d.Pairs)] {
				value, done := 0.0, false
				if k := d.kind(int(p.pairs[0])); p.batch != nil {
					value, done = p.batch.LogProbability(x, l.margins[k.first], &l.correlations[k.zygosity], sweep, p.sign, score)
				}
				if !done {
					for _, pair := range p.pairs {
						value += lawOf(int(pair)).LogProbability(p.fates[pair], p.sign, score)
					}
				}
				total += p.sign * value
			}
			return total
		}
	}
}
