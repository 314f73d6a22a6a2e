package twins

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// mixedData has pairs with every kind of fate, and two covariates of which one is continuous.
func mixedData() *data {
	random, c := rand.New(rand.NewPCG(1, 2)), &pairs.Cohort{}
	var groupOf []int32
	for pair := range 700 {
		var exits, entries []gammasum.Fate
		for range 2 {
			covariates := []float64{float64(random.IntN(2)), float64(pair/350) * random.Float64()}
			kind := []gammasum.Kind{gammasum.At, gammasum.At, gammasum.After, gammasum.After, gammasum.Between}[random.IntN(5)]
			exit := gammasum.Fate{Kind: kind, From: margin.At(0.9), To: margin.At(1 + 4*random.Float64()), Covariates: covariates}
			entry := pairs.Alive(random.Float64(), covariates)
			if random.IntN(20) == 0 {
				exit, entry = gammasum.Fate{}, gammasum.Fate{}
			}
			exits, entries, groupOf = append(exits, exit), append(entries, entry), append(groupOf, int32(random.IntN(5)/4))
		}
		c.Pairs = append(c.Pairs, pairs.Pair{People: []int32{int32(2 * pair), int32(2*pair + 1)}, Zygosity: pair % 2})
		c.Exits, c.Entries = append(c.Exits, exits), append(c.Entries, entries)
	}
	return grouped(c, []string{"a", "b"}, groupOf)
}

func TestBatchesAddUpToThePairs(t *testing.T) {
	d := mixedData()
	start := map[string]float64{"a": -2, "b": 0.8, "c": 0.05, "s2": 0.3, "rate": -1, "shape": 1.6, "rate.1": -1, "rate.2": -0.3}
	for _, form := range []string{"exponential", "weibull", "gompertz", "gompertz-makeham", "piecewise"} {
		for _, kind := range []string{margin.Tied, margin.Free} {
			l := &layout{
				variant: variant{dependence: correlated, margin: kind}, zygosities: []table.Zygosity{table.MZ, table.DZ},
				groups: d.groups, parameters: inference.Named("x1", "x2"),
			}
			if err := l.place(spec.Transition{Baseline: form, Breaks: []float64{2}}, nil, nil); err != nil {
				t.Fatal(err)
			}
			// The least variance is taken pair by pair, and the greatest overflows the products of a free margin.
			for _, variance := range []float64{0.001, 0.03, 1.5, 25} {
				x := []float64{0.3, -0.4, variance, 1.2 * variance, 0.7, 0.2}
				for _, p := range l.parameters[len(x):] {
					x = append(x, start[p.Name[len("baseline."):len(p.Name)-2]])
				}
				p := &likelihood.Problem{Parameters: l.parameters, Clusters: len(d.Pairs), At: l.terms(d)}
				want, got := make([]float64, len(x)+1), make([]float64, len(x)+1)
				want[0], _ = p.Value(t.Context(), x, want[1:])
				p.Together = l.together(d)
				got[0], _ = p.Value(t.Context(), x, got[1:])
				for j := range want {
					if !(math.Abs(got[j]-want[j]) < 1e-9*(1+math.Abs(want[j]))) {
						t.Errorf("%s, %s, σ² = %v: figure %d is %v, want %v", form, kind, variance, j, got[j], want[j])
					}
				}
			}
		}
	}
}
