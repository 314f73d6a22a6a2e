package inference

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// With the correction, the robust interval of a mean is Student's. The quantile is R's qt(0.95, 19), and p its pt.
func TestSmallSampleGivesStudentsInterval(t *testing.T) {
	y := skewed(20)
	se := math.Sqrt(stat.Variance(y, nil) / 20)
	l := &stub{refit: func(w []float64) []float64 { return []float64{stat.Mean(y, w)} }}
	m, s := single(Parameter{Name: "mean", Kind: Coefficient}, 2*se, 1), spec.Spec{StandardErrors: "robust", SmallSample: true}
	r := reported(t, m, s, l)
	if r.Covariance.DF != 19 || !strings.Contains(m.Methods(s).String(), "jackknife") {
		t.Errorf("%d degrees of freedom, and the method %q", r.Covariance.DF, m.Methods(s))
	}
	checkWarnings(t, r)
	near(t, "upper", r.Coefficients[0].Upper, (2+1.7291328115)*se)
	near(t, "p", r.Coefficients[0].P, 0.06000203639)
	test, _ := m.TestZero(t.Context(), s, l, "", "", []int{0})
	near(t, "the p of the same test by F", test.P, 0.06000203639)
}

// With 19 degrees of freedom and q = 3, T² = 12 is F = 12·17/(3·19). R gives pf(12*17/(3*19), 3, 17, lower.tail = FALSE).
func TestSmallSampleTestsSeveralCoefficientsByHotelling(t *testing.T) {
	m := maximum(Named("a", "b", "c"), []float64{2, -2, 2}, []float64{1, 0, 0, 0, 1, 0, 0, 0, 1})
	s := spec.Spec{StandardErrors: "robust"}
	for df, p := range map[int]float64{19: 0.0358910120624, 2: absent} {
		m.DF = df
		test, _ := m.TestZero(t.Context(), s, nil, "", "", []int{0, 1, 2})
		checkTest(t, test, 12, 3, p)
	}
}
