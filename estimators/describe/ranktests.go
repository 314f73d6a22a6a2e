package describe

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// addTests tests that all groups have the same hazard.
func (c *cohort) addTests(r *report.Findings) error {
	if len(c.groups) < 2 || c.Events == 0 {
		return nil
	}
	var curves []*nonparametric.Curve
	for _, g := range c.groups {
		curves = append(curves, g.curve)
	}
	pooled := c.risks.KaplanMeier(c.all.rows)
	logRank := c.risks.Compare(curves, pooled, c.groupOf, func(int) float64 { return 1 })
	wilcoxon := c.risks.Compare(curves, pooled, c.groupOf, pooled.After)
	r.Tables = append(r.Tables, c.expectedTable(logRank))

	// A robust variance sees a group's spread only through its events and between its clusters.
	// With no events the statistic is near the count of its clusters, whatever the truth.
	blind := c.namesWhere(func(j int, g *group) bool {
		return c.robust() && slices.Contains(logRank.Compared, j) && (g.basis.Events == 0 || !c.hasErrors(g))
	})
	if !say.Empty(blind) {
		r.Warn("no-test", `There are no tests: a robust one needs events and two clusters in each group, and lacks them in %s. `+
			`Join groups with "derive", or leave some out with "filter".`, blind)
		return nil
	}
	of := when(c.Competing != nil, " of the cause-specific hazard").String()
	r.AddTest(c.all.basis, rankTest("log-rank", "Log-rank test"+of, logRank))
	r.AddTest(c.all.basis, rankTest("wilcoxon", "Wilcoxon test (Peto and Peto)"+of, wilcoxon))
	if slices.ContainsFunc(r.Tests, func(t result.Test) bool { return !t.P.Valid }) {
		r.Warn("no-test", "A test has no figures, since the groups are too seldom at risk together when an event occurs.")
	} else if apart := c.namesWhere(func(j int, _ *group) bool { return !slices.Contains(logRank.Compared, j) }); !say.Empty(apart) {
		r.Warn("group-not-compared", "The tests leave out %s: "+
			"nobody there is at risk beside another group when an event occurs.", apart)
	}
	if p := r.Tests[0].P; p.Valid {
		r.Say("The %slog-rank test of equal hazards in the groups of %q gives %s.%s",
			when(c.robust(), "robust "), say.Name(c.job.Role("group").Name), say.P(p.Value), when(c.Competing != nil,
				" It compares the rate of the event among those still at risk, and not the incidence, which the other causes shape too."))
	}
	return nil
}

// rankTest leaves out one of the compared groups, since their differences sum to 0.
func rankTest(name, label string, c nonparametric.Comparison) result.Test {
	if len(c.Compared) < 2 {
		return result.Test{Name: name, Label: label}
	}
	difference := floats.SubTo(make([]float64, len(c.Observed)), c.Observed, c.Expected)
	return inference.QuadraticTest(name, label, difference, c.Covariance, c.Compared[1:])
}

func (c *cohort) expectedTable(logRank nonparametric.Comparison) result.Table {
	t := result.Table{Name: "expected", Title: "Observed and expected events", Columns: []string{"group", "observed", "expected"},
		NoteParts: say.Text("The expected events are those if all groups had the same hazard, as in the log-rank test.")}
	for j, g := range c.groups {
		report.AddRow(&t, g.basis, say.Group(g.label), report.Count(logRank.Observed[j]), logRank.Expected[j])
	}
	return t
}
