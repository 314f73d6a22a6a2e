package nonparametric

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/riskset"
)

// RiskSets places each row of a follow-up among the event times once, for the curves and tests of any of its groups.
type RiskSets struct {
	riskset.Sets
	event   []bool
	weight  []float64
	cluster []int32
}

// NewRiskSets takes each row's sampling weight and cluster. Clusters are numbered from 0 in the order of the rows, and
// a cluster's rows are contiguous. With nil clusters the errors are those of independent people, who have no weights.
func NewRiskSets(f frame.FollowUp, weight []float64, cluster []int32) *RiskSets {
	return &RiskSets{riskset.New(f, nil, 1), f.Event, weight, cluster}
}

func (s *RiskSets) weightOf(row int32) float64 {
	if s.weight == nil {
		return 1
	}
	return s.weight[row]
}

// KaplanMeier gives the curve of some rows, at the event times of all.
func (s *RiskSets) KaplanMeier(rows []int32) *Curve {
	t := newTally(s.Time)
	for _, i := range rows {
		t.add(int(s.From[i]), int(s.To[i]), s.event[i], s.weightOf(i))
	}
	return t.curve()
}

// greenwoodStep gives d/(n(n − d)) at the k-th time. It is not finite where nobody survives.
func (c *Curve) greenwoodStep(k int) float64 {
	if c.Events[k] == 0 {
		return 0
	}
	return c.Events[k] / (c.AtRisk[k] * max(0, c.AtRisk[k]-c.Events[k]))
}

// LogVariance gives the variance of log S at each time, for the curve of those rows:
// Greenwood's, or with clusters the infinitesimal jackknife's. It is NaN once S is 0.
func (s *RiskSets) LogVariance(c *Curve, rows []int32) []float64 {
	variance := make([]float64, len(c.Time))
	if s.cluster != nil {
		s.jackknife(c, rows, variance)
	} else {
		sum := 0.0
		for k := range variance {
			sum += c.greenwoodStep(k)
			variance[k] = sum
		}
	}
	for k, survival := range c.Survival {
		if survival == 0 {
			variance[k] = math.NaN()
		}
	}
	return variance
}

// jackknife fills in Σ U² over the clusters, where a cluster's influence on log S(t) is
//
//	U = Σ (B·d/n − D)/(n − d) over the event times up to t,
//
// with B its weight at risk and D that of its events.
func (s *RiskSets) jackknife(c *Curve, rows []int32, variance []float64) {
	// first and last number each row's first and last time at risk from 1. One who stays to the end need not leave.
	first, last := make([]int32, len(rows)), make([]int32, len(rows))
	for place, i := range rows {
		if s.From[i] == s.To[i] {
			continue
		}
		first[place] = s.From[i] + 1
		if s.event[i] || int(s.To[i]) < len(c.Time) {
			last[place] = s.To[i]
		}
	}
	entering, leaving := riskset.Sort(first, len(c.Time)+1), riskset.Sort(last, len(c.Time)+1)
	sums := influences{clusters: make([]influence, s.cluster[len(s.cluster)-1]+1)}
	for k := 0; k < len(c.Time) && c.Survival[k] > 0; k++ {
		for _, place := range entering.At(k + 1) {
			i := rows[place]
			sums.change(s.cluster[i], 0, s.weightOf(i))
		}
		sums.advance(c.greenwoodStep(k))
		for _, place := range leaving.At(k + 1) {
			i, jump := rows[place], 0.0
			if s.event[i] {
				jump = -s.weightOf(i) / (c.AtRisk[k] - c.Events[k])
			}
			sums.change(s.cluster[i], jump, -s.weightOf(i))
		}
		variance[k] = max(0, sums.uu)
	}
}

// influences keeps ΣU², ΣUB and ΣB². Between a cluster's own entries and exits its U grows by
// B times Greenwood's sum, so a time costs the same however many clusters are at risk.
type influences struct {
	clusters   []influence
	greenwood  float64
	uu, ub, bb float64
}

// influence gives a cluster's U as offset + atRisk·(Greenwood's sum).
type influence struct{ offset, atRisk float64 }

func (f *influences) advance(step float64) {
	f.greenwood += step
	f.uu += step * (2*f.ub + step*f.bb)
	f.ub += step * f.bb
}

// change adds du to a cluster's U, and db to its B.
func (f *influences) change(cluster int32, du, db float64) {
	c := &f.clusters[cluster]
	u, b := c.offset+c.atRisk*f.greenwood, c.atRisk
	f.uu += du * (2*u + du)
	f.ub += du*(b+db) + u*db
	f.bb += db * (2*b + db)
	c.offset += du - db*f.greenwood
	c.atRisk += db
}
