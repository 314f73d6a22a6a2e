package likelihood

import (
	"math"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// twoMeans has independent estimates of a and b, each with error 1. b cannot be negative.
func twoMeans(t *testing.T, a, b float64, s spec.Spec) *Fit {
	t.Helper()
	p := &Problem{Clusters: 1, Parameters: []inference.Parameter{{Name: "a"}, inference.Variance("b", "", 1)}}
	p.Objective = Objective{terms{1, func(_ int, x, score []float64) float64 {
		score[0], score[1] = score[0]+a-x[0], score[1]+b-x[1]
		return -((x[0]-a)*(x[0]-a) + (x[1]-b)*(x[1]-b)) / 2
	}}}
	f, err := Maximise(t.Context(), p, Options{})
	if err != nil {
		t.Fatal(err)
	}
	s.StandardErrors, s.Intervals = "model", "profile"
	if _, err := f.Report(t.Context(), &fitting.Job{Spec: s, Progress: func(string, int, int) {}}); err != nil {
		t.Fatal(err)
	}
	return f
}

func checkEnds(t *testing.T, e result.Estimate, lower, upper float64) {
	t.Helper()
	if tolerance := 2e-3 * (upper - lower); !(math.Abs(e.Lower.Value-lower) < tolerance && math.Abs(e.Upper.Value-upper) < tolerance) ||
		!e.Lower.Valid || !e.Upper.Valid {
		t.Errorf("%s is from %v to %v, want %v to %v", e.Name, e.Lower, e.Upper, lower, upper)
	}
}

// The profile interval of a ratio of normal means is Fieller's: the roots of (a − r·b)² = z²·(1 + r²).
func TestProfileOfARatioIsFiellers(t *testing.T) {
	const a, b = 5.0, 2.5
	f := twoMeans(t, a, b, spec.Spec{SmallSample: true})
	z2 := math.Pow(inference.Z(0.95), 2)
	root := math.Sqrt(a*a*b*b - (b*b-z2)*(a*a-z2))
	ratio := f.Derive("ratio", "", inference.Logarithm, func(x []float64) float64 { return x[0] / x[1] })
	checkEnds(t, ratio, (a*b-root)/(b*b-z2), (a*b+root)/(b*b-z2))
}

func TestProfileOfAFigureReachesAnEdge(t *testing.T) {
	const a, b = 30.0, 0.5
	f := twoMeans(t, a, b, spec.Spec{})
	z := inference.Z(0.95)
	share := f.Derive("share", "", inference.Logit, func(x []float64) float64 { return x[1] / (x[0] + x[1]) })
	// The upper end is where the line b = s·(a + b) touches the circle of radius z about the estimates.
	slope := math.Tan(math.Atan2(b, a) + math.Asin(z/math.Hypot(a, b)))
	checkEnds(t, share, 0, slope/(1+slope))
	checkEnds(t, f.Derive("square", "", inference.Logarithm, func(x []float64) float64 { return x[1] * x[1] }), 0, (b+z)*(b+z))
	if constant := f.Derive("constant", "", inference.Identity, func([]float64) float64 { return 2 }); constant.Upper.Valid {
		t.Errorf("a constant has the interval %+v", constant)
	}
}

// Along the ridge a = b², Wald's interval of a leaves out points that the profile of b accepts.
func TestAParameterOnACurvedRidgeIsProfiled(t *testing.T) {
	const b, width = 3.0, 0.01
	p := &Problem{Clusters: 1, Parameters: []inference.Parameter{{Name: "a", Start: b * b}, inference.Variance("b", "", b)}}
	p.Objective = Objective{terms{1, func(_ int, x, score []float64) float64 {
		off := (x[0] - x[1]*x[1]) / width
		score[0], score[1] = score[0]-off/width, score[1]+b-x[1]+2*x[1]*off/width
		return -(off*off + (x[1]-b)*(x[1]-b)) / 2
	}}}
	f, err := Maximise(t.Context(), p, Options{})
	if err != nil {
		t.Fatal(err)
	}
	job := &fitting.Job{Spec: spec.Spec{StandardErrors: "model", Intervals: "profile"}, Progress: func(string, int, int) {}}
	r, err := f.Report(t.Context(), job)
	if err != nil {
		t.Fatal(err)
	}
	z := inference.Z(0.95)
	checkEnds(t, r.Parameters[0], (b-z)*(b-z), (b+z)*(b+z))
}

func TestAProfileGivesUpSoonWhereTheFigureEnds(t *testing.T) {
	f := twoMeans(t, 5, 30, spec.Spec{})
	calls := 0
	ends, err := f.ProfileFigure(t.Context(), func(x []float64) float64 {
		if calls++; x[0] > 5.7 {
			return math.NaN()
		}
		return x[0]
	}, 1, 2)
	if err != nil || !ends[1].Failed || math.Abs(ends[0].X-3) > 0.01 || calls > 3000 {
		t.Errorf("the ends are %+v, after %d evaluations: %v", ends, calls, err)
	}
}

func TestARestatedFigureLosesAnEndThatTheProfileRefutes(t *testing.T) {
	f := twoMeans(t, 30, 0.5, spec.Spec{})
	inverse := f.Restate("inverse", "", inference.Identity, func(x []float64) float64 { return 1 / x[1] })
	if !inverse.Lower.Valid || inverse.Upper.Valid {
		t.Errorf("b may be 0, and 1/b has the interval %v to %v", inverse.Lower, inverse.Upper)
	}
}
