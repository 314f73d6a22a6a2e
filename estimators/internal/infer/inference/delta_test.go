package inference

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func twoEstimates() *Estimates {
	return &Estimates{X: []float64{0.5, 0.6}, Covariance: mat.NewSymDense(2, []float64{0.04, -0.01, -0.01, 0.09}), Level: level}
}

// productError is that of the product of twoEstimates, whose gradient is (0.6, 0.5).
var productError = math.Sqrt(0.6*0.6*0.04 - 2*0.6*0.5*0.01 + 0.5*0.5*0.09)

// An interval is symmetric on its link g: the ends are g(y) ± z·se·g′(y).
func TestIntervalOnEachLink(t *testing.T) {
	const y = 0.3
	for link, c := range map[Link]struct {
		g     func(float64) float64
		slope float64
	}{
		Identity:  {func(y float64) float64 { return y }, 1},
		Logarithm: {math.Log, 1 / y},
		Logit:     {func(y float64) float64 { return math.Log(y / (1 - y)) }, 1/y + 1/(1-y)},
		Survival:  {func(y float64) float64 { return math.Log(-math.Log(y)) }, 1 / (y * math.Log(y))},
		Risk:      {func(y float64) float64 { return math.Log(-math.Log(1 - y)) }, -1 / ((1 - y) * math.Log(1-y))},
	} {
		e := twoEstimates().Derive("product", "", link, func(x []float64) float64 { return x[0] * x[1] })
		near(t, "estimate", e.Estimate, y)
		near(t, "se", e.SE, productError)
		near(t, "g(lower)", result.Of(c.g(e.Lower.Value)), c.g(y)-z90*productError*c.slope)
		near(t, "g(upper)", result.Of(c.g(e.Upper.Value)), c.g(y)+z90*productError*c.slope)
	}
}

func TestDeltaAtAwkwardEstimates(t *testing.T) {
	logarithm := func(x []float64) float64 { return math.Log(x[0]) }
	for name, c := range map[string]struct {
		at, variance float64
		f            func([]float64) float64
		se           float64
	}{
		"at 0":              {0, 4, func(x []float64) float64 { return math.Exp(3 * x[0]) }, 6},
		"nearly 0":          {1e-20, 4, func(x []float64) float64 { return 1 + x[0] }, 2},
		"a huge variance":   {0.01, 1e4, logarithm, 1e4},
		"a tiny unit":       {1e-12, 1e-26, logarithm, 0.1},
		"a huge figure":     {1e12, 1e22, func(x []float64) float64 { return x[0] }, 1e11},
		"held":              {2, 0, logarithm, absent},
		"moved by rounding": {2, 1, func(x []float64) float64 { return 1e3 + 1e-7*x[0] }, absent},
		"a constant 0":      {2, 1, func([]float64) float64 { return 0 }, absent},
	} {
		e := &Estimates{X: []float64{c.at}, Covariance: mat.NewSymDense(1, []float64{c.variance}), Level: level}
		near(t, name, e.Derive(name, "", Identity, c.f).SE, c.se)
	}
	checkEstimate(t, (&Estimates{X: []float64{1}}).Derive("no covariance", "", Identity, logarithm), 0, absent, absent, absent)

	oneHeld := &Estimates{X: []float64{1, 2}, Covariance: mat.NewSymDense(2, []float64{0, 0, 0, 9}), Level: level}
	near(t, "one held", oneHeld.Derive("", "", Identity, func(x []float64) float64 { return x[0] + x[1] }).SE, 3)
}

