package inference

import (
	"math"

	"gonum.org/v1/gonum/mat"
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

// QuadraticTest tests that the chosen values of a normal vector have mean 0, by
// χ² = xᵀV⁻¹x: Wald's test of estimates, or a score test. It has no figures where V is singular.
func QuadraticTest(name, label string, x []float64, covariance mat.Matrix, chosen []int) result.Test {
	n := len(chosen)
	// On the scale of correlations, the condition of V does not depend on the units.
	z, correlation := mat.NewVecDense(n, nil), mat.NewSymDense(n, nil)
	for a, j := range chosen {
		z.SetVec(a, x[j]/math.Sqrt(covariance.At(j, j)))
		for b, k := range chosen {
			correlation.SetSym(a, b, covariance.At(j, k)/math.Sqrt(covariance.At(j, j)*covariance.At(k, k)))
		}
	}
	statistic := math.NaN()
	var factor mat.Cholesky
	var solved mat.VecDense
	if factor.Factorize(correlation) && factor.Cond() < 1e12 && factor.SolveVecTo(&solved, z) == nil {
		statistic = mat.Dot(z, &solved)
	}
	return result.Test{
		Name: name, Label: label, Statistic: result.Of(statistic), DF: result.Of(float64(n)), P: result.Of(ChiSquare(statistic, n)),
	}
}

// Poisson gives Garwood's exact interval for the mean of a count.
func Poisson(count, level float64) (lower, upper float64) {
	if count > 0 {
		lower = mathext.GammaIncRegInv(count, (1-level)/2)
	}
	return lower, mathext.GammaIncRegInv(count+1, (1+level)/2)
}
