package nonparametric

import "gonum.org/v1/gonum/mat"

// Comparison holds the parts of a weighted log-rank test. Each slice has one value a group.
type Comparison struct {
	// Observed and Expected sum each group's events, and its share of all events, times the weight of the time.
	Observed, Expected []float64
	// Covariance is that of Observed − Expected.
	Covariance *mat.SymDense
	// Compared lists the groups that were at risk beside another, at an event that someone survived.
	Compared []int
}

// Compare sets the events of each group against those expected if all had one hazard. It takes the groups'
// curves, that of all together, each row's group, and the weight of the k-th event time, which is 1 in the log-rank test.
func (s *RiskSets) Compare(groups []*Curve, all *Curve, groupOf []int32, weight func(k int) float64) Comparison {
	c := Comparison{Observed: make([]float64, len(groups)), Expected: make([]float64, len(groups))}
	for g, curve := range groups {
		compared := false
		for k, n := range all.AtRisk {
			w, share := weight(k), curve.AtRisk[k]/n
			c.Observed[g] += w * curve.Events[k]
			c.Expected[g] += w * share * all.Events[k]
			compared = compared || (w > 0 && curve.Rows[k] > 0 && curve.Rows[k] < all.Rows[k] && all.Events[k] < n)
		}
		if compared {
			c.Compared = append(c.Compared, g)
		}
	}
	if s.cluster == nil {
		c.Covariance = hypergeometric(groups, all, weight)
	} else {
		c.Covariance = s.scoreCovariance(groups, all, groupOf, weight)
	}
	return c
}

// hypergeometric sums W²·d(n − d)/(n − 1)·(diag p − ppᵀ), where p holds the groups' shares of the n at risk.
func hypergeometric(groups []*Curve, all *Curve, weight func(k int) float64) *mat.SymDense {
	size := len(groups)
	sum := make([]float64, size*size)
	for k, n := range all.AtRisk {
		w, d := weight(k), all.Events[k]
		if d >= n {
			continue
		}
		scale := w * w * d * (n - d) / (n - 1)
		for g, curve := range groups {
			share := curve.AtRisk[k] / n
			sum[g*size+g] += scale * share * (1 - share)
			for h := g + 1; h < size; h++ {
				sum[g*size+h] -= scale * share * groups[h].AtRisk[k] / n
			}
		}
	}
	return mat.NewSymDense(size, sum)
}

// scoreCovariance sums uuᵀ over the clusters. A row in the group z adds Σ w·W·(z − p)(dN − d/n)
// over its times at risk to its cluster's u. That is Lin and Wei's robust score test, with Breslow's ties.
func (s *RiskSets) scoreCovariance(groups []*Curve, all *Curve, groupOf []int32, weight func(k int) float64) *mat.SymDense {
	size := len(groups)
	// Over the first k times, hazard[k] sums W·d/n, and shared[k·size + g] sums that times the share of the group g.
	hazard, shared := make([]float64, len(all.Time)+1), make([]float64, (len(all.Time)+1)*size)
	for k, n := range all.AtRisk {
		step := weight(k) * all.Events[k] / n
		hazard[k+1] = hazard[k] + step
		for g, curve := range groups {
			shared[(k+1)*size+g] = shared[k*size+g] + step*curve.AtRisk[k]/n
		}
	}
	sum, u := make([]float64, size*size), make([]float64, size)
	for i, own := range groupOf {
		w, from, to := s.weightOf(int32(i)), int(s.From[i]), int(s.To[i])
		u[own] -= w * (hazard[to] - hazard[from])
		for g := range u {
			u[g] += w * (shared[to*size+g] - shared[from*size+g])
		}
		if s.event[i] {
			k := to - 1
			u[own] += w * weight(k)
			for g, curve := range groups {
				u[g] -= w * weight(k) * curve.AtRisk[k] / all.AtRisk[k]
			}
		}
		if i+1 < len(groupOf) && s.cluster[i+1] == s.cluster[i] {
			continue
		}
		for g := range size {
			for h := g; h < size; h++ {
				sum[g*size+h] += u[g] * u[h]
			}
		}
		clear(u)
	}
	return mat.NewSymDense(size, sum)
}
