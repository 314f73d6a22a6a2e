package inference

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// estimateErrors replaces the model's covariance with the kind that the spec asks for. It gives the refits, if that took any.
func (m *Maximum) estimateErrors(ctx context.Context, job *fitting.Job, l Likelihood, r *report.Findings) (*replicates, error) {
	kind := m.errorKind(job.Spec)
	m.warnOfFewClusters(job.Spec, r)
	if kind == "model" || kind == "" {
		if !m.Weighted {
			return nil, nil
		}
		// Moger's A⁻¹ + A⁻¹BA⁻¹, with B = Σ (1 − p)/p²·ssᵀ.
		// No chance is above 1, so weights below 1 are only relative, and the least stands for 1.
		least := cmp.Or(m.LeastWeight, 1)
		sampling, err := l.Sandwich(ctx, func(w float64) float64 { return w * (w - least) })
		m.Covariance.ScaleSym(least, m.Covariance)
		m.Covariance.AddSym(m.Covariance, sampling)
		return nil, err
	}
	if m.Clusters < 2 {
		return nil, refuse.Field("one-cluster", "standard_errors", `%s standard errors compare clusters, `+
			`and the data have only one. Check the cluster column, or set "standard_errors" to "model".`, say.Setting(kind))
	}
	if kind == "robust" {
		var err error
		m.Covariance, err = l.Sandwich(ctx, func(w float64) float64 { return w * w })
		return nil, err
	}
	refits, err := m.resample(ctx, job, kind, l)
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

// keepFlat puts the doubt along flat directions back. Scores vanish there and refits do not move, so their spread would show none.
func (m *Maximum) keepFlat(s spec.Spec) {
	if m.Flat != nil && m.Covariance != nil && (m.Weighted || m.errorKind(s) != "model") {
		m.Covariance.AddSym(m.Covariance, m.Flat)
	}
}

// Methods describes the standard errors and intervals, as a sentence of a methods paragraph.
func (m *Maximum) Methods(s spec.Spec) say.Message {
	text := say.Text("Standard errors are ")
	switch clusters := say.Plural(m.Clusters, "cluster", "clusters"); {
	case m.errorKind(s) == "robust":
		say.Add(&text, "robust (sandwich) ones, from %s", clusters)
	case m.errorKind(s) == "jackknife":
		say.Add(&text, "from the jackknife of %s", clusters)
	case s.StandardErrors == "bootstrap":
		say.Add(&text, "from a bootstrap of whole clusters with %s", say.Several(*s.Replicates, "replicate", "replicates"))
	case m.Weighted:
		say.Add(&text, "from the case-cohort sandwich estimator")
	default:
		say.Add(&text, "from the observed information")
	}
	if s.Intervals == "profile" && slices.ContainsFunc(m.Parameters, func(p Parameter) bool { return p.Kind == Frailty }) {
		say.Add(&text, ", and intervals for the frailty parameters from the profile likelihood")
	}
	var also []say.Message
	for _, i := range slices.Sorted(maps.Keys(m.others)) {
		also = append(also, say.Text("%q", say.Name(m.Names[i])))
	}
	if m.profiled != nil {
		also = append(also, say.Text("the figures derived from the parameters"))
	}
	if also != nil {
		say.Add(&text, ", as are those for %s", say.List(also))
	}
	if m.DF > 0 { // it is one less than the count of clusters
		say.Add(&text, ". For a small sample, intervals and the tests of coefficients take Student's t with %s of freedom",
			say.Plural(m.DF, "degree", "degrees"))
	}
	return say.Text("%s.", text)
}

// Objective names what was maximised.
func (m *Maximum) Objective() string {
	switch {
	case m.Weighted:
		return "weighted pseudo-likelihood"
	case m.Pseudo:
		return "pseudo-likelihood"
	}
	return "likelihood"
}
