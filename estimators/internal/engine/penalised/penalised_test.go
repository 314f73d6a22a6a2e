package penalised

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/coxph"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
)

// The tiny problem has eight rows, one covariate and an offset. Its effects are those of two parents and
// their two children, and those of two groups. The unknowns are those six and then β.
var (
	follow = frame.FollowUp{
		Entry: []float64{0, 0, 0, 1.5, 0, 0, 2.5, 0}, Exit: []float64{1, 2, 3, 4, 5, 6, 7, 8},
		Event: []bool{true, true, false, true, true, false, true, false},
	}
	covariate, offset = []float64{1, -0.5, 0.3, 1.2, -1, 0.4, -0.2, -1.1}, []float64{0, 0.2, 0, 0, -0.3, 0, 0, 0.1}
	person, group     = []int32{0, 2, 1, 2, 3, 1, 0, 3}, []int32{0, 0, 1, 0, 1, 1, 0, 1}
	relationship      = mat.NewSymDense(4, []float64{1, 0, .5, .5, 0, 1, .5, .5, .5, .5, 1, .5, .5, .5, .5, 1})
)

func tiny(t *testing.T) *Solver {
	family := pedigree.Unrelated(2)
	family.Parents, family.Residual = append(family.Parents, [2]int32{0, 1}, [2]int32{0, 1}), append(family.Residual, 0.5, 0.5)
	r := &coxph.Regression{RiskSets: coxph.NewRiskSets(coxph.FollowUp{FollowUp: follow}), X: covariate, Width: 1, Offset: offset}
	s, err := NewSolver(t.Context(), r, []Term{{person, family}, {group, pedigree.Unrelated(2)}}, []float64{0})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// dense is the penalised partial likelihood of the tiny problem, written out.
func dense(variances []float64) func(v []float64) float64 {
	return func(v []float64) (sum float64) {
		eta := func(i int) float64 {
			return offset[i] + covariate[i]*v[6] + math.Sqrt(variances[0])*v[person[i]] + math.Sqrt(variances[1])*v[4+group[i]]
		}
		for i, time := range follow.Exit {
			total := 0.0
			for j := range follow.Exit {
				if follow.Entry[j] < time && time <= follow.Exit[j] {
					total += math.Exp(eta(j))
				}
			}
			if follow.Event[i] {
				sum += eta(i) - math.Log(total)
			}
		}
		var solved mat.VecDense
		u := mat.NewVecDense(4, v[:4])
		_ = solved.SolveVec(relationship, u) // it is not singular
		return sum - (mat.Dot(u, &solved)+v[4]*v[4]+v[5]*v[5])/2
	}
}

// denseMode takes Newton's steps with numerical derivatives. It gives the mode, and minus the Hessian there.
func denseMode(f func([]float64) float64) ([]float64, *mat.SymDense) {
	mode, information := mat.NewVecDense(7, nil), mat.NewSymDense(7, nil)
	for range 12 {
		fd.Hessian(information, f, mode.RawVector().Data, &fd.Settings{Formula: fd.Central, Step: 1e-3})
		information.ScaleSym(-1, information)
		var step mat.VecDense
		_ = step.SolveVec(information, mat.NewVecDense(7, fd.Gradient(nil, f, mode.RawVector().Data, &fd.Settings{Formula: fd.Central})))
		mode.AddVec(mode, &step)
	}
	return mode.RawVector().Data, information
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// One solver goes through all the variances, so each search starts from the modes before it.
func TestLaplaceIsTheDenseComputation(t *testing.T) {
	s := tiny(t)
	for _, variances := range [][]float64{{0.8, 0.3}, {0.9, 0.3}, {1, 0.3}, {0, 2}, {0, 0}} {
		logLik, err := s.LogLik(t.Context(), variances)
		if err != nil {
			t.Fatal(err)
		}
		f := dense(variances)
		mode, information := denseMode(f)
		near(t, "the log-likelihood", logLik, f(mode)-math.Log(mat.Det(relationship)*mat.Det(information.SliceSym(0, 6)))/2, 1e-5)
		near(t, "β", s.Beta()[0], mode[6], 1e-6)
		near(t, "a child's effect", s.Effects(0)[2], math.Sqrt(variances[0])*mode[2], 1e-6)
		near(t, "a group's effect", s.Effects(1)[1], math.Sqrt(variances[1])*mode[5], 1e-6)

		var inverse mat.Dense
		covariance, err := s.Covariance(t.Context(), nil)
		if err != nil || inverse.Inverse(information) != nil {
			t.Fatal("no covariance", err)
		}
		near(t, "the variance of β", covariance.At(0, 0), inverse.At(6, 6), 1e-5)

		mean := make([]float64, 7) // the weight of each unknown in the mean effect. There are five events.
		for i, expected := range s.Point.Expected {
			mean[person[i]] += math.Sqrt(variances[0]) * expected / 5
			mean[4+group[i]] += math.Sqrt(variances[1]) * expected / 5
		}
		level, _ := s.LevelVariance(t.Context())
		near(t, "the variance of the mean effect", level, mat.Inner(mat.NewVecDense(7, mean), &inverse, mat.NewVecDense(7, mean)), 1e-4)
	}
}

func TestTheSlopeIsTheNumericalOne(t *testing.T) {
	s, variances, at := tiny(t), []float64{0.8, 0.3}, []float64{0.3, -0.2, 0.5, 0.1, -0.4, 0.7, 0.6}
	s.SetVariances(variances)
	s.move(at)
	near(t, "the height", s.height, dense(variances)(at), 1e-12)
	if want := fd.Gradient(nil, dense(variances), at, &fd.Settings{Formula: fd.Central}); !floats.EqualApprox(s.slope, want, 1e-7) {
		t.Errorf("the slope is %v, want %v", s.slope, want)
	}
}

// quadratic is the log-likelihood of two variances that are normal about it, with the covariance [4 1; 1 1]/100.
type quadratic [2]float64

func (q quadratic) LogLik(_ context.Context, variances []float64) (float64, error) {
	a, b := variances[0]-q[0], variances[1]-q[1]
	return -100 * (a*a - 2*a*b + 4*b*b) / 6, nil
}

func TestSearchOfAQuadratic(t *testing.T) {
	both := []int{0, 1}
	search := func(q quadratic) (*Search, *Maximum) {
		s := &Search{solver: q, noise: []float64{0.5, 1}}
		m, err := s.Maximise(t.Context(), []float64{0.3, 0.3}, both)
		if err != nil || !m.Converged {
			t.Fatal("no maximum", err)
		}
		return s, m
	}
	s, m := search(quadratic{1, 0.5})
	if want := mat.NewSymDense(2, []float64{0.04, 0.01, 0.01, 0.01}); !mat.EqualApprox(m.Covariance, want, 2e-4) {
		t.Errorf("the covariance is %v", m.Covariance)
	}
	for k, se := range []float64{0.2, 0.1} {
		near(t, "a variance", m.Variances[k], []float64{1, 0.5}[k], 1e-3)
		for _, sign := range []float64{-1, 1} {
			end, _ := s.Limit(t.Context(), m, both, k, sign, 2, -12.5)
			near(t, "an end of its interval", end.X, m.Variances[k]+sign*2*se, 2e-3)
		}
	}

	// With the second held at 0, the first is at its conditional mean, with its conditional variance.
	_, m = search(quadratic{1, -0.2})
	if m.Variances[1] != 0 || !slices.Equal(m.Interior, []int{0}) {
		t.Fatalf("the search ended at %v", m.Variances)
	}
	near(t, "the free variance", m.Variances[0], 1.2, 1e-3)
	near(t, "its own variance", m.Covariance.At(0, 0), 0.03, 1e-3) // the curvature is from before the last step
}
