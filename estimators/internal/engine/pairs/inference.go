package pairs

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// WarnOfKnownMargin says what the calculator's intervals leave out under a Kaplan-Meier margin.
func WarnOfKnownMargin(answer *result.Result, kind string) {
	if kind == margin.KaplanMeier {
		report.Warn(answer, "margin-taken-as-known", "The intervals take the Kaplan-Meier curve as known, "+
			"so they are too narrow. A fit with a free margin has no such fault.")
	}
}

// Prepare fills in the keys of inference for a margin of death, and refuses what a Kaplan-Meier one
// cannot do. key is the prefix of the margin's keys, and ranked says that models are to be ranked by AIC.
func Prepare(s *spec.Spec, kind, key string, ranked bool) error {
	if s.Columns["weight"] != "" {
		switch {
		case kind == margin.KaplanMeier:
			return refuse.Field("unused-option", key+"margin",
				`a "kaplan-meier" margin takes no role "weight". Set "%smargin" to "free".`, key)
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
			`and takes no "covariates". Remove them, or set "%smargin" to "free".`, key)
	case ranked:
		return refuse.Field("bad-value", key+"margin",
			`a "kaplan-meier" margin gives no AIC to rank models by. Name one model, or set "%smargin" to "free".`, key)
	}
	return declare.DefaultInference(s, "bootstrap", true)
}

// WarnOfNoFrailty says that correlations mean nothing where a variance is estimated as 0.
func WarnOfNoFrailty(r *result.Result, variance string) {
	if e, _ := r.Find(variance); !e.Fixed && e.Estimate.Value < 1e-6 {
		report.Warn(r, "no-frailty", "The estimate of %q is 0, so that frailty's correlations and shares mean nothing. "+
			"A tied margin gives this when its baseline does not suit the data: try another baseline, or a free margin.", variance)
	}
}

// WarnOfErrors warns of standard errors that take a Kaplan-Meier margin as known.
func WarnOfErrors(r *result.Result, s spec.Spec, kind string) {
	if errors := s.StandardErrors; kind == margin.KaplanMeier && (errors == "model" || errors == "robust") {
		report.Warn(r, "margin-taken-as-known",
			`The %s standard errors take the Kaplan-Meier curve as known. Bootstrap ones allow for its error.`, errors)
	}
}

// CheckOrigin refuses a free margin or a Makeham constant c, which describe people whose covariates are 0,
// where a simpler fit shows that no float holds their hazard. prefix starts the names of its coefficients.
func (c *Cohort) CheckOrigin(t spec.Transition, simpler *likelihood.Fit, prefix string) error {
	what := "a free margin"
	if t.Baseline == "gompertz-makeham" || t.Baseline == "full-makeham" {
		what = "the Makeham constant c"
	} else if t.Margin != margin.Free {
		return nil
	}
	for j, name := range c.Design.Names {
		// An infinite coefficient is another matter, which the fit itself reports.
		if mean := math.Abs(c.Design.Mean[j]); mean > 30*c.Design.SD[j] && mean*math.Abs(simpler.Value(prefix+name)) > 300 {
			return refuse.Column("far-covariate", "covariates", name, `%s is for people whose covariates are 0, and %q lies `+
				`too far from there, at about %s. Subtract a typical value from it.`, what, name, words.Number(c.Design.Mean[j]))
		}
	}
	return nil
}

// Problem gives the likelihood of the pairs. terms gives it under margins of death, one for each
// list of people. A Kaplan-Meier margin is estimated from its people, afresh under any weights.
func (c *Cohort) Problem(
	parameters []inference.Parameter, margins []*margin.Margin, people [][]int32, terms func(margins []*margin.Margin) likelihood.Terms,
) *likelihood.Problem {
	p := &likelihood.Problem{Parameters: parameters, Clusters: len(c.Pairs), At: terms(margins), Pseudo: margins[0].IsKaplanMeier()}
	if c.Weight != nil {
		for _, pair := range c.Pairs {
			p.Weights = append(p.Weights, c.Weight[pair.People[0]])
		}
		p.Pseudo = true
	}
	if !margins[0].IsKaplanMeier() {
		return p
	}
	var estimators []*margin.Estimator
	for g, m := range margins {
		estimators = append(estimators, margin.NewEstimator(c.FollowUp, c.PairOf, people[g]))
		m.Steps = estimators[g].Steps(nil)
	}
	p.Weighted = func(weights []float64) likelihood.Terms {
		var again []*margin.Margin
		for g, m := range margins {
			again = append(again, m.With(estimators[g].Steps(weights)))
		}
		return terms(again)
	}
	return p
}

// CheckWeights refuses a pair whose rows differ in their sampling weight.
func (c *Cohort) CheckWeights(job *fitting.Job) error {
	if c.Weight == nil {
		return nil
	}
	_, err := c.Intervals.ClusterWeights(c.Intervals.Groups(job.Role("cluster")))
	return err
}
