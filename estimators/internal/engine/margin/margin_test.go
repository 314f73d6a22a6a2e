package margin_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// These are the values of every margin's parameters. β is the coefficient.
const beta, variance, a, b, c, d, s2, rate, shape = 0.4, 1.3, 0.2, 0.8, 0.05, 0.07, 0.3, 0.35, 1.6

// forms has each baseline's H and h as the textbooks give them, and its d.
var forms = map[string]func(t float64) (cumulative, hazard, extra float64){
	"exponential": func(t float64) (float64, float64, float64) { return rate * t, rate, 0 },
	"weibull": func(t float64) (float64, float64, float64) {
		return rate * math.Pow(t, shape), rate * shape * math.Pow(t, shape-1), 0
	},
	"gompertz":      func(t float64) (float64, float64, float64) { return a / b * math.Expm1(b*t), a * math.Exp(b*t), 0 },
	"gamma-makeham": func(t float64) (float64, float64, float64) { return a / b * math.Expm1(b*t), a * math.Exp(b*t), d },
	"full-makeham": func(t float64) (float64, float64, float64) {
		return a/b*math.Expm1(b*t) + c*t, a*math.Exp(b*t) + c, d
	},
}

func place(t *testing.T, form, kind string) (*margin.Margin, []float64) {
	t.Helper()
	parameters := inference.Named("beta", "variance")
	m, err := margin.Place(&parameters, spec.Transition{Baseline: form, Margin: kind}, margin.Setting{Variance: 1})
	if err != nil {
		t.Fatal(err)
	}
	values := map[string]float64{
		"beta": beta, "variance": variance, "a": math.Log(a), "b": b, "c": c, "d": d, "s2": s2, "rate": math.Log(rate), "shape": shape,
	}
	var x []float64
	for _, p := range parameters {
		x = append(x, values[p.Name])
	}
	return m, x
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !scalar.EqualWithinAbsOrRel(got, want, 1e-12, 1e-12) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// A tied margin has μ = Z·h·e^η + d, and so the survival e^(−dt)·(1 + σ²·H·e^η)^(−1/σ²).
func TestTiedMargins(t *testing.T) {
	for name, form := range forms {
		m, x := place(t, name, margin.Tied)
		for _, age := range []float64{0.5, 3} { // Gompertz's form is computed in two ways, on each side of b·t = 1
			cumulative, hazard, extra := form(age)
			ratio := math.Exp(2 * beta)
			var p margin.Point
			m.Evaluate(x, []float64{2}, margin.At(age), true, &p)
			near(t, name+": the hazard", p.Rate, ratio*hazard)
			near(t, name+": d", p.Extra, extra)
			underlying, observed := m.Hazards(x, []float64{2}, age)
			near(t, name+": the underlying H", underlying, ratio*cumulative+extra*age)
			near(t, name+": −log S", observed, math.Log1p(variance*ratio*cumulative)/variance+extra*age)
		}
	}
}

// A free margin has S = e^(−dt)·(1 + s²H)^(−1/s²) whatever σ² is. Yashin's equations 6 and 11 give the underlying hazard.
func TestFreeMargins(t *testing.T) {
	for name, form := range forms {
		m, x := place(t, name, margin.Free)
		for _, age := range []float64{0.5, 3} {
			cumulative, hazard, extra := form(age)
			survival := math.Exp(-extra*age) * math.Pow(1+s2*cumulative, -1/s2)
			_, observed := m.Hazards(x, []float64{0}, age)
			near(t, name+": −log S", observed, -math.Log(survival))
			var p margin.Point
			m.Evaluate(x, []float64{2}, margin.At(age), true, &p)
			ratio, power := math.Exp(2*beta), math.Pow(survival, -variance)
			near(t, name+": the underlying H", p.Cumulative, ratio*(power-1)/variance)
			near(t, name+": the underlying hazard", p.Rate, ratio*(hazard/(1+s2*cumulative)+extra)*power)
		}
	}
}

// The covariate is 1 in (1, 2] and 0 from 3 on, and nothing accumulates in between or before.
func TestAPathSumsItsSpells(t *testing.T) {
	m, x := place(t, "gamma-makeham", margin.Tied)
	at := margin.At(4)
	at.Path = &margin.Path{
		{From: baseline.At(1), To: baseline.At(2), Covariates: []float64{1}},
		{From: baseline.At(3), To: baseline.At(5), Covariates: []float64{0}},
	}
	var p margin.Point
	m.Evaluate(x, nil, at, true, &p)
	near(t, "H", p.Cumulative, a/b*(math.Exp(beta)*(math.Exp(2*b)-math.Exp(b))+math.Exp(4*b)-math.Exp(3*b)))
	near(t, "the hazard", p.Rate, a*math.Exp(4*b))
	near(t, "the time at risk", p.AtRisk, 2)
}

// checkGradient differentiates a linear function of a point's figures.
func checkGradient(t *testing.T, name string, m *margin.Margin, x []float64, at margin.Time) {
	t.Helper()
	slopes, covariates := margin.Slopes{Cumulative: -0.6, LogRate: 0.9, Extra: 0.4, Weight: 1.2}, []float64{0.7}
	var p margin.Point
	want := fd.Gradient(nil, func(x []float64) float64 {
		m.Evaluate(x, covariates, at, true, &p)
		return slopes.Cumulative*p.Cumulative + slopes.LogRate*math.Log(p.Rate) + (slopes.Extra-slopes.Weight*p.AtRisk)*p.Extra
	}, x, &fd.Settings{Formula: fd.Central})
	m.Evaluate(x, covariates, at, true, &p)
	got := make([]float64, len(x))
	m.AddScore(x, covariates, &p, &slopes, 1, got)
	if !floats.EqualApprox(got, want, 1e-7) {
		t.Errorf("%s at %v: the gradient is %v, numerically %v", name, at.T, got, want)
	}
}

func TestGradients(t *testing.T) {
	for name := range forms {
		for _, kind := range []string{margin.Tied, margin.Free} {
			m, x := place(t, name, kind)
			checkGradient(t, name+" "+kind, m, x, margin.At(0.5))
			checkGradient(t, name+" "+kind, m, x, margin.At(3))
			m.Onset = 1
			checkGradient(t, name+" "+kind+" from 1", m, x, margin.At(3))
		}
	}
	m, x := place(t, "", margin.KaplanMeier)
	checkGradient(t, margin.KaplanMeier, m, x, margin.OnCurve(0.8))
}

// Five people leave at 1, 2+, 3, 3 and 4+, so S is 4/5 from 1 and 4/15 from 3. The person who dies at 2.5 is of another group.
func TestKaplanMeierByHand(t *testing.T) {
	everyone := frame.FollowUp{
		Entry: make([]float64, 6), Exit: []float64{3, 1, 2.5, 2, 4, 3}, Event: []bool{true, true, true, false, false, true},
	}
	e, cluster := margin.NewEstimator(everyone, []int32{0, 1, 3, 4, 5}), []int32{0, 0, 1, 1, 2, 2}
	for _, c := range []struct{ weights, survival []float64 }{
		// A death takes the midpoint of its step: (1 + 4/5)/2 and (4/5 + 4/15)/2.
		{nil, []float64{8. / 15, 9. / 10, 1, 4. / 5, 4. / 15, 8. / 15}},
		// Of 6, two die at 1. Of the 4 who are left, three die at 3. So S is 2/3, and then 1/6.
		{[]float64{2, 0, 1}, []float64{5. / 12, 5. / 6, 1, 1, 1. / 6, 5. / 12}},
	} {
		exits := make([]float64, 6)
		e.AtExits(exits, c.weights, cluster)
		for person, want := range c.survival {
			near(t, "S at an exit", math.Exp(-exits[person]), want)
		}
	}

	fitted, x := place(t, "", margin.KaplanMeier)
	fitted.Steps = e.Steps()
	state := map[string][]float64{}
	fitted.Store(state, "")
	m, _ := place(t, "", margin.KaplanMeier)
	if err := m.Load(state, ""); err != nil || !slices.Equal(m.Steps.Times, []float64{0, 1, 3, 4}) {
		t.Fatalf("got the knots %v and the error %v", m.Steps.Times, err)
	}
	// −log S runs straight between the knots, and is flat after the last.
	for age, survival := range map[float64]float64{0: 1, 1: 0.9, 2: math.Sqrt(0.9 * 8 / 15), 3: 8. / 15, 4: 4. / 15, 9: 4. / 15} {
		underlying, observed := m.Hazards(x, nil, age)
		near(t, "S", math.Exp(-observed), survival)
		near(t, "the underlying H", underlying, (math.Pow(survival, -variance)-1)/variance)
	}
}
