package pairs

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Prepare fills in the keys of inference for a margin of death, and refuses what a Kaplan-Meier one
// cannot do. key is the prefix of the margin's keys, and ranked says that models are to be ranked by AIC.
func Prepare(s *spec.Spec, kind, key string, ranked bool) error {
	if s.Columns["weight"] != "" {
		switch {
		case kind == margin.KaplanMeier:
			return refuse.Field("unused-option", key+"margin",
				`a "kaplan-meier" margin takes no role "weight". Set "%smargin" to "free".`, say.Key(key))
		case s.Compare:
			return declare.RefuseWeighted(s, "compare")
		case ranked:
			return declare.RefuseWeighted(s, key+"genetic")
		}
	}
	if kind != margin.KaplanMeier {
		return declare.DefaultInference(s, "model", false)
	}
	switch {
	case len(s.Covariates) > 0:
		return refuse.Field("unused-option", "covariates", `a "kaplan-meier" margin is one curve for everyone, `+
			`and takes no "covariates". Remove them, or set "%smargin" to "free".`, say.Key(key))
	case ranked:
		return refuse.Field("bad-value", key+"margin",
			`a "kaplan-meier" margin gives no AIC to rank models by. Name one model, or set "%smargin" to "free".`, say.Key(key))
	}
	return declare.DefaultInference(s, "bootstrap", true)
}

// CheckMargin refuses data that a margin of death cannot fit. key is the prefix of its keys.
func (c *Cohort) CheckMargin(t spec.Transition, key string) error {
	if t.Baseline == "weibull" || t.Baseline == "spline" {
		if err := c.RefuseEventsBy(0, "has no finite hazard under a Weibull or spline baseline"); err != nil {
			return err
		}
	}
	var fault say.Message
	switch {
	case t.Margin != margin.KaplanMeier:
	case c.Delayed:
		fault = say.Text("is biased under delayed entry, because a twin enters only if the other is alive too")
	case c.Proband != nil:
		fault = say.Text(`takes no role "proband": neither probands nor their twins are a fair sample of the population`)
	case c.LastWell != nil:
		fault = say.Text(`needs exact times, and takes no role "last_well"`)
	case c.paths != nil:
		fault = say.Text("takes no gaps in a person's follow-up")
	}
	if !say.Empty(fault) {
		return refuse.Field("bad-value", key+"margin", `a "kaplan-meier" margin %s. Set "%smargin" to "free".`, fault, say.Key(key))
	}
	return c.CheckTruncation(t, key)
}

// CheckTruncation refuses a margin that describes the population from birth, where the frailty's distribution is that at entry.
func (c *Cohort) CheckTruncation(t spec.Transition, key string) error {
	if t.Margin != margin.Tied && c.FromEntry() {
		return refuse.Field("bad-value", key+"margin", `a %q margin describes the population from time 0, `+
			`which "truncation" "none" leaves undefined. Set "%smargin" to "tied", or "truncation" to "cluster".`,
			say.Setting(t.Margin), say.Key(key))
	}
	return nil
}

// CheckOrigin refuses a free margin or a Makeham constant c, which describe people whose covariates are 0,
// where a simpler fit shows that no float holds their hazard. prefix starts the names of its coefficients.
func (c *Cohort) CheckOrigin(t spec.Transition, simpler *likelihood.Fit, prefix string) error {
	what := say.Text("a free margin")
	if t.Baseline == "gompertz-makeham" || t.Baseline == "full-makeham" {
		what = say.Text("the Makeham constant c")
	} else if t.Margin != margin.Free {
		return nil
	}
	for j, name := range c.Design.Names {
		// An infinite coefficient is another matter, which the fit itself reports.
		if mean := math.Abs(c.Design.Mean[j]); mean > 30*c.Design.SD[j] && mean*math.Abs(simpler.Value(prefix+name)) > 300 {
			return refuse.Column("far-covariate", "covariates", name, `%s is for people whose covariates are 0, and %q lies `+
				`too far from there, at about %s. Subtract a typical value from it.`, what, say.Name(name), say.Number(c.Design.Mean[j]))
		}
	}
	return nil
}

// WarnOfNoFrailty says that correlations mean nothing where a variance is estimated as 0.
func WarnOfNoFrailty(r *report.Findings, variance string) {
	if e, _ := r.Find(variance); !e.Fixed && e.Estimate.Value < 1e-6 {
		r.Warn("no-frailty", "The estimate of %q is 0, so that frailty's correlations and shares mean nothing. "+
			"A tied margin gives this when its baseline does not suit the data: try another baseline, or a free margin.", say.Name(variance))
	}
}

// WarnOfErrors warns of standard errors that take a Kaplan-Meier margin as known.
func WarnOfErrors(r *report.Findings, s spec.Spec, kind string) {
	if errors := s.StandardErrors; kind == margin.KaplanMeier && (errors == "model" || errors == "robust") {
		r.Warn("margin-taken-as-known",
			`The %s standard errors take the Kaplan-Meier curve as known. Bootstrap ones allow for its error.`, say.Setting(errors))
	}
}

// WarnOfKnownMargin says what the calculator's intervals leave out under a Kaplan-Meier margin.
func WarnOfKnownMargin(answer *report.Findings, kind string) {
	if kind == margin.KaplanMeier {
		answer.Warn("margin-taken-as-known", "The intervals take the Kaplan-Meier curve as known, "+
			"so they are too narrow. A fit with a free margin has no such fault.")
	}
}
