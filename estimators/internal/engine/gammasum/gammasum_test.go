package gammasum_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// toy has two margins. Its first arguments are two coefficients, two variances, and then ρ, ρ₀, ρ₁ and ρ*.
type toy struct {
	parameters []inference.Parameter
	margins    [2]*margin.Margin
	x          []float64
}

func newToy(t testing.TB, form, kind string) *toy {
	m := &toy{x: []float64{0.3, -0.2, 1.4, 0.9, 0.45, 0.5, 0.4, 0.2}}
	for j := range m.x {
		m.parameters = append(m.parameters, inference.Parameter{Name: fmt.Sprint("x", j)})
	}
	for i := range m.margins {
		var err error
		m.margins[i], err = margin.Place(&m.parameters, spec.Transition{Baseline: form, Margin: kind, Breaks: []float64{1}},
			margin.Setting{Variance: 2 + i, Coefficients: i})
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range m.parameters[len(m.x):] {
			value := map[string]float64{
				"a": -1.5, "b": 0.8, "c": 0.05, "d": 0.07, "s2": 0.3, "rate": -1, "shape": 1.6, "rate.1": -1, "rate.2": -0.3,
			}[p.Name]
			m.x = append(m.x, value*(1+0.2*float64(i)))
		}
	}
	return m
}

func (m *toy) four(x []float64) *gammasum.Law {
	a := gammasum.Argument
	return gammasum.IllnessDeath(x, m.margins[0], m.margins[1],
		gammasum.Correlations{Person: a(4), Illness: a(5), Death: a(6), Cross: a(7)})
}

func (m *toy) two(x []float64) *gammasum.Law {
	return gammasum.Pair(x, m.margins[0], m.margins[1], gammasum.Argument(4))
}

func fate(kind gammasum.Kind, from, to float64) gammasum.Fate {
	return gammasum.Fate{Kind: kind, From: margin.At(from), To: margin.At(to), Covariates: []float64{0.7}}
}

type term = func(cluster int, score []float64) float64

func (m *toy) sum(clusters int, terms fittest.Terms) *likelihood.Problem {
	return &likelihood.Problem{Parameters: m.parameters, Clusters: clusters, Objective: terms.Objective(clusters)}
}

// problem has a cluster for every combination of kinds of fate.
func (m *toy) problem(law func(x []float64) *gammasum.Law) *likelihood.Problem {
	return m.sum(625, func(x []float64) term {
		l := law(x)
		return func(c int, score []float64) float64 {
			fates := make([]gammasum.Fate, 4)
			for i := range fates {
				fates[i], c = fate(gammasum.Kind(c%5), 0.4, 0.8+0.5*float64(i)), c/5
			}
			return l.LogProbability(fates, 1, score)
		}
	})
}

func TestGradients(t *testing.T) {
	for _, form := range []string{"exponential", "weibull", "gompertz", "gompertz-makeham", "gamma-makeham", "full-makeham", "piecewise"} {
		for _, kind := range []string{margin.Tied, margin.Free} {
			t.Run(form+" "+kind, func(t *testing.T) {
				m := newToy(t, form, kind)
				fittest.Gradient(t, m.problem(m.four), m.x)
				fittest.Gradient(t, m.problem(m.two), m.x)
			})
		}
	}
}

func TestGradientsAlongAPath(t *testing.T) {
	spell := func(from, to, x float64) margin.Spell {
		return margin.Spell{From: baseline.At(from), To: baseline.At(to), Covariates: []float64{x}}
	}
	path := &margin.Path{spell(0.2, 0.6, 1), spell(0.6, 1.1, -0.5), spell(1.4, 2, 0.3)}
	along := func(kind gammasum.Kind, from, to float64) gammasum.Fate {
		f := fate(kind, from, to)
		f.From.Path, f.To.Path = path, path
		return f
	}
	fates := []gammasum.Fate{
		along(gammasum.Between, 0.4, 1.2), along(gammasum.At, 0, 0.9), along(gammasum.At, 0, 1.8), along(gammasum.After, 0, 2),
	}
	for _, kind := range []string{margin.Tied, margin.Free} {
		m := newToy(t, "full-makeham", kind)
		fittest.Gradient(t, m.sum(1, func(x []float64) term {
			return func(_ int, score []float64) float64 {
				return m.four(x).LogProbability(fates, 1, score) + m.two(x).LogProbability(fates[2:], 1, score)
			}
		}), m.x)
	}
}

