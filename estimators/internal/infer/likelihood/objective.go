package likelihood

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Objective is a log-likelihood as plain data: the sum of its shards. They are evaluated at the same time
// and added in order, so the number of cores changes no digit.
type Objective []Shard

// Shard is the log-likelihood of some clusters. It is a struct of exported slices and numbers that holds only those
// clusters, so that it can be sent to another process. Evaluating it changes nothing in it.
// It may keep its clusters in an order of its own, if it knows their numbers.
type Shard interface {
	// Evaluate gives Σ weight·term over the shard's clusters at e.X, and adds the gradient of that to e.Gradient.
	Evaluate(e *Evaluation) float64
}

// Split divides the clusters into at most 64 shards, each of the clusters from to to − 1.
func Split(clusters int, shard func(from, to int) Shard) (o Objective) {
	size := max(256, (clusters+63)/64)
	for from := 0; from < clusters; from += size {
		o = append(o, shard(from, min(from+size, clusters)))
	}
	return o
}

// Evaluation is what is asked of one shard. [Evaluation.Add] takes care of Weights and Each.
type Evaluation struct {
	// X has one value a parameter: the logarithm for a Log one.
	X []float64
	// Weights is nil, or has one value for each cluster of the whole objective. A cluster of weight 0 is skipped.
	Weights  []float64
	Gradient []float64
	// Each, if set, is given the term and the score of each cluster that is not skipped, once and without
	// its weight. It may change the score, but not keep it.
	Each func(cluster int, term float64, score []float64)
	// Scratch is the shard's to use. It is nil at first, and comes back in later calls with the same Weights.
	Scratch any

	score []float64
}

// Pooled says that only the plain sum is wanted, so that a shard may add many clusters to Gradient at once.
func (e *Evaluation) Pooled() bool { return e.Weights == nil && e.Each == nil }

// Weight gives that of a cluster.
func (e *Evaluation) Weight(cluster int) float64 {
	if e.Weights == nil {
		return 1
	}
	return e.Weights[cluster]
}

// Add takes in one cluster, and gives its weighted term. term gives the cluster's log-likelihood, and adds its gradient to score.
func (e *Evaluation) Add(cluster int, term func(score []float64) float64) float64 {
	weight := e.Weight(cluster)
	if weight == 0 {
		return 0
	}
	if weight == 1 && e.Each == nil {
		return term(e.Gradient)
	}
	e.score = slices.Grow(e.score[:0], len(e.Gradient))[:len(e.Gradient)]
	clear(e.score)
	value := term(e.score)
	floats.AddScaled(e.Gradient, weight, e.score)
	if e.Each != nil {
		e.Each(cluster, value, e.score)
	}
	return weight * value
}

// Sum is [Evaluation.Add] over n clusters that are numbered from first. term counts them from 0.
func (e *Evaluation) Sum(first, n int, term func(k int, score []float64) float64) (total float64) {
	for k := range n {
		if e.Weight(first+k) != 0 { // most are 0 in a sample, and this saves the call
			total += e.Add(first+k, func(score []float64) float64 { return term(k, score) })
		}
	}
	return total
}

// Merge runs evaluate, which may add a cluster in several parts. Each is still given a cluster once, with the sum of its parts.
func (e *Evaluation) Merge(evaluate func(e *Evaluation) float64) float64 {
	each := e.Each
	if each == nil {
		return evaluate(e)
	}
	var clusters []int
	terms, scores := map[int]float64{}, map[int][]float64{}
	e.Each = func(cluster int, term float64, score []float64) {
		if _, met := terms[cluster]; !met {
			clusters, scores[cluster] = append(clusters, cluster), make([]float64, len(score))
		}
		terms[cluster] += term
		floats.Add(scores[cluster], score)
	}
	total := evaluate(e)
	e.Each = each
	for _, cluster := range clusters {
		each(cluster, terms[cluster], scores[cluster])
	}
	return total
}
