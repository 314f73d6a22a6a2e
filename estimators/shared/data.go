package shared

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// mostParametricStrata bounds the baselines that each add parameters.
const mostParametricStrata = 50

// data is a cohort in clusters and strata.
type data struct {
	*frame.Frame
	job      *fitting.Job
	clusters *frame.Groups
	people   *levy.People
	// strata is one group, with an empty label, where there are none.
	strata *frame.Groups
}

func load(job *fitting.Job) (*data, error) {
	column, strata := job.Role("cluster"), job.Role("strata")
	c, err := frame.Build(job, frame.Options{
		Complete: []*table.Column{strata}, SortBy: []*table.Column{column},
		Repeats: true, Frailty: true, RowsSuffice: job.Spec.Truncation == "none",
	})
	if err != nil {
		return nil, err
	}
	d := &data{Frame: c, job: job, clusters: c.Groups(column), strata: c.Levels(strata)}
	d.people = levy.NewPeople(c, 0)
	d.people.Start = [][]int32{d.clusters.Start}
	if d.people.Weights, err = c.ClusterWeights(d.clusters); err != nil {
		return nil, err
	}
	frailty.WarnSingletons(c, d.clusters, column.Name)
	if d.strata.Len() > 1 {
		d.people.Stratum = d.strata.Of
		if err := c.Design.CheckWithin(d.strata.Of, d.strata.Len(), job.Spec.Fixed); err != nil {
			return nil, err
		}
	}
	return d, levy.CheckEvents(c, d.clusters, frailty.MostEvents, "columns.cluster")
}

// followUp gives the rows of one stratum, for a parametric baseline.
func (d *data) followUp(stratum int) (f frame.FollowUp, err error) {
	column := d.job.Role("strata")
	switch {
	case column == nil:
		return d.FollowUp, nil
	case d.strata.Len() > mostParametricStrata:
		return f, refuse.Column("too-many-levels", column.Field, column.Name, `the column %q has %s strata, `+
			`and a parametric baseline takes %d. Use the baseline "nonparametric".`,
			column.Name, words.Count(d.strata.Len()), mostParametricStrata)
	case d.EventsIn(d.strata.Rows(stratum)) == 0:
		return f, refuse.Column("no-events", column.Field, column.Name, "the stratum %q of %q has no event, "+
			"so its baseline cannot be estimated. Merge it with another, or leave it out.", d.strata.Label(stratum), column.Name)
	}
	return d.Pick(d.strata.Rows(stratum)), nil
}
