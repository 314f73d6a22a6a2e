package hierarchical

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// levelOf gives the level whose exponent a coefficient multiplies, or −1.
func (f *form) levelOf(coefficient int) int {
	if place := f.Places[coefficient]; place >= levy.OnExposure {
		return int(place-levy.OnFirstLevel) + len(f.Own)
	}
	return -1
}

// tilts says whether a covariate multiplies the exponent of that level or of one above it.
func (f *form) tilts(level int) bool {
	for j := range f.Places {
		if f.levelOf(j) >= level {
			return true
		}
	}
	return false
}

// chain gives a person's whole frailty at x, from a level up.
func (f *form) chain(x []float64, p levy.Person, level int) frailty.Chain {
	laws, _ := f.Laws(x)
	var chain frailty.Chain
	for _, law := range laws {
		chain = append(chain, frailty.Link{Law: law, Weight: 1})
	}
	for j := range f.Places {
		if l := f.levelOf(j); l >= 0 {
			chain[l].Weight *= math.Exp(x[j] * p.X[j])
		}
	}
	if top := len(chain) - 1; f.Parents && p.Role == levy.Child { // the mean of two has the exponent 2Ψ(s/2)
		chain[top].Weight *= 2
		if top > 0 {
			chain[top-1].Weight /= 2
		}
	}
	return chain[level:]
}

// reportLevels divides the variance of the whole frailty, which is the sum of the levels'. A stable level has none.
func reportLevels(r *report.Findings, f *form, fit *likelihood.Fit) {
	if slices.ContainsFunc(f.levels, func(l level) bool { return l.family == frailty.Stable }) {
		return
	}
	total := func(x []float64) (sum float64) {
		laws, _ := f.Laws(x)
		for _, law := range laws {
			sum += law.Variance
		}
		return sum
	}
	t := result.Table{
		Name: "levels", Title: "The variance that each level contributes",
		Columns: []string{"level", "frailty", "variance", "share", "share_lower", "share_upper"},
	}
	var parts []string
	for i, l := range f.levels {
		variance, _ := r.Find(l.name + ".variance")
		parts = append(parts, words.Interval(variance, fit.Level)+" at the "+l.name+" level")
		if len(f.levels) == 1 {
			break
		}
		share := fit.Derive(l.name+".share", "Share of the variance from "+l.name, inference.Logit, func(x []float64) float64 {
			laws, _ := f.Laws(x)
			return laws[i].Variance / total(x)
		})
		t.Rows = append(t.Rows, report.Row(l.name, l.family.String(), variance.Estimate, share.Estimate, share.Lower, share.Upper))
		r.Derived = append(r.Derived, share)
	}
	sentence := "The variance of the frailty is " + words.List(parts)
	if f.tilts(0) {
		sentence += ", for covariates at 0"
		t.NoteParts = say.Text("The variances and their shares are for covariates at 0, since some of those act on a frailty.")
	}
	if f.Parents {
		sentence += ". That is in a parent: a child has half the variance at the " + f.clusterName(0) + " level"
	}
	r.Say("%s.", sentence)
	if len(f.levels) > 1 {
		r.Derived = append(r.Derived, fit.Derive("total_variance", "Variance of the whole frailty", inference.Logarithm, total))
		r.Tables = append(r.Tables, t)
	}
}

// reportKendall gives τ for two people who share a level of clusters and none below it. Given the
// shared frailty, the levels below only change each one's scale of time, which leaves τ as it is.
// Where they leave some not susceptible, that is the paper's approximation.
func (d *data) reportKendall(r *report.Findings, f *form, fit *likelihood.Fit, at []float64) {
	laws, positions := f.Laws(fit.X)
	var parts []string
	approximate := false
	for l := len(f.Own); l < len(f.levels); l++ {
		name := f.levels[l].name
		pair := "the same " + name
		if f.Parents {
			pair = "the same parents"
		} else if l > len(f.Own) {
			pair += " but not the same " + f.levels[l-1].name
		}
		value := func(x []float64) float64 { return f.chain(x, levy.Person{X: at, Role: levy.Child}, l).KendallTau() }
		var tau result.Estimate
		label := "Kendall's τ for " + pair
		if top := f.levels[l].parameters(); l == len(f.levels)-1 && len(top) == 1 && !f.tilts(l) {
			parameter, _ := r.Find(top[0].Name)
			tau = fit.Derive(name+".kendall_tau", label, inference.Logit, value)
			tau = inference.Follow(tau, parameter, func(end float64) float64 {
				x := slices.Clone(fit.X)
				x[positions[l]] = end
				return value(x)
			})
		} else {
			tau = fit.Derive(name+".kendall_tau", label, inference.Logit, value)
		}
		if slices.ContainsFunc(laws[:l], func(law frailty.Law) bool { return !math.IsInf(law.Ceiling(), 1) }) {
			tau.Label += ", by Moger's approximation"
			approximate = true
		}
		r.Derived = append(r.Derived, tau)
		parts = append(parts, words.Interval(tau, fit.Level)+" for two people of "+pair)
	}
	sentence := "At equal covariates, Kendall's τ is " + words.List(parts)
	if f.tilts(len(f.Own)) {
		sentence += d.whereAt()
	}
	if approximate {
		sentence += ". It measures the frailty that they share, and leaves out that a lower level spares some altogether"
	}
	r.Say("%s.", sentence)
}

// reportSusceptible gives P(frailty = 0). A covariate that acts on a frailty changes it, so it is the cohort's mean unless "at" is given.
func (d *data) reportSusceptible(r *report.Findings, f *form, fit *likelihood.Fit, at []float64) {
	cohort := &levy.Population{People: []levy.Person{{X: at, Role: levy.Child}}, Shares: []float64{1}}
	if f.Marginal || f.chain(fit.X, cohort.People[0], 0).Zero() == 0 && !f.tilts(0) {
		return
	}
	whom := ""
	switch {
	case f.tilts(0) && len(d.job.Spec.At) > 0:
		whom = ` with the covariates of "at"`
	case f.tilts(0) || f.Parents:
		onFrailties := slices.Clone(fit.X[:len(f.Places)])
		for j := range onFrailties {
			if f.levelOf(j) < 0 {
				onFrailties[j] = 0
			}
		}
		cohort, whom = d.people.Population(onFrailties, d.drawing(f, fit).RelativesWeight), " like those in the data"
	}
	share := func(x []float64) (mean float64) {
		for i, person := range cohort.People {
			mean += cohort.Shares[i] * f.chain(x, person, 0).Zero()
		}
		return mean
	}
	if share(fit.X) == 0 {
		return
	}
	immune := fit.Derive("non_susceptible", "Share of people who are not susceptible", inference.Survival, share)
	r.Derived = append(r.Derived, immune)
	r.Say("The model gives %s of people%s a frailty of 0 at the start. That share rests on the frailty's form "+
		"beyond the end of follow-up, and does not show that anyone is immune.", say.Percent(immune.Estimate.Value), whom)
}
