package likelihood

// Term gives one cluster's log-likelihood, and adds its gradient to score. It gives way to [Shard].
type Term func(cluster int, score []float64) float64

// closures is the one shard of a problem that has [Problem.At].
type closures struct{ *Problem }

func (c closures) Evaluate(e *Evaluation) float64 { return e.Sum(0, c.Clusters, c.At(e.X)) }
