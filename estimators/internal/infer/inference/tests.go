package inference

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// Z gives the normal quantile of a two-sided interval.
func Z(level float64) float64 { return math.Sqrt2 * math.Erfinv(level) }

// TwoSided gives the p-value of a z statistic.
func TwoSided(z float64) float64 { return math.Erfc(math.Abs(z) / math.Sqrt2) }

// ChiSquare gives the upper tail of the chi-square distribution. With 0 df all its mass is at 0.
func ChiSquare(statistic float64, df int) float64 {
	switch {
	case math.IsNaN(statistic):
		return statistic
	case statistic <= 0:
		return 1
	case df == 0 || math.IsInf(statistic, 1):
		return 0
	}
	return mathext.GammaIncRegComp(float64(df)/2, statistic/2)
}

// Wald makes a coefficient with its interval and test. A NaN se leaves them out.
func Wald(name string, estimate, se, level float64) result.Estimate {
	half := Z(level) * se
	return result.Estimate{
		Name: name, Estimate: result.Of(estimate), SE: result.Of(se),
		Lower: result.Of(estimate - half), Upper: result.Of(estimate + half), P: result.Of(TwoSided(estimate / se)),
	}
}

// Exponentiated gives the ratio that a coefficient is the logarithm of.
func Exponentiated(e result.Estimate) result.Estimate {
	nan := math.NaN()
	ratio := math.Exp(e.Estimate.Or(nan))
	e.Estimate, e.SE = result.Of(ratio), result.Of(ratio*e.SE.Or(nan))
	e.Lower, e.Upper = result.Of(math.Exp(e.Lower.Or(nan))), result.Of(math.Exp(e.Upper.Or(nan)))
	return e
}

// LikelihoodRatio tests a null fit against a full one. Where one of the df
// values is on the edge of its range, the p-value is from the 50:50 mixture
// of chi-squares with df − 1 and df.
func LikelihoodRatio(name, label string, full, null float64, df int, onEdge bool) result.Test {
	statistic := 2 * (full - null)
	if statistic < 1e-7 { // the searches' own tolerance
		statistic = 0
	}
	p := ChiSquare(statistic, df)
	if onEdge {
		p = (p + ChiSquare(statistic, df-1)) / 2
	}
	return result.Test{Name: name, Label: label, Statistic: result.Of(statistic), DF: result.Of(float64(df)), P: result.Of(p)}
}