func TestVariancesReachZero(t *testing.T) {
	m := newToy(t, "full-makeham", margin.Free)
	m.x[3], m.x[len(m.x)-1] = 0, 0 // the second frailty's variance, and its margin's s²
	fittest.Gradient(t, m.problem(func(x []float64) *gammasum.Law {
		return gammasum.Pair(x, m.margins[1], m.margins[1], gammasum.Argument(4))
	}), m.x)
	// With no frailty at all the correlations mean nothing.
	m.x[2] = 0
	apart, gradient := slices.Clone(m.x), make([]float64, len(m.x))
	clear(apart[4:8])
	want, _ := m.problem(m.four).Value(t.Context(), apart, gradient)
	got, _ := m.problem(m.four).Value(t.Context(), m.x, gradient)
	if !(math.Abs(got-want) < 1e-8) || slices.ContainsFunc(gradient, func(g float64) bool { return !(math.Abs(g) < 1e6) }) {
		t.Errorf("got %v with the gradient %v, want %v", got, gradient, want)
	}
}

// outcome is a fate of illness and one of death, with its weight in a sum over all outcomes.
type outcome struct {
	ill, dead gammasum.Fate
	weight    float64
}

// outcomes lists all that can be seen of a twin who is followed from entry to end, with the integrals as Gauss rules.
func outcomes(design string, entry, end float64) (all []outcome) {
	nodes := func(from, to float64, each func(t, weight float64)) {
		x, w := make([]float64, 12), make([]float64, 12)
		quad.Legendre{}.FixedLocations(x, w, from, to)
		for k := range x {
			each(x[k], w[k])
		}
	}
	exit := func(dead gammasum.Fate, weight float64) {
		add := func(ill gammasum.Fate, w float64) { all = append(all, outcome{ill, dead, weight * w}) }
		seenFrom := 0.0
		if design == "unknown before entry" {
			seenFrom = entry
		}
		switch {
		case design == "current status" && dead.Kind == gammasum.At:
			add(gammasum.Fate{}, 1)
			return
		case design == "current status":
			add(fate(gammasum.Between, 0, end), 1)
		default:
			nodes(seenFrom, dead.To.T, func(t, w float64) { add(fate(gammasum.At, 0, t), w) })
		}
		add(fate(gammasum.Outside, seenFrom, dead.To.T), 1)
	}
	exit(fate(gammasum.After, 0, end), 1)
	nodes(entry, end, func(t, w float64) { exit(fate(gammasum.At, 0, t), w) })
	return all
}

func TestOutcomesSumToOne(t *testing.T) {
	for _, design := range []string{"onset", "unknown before entry", "current status"} {
		for _, kind := range []string{margin.Tied, margin.Free} {
			m := newToy(t, "full-makeham", kind)
			law, total := m.four(m.x), 0.0
			entered := gammasum.Pair(m.x, m.margins[1], m.margins[1],
				gammasum.Argument(6)).Log(fate(gammasum.After, 0, 0.5), fate(gammasum.After, 0, 0.8))
			second := outcomes(design, 0.8, 2.5)
			for _, a := range outcomes(design, 0.5, 2) {
				for _, b := range second {
					total += a.weight * b.weight * math.Exp(law.Log(a.ill, b.ill, a.dead, b.dead)-entered)
				}
			}
			if !(math.Abs(total-1) < 1e-8) {
				t.Errorf("%s, %s margin: the outcomes sum to %v", design, kind, total)
			}
		}
	}
}

// Yashin's equation 6 gives H = (e^(σ²M) − 1)/σ², which is about 1e200 here.
func TestHugeHazardsKeepTheirGradient(t *testing.T) {
	m := newToy(t, "gompertz", margin.Free)
	m.x[2], m.x[3] = 300, 300
	fittest.Gradient(t, m.sum(1, func(x []float64) term {
		return func(_ int, score []float64) float64 {
			return m.two(x).LogProbability([]gammasum.Fate{fate(gammasum.At, 0, 2.5), fate(gammasum.At, 0, 2.4)}, 1, score)
		}
	}), m.x)
}

