package estimators

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/cox"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// otherCauses is the second analysis that "competing_values" asks for. The model itself fits the hazard of the
// event alone. This fits that of the other causes to the same rows, by Cox regression on the same covariates.
type otherCauses struct {
	first *fitting.Job
	// columns are the first analysis's, which may release its own. cohort is known once that has run.
	columns *table.Table
	cohort  fitting.Cohort
}

func newOtherCauses(first *fitting.Job) *otherCauses {
	o := &otherCauses{first: first, columns: first.Table.Copy()}
	first.Analysed = func(cohort fitting.Cohort) { o.cohort = cohort }
	return o
}

// job poses the regression, with the first analysis's clock, strata, people, clusters, weights and kind of standard error.
func (o *otherCauses) job() *fitting.Job {
	s := o.first.Spec
	job := &fitting.Job{Traits: cox.Model.Traits, Table: o.columns, Within: o.cohort.Rows}
	job.Progress = func(_ string, done, total int) { o.first.Progress("Fitting the other causes", done, total) }
	job.Spec = Spec{
		Kinfrail: s.Kinfrail, Model: cox.Model.Name, Columns: map[string]string{}, Covariates: slices.Clone(s.Covariates),
		EventValues: s.CompetingValues, EmptyEvent: s.EmptyEvent, Units: s.Units, Where: s.Where, Missing: s.Missing, Level: s.Level,
		Ties: cmp.Or(s.Ties, "efron"), Truncation: "none",
		StandardErrors: s.StandardErrors, SmallSample: s.SmallSample, Replicates: s.Replicates, Seed: s.Seed,
	}
	for k := range job.Spec.Covariates {
		job.Spec.Covariates[k].Effect = ""
	}
	roles := map[string]*table.Column{"id": o.cohort.Person, "cluster": o.cluster(), "weight": o.cohort.Weight}
	for _, role := range []string{"time", "event", "entry", "duration", "birth", "entry_date", "strata"} {
		roles[role] = o.first.Role(role)
	}
	if o.first.Traits.GroupBaselines {
		roles["strata"] = o.first.Role("group")
	}
	for role, column := range roles {
		if column != nil {
			job.Spec.Columns[role] = column.Name
			job.Table.Put("columns."+role, *column)
		}
	}
	// This regression has no frailty, so its own information would take relatives, and a weighted sample, as independent.
	if s.StandardErrors == "model" && o.cohort.Frailty && cmp.Or(roles["cluster"], roles["weight"]) != nil {
		job.Spec.StandardErrors = "robust"
	}
	return job
}

// cluster gives the column of the clusters, or nil if there are not two to compare, as in one large pedigree.
func (o *otherCauses) cluster() *table.Column {
	c, rows := o.cohort.Cluster, o.cohort.Rows
	if c == nil || !slices.ContainsFunc(rows, func(row int32) bool { return c.Codes[row] != c.Codes[rows[0]] }) {
		return nil
	}
	if slices.Contains(frame.Pick(c.Codes, rows), -1) {
		c, _ = frame.OwnWhereEmpty(c, o.cohort.Person)
	}
	return c
}

// addTo fits the other causes, and adds their coefficients and the cumulative incidence to the first analysis's findings.
// Where they cannot be fitted the hazards still stand, but the calculator goes, since its risks would be too high.
func (o *otherCauses) addTo(ctx context.Context, r *report.Findings) error {
	job := o.job()
	others, err := cox.Model.Fit(ctx, job)
	if err != nil && !errors.As(err, new(*Refusal)) {
		return err
	}
	if failure := failureOf(others, err); !say.Empty(failure) {
		r.Calculator = nil
		r.Warn("other-causes-unfitted", "The hazard of the other causes could not be fitted, so there is no "+
			"cumulative incidence and no risk calculator: %s", failure)
		return nil
	}
	stored := report.Findings{
		Converged: true, Counts: others.Counts, Coefficients: others.Coefficients, Covariance: others.Covariance, Calculator: others.Calculator,
	}
	r.Calculator.OtherCauses = stored.Result(job.Spec)
	for _, w := range others.Warnings {
		passedOn := slices.Contains([]string{"not-proportional", "no-events-in-level", "few-clusters", "refits-failed"}, w.Code)
		if passedOn && !slices.ContainsFunc(r.Warnings, func(own result.Warning) bool { return reflect.DeepEqual(own, w) }) {
			r.Warn("other-causes-"+w.Code, "For the other causes: %s", *w.Parts)
		}
	}
	errors := describeErrors(job.Spec, others.Counts)
	if len(others.Coefficients) > 0 {
		r.Tables = append(r.Tables, otherCausesTable(others, errors))
	}
	whom := say.Text("the same %s", say.Plural(others.Counts.People, "person", "people"))
	if o.first.Role("proband") != nil {
		whom = say.Text("the probands' %s", say.Plural(others.Counts.People, "relative", "relatives"))
	}
	say.Add(&r.Method, " The hazard of the other causes was fitted to %s, by Cox regression on the same covariates, with no frailty. "+
		"%s Cumulative incidences take the causes as independent given the covariates.", whom, errors)
	return addIncidence(ctx, r.Result(o.first.Spec), o.first.Traits, r)
}

// failureOf says why the data allow no fit of the other causes, or nothing.
func failureOf(fit *report.Findings, err error) say.Message {
	var refusal *Refusal
	switch {
	case errors.As(err, &refusal) && refusal.Code == "no-events":
		return say.Text(`nobody in the fit has one of the "competing_values". Remove that key.`)
	case err != nil:
		return say.Error(err)
	case !fit.Converged:
		return say.Text("its search did not converge. Try fewer covariates.")
	case fit.Calculator == nil:
		return say.Text("there are too many strata.")
	}
	return say.Message{}
}

func describeErrors(s Spec, n result.Counts) say.Message {
	if s.StandardErrors == "model" || s.Columns["cluster"] == "" {
		return say.Text("Its standard errors take people as independent.")
	}
	return say.Text("Its standard errors allow for dependence within each of %s.", say.Plural(n.Clusters, "cluster", "clusters"))
}

func otherCausesTable(others *report.Findings, errors say.Message) result.Table {
	t := result.Table{
		Name: "other_causes", Title: "Hazard ratios of the other causes", Columns: []string{"covariate", "ratio", "lower", "upper", "p"},
		NoteParts: say.Text("From Cox regression. %s A covariate that raises this hazard lowers the incidence.", errors),
	}
	for _, coefficient := range others.Coefficients {
		ratio := coefficient.Exponentiated()
		report.AddRow(&t, ratio.Basis, say.Name(ratio.Name), ratio.Estimate, ratio.Lower, ratio.Upper, ratio.P)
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
