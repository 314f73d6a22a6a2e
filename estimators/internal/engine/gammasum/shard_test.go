package gammasum_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
)

// structures has pairs under each margin and under both, a set of three, and four times. Entries take entryLaws.
var (
	structures = func() []gammasum.Structure {
		a := gammasum.Argument
		c := gammasum.Correlations{Person: a(4), Illness: a(5), Death: a(6), Cross: a(7)}
		return []gammasum.Structure{
			{Correlations: c}, {First: 1, Second: 1, Correlations: c}, {Second: 1, Correlations: c},
			{Correlations: c, People: 3, Identical: 2, AmongIdentical: a(5)}, {Second: 1, Correlations: c, WithIllness: true},
		}
	}()
	entryLaws = []int{0, 1, 2, 3, 1}
	sizes     = []int{2, 2, 2, 3, 4}
)

// randomFates are mostly seen or censored. Their covariate is binary or continuous.
func randomFates(random *rand.Rand, n int, kinds ...gammasum.Kind) (fates []gammasum.Fate) {
	for range n {
		f := gammasum.Fate{Kind: kinds[random.IntN(len(kinds))], To: margin.At(1 + 4*random.Float64())}
		f.Covariates = []float64{[]float64{0, 1, random.Float64()}[random.IntN(3)]}
		switch random.IntN(20) {
		case 0:
			f = gammasum.Fate{}
		case 1:
			f.Kind, f.From = gammasum.Between, margin.At(0.9)
		case 2:
			f.To.Path = &margin.Path{{From: baseline.At(0.2), To: baseline.At(5), Covariates: f.Covariates}}
		}
		fates = append(fates, f)
	}
	return fates
}

// The expected values come from each cluster's own law, on the fates as they were before they went into blocks.
func TestShardAddsUpToItsClusters(t *testing.T) {
	const clusters = 700
	random := rand.New(rand.NewPCG(1, 2))
	var blocks gammasum.Blocks
	var exits, entries [clusters][]gammasum.Fate
	lawOf := func(c int) int { return max(0, c%7-2) }
	for c := range clusters {
		law := lawOf(c)
		exits[c] = randomFates(random, sizes[law], gammasum.At, gammasum.After)
		entries[c] = randomFates(random, sizes[entryLaws[law]], gammasum.After, gammasum.After, gammasum.After, gammasum.At)
		if c%3 == 0 && c >= 7 { // neighbours who enter alike
			entries[c] = entries[c-7]
		}
		blocks.Add(c, law, entryLaws[law], exits[c], entries[c])
	}
	for _, form := range []string{"exponential", "weibull", "gompertz", "gompertz-makeham", "gamma-makeham", "piecewise"} {
		for _, kind := range []string{margin.Tied, margin.Free} {
			m := newToy(t, form, kind)
			whole := &likelihood.Problem{Parameters: m.parameters, Clusters: clusters, Objective: likelihood.Objective{
				gammasum.Shard{Margins: m.margins[:], Laws: structures, Blocks: blocks.List},
			}}
			fittest.ThroughBytes(t, whole, m.x)
			single := m.sum(clusters, func(x []float64) term {
				return func(c int, score []float64) float64 {
					return structures[lawOf(c)].Law(x, m.margins[:]).LogProbability(exits[c], 1, score) -
						structures[entryLaws[lawOf(c)]].Law(x, m.margins[:]).LogProbability(entries[c], -1, score)
				}
			})
			// The least variance is taken pair by pair, and the greatest overflows the products of a free margin.
			for _, variance := range []float64{0.001, 0.03, 1.5, 15} {
				m.x[2], m.x[3] = variance, 1.1*variance
				want, got := make([]float64, len(m.x)+1), make([]float64, len(m.x)+1)
				want[0], _ = single.Value(t.Context(), m.x, want[1:])
				got[0], _ = whole.Value(t.Context(), m.x, got[1:])
				for j := range want {
					if !(math.Abs(got[j]-want[j]) < 1e-9*(1+math.Abs(want[j]))) {
						t.Errorf("%s, %s, σ² = %v: figure %d is %v, want %v", form, kind, variance, j, got[j], want[j])
					}
				}
			}
		}
	}
}