// A time that lies between 0 and t goes through the general sum, and one after t through the pair written out.
func TestPairAgreesWithTheGeneralSum(t *testing.T) {
	m := newToy(t, "full-makeham", margin.Tied)
	for _, rho := range []gammasum.Linear{{}, {Constant: 1}, gammasum.Argument(4)} {
		for _, second := range m.margins[:2-int(rho.Constant)] {
			of := func(x []float64) *gammasum.Law { return gammasum.Pair(x, m.margins[0], second, rho) }
			fittest.Gradient(t, m.problem(of), m.x)
			law := of(m.x)
			for _, kind := range []gammasum.Kind{gammasum.After, gammasum.At} {
				own := fate(kind, 0, 1.7)
				parts := math.Exp(law.Log(own, fate(gammasum.Between, 0, 1.5))) + math.Exp(law.Log(own, fate(gammasum.After, 0, 1.5)))
				if whole := math.Exp(law.Log(own, gammasum.Fate{})); math.Abs(parts/whole-1) > 1e-12 {
					t.Errorf("correlation %v, kind %d: the parts sum to %g, and the whole is %g", rho, kind, parts, whole)
				}
			}
		}
	}
}

// The probability of two intervals is the integral of the density over them, here by Gauss's rule in time.
func TestIntervalsKeepTheirDigits(t *testing.T) {
	for _, kind := range []string{margin.Tied, margin.Free} {
		m := newToy(t, "full-makeham", kind)
		law := m.two(m.x)
		for _, width := range []float64{0.5, 0.05, 1e-2, 1e-3, 1e-4, 3e-5, 1e-6, 1e-9} {
			first, second := fate(gammasum.Between, 0.5, 0.5+width), fate(gammasum.Between, 1.25, 1.25+width)
			over := func(f gammasum.Fate, density func(t float64) float64) float64 {
				width := f.To.T - f.From.T
				return width * quad.Fixed(func(s float64) float64 { return density(f.From.T + s*width) }, 0, 1, 12, nil, 0)
			}
			want := over(first, func(s float64) float64 {
				seen := fate(gammasum.At, 0, s)
				return over(second, func(t float64) float64 { return math.Exp(law.Log(seen, fate(gammasum.At, 0, t))) })
			})
			if got := math.Exp(law.Log(first, second)); !(math.Abs(got/want-1) < 1e-10) {
				t.Errorf("%s margin, width %g: got %.14g, want %.14g", kind, width, got, want)
			}
			if width > 1e-3 || width < 1e-5 { // between these, differences of the value are too rough to check against
				fittest.Gradient(t, m.sum(1, func(x []float64) term {
					early, dead := fate(gammasum.Between, 0, 0.01), fate(gammasum.At, 0, 2)
					return func(_ int, score []float64) float64 {
						return m.four(x).LogProbability([]gammasum.Fate{first, early, second, dead}, 1, score)
					}
				}), m.x)
			}
		}
	}
}

// Any two of a set have the law of a pair with their own correlation.
func TestSetsHoldPairs(t *testing.T) {
	m := newToy(t, "full-makeham", margin.Tied)
	own, apart, identical := m.margins[0], gammasum.Argument(7), gammasum.Argument(5)
	for _, size := range [][2]int{{3, 0}, {3, 2}, {4, 2}, {4, 3}} {
		of := func(x []float64) *gammasum.Law { return gammasum.Set(x, own, size[0], size[1], apart, identical) }
		fittest.Gradient(t, m.problem(of), m.x)
		for second := 1; second < size[0]; second++ {
			fates, correlation := make([]gammasum.Fate, 4), apart
			fates[0], fates[second] = fate(gammasum.At, 0, 1.1), fate(gammasum.At, 0, 1.6)
			if second < size[1] {
				correlation = identical
			}
			got, want := of(m.x).Log(fates...), gammasum.Pair(m.x, own, own, correlation).Log(fates[0], fates[second])
			if !(math.Abs(got-want) < 1e-12) {
				t.Errorf("%v, person %d: got %v, want %v", size, second, got, want)
			}
		}
	}
}
