package describe

import (
	"cmp"
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// mostGroups bounds the columns of the table and the lines of a plot.
const mostGroups = 30

// cohort is the follow-up, divided into groups.
type cohort struct {
	*frame.Frame
	job        *fitting.Job
	level      float64
	covariates []*terms.Covariate
	// person and cluster number those of each row. person is nil where everyone has one row. cluster is nil
	// where errors are not robust. With weights and no role "cluster", each person is a cluster.
	person, cluster []int32
	groupOf         []int32
	// all is the whole cohort. Without the role "group" it is also the only group.
	all    *group
	groups []*group
	risks  *nonparametric.RiskSets
	// kinds is nil where the clusters are not pairs. staggered and censoredApart hold if they do for any kind.
	kinds                    []*twinKind
	staggered, censoredApart bool
}

// group is some rows of the cohort, in order.
type group struct {
	// label is the value in the group's column, and name is that with the column: "sex=F". Both may be "all".
	label, name string
	// basis counts its people and events, whatever the weights.
	basis result.Basis
	rows  []int32
	// people holds each person's first row among them.
	people   []int32
	clusters int
	// from and to are the first entry and the last exit.
	from, to float64
	// curve is at the event times of the whole cohort.
	curve *nonparametric.Curve
}

func newCohort(job *fitting.Job) (*cohort, error) {
	c := &cohort{job: job, level: fitting.Level(job.Spec), covariates: terms.Covariates(job.Spec, job.Table, nil)}
	cluster := job.Role("cluster")
	options := frame.Options{Complete: []*table.Column{job.Role("group")}, SortBy: []*table.Column{cluster}, NoEvents: true}
	options.Personal = []*table.Column{job.Role("zygosity")}
	for _, covariate := range c.covariates {
		options.Optional = append(options.Optional, covariate.Data)
	}
	// These covariates make no design, so they may be constant, collinear or missing.
	bare := *job
	bare.Spec.Covariates = nil
	var err error
	if c.Frame, err = frame.Build(&bare, options); err != nil {
		return nil, err
	}
	if c.Continues != nil {
		c.person = c.Persons().Of
	}
	switch {
	case cluster != nil:
		c.cluster = c.Groups(cluster).Of
	case c.Weight != nil:
		c.cluster = c.Persons().Of
	}
	if err := c.divide(); err != nil {
		return nil, err
	}
	if cluster != nil && c.all.clusters < 2 {
		return nil, refuse.Column("one-cluster", cluster.Field, cluster.Name,
			`robust errors compare clusters, and %q has only one. Check the column, or remove the role "cluster".`, say.Name(cluster.Name))
	}
	c.risks = nonparametric.NewRiskSets(c.FollowUp, c.Weight, c.cluster)
	for _, g := range c.groups {
		g.curve = c.risks.KaplanMeier(g.rows)
	}
	return c, c.readPairs()
}

func (c *cohort) divide() error {
	everyRow := make([]int32, c.Len())
	for i := range everyRow {
		everyRow[i] = int32(i)
	}
	c.all = c.newGroup("", "", everyRow)
	column := c.job.Role("group")
	if column == nil {
		c.groups = []*group{c.all}
		return nil
	}
	levels := c.Levels(column)
	if levels.Len() > mostGroups {
		return refuse.Column("too-large", column.Field, column.Name, `the column %q has %s values, and the limit is %d groups. `+
			`Make fewer with "derive", as in if(age < 50, 'young', 'old').`, say.Name(column.Name), say.Count(levels.Len()), mostGroups)
	}
	c.groupOf = levels.Of
	for g, label := range levels.Labels() {
		c.groups = append(c.groups, c.newGroup(label, column.Name+"="+label, levels.Rows(g)))
	}
	return nil
}

// newGroup takes an empty name for everyone.
func (c *cohort) newGroup(label, name string, rows []int32) *group {
	g := &group{label: cmp.Or(label, "all"), name: cmp.Or(name, "all"), rows: rows, people: firstOfEach(rows, c.person), from: math.Inf(1)}
	g.basis.Name = name
	g.clusters, g.basis.People, g.basis.Events = len(firstOfEach(rows, c.cluster)), len(g.people), c.EventsIn(rows)
	for _, i := range rows {
		g.from, g.to = min(g.from, c.Entry[i]), max(g.to, c.Exit[i])
	}
	return g
}

// everyone says that a group is no division of the cohort.
func (g *group) everyone() bool { return g.basis.Name == "" }

// figure gives a group's estimate, with the group in its name and label unless that is everyone.
func (g *group) figure(name, label string, e result.Estimate) result.Estimate {
	e.Name, e.Label = name, label
	if !g.everyone() {
		e.Name, e.Label = name+"."+g.label, label+", "+g.name
	}
	return e
}

// firstOfEach keeps the first row of each run with the same owner. With no owners it keeps all.
func firstOfEach(rows, owner []int32) []int32 {
	if owner == nil {
		return rows
	}
	firsts := make([]int32, 0, len(rows))
	for k, i := range rows {
		if k == 0 || owner[i] != owner[rows[k-1]] {
			firsts = append(firsts, i)
		}
	}
	return firsts
}

func (c *cohort) robust() bool { return c.cluster != nil }

func (c *cohort) grouped() bool { return c.groupOf != nil }

// hasErrors says that a group's errors can be estimated. Robust ones need two clusters.
func (c *cohort) hasErrors(g *group) bool { return !c.robust() || g.clusters > 1 }

// changesGroup says that someone is in more than one group.
func (c *cohort) changesGroup() bool {
	people := 0
	for _, g := range c.groups {
		people += len(g.people)
	}
	return people > len(c.all.people)
}

// weightIn sums the weights of some rows.
func (c *cohort) weightIn(rows []int32) (sum float64) {
	if c.Weight == nil {
		return float64(len(rows))
	}
	for _, i := range rows {
		sum += c.Weight[i]
	}
	return sum
}
