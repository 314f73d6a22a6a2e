package inference

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// Below fewClusters, errors from the spread between clusters run small. Below veryFewClusters, so do a frailty model's own.
	fewClusters, veryFewClusters = 30, 20
	// Below fewestToAgree clusters, an interval by Student's t can hold 0 where the uncorrected test has p < 0.01.
	fewestToAgree = 9
	// Past mostCorrected clusters the jackknife hardly differs from the sandwich, which is far quicker.
	mostCorrected = 200
)

// Z gives the quantile of a two-sided interval: the normal one, or Student's.
func (e *Estimates) Z() float64 {
	if e.DF == 0 {
		return Z(e.Level)
	}
	// P(|T| > t) is the incomplete beta function I(df/(df + t²); df/2, ½).
	df := float64(e.DF)
	return math.Sqrt(df/mathext.InvRegIncBeta(df/2, 0.5, 1-e.Level) - df)
}

// twoSided gives the p-value of a statistic that is normal, or Student's.
func (e *Estimates) twoSided(t float64) float64 {
	if e.DF == 0 || math.IsNaN(t) {
		return TwoSided(t)
	}
	df := float64(e.DF)
	return mathext.RegIncBeta(df/2, 0.5, df/(df+t*t))
}

// Wald makes a coefficient with its interval and test, under the small-sample correction if the fit has it.
// A NaN se leaves them out.
func (e *Estimates) Wald(name string, estimate, se float64) result.Estimate {
	wald := result.Estimate{
		Name: name, Estimate: result.Of(estimate), SE: result.Of(se), P: result.Of(e.twoSided(estimate / se)), Basis: e.Basis,
	}
	half := e.Z() * se
	wald.SetInterval(result.Wald, result.Of(estimate-half), result.Of(estimate+half))
	return wald
}

// corrected reads a χ² statistic with q degrees of freedom as Hotelling's T², so that (DF − q + 1)·T²/(q·DF) is F(q, DF − q + 1).
func (e *Estimates) corrected(test result.Test) result.Test {
	if e.DF == 0 || !test.Statistic.Valid {
		return test
	}
	df, q := float64(e.DF), test.DF.Value
	test.P = result.Figure{}
	if df >= q {
		test.P = result.Of(mathext.RegIncBeta((df-q+1)/2, q/2, df/(df+test.Statistic.Value)))
	}
	return test
}

// errorKind gives the kind of standard error to compute. The sandwich leaves out how each cluster pulls the fit
// towards itself, and the jackknife mends that (MacKinnon, Nielsen and Webb, Journal of Applied Econometrics 2023).
func (m *Maximum) errorKind(s spec.Spec) string {
	if s.SmallSample && s.StandardErrors == "robust" && m.Clusters <= mostCorrected {
		return "jackknife"
	}
	return s.StandardErrors
}

// warnOfFewClusters recommends the correction where intervals are known to be too narrow without it.
func (m *Maximum) warnOfFewClusters(s spec.Spec, r *report.Findings) {
	clusters := say.Plural(m.Clusters, "cluster", "clusters")
	trustsModel := s.StandardErrors == "model" || s.StandardErrors == ""
	const advice = ` Set "small_sample" to correct for that.`
	switch {
	case m.DF > 0 && m.Clusters < fewestToAgree && m.hasFreeFrailty():
		r.Warn("tests-uncorrected", "With only %s, the correction widens intervals a great deal, but the tests of a frailty have none. "+
			"Where a small p stands beside an interval that holds 0, go by the interval.", clusters)
	case s.SmallSample || m.Clusters < 2:
	case !trustsModel && m.Clusters < fewClusters:
		r.Warn("few-clusters", "With only %s, %s standard errors tend to be too small."+advice, clusters, say.Setting(s.StandardErrors))
	case trustsModel && m.Clusters < veryFewClusters && m.hasFreeFrailty():
		r.Warn("few-clusters", "With only %s, a frailty tends to be underestimated, and intervals to be too narrow."+advice, clusters)
	}
}

func (m *Maximum) hasFreeFrailty() bool {
	for i, p := range m.Parameters {
		if p.Kind == Frailty && !m.IsFixed(i) {
			return true
		}
	}
	return false
}
