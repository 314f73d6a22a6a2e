package relative

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

const smrLabel = "Standardised mortality ratio (SMR)"

// reportSMR gives observed over expected deaths for the whole cohort, whatever the covariates and the frailty.
func (a *analysis) reportSMR(r *report.Findings, fit *likelihood.Fit) {
	s := a.job.Spec
	se := 1 / math.Sqrt(a.observed)
	if a.people.Clusters() > 1 && (s.Frailty != "none" || s.StandardErrors != "model") {
		se = a.errorByCluster()
	}
	if len(fit.X) == 1 && r.Coefficients[0].SE.Valid {
		se = r.Coefficients[0].SE.Value
	}
	smr := inference.Exponentiated(fit.Wald("smr", math.Log(a.observed/a.expected), se))
	smr.Label, smr.P = smrLabel, result.Figure{}
	r.Derived = slices.Insert(r.Derived, 0, smr, a.expectedDeaths())
	r.Ratio = "relative mortality"

	count := 0
	for i := range a.Len() {
		if a.dies(i) {
			count++
		}
	}
	who, deaths := "The cohort", words.Plural(count, "death", "deaths")
	if a.Proband != nil {
		who = "Without its probands, the cohort"
	}
	if a.Competing != nil {
		deaths += " from the cause under study"
	}
	if a.Weight != nil {
		deaths += ", or " + words.Number(a.observed) + " by their weights,"
	}
	r.Say("%s had %s where %s would give %s: an SMR of %s.",
		who, deaths, a.describe(), say.Number(a.expected), say.Interval(smr, fit.Level))
	a.sayDirection(r, smr)
}

// errorByCluster is the sandwich error of the log SMR. For a small sample it is the one-step jackknife's.
func (a *analysis) errorByCluster() float64 {
	squares := 0.0
	for c := range a.people.Clusters() {
		observed, expected := a.deathsIn(c, func(int) float64 { return 1 })
		residual := observed - expected*a.observed/a.expected
		if a.job.Spec.SmallSample && expected < a.expected {
			residual /= 1 - expected/a.expected
		}
		squares += residual * residual
	}
	return math.Sqrt(squares) / a.observed
}

// deathsIn gives a cluster's deaths, and those that the reference gives where each row has some relative mortality.
func (a *analysis) deathsIn(cluster int, relative func(row int) float64) (observed, expected float64) {
	for i, end := a.people.Cluster(cluster); i < end; i++ {
		expected += a.weight(i) * relative(i) * a.during[i]
		if a.Event[i] {
			observed += a.weight(i)
		}
	}
	return observed, expected
}

func (a *analysis) expectedDeaths() result.Estimate {
	return result.Estimate{Name: "expected_deaths", Label: "Expected deaths", Estimate: result.Of(a.expected)}
}

// withoutProbands ends the note of a table or a curve.
func (r *reference) withoutProbands() string {
	if r.Proband == nil {
		return ""
	}
	return " The probands are left out."
}

// selection says how the families were chosen by their own survival, or is empty. If relatives share
// a frailty, those families are more or less frail than the population, whatever their relative mortality.
func (a *analysis) selection() string {
	switch {
	case a.Proband != nil:
		return "were found through probands"
	case a.Truncated && a.families != nil && a.families.Len() < a.People:
		return "are seen only if all their members lived to entry"
	}
	return ""
}

// direction gives "higher" or "lower" where an interval leaves out 1, and otherwise nothing.
func direction(ratio result.Estimate) string {
	switch {
	case ratio.Lower.Or(0) > 1:
		return "higher"
	case ratio.Upper.Or(2) < 1:
		return "lower"
	}
	return ""
}

// sayDirection reads the SMR. It claims a difference in mortality only where selection cannot be the cause.
func (a *analysis) sayDirection(r *report.Findings, smr result.Estimate) {
	way, selection := direction(smr), a.selection()
	switch {
	case selection != "" && a.job.Spec.Frailty != "none" && a.Events > 0:
		r.Say("The families %s, which by itself moves the SMR and the cumulative relative mortality "+
			"if they share a frailty. The frailty model allows for that.", selection)
	case way == "":
		r.Say("The data do not show that its mortality differs from that of the reference population.")
	case selection != "" && (way == "lower" || a.Proband != nil):
		r.Say(`That is %s deaths than chance explains. But the families %s, and if relatives share a frailty, `+
			`that selection alone may be the cause. A "frailty" allows for it.`,
			map[string]string{"higher": "more", "lower": "fewer"}[way], selection)
	default:
		r.Say("Its mortality is %s than that of the reference population.", way)
	}
}

// reportAtSameFrailty gives a frailty model's relative mortality exp(βx) for the typical person.
// Under a positive stable frailty, it adds that of a whole population, exp(ρβx).
func (a *analysis) reportAtSameFrailty(r *report.Findings, fit *likelihood.Fit) {
	if a.job.Spec.Frailty == "none" {
		return
	}
	typical, _ := a.Design.TypicalRow()
	predictor := func(x []float64) float64 { return x[0] + floats.Dot(x[1:1+len(typical)], typical) }
	whom := ""
	if len(typical) > 0 {
		whom = ", for typical covariates"
	}
	ratio := fit.Derive("relative_mortality", "Relative mortality at the same frailty"+whom, inference.Logarithm,
		func(x []float64) float64 { return math.Exp(predictor(x)) })
	if floats.Norm(typical, 1) == 0 { // it is the intercept, whose interval may be a profile one
		ratio = inference.Follow(ratio, r.Coefficients[0], math.Exp)
	}
	r.Derived = append(r.Derived, ratio)
	if a.job.Spec.Frailty == "stable" {
		r.Derived = append(r.Derived, fit.Derive("marginal_relative_mortality", "Relative mortality of the whole population"+whom,
			inference.Logarithm, func(x []float64) float64 { return math.Exp(x[len(x)-1] * predictor(x)) }))
	}
	if !ratio.Lower.Valid {
		return
	}
	verdict := "the data do not show a difference"
	if way := direction(ratio); way != "" {
		verdict = "it is " + way
	}
	r.Say("Against someone of the reference population with the same frailty%s, the relative mortality is %s: %s.",
		whom, say.Interval(ratio, fit.Level), verdict)
}
