package inference

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// Every expected value in this package's tests is a closed form. The level is 90%, so that a built-in 95% would show.
const (
	level = 0.9
	z90   = 1.6448536269514722 // qnorm(0.95)
)

var absent = math.NaN()

// near checks a figure to a relative 1e-7. It must not exist where absent is wanted.
func near(t *testing.T, what string, got result.Figure, want float64) {
	t.Helper()
	if got.Valid == math.IsNaN(want) || math.Abs(got.Value-want) > 1e-7*math.Abs(want)+1e-13 {
		t.Errorf("%s = %+v, want %v", what, got, want)
	}
}

func checkEstimate(t *testing.T, e result.Estimate, estimate, se, lower, upper float64) {
	t.Helper()
	near(t, e.Name, e.Estimate, estimate)
	near(t, e.Name+" se", e.SE, se)
	near(t, e.Name+" lower", e.Lower, lower)
	near(t, e.Name+" upper", e.Upper, upper)
}

func checkTest(t *testing.T, test result.Test, statistic, df, p float64) {
	t.Helper()
	near(t, test.Name+" statistic", test.Statistic, statistic)
	near(t, test.Name+" df", test.DF, df)
	near(t, test.Name+" p", test.P, p)
}

// upperTail is the chi-square's, for 1 to 4 degrees of freedom.
func upperTail(x float64, df int) float64 {
	one, two := 1-math.Erf(math.Sqrt(x/2)), math.Exp(-x/2)
	return []float64{one, two, one + two*math.Sqrt(2*x/math.Pi), two * (1 + x/2)}[df-1]
}

func TestChiSquare(t *testing.T) {
	for df := 1; df <= 4; df++ {
		near(t, "tail", result.Of(ChiSquare(3.7, df)), upperTail(3.7, df))
	}
	near(t, "at 0", result.Of(ChiSquare(0, 0)), 1)
	near(t, "with no df", result.Of(ChiSquare(0.1, 0)), 0)
	near(t, "at infinity", result.Of(ChiSquare(math.Inf(1), 2)), 0)
	near(t, "of no statistic", result.Of(ChiSquare(math.NaN(), 2)), absent)
}

func TestWaldAndItsRatio(t *testing.T) {
	e := (&Estimates{Level: level}).Wald("x", -0.6, 0.4)
	checkEstimate(t, e, -0.6, 0.4, -0.6-0.4*z90, -0.6+0.4*z90)
	near(t, "p", e.P, upperTail(1.5*1.5, 1))
	ratio := e.Exponentiated()
	checkEstimate(t, ratio, math.Exp(-0.6), 0.4*math.Exp(-0.6), math.Exp(-0.6-0.4*z90), math.Exp(-0.6+0.4*z90))
	near(t, "the ratio's p", ratio.P, e.P.Value)
	checkEstimate(t, (&Estimates{Level: level}).Wald("no error", 2, math.NaN()).Exponentiated(), math.Exp(2), absent, absent, absent)
}

func TestLikelihoodRatioAndItsMixtures(t *testing.T) {
	checkTest(t, LikelihoodRatio("inside", "", -10, -11.5, 2, false), 3, 2, upperTail(3, 2))
	checkTest(t, LikelihoodRatio("edge", "", -10, -11.5, 1, true), 3, 1, upperTail(3, 1)/2)
	checkTest(t, LikelihoodRatio("edge of three", "", -10, -11.5, 3, true), 3, 3, (upperTail(3, 2)+upperTail(3, 3))/2)
	checkTest(t, LikelihoodRatio("rounding", "", -10, -10-1e-9, 1, true), 0, 1, 1)
	checkTest(t, LikelihoodRatio("null above", "", -10, -9.9999, 1, true), 0, 1, 1)
}

func TestQuadraticTestInAnyUnits(t *testing.T) {
	// The inverse of (4 3; 3 9) is (9 −3; −3 4)/27.
	const statistic = (9*2*2 - 2*3*2*5 + 4*5*5) / 27.0
	for _, unit := range []float64{1, 1e9} {
		covariance := mat.NewSymDense(3, []float64{4, 1, 3 * unit, 1, 7, 1, 3 * unit, 1, 9 * unit * unit})
		checkTest(t, QuadraticTest("two of three", "", []float64{2, 99, 5 * unit}, covariance, []int{0, 2}), statistic, 2,
			upperTail(statistic, 2))
	}
	for _, correlation := range []float64{1, 1 - 1e-14} {
		singular := mat.NewSymDense(2, []float64{1, correlation, correlation, 1})
		checkTest(t, QuadraticTest("singular", "", []float64{1, 2}, singular, []int{0, 1}), absent, 2, absent)
	}
}

// Each end is the mean under which the count seen, or one more extreme, has a chance of 5%.
func TestExactPoisson(t *testing.T) {
	atMost := func(count int, mean float64) (sum float64) {
		for k := range count + 1 {
			sum += math.Exp(-mean) * math.Pow(mean, float64(k)) / math.Gamma(float64(k+1))
		}
		return sum
	}
	for _, count := range []int{0, 1, 2, 17} {
		lower, upper := Poisson(float64(count), level)
		near(t, "the tail at the upper end", result.Of(atMost(count, upper)), 0.05)
		if count == 0 {
			near(t, "the lower end of no events", result.Of(lower), 0)
		} else {
			near(t, "the tail at the lower end", result.Of(1-atMost(count-1, lower)), 0.05)
		}
	}
}
