package twins

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/likelihood"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// stored is a fit, as rebuilt from its result.
type stored struct {
	layout
	// covariates are the calculator's fields but for the group, which is the last of them.
	covariates, group []result.Field
}

func open(fit *result.Result) (*stored, error) {
	s, c := fit.Spec, fit.Calculator
	m := &stored{covariates: c.Fields, layout: layout{
		variant:    variant{dependence: s.Dependence, margin: s.Margin, genetic: genetic.Stored(fit, s.Genetic, "share.")},
		zygosities: pairs.Zygosities(c), groups: []string{""},
	}}
	if last := len(c.Fields) - 1; s.Columns["group"] != "" && last >= 0 && len(c.Fields[last].Levels) > 0 {
		m.covariates, m.group, m.groups = c.Fields[:last], c.Fields[last:], c.Fields[last].Levels
	}
	for _, name := range frame.CoefficientNames(m.covariates) {
		m.parameters = append(m.parameters, likelihood.Parameter{Name: name})
	}
	if err := m.place(transition(s), nil, nil); err != nil {
		return nil, err
	}
	for g, own := range m.margins {
		if err := own.Load(c.State, suffix(m.groups[g])); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// person gives the design row and the group of someone with those values.
func (m *stored) person(values map[string]spec.Value) (row []float64, group int, err error) {
	if row, err = frame.Encode(slices.Concat(m.covariates, m.group), values, "covariates"); err != nil {
		return nil, 0, err
	}
	width := len(row) - (len(m.groups) - 1)
	return row[:width], slices.Index(row[width:], 1) + 1, nil
}

func predict(_ context.Context, fit *result.Result, q spec.Question, answer *result.Result) error {
	m, err := open(fit)
	if err != nil {
		return err
	}
	estimates, err := likelihood.Stored(fit, m.parameters)
	if err != nil {
		return err
	}
	own, group, err := m.person(q.Covariates)
	if err != nil {
		return err
	}
	pair := kind{pairs.Relation(fit.Calculator, q), group, group}
	var coTwin gammasum.Fate
	for _, relative := range q.Relatives {
		var row []float64
		if row, pair.second, err = m.person(relative.Covariates); err != nil {
			return err
		}
		coTwin = gammasum.Seen(margin.At(relative.Age), relative.Event, row)
		if m.dependence == none {
			report.Warn(answer, "no-dependence", "This fit takes twins as unrelated, so the co-twin's fate changes nothing.")
		}
	}
	s1, s2 := gammasum.Deviations(estimates.X[m.margins[group].Variance], estimates.X[m.margins[pair.second].Variance])
	if m.correlations[pair.zygosity].At(estimates.X)*max(s1, s2) > min(s1, s2)+1e-7 {
		return refuse.Field("impossible-question", "relatives", "the fit has no such pair of the groups %q and %q, and their variances do not allow its correlation. Check the relation and the groups.", m.groups[group], m.groups[pair.second])
	}
	pairs.WarnOfKnownMargin(answer, m.margin)
	return risk.Answer(answer, risk.Outcome{Name: "risk", Event: "the event", Axis: "Age"}, estimates, q, func(x []float64, relatives []spec.Relative, ages []float64) []float64 {
		known := coTwin
		if len(relatives) == 0 {
			known = gammasum.Fate{}
		}
		risks := survival(m.law(x, pair), own, known, q.Age, ages)
		for k := range risks {
			risks[k] = 1 - risks[k]
		}
		return risks
	})
}
