package likelihood_test

import (
	"math"
	"runtime"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// normal is a sample from N(mean, 1 + extra), for which everything has a closed form.
func normal(y []float64) *likelihood.Problem {
	return &likelihood.Problem{
		Parameters: []inference.Parameter{{Name: "mean", Kind: inference.Coefficient}, inference.Variance("extra", "", 0.5)},
		Clusters:   len(y),
		Objective: fittest.Terms(func(x []float64) func(int, []float64) float64 {
			v := 1 + x[1]
			return func(c int, score []float64) float64 {
				r := y[c] - x[0]
				score[0] += r / v
				score[1] += (r*r/v - 1) / (2 * v)
				return -(math.Log(2*math.Pi*v) + r*r/v) / 2
			}
		}).Objective(len(y)),
	}
}

// sample has mean 3 and mean square deviation size².
func sample(n int, size float64) []float64 {
	y := make([]float64, n)
	for i := range y {
		y[i] = 3 + size*math.Sqrt2*math.Sin(2*math.Pi*float64(i)/float64(n))
	}
	return y
}

func reported(t *testing.T, p *likelihood.Problem, s spec.Spec) *result.Result {
	t.Helper()
	if err := declare.DefaultInference(&s, "model", false); err != nil {
		t.Fatal(err)
	}
	fit, err := likelihood.Maximise(t.Context(), p, likelihood.Options{Fixed: s.Fixed})
	if err != nil {
		t.Fatal(err)
	}
	r, err := fit.Report(t.Context(), &fitting.Job{Spec: s, Progress: func(string, int, int) {}})
	if err != nil || !r.Converged {
		t.Fatal(err, r)
	}
	return r.Result(s)
}

func TestStandardErrorsOfAMean(t *testing.T) {
	for kind, want := range map[string][2]float64{
		"model": {2 / math.Sqrt(40), 1e-5}, "robust": {2 / math.Sqrt(40), 1e-5},
		"jackknife": {2 / math.Sqrt(39), 1e-6}, "bootstrap": {2 / math.Sqrt(40), 0.04},
	} {
		r := reported(t, normal(sample(40, 2)), spec.Spec{StandardErrors: kind})
		fittest.Near(t, kind+" mean", r.Coefficients[0].Estimate, 3, 1e-7)
		fittest.Near(t, kind+" se", r.Coefficients[0].SE, want[0], want[1])
	}
}

func TestProfileEndsHaveTheCriticalDeviance(t *testing.T) {
	deviance := func(v, best, square float64) float64 { return 40 * (math.Log(v/best) + square/v - square/best) }
	inside := reported(t, normal(sample(40, 2)), spec.Spec{}).Parameters[0]
	fittest.Near(t, "se", inside.SE, 4*math.Sqrt(2./40), 1e-5)
	fittest.Near(t, "lower deviance", result.Of(deviance(1+inside.Lower.Value, 4, 4)), 3.841459, 2e-3)
	fittest.Near(t, "upper deviance", result.Of(deviance(1+inside.Upper.Value, 4, 4)), 3.841459, 2e-3)

	edge := reported(t, normal(sample(40, 0.9)), spec.Spec{}).Parameters[0]
	if !edge.Boundary || edge.Estimate != result.Of(0) || edge.Lower != result.Of(0) || edge.SE.Valid {
		t.Errorf("on the edge: %+v", edge)
	}
	fittest.Near(t, "upper deviance", result.Of(deviance(1+edge.Upper.Value, 1, 0.81)), 3.841459, 2e-3)
}

func TestAConstraintThatBinds(t *testing.T) {
	p := normal(sample(40, 2))
	p.Constraints = func(x []float64) []float64 { return []float64{1 - x[1]*x[1]} }
	r := reported(t, p, spec.Spec{})
	fittest.Near(t, "estimate", r.Parameters[0].Estimate, 1, 1e-8)
	fittest.Near(t, "upper", r.Parameters[0].Upper, 1, 1e-4)
	fittest.Near(t, "se of the mean", r.Coefficients[0].SE, math.Sqrt(2./40), 1e-6)
}

func TestAFlatParameterIsNamed(t *testing.T) {
	p := normal(sample(40, 2))
	p.Parameters = append(p.Parameters, inference.Share("idle", "", 0.5))
	r := reported(t, p, spec.Spec{})
	if idle := r.Parameters[1]; idle.SE.Valid || idle.Lower != result.Of(0) ||
		idle.Upper != result.Of(1) || !fittest.Warned(r, "undetermined") {
		t.Errorf("got %+v with %v", idle, r.Warnings)
	}
	fittest.Near(t, "se of the mean", r.Coefficients[0].SE, 2/math.Sqrt(40), 1e-5)
}

func TestFixedValues(t *testing.T) {
	r := reported(t, normal(sample(40, 2)), spec.Spec{Fixed: map[string]float64{"mean": 3, "extra": 3}})
	fittest.Near(t, "aic", r.AIC, 40*(math.Log(8*math.Pi)+1), 1e-9)
	for want, fixed := range map[string]map[string]float64{`"extra"?`: {"extr": 1}, "from 0": {"extra": -1}} {
		_, err := likelihood.Maximise(t.Context(), normal(sample(40, 2)), likelihood.Options{Fixed: fixed})
		fittest.Refused(t, err, want)
	}
}

func TestCoresDoNotChangeTheFigures(t *testing.T) {
	run := func(cores int) *result.Result {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return reported(t, normal(sample(3000, 2)), spec.Spec{StandardErrors: "bootstrap", Replicates: new(20)})
	}
	if diff := cmp.Diff(run(1), run(5)); diff != "" {
		t.Error(diff)
	}
}
