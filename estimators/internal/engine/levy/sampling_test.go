package levy_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// pairs has 1,200 families of two, whose entries and exits are often tied.
func pairs(latestEntry int) (rows []string) {
	random := rand.New(rand.NewPCG(5, 6))
	for family := range 1200 {
		z := random.ExpFloat64()
		for range 2 {
			entry, x := float64(random.IntN(latestEntry+1)), random.IntN(2)
			exit := entry + 10*random.ExpFloat64()/(z*float64(1+x))
			rows = append(rows, fmt.Sprintf("f%d,%v,%v,%t,%d", family, entry, min(exit, 8), exit < 8, x))
		}
	}
	return rows
}

func TestFiguresFromASampleSaySoAndIgnoreTheOrderOfTheRows(t *testing.T) {
	levy.SetPilotClusters(t, 100)
	for _, latestEntry := range []int{0, 2} {
		fit := func(rows []string) (result.Test, result.Curve) {
			r := fittest.Fit(t, `{"model": "shared", "covariates": ["x"], "intervals": "wald", "columns": `+
				`{"cluster": "family", "entry": "entry", "time": "exit", "event": "dead"}}`,
				"family,entry,exit,dead,x\n"+strings.Join(rows, "\n"))
			return r.Tests[slices.IndexFunc(r.Tests, func(test result.Test) bool { return test.Name == "baseline-form" })], r.Curves[0]
		}
		rows := pairs(latestEntry)
		test, curve := fit(rows)
		for what, b := range map[string]result.Basis{test.Label: test.Basis, curve.Note: curve.Series[0].Basis} {
			if !b.Sampled || b.People > len(rows)/2 || b.Events == 0 || b.Events >= b.People || !strings.Contains(what, "a sample of") {
				t.Errorf("%q has the basis %+v", what, b)
			}
		}
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		shuffledTest, shuffledCurve := fit(rows)
		fittest.Near(t, "p of baseline-form", shuffledTest.P, test.P.Value, 1e-3)
		for k, y := range curve.Series[0].Y {
			fittest.Near(t, "the fitted curve", shuffledCurve.Series[0].Y[k], y.Value, 1e-5)
		}
	}
}

// 30,000 people are more than a curve takes. A third of them have x = 1, and all come last.
func TestAPopulationFromASample(t *testing.T) {
	const n = 30000
	p := &levy.People{Exit: levy.Times(n, func(i int) float64 { return float64(1 + i) }), Event: make([]bool, n), X: make([]float64, n)}
	for i := 2 * n / 3; i < n; i++ {
		p.X[i] = 1
	}
	population := p.Population([]float64{1}, func(int) float64 { return 1 })
	if b := population.Basis; !b.Sampled || b.People < 19990 || b.People > 20010 || len(population.Shares) != 2 {
		t.Fatalf("got %+v", population)
	}
	fittest.Near(t, "the share with x = 1", result.Of(population.Shares[1]), 1.0/3, 0.01)
}

// Shards of 256 clusters must add up to the sum over the clusters, each taken as data of its own.
func TestShardsHoldTheirOwnClusters(t *testing.T) {
	const copies, width = 300, 20
	m := &levy.Model{
		Baseline: &baseline.Baseline{Form: baseline.Weibull}, Levels: families{frailty.PVF, frailty.Gamma, frailty.Gamma},
		Places: make([]levy.Place, width),
	}
	build := func(copies int) *levy.People {
		one := withProbands(villages(0))
		p := &levy.People{
			Exit: slices.Repeat(one.Exit, copies), Reached: slices.Repeat(one.Reached, copies), Event: slices.Repeat(one.Event, copies),
			Proband: slices.Repeat(one.Proband, copies), Stratum: slices.Repeat(one.Stratum, copies),
			X: make([]float64, 24*copies*width), Start: make([][]int32, 3),
		}
		for i := range int32(24*copies + 1) {
			for l, size := range []int32{2, 4, 12} {
				if i%size == 0 {
					p.Start[l] = append(p.Start[l], i)
				}
			}
		}
		for i := range p.Exit { // a category with many levels, which is stored sparse
			p.X[i*width+i%24%width] = 1
		}
		return p
	}
	x := append(slices.Repeat([]float64{0.3, -0.2}, width/2), 0.9, 0.3, 0.5, 0.4, -1, 0.8, -0.7, 1.2)
	fittest.Near(t, "the log-likelihood", result.Of(logLik(t, m, build(copies), x)), copies*logLik(t, m, build(1), x), 1e-7)
	fittest.ThroughBytes(t, m.Problem(build(copies), unnamed(len(x))), x)
}
