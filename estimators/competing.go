package estimators

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/cox"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/estimators/twins"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// With "competing_values", a model still fits the hazard of the event alone. The hazard of the
// other causes is fitted here, by Cox regression on the same covariates, and kept in the calculator.

// otherCausesJob poses that regression, or gives nil where there is none to fit.
// It must run before the model's own fit, which may release the table's columns.
func otherCausesJob(m *fitting.Model, own *fitting.Job) *fitting.Job {
	s := own.Spec
	if len(s.CompetingValues) == 0 || m.Predict == nil {
		return nil
	}
	job := &fitting.Job{Table: own.Table.Copy()}
	job.Progress = func(_ string, done, total int) { own.Progress("Fitting the other causes", done, total) }
	job.Spec = Spec{
		Kinfrail: s.Kinfrail, Model: cox.Model.Name, Columns: map[string]string{}, Covariates: slices.Clone(s.Covariates),
		EventValues: s.CompetingValues, Units: s.Units, Where: s.Where, Missing: s.Missing, Level: s.Level,
		Ties: cmp.Or(s.Ties, "efron"), Truncation: "none", StandardErrors: "model",
	}
	for k := range job.Spec.Covariates {
		job.Spec.Covariates[k].Effect = ""
	}
	for _, role := range []string{"time", "event", "entry", "duration", "birth", "entry_date", "weight", "strata", "id"} {
		if name := s.Columns[role]; name != "" {
			job.Spec.Columns[role] = name
		}
	}
	if s.Columns["family"] != "" && s.Columns["entry_date"] == "" { // a pedigree's ids may repeat across families
		delete(job.Spec.Columns, "id")
	}
	if group := own.Role("group"); group != nil && m == twins.Model { // elsewhere a group has no hazard of its own
		job.Spec.Columns["strata"] = group.Name
		job.Table.Put("columns.strata", *group)
	}
	if probability := own.Role("probability"); probability != nil {
		job.Spec.Columns["weight"] = probability.Name
		job.Table.Put("columns.weight", inverse(*probability))
	}
	if job.Spec.Columns["weight"] != "" {
		job.Spec.StandardErrors = "robust"
	}
	if proband := own.Role("proband"); proband != nil {
		leaveOutProbands(job.Table, proband)
	}
	return job
}

// inverse turns sampling probabilities into weights. The model's own fit refuses one that is out of range.
func inverse(c table.Column) table.Column {
	c.Values = slices.Clone(c.Values)
	for row, probability := range c.Values {
		c.Values[row] = 1 / probability
	}
	return c
}

// leaveOutProbands filters them out: they are in the data because they escaped the other causes.
func leaveOutProbands(t *table.Table, proband *table.Column) {
	isProband, err := table.Truths(proband)
	if err != nil { // the model's own fit refuses it
		return
	}
	kept := slices.Repeat([]float64{1}, t.Rows)
	if filter := t.Column("filter", "filter"); filter != nil {
		copy(kept, filter.Values)
	}
	for row := range kept {
		if !proband.Missing(row) && isProband[proband.Codes[row]] {
			kept[row] = 0
		}
	}
	t.Put("filter", table.Column{Request: table.Request{Name: "filter"}, Values: kept})
}

// addOtherCauses fits the other causes, and adds their coefficients and the cumulative incidence to a result.
// Where they cannot be fitted the hazards still stand, but the calculator goes, since its risks would be too high.
func addOtherCauses(ctx context.Context, m *fitting.Model, s Spec, job *fitting.Job, r *report.Findings) error {
	others, failure, err := fitOtherCauses(ctx, job)
	if err != nil {
		return err
	}
	if others == nil {
		r.Calculator = nil
		r.Warn("other-causes-unfitted", "The hazard of the other causes could not be fitted, so there is no "+
			"cumulative incidence and no risk calculator: %s", failure)
		return nil
	}
	stored := report.Findings{Converged: true, Coefficients: others.Coefficients, Covariance: others.Covariance, Calculator: others.Calculator}
	r.Calculator.OtherCauses = stored.Result(job.Spec)
	for _, w := range others.Warnings {
		if w.Code == "not-proportional" || w.Code == "no-events-in-level" {
			r.Warn("other-causes-"+w.Code, "For the other causes: %s", w.Message)
		}
	}
	if len(others.Coefficients) > 0 {
		r.Tables = append(r.Tables, otherCausesTable(others))
	}
	say.Add(&r.Method, " The hazard of the other causes was fitted by Cox regression on the same covariates, with no frailty, "+
		"and cumulative incidences take the causes as independent given the covariates.")
	return addIncidence(ctx, m, r.Result(s), r)
}

// fitOtherCauses gives the fit, or why the data allow none.
func fitOtherCauses(ctx context.Context, job *fitting.Job) (fit *report.Findings, failure string, err error) {
	fit, err = cox.Model.Fit(ctx, job)
	var refusal *Refusal
	switch {
	case errors.As(err, &refusal) && refusal.Code == "no-events":
		return nil, `nobody in the fit has one of the "competing_values". Remove that key.`, nil
	case refusal != nil:
		return nil, refusal.Message, nil //nolint:nilerr // the event's own fit stands, with a warning
	case err != nil:
		return nil, "", err
	case !fit.Converged:
		return nil, "its search did not converge. Try fewer covariates.", nil
	case fit.Calculator == nil:
		return nil, "there are too many strata.", nil
	}
	return fit, "", nil
}

func otherCausesTable(others *report.Findings) result.Table {
	t := result.Table{
		Name: "other_causes", Title: "Hazard ratios of the other causes",
		Columns:   []string{"covariate", "ratio", "lower", "upper", "p"},
		NoteParts: say.Text("From Cox regression, which takes people as independent. A covariate that raises this hazard lowers the incidence."),
	}
	for _, coefficient := range others.Coefficients {
		ratio := inference.Exponentiated(coefficient)
		t.Rows = append(t.Rows, report.Row(ratio.Name, ratio.Estimate, ratio.Lower, ratio.Upper, ratio.P))
	}
	return t
}

// otherCausesOf gives the person's risk from the other causes, or nil where the fit has none.
func otherCausesOf(own *fitting.Question) (*fitting.NetRisk, error) {
	fit := own.Fit.Calculator.OtherCauses
	if len(own.Fit.Spec.CompetingValues) == 0 {
		return nil, nil
	}
	if fit == nil || fit.Calculator == nil {
		return nil, refuse.Damaged("the hazard of its other causes")
	}
	covariates, strata, err := terms.Open(fit)
	if err != nil {
		return nil, err
	}
	q := &fitting.Question{Fit: fit, Traits: cox.Model.Traits, Terms: covariates, Groups: []string{""}, Ages: own.Ages}
	if len(strata) > 0 {
		q.Groups = strata[0].Levels
	}
	person, err := encode(spec.Relative{Age: own.People[0].Age}, own.People[0].Covariates, q, strata)
	if err != nil {
		return nil, err
	}
	q.People = []fitting.Person{person}
	return cox.Model.NetRisk(q)
}
