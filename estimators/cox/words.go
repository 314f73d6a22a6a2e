package cox

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/excess"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/say"
)

func (e *estimates) summarise(r *report.Findings) {
	for t, term := range e.effects {
		variance := r.Parameters[t]
		if variance.Estimate.Value == 0 {
			r.Say("The variance of the %s is %s.", term.title(), say.Interval(variance, e.Level))
			continue
		}
		who, test := say.Text("A group"), say.Message{}
		if term.column == nil {
			who = say.Text("A person")
		}
		if slices.Contains(e.estimated, t) && !e.distorted() {
			test = say.Text(" (against no such effect, %s)", say.P(e.testOf(t).P.Value))
		}
		_, ratio := spread(term, variance)
		r.Say("The %s has a variance of %s. %s one standard deviation above the average has %s times the hazard%s.",
			term.title(), say.Interval(variance, e.Level), who, say.Interval(ratio, e.Level), test)
	}
	if len(e.X) == 0 {
		r.Say("With no covariate and no random effect, the fit is the survival curve.")
	}
}

func (e *estimates) method() say.Message {
	s := e.job.Spec
	rule := map[string]string{"efron": "Efron's", "breslow": "Breslow's"}[s.Ties]
	m := say.Text("A Cox proportional hazards model was fitted, with %s rule for ties", say.Name(rule))
	if e.strata != nil {
		say.Add(&m, `, with a baseline hazard for each value of "%s"`, say.Name(s.Columns["strata"]))
	}
	say.Add(&m, ".%s", e.cohort.Method())
	var effects []say.Message
	for t, term := range e.effects {
		effects = append(effects, say.Text("a normal %s", term.title()))
		if term.column == nil {
			say.Add(&effects[t], " with covariance σ²·2K, where K is the kinship matrix")
		}
	}
	if effects != nil {
		say.Add(&m, " The log hazard included %s. %s", say.List(effects), e.integrationMethod())
	}
	if e.given != nil {
		say.Add(&m, " The kinship coefficients came from a file, and an unlisted pair was taken as unrelated.")
	}
	if e.longevity != nil {
		say.Add(&m, " %s It entered as a covariate, with no test.", excess.Definition(s))
	}
	if s.Compare && effects == nil {
		say.Add(&m, " The random effects of the models compared were integrated out by %s.", integration(s))
	}
	if e.distorted() {
		say.Add(&m, " Beside a random effect that covariate makes all intervals invalid, so none is given.")
	} else {
		say.Add(&m, " %s", e.Methods(s))
	}
	if len(e.estimated) > 0 && !e.distorted() {
		given := say.Text("take the variances as known")
		if propagates(s) {
			given = say.Text("allow for the estimation of the variances")
		}
		if s.StandardErrors == "model" || s.StandardErrors == "robust" {
			say.Add(&m, " The coefficients' errors %s, and those of the variances are the model's.", given)
		}
		say.Add(&m, " Likelihood-ratio tests of variances use a 50:50 mixture of chi-square distributions.")
	}
	if e.cohort.Weight != nil {
		say.Add(&m, " The partial likelihood and the baseline were weighted, so there is no AIC and no test of proportional hazards.")
	} else if len(e.free) > 0 {
		say.Add(&m, " Proportional hazards were checked by Grambsch and Therneau's score test, on the Kaplan-Meier time scale.")
	}
	return m
}