func TestBand(t *testing.T) {
	times := []float64{0, 1, 2}
	survival := func(x []float64) []float64 { return []float64{1, math.Exp(-x[0] * x[1]), math.Exp(-2 * x[0] * x[1])} }
	s := twoEstimates().Band("", times, Survival, survival)
	factor := math.Exp(z90 * productError / 0.3) // of the hazard
	for k, time := range times {
		near(t, "survival", s.Y[k], math.Exp(-0.3*time))
		near(t, "lower", s.Lower[k], math.Exp(-0.3*time*factor))
		near(t, "upper", s.Upper[k], math.Exp(-0.3*time/factor))
	}
	if s := twoEstimates().Band("", times[:1], Survival, func([]float64) []float64 { return []float64{1} }); s.Lower != nil {
		t.Errorf("a constant has the band %v", s.Lower)
	}
	if s := twoEstimates().Band("", nil, Survival, func([]float64) []float64 { return nil }); len(s.Y) > 0 {
		t.Errorf("no times give %v", s.Y)
	}
}

func TestFollowCarriesAnIntervalOver(t *testing.T) {
	inverse := func(v float64) float64 { return 1 / v }
	derived := result.Estimate{Estimate: result.Of(0.5), SE: result.Of(7)}
	between := func(lower, upper float64) result.Estimate {
		return result.Estimate{Lower: result.Of(lower), Upper: result.Of(upper)}
	}
	checkEstimate(t, Follow(derived, between(0.04, 0.81), math.Sqrt), 0.5, 7, 0.2, 0.9)
	checkEstimate(t, Follow(derived, between(1, 4), inverse), 0.5, 7, 0.25, 1)
	checkEstimate(t, Follow(derived, between(0, 4), inverse), 0.5, 7, 0.25, absent)
	checkEstimate(t, Follow(derived, between(1, absent), inverse), 0.5, 7, absent, 1)
	checkEstimate(t, Follow(derived, between(0.25, absent), math.Sqrt), 0.5, 7, 0.5, absent)
	if e := Follow(derived, result.Estimate{Boundary: true, Fixed: true}, inverse); !e.Boundary || !e.Fixed {
		t.Errorf("the marks are lost: %+v", e)
	}
}

func TestStoredEstimatesAreThoseOfTheFit(t *testing.T) {
	parameters := []Parameter{{Name: "rate", Log: true}, {Name: "held"}, {Name: "tiny", Log: true}, {Name: "x", Kind: Coefficient}}
	m := maximum(parameters, []float64{-2, 7, -800, 0.5}, []float64{4, 0, 1, 2, 0, 0, 0, 0, 1, 0, 5, 3, 2, 0, 3, 6})
	m.Fixed = map[string]float64{"held": 7}
	r := reported(t, m, spec.Spec{}, &stub{})
	r.Spec.Level = new(level)
	near(t, "AIC", r.AIC, 2*3+200)
	near(t, "too small to write", r.Parameters[2].Estimate, absent)
	checkWarnings(t, r, "out-of-range")

	e, err := Stored(r, parameters)
	if err != nil {
		t.Fatal(err)
	}
	if !mat.EqualApprox(mat.NewVecDense(4, e.X), mat.NewVecDense(4, m.X), 1e-12) || !mat.Equal(e.Covariance, m.Covariance) ||
		e.Level != level {
		t.Errorf("got %v with covariance %v", e, e.Covariance)
	}
	if _, err := Stored(r, Named("unknown")); err == nil {
		t.Error("a missing estimate is not refused")
	}
	r.Covariance.Matrix[1] = nil
	if _, err := Stored(r, parameters); err == nil {
		t.Error("a short row is not refused")
	}
}

// By hand: 1.2 with an error of 0.6 has the interval 1.2·exp(±0.98), which starts at 0.45.
func TestARatioThatAFrailtyRaisesHasNoIntervalBelowOne(t *testing.T) {
	for _, c := range []struct{ ratio, lower float64 }{{1.2, 1}, {0.6, 0.6 * math.Exp(-Z(0.95))}} {
		if lower, _ := AtLeastOne.interval(c.ratio, 0.6, Z(0.95)); math.Abs(lower-c.lower) > 1e-12 {
			t.Errorf("the interval of %v starts at %v, want %v", c.ratio, lower, c.lower)
		}
	}
	if to, back := AtLeastOne.shifted(1.2, 0.6); back(to(0.9)) != 1 {
		t.Errorf("a profile ends at %v", back(to(0.9)))
	}
}
