package shared

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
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
	// strata holds the names in sort order, or one empty name.
	strata []string
}

func load(job *fitting.Job) (*data, error) {
	column, strata := job.Role("cluster"), job.Role("strata")
	c, err := frame.Build(job, frame.Options{Complete: []*table.Column{strata}, SortBy: []*table.Column{column}})
	if err != nil {
		return nil, err
	}
	d := &data{Frame: c, job: job, clusters: c.Groups(column), strata: []string{""}}
	d.people = &levy.People{Exit: levy.Times(c.Exit, 0), Event: c.Event, X: c.Design.X, Start: [][]int32{d.clusters.Start}}
	if c.Delayed {
		d.people.Entry = levy.Times(c.Entry, 0)
	}
	job.Result.Counts.Clusters = d.clusters.Len()
	frailty.WarnSingletons(job.Result, d.clusters, column.Name)
	if strata != nil {
		groups := c.Groups(strata)
		order := make([]int, groups.Len())
		for g := range order {
			order[g] = g
		}
		slices.SortFunc(order, func(a, b int) int { return frame.CompareLevels(groups.Label(a), groups.Label(b)) })
		d.strata, d.people.Stratum = nil, make([]int32, c.Len())
		for s, g := range order {
			d.strata = append(d.strata, groups.Label(g))
			for _, i := range groups.People(g) {
				d.people.Stratum[i] = int32(s)
			}
		}
	}
	return d, levy.CheckEvents(c, d.clusters, frailty.MostEvents, "columns.cluster")
}

func (d *data) stratumOf(person int) int {
	if d.people.Stratum == nil {
		return 0
	}
	return int(d.people.Stratum[person])
}

// followUp gives the people of one stratum, for a parametric baseline.
func (d *data) followUp(stratum int) (baseline.FollowUp, error) {
	column := d.job.Role("strata")
	if column == nil {
		return baseline.FollowUp{Entry: d.Entry, Exit: d.Exit, Event: d.Event}, nil
	}
	var f baseline.FollowUp
	if len(d.strata) > mostParametricStrata {
		return f, refuse.Column("too-many-levels", column.Field, column.Name, `the column %q has %s strata, and a parametric baseline takes %d. Use the baseline "nonparametric".`, column.Name, words.Count(len(d.strata)), mostParametricStrata)
	}
	for i := range d.Len() {
		if d.stratumOf(i) == stratum {
			f.Entry, f.Exit, f.Event = append(f.Entry, d.Entry[i]), append(f.Exit, d.Exit[i]), append(f.Event, d.Event[i])
		}
	}
	if !slices.Contains(f.Event, true) {
		return f, refuse.Column("no-events", column.Field, column.Name, "the stratum %q of %q has no event, so its baseline cannot be estimated. Merge it with another, or leave it out.", d.strata[stratum], column.Name)
	}
	return f, nil
}

// checkStrata refuses covariates that the strata's own baselines absorb.
func (d *data) checkStrata() error {
	if len(d.strata) == 1 {
		return nil
	}
	return d.Design.CheckWithin(d.people.Stratum, len(d.strata), d.job.Spec.Fixed)
}

// suffix ends the names of a stratum's parameters.
func suffix(stratum string) string {
	if stratum == "" {
		return ""
	}
	return "." + stratum
}
