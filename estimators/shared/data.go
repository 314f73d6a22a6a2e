package shared

import (
	"cmp"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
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
	// relatives is the follow-up without the probands' events.
	relatives frame.FollowUp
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
	d := &data{Frame: c, job: job, clusters: c.Groups(column), strata: c.Levels(strata), relatives: levy.RelativesEvents(c)}
	d.people = levy.NewPeople(c, 0)
	d.people.Start, d.people.Keys = [][]int32{d.clusters.Start}, d.clusters.Keys
	if d.people.Weights, err = c.ClusterWeights(d.clusters); err != nil {
		return nil, err
	}
	frailty.WarnSingletons(c, d.clusters, column.Name)
	levy.WarnOfProbands(c, d.clusters)
	if d.strata.Len() > 1 {
		d.people.Stratum = d.strata.Of
		if err := c.Design.CheckWithin(d.strata.Of, d.strata.Len(), job.Spec.Fixed); err != nil {
			return nil, err
		}
	}
	return d, cmp.Or(levy.CheckEvents(c, d.clusters, frailty.MostEvents, "columns.cluster"), levy.CheckVisits(c, d.clusters))
}

// followUp gives the rows of one stratum, for a parametric baseline.
func (d *data) followUp(stratum int) (f frame.FollowUp, err error) {
	column := d.job.Role("strata")
	switch {
	case column == nil:
		return d.relatives, nil
	case d.strata.Len() > mostParametricStrata:
		return f, refuse.Column("too-many-levels", column.Field, column.Name, `the column %q has %s strata, `+
			`and a parametric baseline takes %d. Use the baseline "nonparametric".`,
			say.Name(column.Name), say.Whole(d.strata.Len()), mostParametricStrata)
	case d.relatives.EventsIn(d.strata.Rows(stratum)) == 0:
		none := say.Text("no event")
		if d.Proband != nil {
			say.Add(&none, " but in probands")
		}
		return f, refuse.Column("no-events", column.Field, column.Name, "the stratum %q of %q has %s, "+
			"so its baseline cannot be estimated. Merge it with another, or leave it out.",
			say.Group(d.strata.Label(stratum)), say.Name(column.Name), none)
	}
	return d.relatives.Pick(d.strata.Rows(stratum)), nil
}
