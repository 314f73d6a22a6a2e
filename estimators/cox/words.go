package cox

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/excess"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

func (e *estimates) summarise(r *report.Findings) {
	level := e.Level
	for t, term := range e.effects {
		variance := r.Parameters[t]
		_, ratio := spread(term, variance)
		who, test := "A group", ""
		if term.column == nil {
			who = "A person"
		}
		if slices.Contains(e.estimated, t) {
			test = " (against no such effect, " + words.P(e.testOf(t).P.Value) + ")"
		}
		if variance.Estimate.Value == 0 {
			r.Say("The variance of the %s is %s.", term.title, say.Interval(variance, level))
			continue
		}
		r.Say("The %s has a variance of %s. %s one standard deviation above the average has %s times the hazard%s.",
			term.title, say.Interval(variance, level), who, say.Interval(ratio, level), test)
	}
	if len(e.X) == 0 {
		r.Say("With no covariate and no random effect, the fit is the survival curve.")
	}
}

func (e *estimates) method() string {
	a, s := e.analysis, e.job.Spec
	text := "A Cox proportional hazards model was fitted, with " +
		map[string]string{"efron": "Efron's", "breslow": "Breslow's"}[s.Ties] + " rule for ties"
	if a.strata != nil {
		text += `, with a baseline hazard for each value of "` + s.Columns["strata"] + `"`
	}
	sentences := []string{text + "." + a.cohort.Method().String()}
	if len(e.effects) > 0 {
		var effects []string
		for _, t := range e.effects {
			effect := "a normal " + t.title
			if t.column == nil {
				effect += " with covariance σ²·2K, where K is the kinship matrix"
			}
			effects = append(effects, effect)
		}
		sentences = append(sentences, "The log hazard included "+words.List(effects)+".", e.integrationMethod())
	}
	if a.given != nil {
		sentences = append(sentences, "The kinship coefficients came from a file, and an unlisted pair was taken as unrelated.")
	}
	if a.longevity != nil {
		sentences = append(sentences, excess.Method(s), "It entered as a covariate, with no test.")
	}
	sentences = append(sentences, e.Methods(s).String())
	if len(e.estimated) > 0 && (s.StandardErrors == "model" || s.StandardErrors == "robust") {
		given := "take the variances as known"
		if propagates(s) {
			given = "allow for the estimation of the variances"
		}
		sentences = append(sentences, "The coefficients' errors "+given+", and those of the variances are the model's.")
	}
	if len(e.estimated) > 0 {
		sentences = append(sentences, "Likelihood-ratio tests of variances use a 50:50 mixture of chi-square distributions.")
	}
	if a.cohort.Weight != nil {
		sentences = append(sentences,
			"The partial likelihood and the baseline were weighted, so there is no AIC and no test of proportional hazards.")
	} else if len(a.free) > 0 {
		sentences = append(sentences,
			"Proportional hazards were checked by Grambsch and Therneau's score test, on the Kaplan-Meier time scale.")
	}
	return strings.Join(sentences, " ")
}
