package relative

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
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
	smr := fit.For(a.basis).Wald("smr", math.Log(a.smr()), se).Exponentiated()
	smr.Label, smr.P = smrLabel, result.Figure{}
	a.addSMR(r, smr)
	r.Ratio = "relative mortality"
	who, deaths := say.Text("The cohort"), say.Plural(a.basis.Events, "death", "deaths")
	if a.Proband != nil {
		who = say.Text("Without its probands, the cohort")
	}
	if a.Competing != nil {
		say.Add(&deaths, " from the cause under study")
	}
	if a.Weight != nil {
		say.Add(&deaths, ", or %s by their weights,", say.Number(a.observed))
	}
	r.Say("%s had %s where %s would give %s: an SMR of %s.",
		who, deaths, a.describe(), say.Number(a.expected), say.Interval(smr, fit.Level))
	a.sayDirection(r, smr)
}

// noDeaths reports an SMR of 0 with its exact Poisson limit. Nothing else can be estimated.
func (a *analysis) noDeaths() *report.Findings {
	r, level := &report.Findings{Converged: true}, fitting.Level(a.job.Spec)
	smr := a.tally.total().smr(level)
	smr.Boundary = true
	a.addSMR(r, smr)
	r.Say("The cohort had no deaths where %s would give %s: an SMR of 0, with an upper limit of %s for its %s interval.",
		a.describe(), say.Number(a.expected), say.Number(smr.Upper.Value), say.Level(level))
	a.sayDirection(r, smr)
	r.Warn("no-deaths", "No row has an event in %q, so no covariate, frailty or risk is estimated, and the limit takes "+
		`people as independent. If there were deaths, check the column and "event_values".`, say.Name(a.job.Spec.Columns["event"]))
	r.Method = say.Text("%s. With no deaths, the upper limit of the SMR is the exact Poisson one", a.comparedWith())
	if a.Weight != nil {
		say.Add(&r.Method, ", scaled by the mean sampling weight of an expected death")
	}
	say.Add(&r.Method, ".%s", a.Method())
	return r
}

// addSMR adds the SMR, with the expected deaths and the person-years behind it.
func (a *analysis) addSMR(r *report.Findings, smr result.Estimate) {
	expected := result.Estimate{Name: "expected_deaths", Label: "Expected deaths", Estimate: result.Of(a.expected), Basis: a.basis}
	r.Derived = append(r.Derived, smr, expected)
	r.Tables = append(r.Tables, a.tally.table())
}

// errorByCluster is the sandwich error of the log SMR. For a small sample it is the one-step jackknife's.
func (a *analysis) errorByCluster() float64 {
	squares := 0.0
	for c := range a.people.Clusters() {
		observed, expected := a.deathsIn(c, func(int) float64 { return 1 })
		residual := observed - expected*a.smr()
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

// withoutProbands ends the note of a table or a curve.
func (r *reference) withoutProbands() (note say.Message) {
	if r.Proband != nil {
		note = say.Text(" The probands are left out.")
	}
	return note
}

// selection says how the families were chosen by their own survival, or is empty. If relatives share
// a frailty, those families are more or less frail than the population, whatever their relative mortality.
func (a *analysis) selection() say.Message {
	switch {
	case a.Proband != nil:
		return say.Text("were found through probands")
	case a.Truncated && a.families != nil && a.families.Len() < a.People:
		return say.Text("are seen only if all their members lived to entry")
	}
	return say.Message{}
}

// side says where the interval of a ratio lies, if it leaves out 1.
func side(ratio result.Estimate) (above, below bool) {
	return ratio.Lower.Or(0) > 1, ratio.Upper.Or(2) < 1
}

// sayDirection reads the SMR. It claims a difference in mortality only where selection cannot be the cause.
func (a *analysis) sayDirection(r *report.Findings, smr result.Estimate) {
	const bySelection = `That is %s deaths than chance explains. But the families %s, and if relatives share a frailty, ` +
		`that selection alone may be the cause. A "frailty" allows for it.`
	above, below := side(smr)
	switch selection := a.selection(); {
	case !say.Empty(selection) && a.job.Spec.Frailty != "none" && a.Events > 0:
		r.Say("The families %s, which by itself moves the SMR and the cumulative relative mortality "+
			"if they share a frailty. The frailty model allows for that.", selection)
	case above && a.Proband != nil:
		r.Say(bySelection, "more", selection)
	case above:
		r.Say("Its mortality is higher than that of the reference population.")
	case below && !say.Empty(selection):
		r.Say(bySelection, "fewer", selection)
	case below:
		r.Say("Its mortality is lower than that of the reference population.")
	default:
		r.Say("The data do not show that its mortality differs from that of the reference population.")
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
	var whom say.Message
	if len(typical) > 0 {
		whom = say.Text(", for typical covariates")
	}
	ratio := fit.Derive("relative_mortality", "Relative mortality at the same frailty"+whom.String(), inference.Logarithm,
		func(x []float64) float64 { return math.Exp(predictor(x)) })
	if floats.Norm(typical, 1) == 0 { // it is the intercept, whose interval may be a profile one
		ratio = inference.Follow(ratio, r.Coefficients[0], math.Exp)
	}
	r.Derived = append(r.Derived, ratio)
	if a.job.Spec.Frailty == "stable" {
		r.Derived = append(r.Derived, fit.Derive("marginal_relative_mortality", "Relative mortality of the whole population"+whom.String(),
			inference.Logarithm, func(x []float64) float64 { return math.Exp(x[len(x)-1] * predictor(x)) }))
	}
	if !ratio.Lower.Valid {
		return
	}
	verdict := say.Text("the data do not show a difference")
	if above, below := side(ratio); above {
		verdict = say.Text("it is higher")
	} else if below {
		verdict = say.Text("it is lower")
	}
	r.Say("Against someone of the reference population with the same frailty%s, the relative mortality is %s: %s.",
		whom, say.Interval(ratio, fit.Level), verdict)
}
