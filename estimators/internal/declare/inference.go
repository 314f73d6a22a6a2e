package declare

import (
	"cmp"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// DefaultInference fills in the keys of [InferenceOptions]. errors is the
// default kind of standard error. A pseudo-likelihood, such as a weighted one, has no profile interval.
func DefaultInference(s *spec.Spec, errors string, pseudo bool) error {
	if s.Columns["weight"] != "" {
		errors, pseudo = "robust", true
	}
	s.StandardErrors = cmp.Or(s.StandardErrors, errors)
	switch {
	case s.StandardErrors == "bootstrap":
		s.Replicates, s.Seed = cmp.Or(s.Replicates, new(200)), cmp.Or(s.Seed, new(1))
	case s.Replicates != nil:
		return refuse.Field("unused-option", "replicates",
			`"replicates" has no effect unless "standard_errors" is "bootstrap". Remove it, or change that.`)
	case s.Seed != nil:
		return refuse.Field("unused-option", "seed",
			`"seed" has no effect unless "standard_errors" is "bootstrap". Remove it, or change that.`)
	}
	if !pseudo {
		s.Intervals = cmp.Or(s.Intervals, "profile")
		return nil
	}
	if s.Intervals == "profile" {
		return refuse.Field("bad-value", "intervals",
			`this fit maximises a pseudo-likelihood, which has no profile interval. Set "intervals" to "wald".`)
	}
	s.Intervals = "wald"
	return nil
}

// RefuseWeighted refuses a key that needs a true likelihood, where the spec has weights.
func RefuseWeighted(s *spec.Spec, key string) error {
	if s.Columns["weight"] == "" {
		return nil
	}
	return refuse.Field("unused-option", key, `with the role "weight" the fit has no likelihood to compare models by, `+
		`so it cannot take this value of %q. Name one model, or remove the role.`, say.Key(key))
}
