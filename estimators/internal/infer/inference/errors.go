package inference

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// estimateErrors replaces the model's covariance with the kind that the spec asks for. It gives the refits, if that took any.
func (m *Maximum) estimateErrors(ctx context.Context, job *fitting.Job, l Likelihood, r *result.Result) (*replicates, error) {
	kind := m.errorKind(job.Spec)
	m.warnOfFewClusters(job.Spec, r)
	if kind == "model" || kind == "" {
		if !m.Sampled {
			return nil, nil
		}
		// Moger's A⁻¹ + A⁻¹BA⁻¹, with B = Σ (1 − p)/p²·ssᵀ.
		sampling, err := l.Sandwich(ctx, func(w float64) float64 { return w * (w - 1) })
		m.Covariance.AddSym(m.Covariance, sampling)
		return nil, err
	}
	if m.Clusters < 2 {
		return nil, refuse.Field("one-cluster", "standard_errors", `%s standard errors compare clusters, `+
			`and the data have only one. Check the cluster column, or set "standard_errors" to "model".`, kind)
	}
	if kind == "robust" {
		var err error
		m.Covariance, err = l.Sandwich(ctx, func(w float64) float64 { return w * w })
		return nil, err
	}
	refits, err := resample(ctx, job, kind, m.Clusters, l)
	if err != nil {
		return nil, err
	}
	r.Warnings = append(r.Warnings, refits.Warnings...)
	m.Covariance = refits.covariance()
	if m.Covariance == nil {
		return nil, nil
	}
	return refits, nil
}

// Methods describes the standard errors and intervals, as a sentence of a methods paragraph.
func (m *Maximum) Methods(s spec.Spec) string {
	text := "Standard errors are "
	switch clusters := words.Plural(m.Clusters, "cluster", "clusters"); {
	case m.errorKind(s) == "robust":
		text += "robust (sandwich) ones, from " + clusters
	case m.errorKind(s) == "jackknife":
		text += "from the jackknife of " + clusters
	case s.StandardErrors == "bootstrap":
		text += "from a bootstrap of whole clusters with " + words.Plural(*s.Replicates, "replicate", "replicates")
	case m.Sampled:
		text += "from the case-cohort sandwich estimator"
	default:
		text += "from the observed information"
	}
	if s.Intervals == "profile" && slices.ContainsFunc(m.Parameters, func(p Parameter) bool { return p.Kind == Frailty }) {
		text += ", and intervals for the frailty parameters from the profile likelihood"
	}
	var also []string
	for _, i := range slices.Sorted(maps.Keys(m.others)) {
		also = append(also, strconv.Quote(m.Names[i]))
	}
	if m.profiled != nil {
		also = append(also, "the figures derived from the parameters")
	}
	if also != nil {
		text += ", as are those for " + words.List(also)
	}
	if m.DF > 0 {
		text += ". For a small sample, intervals and the tests of coefficients take Student's t with " +
			words.Plural(m.DF, "degree", "degrees") + " of freedom"
	}
	return text + "."
}

// Objective names what was maximised.
func (m *Maximum) Objective() string {
	switch {
	case m.Sampled:
		return "weighted pseudo-likelihood"
	case m.Pseudo:
		return "pseudo-likelihood"
	}
	return "likelihood"
}
