// Package describe gives the figures of a cohort before any model:
// its first table, rates, survival, incidence, rank tests and the concordance of twins.
package describe

import (
	"context"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Model is the model "describe".
var Model = &fitting.Model{
	Declaration: spec.Declaration{
		Name: "describe", Title: "Description of the cohort", Situation: "I want to see my cohort before any model",
		Summary: "The first table of a paper, rates, Kaplan-Meier curves and medians by group, and log-rank tests. " +
			"Errors and tests can allow for families. It also gives the incidence where other causes compete, and twins' concordance.",
		Citation: "Kaplan and Meier (1958), Journal of the American Statistical Association 53, 457-481.",
		Roles: append(declare.SurvivalRoles(),
			// The group has no usual headers: a guess of it would make this model outrank "cox" for a new file.
			spec.Role{Name: "group", Label: "Group", Content: spec.Categorical,
				Help: "Each value has its own column of the table and its own curve, and the tests compare them."},
			declare.ClusterRole("Cluster", "Rows with the same value may be dependent. Errors and tests then allow for that.", false),
			zygosityRole(), declare.PersonRole(), declare.WeightRole()),
		Options: append(cohortOptions(),
			spec.Option{Key: "times", Label: "Times to tabulate", Kind: spec.KindNumbers,
				Help: "The times or ages at which the tables give their figures. By default they are round numbers across the follow-up."},
			spec.Option{Key: "intervals", Label: "Intervals for survival", Kind: spec.KindChoice, Default: "log", Advanced: true,
				Help:    "The scale on which an interval is symmetric. R's default is log, and Stata's is log-log.",
				Choices: declare.Choices("log", "Log", "log-log", "Log-log")},
			declare.LevelOption()),
	},
	Prepare: prepare, Fit: fit,
}

func zygosityRole() spec.Role {
	roles := pairs.Roles()
	role := roles[slices.IndexFunc(roles, func(r spec.Role) bool { return r.Name == "zygosity" })]
	role.Help = "MZ for identical twins and DZ for fraternal ones, with the pair as the cluster. " +
		"Each then has its curve of concordance."
	return role
}

// cohortOptions lack "missing", since a missing covariate is counted and drops no row.
func cohortOptions() []spec.Option {
	options := slices.DeleteFunc(declare.CompetingCohortOptions(), func(o spec.Option) bool { return o.Key == "missing" })
	for i := range options {
		if options[i].Key == "covariates" {
			options[i].Help = "Columns to summarise in the table, by group. They change no curve and no test."
		}
	}
	return options
}

func prepare(s *spec.Spec) error {
	if len(s.Times) > 0 && s.Times[0] < 0 {
		return refuse.Field("bad-value", "times", `"times" holds %s, but follow-up starts at 0. Remove it.`, say.Given(s.Times[0]))
	}
	if s.Columns["zygosity"] != "" && s.Columns["cluster"] == "" {
		return refuse.Field("missing-role", "columns.cluster", `the role "zygosity" is for the concordance of pairs. `+
			`Give the column that names each pair the role "cluster". To compare zygosities without pairs, use the role "group".`)
	}
	for _, c := range s.Covariates {
		if c.Spline != 0 || len(c.Interaction) > 0 {
			return refuse.Field("unused-option", "covariates", `the model "describe" summarises columns, and would ignore `+
				`a "spline" or an "interaction". List the columns alone, or divide a number with "cuts".`)
		}
	}
	return nil
}

func fit(ctx context.Context, job *fitting.Job) (*report.Findings, error) {
	c, err := newCohort(job)
	if err != nil {
		return nil, err
	}
	r := &report.Findings{Converged: true, Method: c.method()}
	if job.Role("cluster") != nil {
		r.Counts.Clusters = c.all.clusters
	}
	steps := []func(*report.Findings) error{c.addCohortTable, c.addIncidence, c.addSurvival, c.addTests}
	if job.Role("zygosity") != nil { // it is the first figure of a twin study
		steps = slices.Insert(steps, 0, c.addConcordance)
	} else {
		steps = append(steps, c.addConcordance)
	}
	for done, step := range steps {
		job.Progress("Describing the cohort", done, len(steps))
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := step(r); err != nil {
			return nil, err
		}
	}
	c.addWarnings(r)
	return c.Account(r), nil
}
