package propagation

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
)

// design is one small family: its genes, and the nodes of those who are seen.
type design struct {
	name  string
	genes pedigree.Graph
	seen  []int32
}

func designs() []design {
	none := [2]int32{pedigree.Unknown, pedigree.Unknown}
	nuclear := pedigree.Graph{Parents: [][2]int32{none, none, {0, 1}, {0, 1}, {0, 1}}, Residual: []float64{1, 1, 0.5, 0.5, 0.5}}
	return []design{
		{"identical twins", nuclear, []int32{2, 2}}, {"two siblings", nuclear, []int32{2, 3}},
		{"parent and child", nuclear, []int32{0, 2}},
		{"parents and child", nuclear, []int32{0, 1, 2}}, {"three siblings", nuclear, []int32{2, 3, 4}},
	}
}

// root gives R with R·Rᵀ = family + kinship·2K.
func (d design) root(family, kinship float64) *mat.TriDense {
	covariance := mat.NewSymDense(len(d.seen), nil)
	for i, node := range d.seen {
		column := make([]float64, d.genes.Len())
		column[node] = 1
		d.genes.Multiply(column)
		for j, other := range d.seen {
			covariance.SetSym(i, j, family+kinship*column[other])
		}
		covariance.SetSym(i, i, covariance.At(i, i)+1e-12)
	}
	var factor mat.Cholesky
	var root mat.TriDense
	factor.Factorize(covariance)
	factor.LTo(&root)
	return &root
}

