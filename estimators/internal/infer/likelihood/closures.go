package likelihood

// Term gives one cluster's log-likelihood, and adds its gradient to score. It gives way to [Shard].
type Term func(cluster int, score []float64) float64

// Terms gives the terms at x.
type Terms = func(x []float64) Term

// closures is a shard of a problem that has no [Objective] yet.
type closures struct {
	*Problem
	at       Terms
	from, to int
}

func (p *Problem) closures(weights []float64) Objective {
	at := p.At
	if p.Weighted != nil && (weights != nil || at == nil) {
		at = p.Weighted(weights)
	}
	if p.Profiled {
		return Objective{closures{p, at, 0, p.Clusters}}
	}
	return Split(p.Clusters, func(from, to int) Shard { return closures{p, at, from, to} })
}

func (c closures) Evaluate(e *Evaluation) float64 {
	if c.Together != nil && e.Pooled() {
		return c.Together(e.X)(c.from, c.to, e.Gradient)
	}
	term := c.at(e.X)
	return e.Sum(c.from, c.to-c.from, func(k int, score []float64) float64 { return term(c.from+k, score) })
}
