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

// multiplied says whether a covariate multiplies the exponent of that level or of one above it.
func (f *form) multiplied(level int) bool {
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
	var parts []say.Message
	for i, l := range f.levels {
		variance, _ := r.Find(l.name + ".variance")
		parts = append(parts, say.Text("%s at the %s level", say.Interval(variance, fit.Level), say.Name(l.name)))
		if len(f.levels) == 1 {
			break
		}
		share := fit.Derive(l.name+".share", "Share of the variance from "+l.name, inference.Logit, func(x []float64) float64 {
			laws, _ := f.Laws(x)
			return laws[i].Variance / total(x)
		})
		report.AddRow(&t, share.Basis, say.Name(l.name), say.Name(l.family.String()), variance.Estimate, share.Estimate, share.Lower, share.Upper)
		r.Derived = append(r.Derived, share)
	}
	sentence := say.Text("The variance of the frailty is %s", say.List(parts))
	if f.multiplied(0) {
		say.Add(&sentence, ", for covariates at 0")
		t.NoteParts = say.Text("The variances and their shares are for covariates at 0, since some of those act on a frailty.")
	}
	if f.Parents {
		say.Add(&sentence, ". That is in a parent: a child has half the variance at the %s level", say.Name(f.clusterName(0)))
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
	var parts []say.Message
	approximate := false
	for l := len(f.Own); l < len(f.levels); l++ {
		name := f.levels[l].name
		pair := say.Text("the same %s", say.Name(name))
		if f.Parents {
			pair = say.Text("the same parents")
		} else if l > len(f.Own) {
			say.Add(&pair, " but not the same %s", say.Name(f.levels[l-1].name))
		}
		value := func(x []float64) float64 { return f.chain(x, levy.Person{X: at, Role: levy.Child}, l).KendallTau() }
		tau := fit.Derive(name+".kendall_tau", "Kendall's τ for "+pair.String(), inference.Logit, value)
		if top := f.levels[l].parameters(); l == len(f.levels)-1 && len(top) == 1 && !f.multiplied(l) {
			parameter, _ := r.Find(top[0].Name)
			tau = inference.Follow(tau, parameter, func(end float64) float64 {
				x := slices.Clone(fit.X)
				x[positions[l]] = end
				return value(x)
			})
		}
		if slices.ContainsFunc(laws[:l], func(law frailty.Law) bool { return !math.IsInf(law.Ceiling(), 1) }) {
			tau.Label += ", by Moger's approximation"
			approximate = true
		}
		r.Derived = append(r.Derived, tau)
		parts = append(parts, say.Text("%s for two people of %s", say.Interval(tau, fit.Level), pair))
	}
	sentence := say.Text("At equal covariates, Kendall's τ is %s", say.List(parts))
	if f.multiplied(len(f.Own)) {
		say.Add(&sentence, "%s", d.whereAt())
	}
	if approximate {
		say.Add(&sentence, ". It measures the frailty that they share, and leaves out that a lower level spares some altogether")
	}
	r.Say("%s.", sentence)
}

// reportSusceptible gives P(frailty = 0). A covariate that acts on a frailty changes it, so it is the cohort's mean unless "at" is given.
func (d *data) reportSusceptible(r *report.Findings, f *form, fit *likelihood.Fit, at []float64) {
	cohort := &levy.Population{People: []levy.Person{{X: at, Role: levy.Child}}, Shares: []float64{1}}
	if f.Marginal || f.chain(fit.X, cohort.People[0], 0).Zero() == 0 && !f.multiplied(0) {
		return
	}
	var whom say.Message
	switch {
	case f.multiplied(0) && len(d.job.Spec.At) > 0:
		whom = say.Text(` with the covariates of "at"`)
	case f.multiplied(0) || f.Parents:
		onFrailties := slices.Clone(fit.X[:len(f.Places)])
		for j := range onFrailties {
			if f.levelOf(j) < 0 {
				onFrailties[j] = 0
			}
		}
		cohort, whom = d.people.Population(onFrailties, d.drawing(f, fit).RelativesWeight), say.Text(" like those in the data")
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
		"beyond the end of follow-up, and does not show that anyone is immune.", say.Estimate(immune, words.Percent(immune.Estimate.Value)), whom)
}
