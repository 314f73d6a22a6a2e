package levy

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// pilotClusters sets the size of a pilot sample. From 8 times as many clusters, it takes up to
// twice as many with an event, and up to 4 times as many without. Only a test changes it.
var pilotClusters = 6000

// curveRows is the most intervals that a curve averages over.
const curveRows = 20000

// keys gives those of the clusters.
func (p *People) keys() sample.Keys {
	p.keysOnce.Do(func() {
		if p.Keys != nil {
			p.clusterKeys = p.Keys()
			return
		}
		p.clusterKeys = make(sample.Keys, p.Clusters())
		for c := range p.clusterKeys {
			for i, end := p.Cluster(c); i < end; i++ {
				p.clusterKeys[c] += p.contents(i)
			}
			if p.Weights != nil {
				p.clusterKeys[c] = sample.OfValues(p.clusterKeys[c], p.Weights[c])
			}
		}
	})
	return p.clusterKeys
}

// contents digests an interval.
func (p *People) contents(i int) uint64 {
	width := len(p.X) / len(p.Exit)
	key := sample.OfValues(0, p.Exit[i].T, or(p.Since, i).T, or(p.Reached, i).T, or(p.Found, i).T,
		float64(or(p.Stratum, i)), float64(or(p.Role, i)), or(p.LogRate, i))
	for _, mark := range [...]bool{p.Event[i], or(p.Proband, i)} {
		key *= 2
		if mark {
			key++
		}
	}
	return sample.OfValues(key, p.X[i*width:(i+1)*width]...)
}

// pilot gives 1/(each cluster's chance) in a sample that is stratified by having
// an event, or 0 for one that is left out. It is nil where the cohort is small enough.
func (p *People) pilot() []float64 {
	p.pilotOnce.Do(func() {
		stratum := func(c int) int {
			if p.Weights != nil && p.Weights[c] == 0 {
				return -1
			}
			if from, to := p.Cluster(c); slices.Contains(p.Event[from:to], true) {
				return 1
			}
			return 0
		}
		var counts [2]int
		for c := range p.Clusters() {
			if s := stratum(c); s >= 0 {
				counts[s]++
			}
		}
		if counts[0]+counts[1] >= 8*pilotClusters {
			p.pilotWeights = p.keys().Weights(stratum, counts[0]/(1+counts[0]/(4*pilotClusters)), counts[1]/(1+counts[1]/(2*pilotClusters)))
		}
	})
	return p.pilotWeights
}

// basis counts the people and events of the clusters that have a weight, or with nil weights of all.
func (p *People) basis(weights []float64) (b result.Basis) {
	for c := range p.Clusters() {
		if weights == nil || weights[c] != 0 {
			from, to := p.Cluster(c)
			p.count(&b, from, to)
		}
	}
	return b
}

// count adds the people and events of the intervals from to to − 1 to a basis.
func (p *People) count(b *result.Basis, from, to int) {
	for i := from; i < to; i++ {
		if !or(p.Continues, i) {
			b.People++
		}
		if p.Event[i] || or(p.Found, i).T > 0 {
			b.Events++
		}
	}
}

// drawn is an interval that a curve averages over, with its cluster and its linear predictor.
type drawn struct {
	row, cluster int
	weight, eta  float64
}

// drawRows lists the intervals that have a weight, and says whether they are a sample.
// Of large data it takes those of the pilot's clusters, and of these about [curveRows].
func (p *People) drawRows(weight func(row int) float64) (rows []drawn, sampled bool) {
	pilot := p.pilot()
	for c := range p.Clusters() {
		share := 1.0
		if pilot != nil {
			share = pilot[c]
		}
		for i, end := p.Cluster(c); i < end && share > 0; i++ {
			if w := weight(i); w > 0 {
				rows = append(rows, drawn{row: i, cluster: c, weight: share * w})
			}
		}
	}
	if len(rows) <= curveRows {
		return rows, pilot != nil
	}
	keys := make(sample.Keys, len(rows))
	for k, r := range rows {
		keys[k] = sample.Mix(p.keys()[r.cluster], p.contents(r.row))
	}
	for k, w := range keys.Weights(nil, curveRows) {
		rows[k].weight *= w
	}
	return slices.DeleteFunc(rows, func(r drawn) bool { return r.weight == 0 }), true
}

// basisOf counts the people who have some intervals, which are in order, and all their events.
func (p *People) basisOf(rows []drawn, sampled bool) result.Basis {
	b, end := result.Basis{Sampled: sampled}, 0
	for _, r := range rows {
		if r.row < end {
			continue
		}
		from := r.row
		for or(p.Continues, from) {
			from--
		}
		for end = r.row + 1; end < len(p.Exit) && or(p.Continues, end); {
			end++
		}
		p.count(&b, from, end)
	}
	return b
}