// simulate draws families with one covariate, followed until end, and gives their solver.
func (d design) simulate(t *testing.T, families int, root *mat.TriDense, end float64) *Solver {
	t.Helper()
	random, size := rand.New(rand.NewPCG(1, 2)), len(d.seen)
	var follow frame.FollowUp
	var x []float64
	terms := []penalised.Term{{Graph: pedigree.Unrelated(families)}, {Graph: d.genes.Repeat(families)}}
	for f := range families {
		z := mat.NewVecDense(size, nil)
		for i, node := range d.seen {
			z.SetVec(i, random.NormFloat64())
			x = append(x, random.NormFloat64())
			effect := mat.Dot(mat.NewVecDense(size, mat.Row(nil, i, root)), z)
			time := random.ExpFloat64() / math.Exp(0.5*x[len(x)-1]+effect)
			follow.Entry, follow.Exit = append(follow.Entry, 0), append(follow.Exit, min(time, end))
			follow.Event = append(follow.Event, time < end)
			terms[0].Node, terms[1].Node = append(terms[0].Node, int32(f)), append(terms[1].Node, int32(f*d.genes.Len())+node)
		}
	}
	r := &coxph.Regression{RiskSets: coxph.NewRiskSets(coxph.FollowUp{FollowUp: follow}), X: x, Width: 1}
	s, err := NewSolver(t.Context(), r, terms, []float64{0})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// exact gives the likelihood at the solver's baseline and coefficient, on the scale of
// the partial likelihood. Each family's effects are integrated by Gauss-Hermite's product rule.
func exact(s *Solver, root *mat.TriDense) float64 {
	const points = 26
	nodes, weights := make([]float64, points), make([]float64, points)
	quad.Hermite{}.FixedLocations(nodes, weights, math.Inf(-1), math.Inf(1))
	size, _ := root.Dims()
	point, offsets := s.mode.Point, make([]float64, s.mode.Len())
	s.mode.RowEffects(offsets)
	loglik, z := point.LogLik, make([]float64, size)
	var integrate func(first, i int) float64
	integrate = func(first, i int) (sum float64) {
		if i == size {
			return 1
		}
		for k, node := range nodes {
			z[i] = math.Sqrt2 * node
			change := -offsets[first+i]
			for j := range i + 1 {
				change += root.At(i, j) * z[j]
			}
			logRatio := -point.Expected[first+i] * math.Expm1(change)
			if s.mode.Event[first+i] {
				logRatio += change
			}
			sum += weights[k] / math.SqrtPi * math.Exp(logRatio) * integrate(first, i+1)
		}
		return sum
	}
	for first := 0; first < len(offsets); first += size {
		loglik += math.Log(integrate(first, 0))
	}
	return loglik
}

func TestMatchesQuadratureOnPairsAndTrios(t *testing.T) {
	const families = 100
	for _, d := range designs() {
		for _, c := range []struct{ family, kinship, end float64 }{
			{0, 0.5, 100}, {0, 1.5, 0.2}, {0.4, 1, 1},
		} {
			root := d.root(c.family, c.kinship)
			s := d.simulate(t, families, root, c.end)
			loglik, err := s.LogLik(t.Context(), []float64{c.family, c.kinship})
			if err != nil {
				t.Fatal(err)
			}
			baseline, _ := s.mode.BaselineAdjustment(t.Context())
			got, want := loglik-baseline, exact(s, root)
			t.Logf("%s, %v: error %.5f, and %.5f without the pairs", d.name, c, got-want, got-want-s.pairCorrection())
			if !(math.Abs(got-want) < 0.002) {
				t.Errorf("%s, %v: log-likelihood %v, want %v", d.name, c, got, want)
			}
		}
	}
}

func TestLatticeMatchesQuadrature(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var l lattice
	var density tilted
	for range 2000 {
		cavity, expected := math.Exp(-12+17*random.Float64()), math.Exp(-20+30*random.Float64())
		shift, ratio := l.site(cavity, expected)
		density.set(cavity, expected, shift)
		if !(math.Abs(density.shift-shift) < 1e-4*shift+1e-9 && math.Abs(density.ratio-ratio) < 1e-4) {
			t.Fatalf("cavity %v, expected %v: got %v and %v, want %v and %v", cavity, expected, shift, ratio, density.shift, density.ratio)
		}
	}
}

// The curvature of the profile likelihood gives the variance, with the coefficient as an offset.
func TestCovarianceMatchesProfile(t *testing.T) {
	d := designs()[4]
	variances := []float64{0.3, 1}
	s := d.simulate(t, 300, d.root(0.3, 1), 2)
	top, _ := s.LogLik(t.Context(), variances)
	beta := s.mode.Beta()[0]
	covariance, err := s.Covariance(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	const h = 0.05
	curvature := 0.0
	for _, value := range []float64{beta - h, beta + h} {
		r := &coxph.Regression{RiskSets: s.mode.RiskSets, Offset: make([]float64, s.mode.Len())}
		s.mode.Multiply(r.Offset, []float64{value})
		held, _ := NewSolver(t.Context(), r, s.terms, nil)
		loglik, _ := held.LogLik(t.Context(), variances)
		curvature += (top - loglik) / (h * h)
	}
	if got := covariance.At(0, 0); !(math.Abs(got*curvature-1) < 0.01) {
		t.Errorf("variance %v, want %v", got, 1/curvature)
	}
}

func TestSettlesAtEveryVariance(t *testing.T) {
	for _, d := range designs() {
		s := d.simulate(t, 60, d.root(0.2, 1), 0.5)
		first := math.NaN()
		for _, variances := range [][]float64{{0.2, 1}, {0, 50}, {1e-9, 0}, {50, 50}, {0, 0}, {50, 0}, {0.2, 1}} {
			loglik, err := s.LogLik(t.Context(), variances)
			if err != nil {
				t.Fatal(d.name, variances, err)
			}
			if variances[0] == 0.2 && math.Abs(loglik-first) > 1e-5 {
				t.Errorf("%s: %v at first, and %v on return", d.name, first, loglik)
			}
			if variances[0] == 0.2 {
				first = loglik
			}
			if variances[0]+variances[1] == 0 && math.Abs(loglik-s.mode.Point.LogLik) > 1e-8 {
				t.Errorf("%s: %v with no effect, want the partial likelihood %v", d.name, loglik, s.mode.Point.LogLik)
			}
		}
	}
}
