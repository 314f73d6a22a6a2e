package twins

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// mostGroups bounds the work: each group has a whole margin.
const mostGroups = 6

// data is the twins, divided into groups that each have their own margin.
type data struct {
	*pairs.Cohort
	// groups holds one empty name where there are none, and members each group's people.
	groups  []string
	groupOf []int32
	members [][]int32
}

// grouped divides the twins by each person's place among the named groups.
func grouped(c *pairs.Cohort, groups []string, groupOf []int32) *data {
	d := &data{Cohort: c, groups: groups, groupOf: groupOf, members: make([][]int32, len(groups))}
	for person, g := range groupOf {
		d.members[g] = append(d.members[g], int32(person))
	}
	return d
}

// kind is what selects a pair's law: the positions of its zygosity and of its twins' groups.
type kind struct{ zygosity, first, second int }

func read(job *fitting.Job) (*data, error) {
	s, column := job.Spec, job.Role("group")
	c, err := pairs.Read(job, frame.Options{Personal: []*table.Column{column}})
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(c.CheckMargin(transition(s), ""), c.CheckWeights(job)); err != nil {
		return nil, err
	}
	if s.Dependence != none {
		if err := c.CheckComplete(job); err != nil {
			return nil, err
		}
	}
	if err := genetic.Check("genetic", s.Genetic, c.Zygosities); err != nil {
		return nil, err
	}
	levels := c.Levels(column)
	d := grouped(c, levels.Labels(), levels.Of)
	if column == nil {
		return d, nil
	}
	return d, d.checkGroups(s, column)
}

func transition(s spec.Spec) spec.Transition {
	return spec.Transition{Baseline: s.Baseline, Breaks: s.Breaks, Margin: s.Margin}
}

func (d *data) checkGroups(s spec.Spec, column *table.Column) error {
	if slices.ContainsFunc(s.Covariates, func(c spec.Covariate) bool { return table.Fold(c.Column) == table.Fold(column.Name) }) {
		return refuse.Column("collinear", "covariates", column.Name,
			"each level of the group %q has its own hazard, so it cannot be a covariate too. Remove one of them.", column.Name)
	}
	if len(d.groups) > mostGroups {
		return refuse.Column("too-many-levels", column.Field, column.Name, "the group %q has more than %d levels, "+
			"and each needs its own hazard. Merge levels, or make it a covariate.", column.Name, mostGroups)
	}
	if level, ok := d.idleGroup(); ok {
		return refuse.Column("no-events", column.Field, column.Name, "nobody of the level %q of the group %q has an "+
			"event after some follow-up, so its hazard cannot be estimated. Merge it with another.", level, column.Name)
	}
	if unlike := d.unlike(); len(unlike) > 0 && s.Dependence == shared {
		levels := []string{d.groups[unlike[0].first], d.groups[unlike[0].second]}
		return refuse.Field("bad-value", "dependence", `twins who share one frailty cannot have the separate variances of `+
			`%s in %q. Set "dependence" to "correlated", or remove the role "group".`, words.Quoted(levels, 2), column.Name)
	}
	return nil
}

// idleGroup finds a group with no event, or no time at risk.
func (d *data) idleGroup() (string, bool) {
	for g, level := range d.groups {
		if f := d.followUp(g); !slices.Contains(f.Event, true) || slices.Equal(f.Entry, f.Exit) {
			return level, true
		}
	}
	return "", false
}

// byZygosity gives the same twins with their zygosities as the groups.
func (d *data) byZygosity() *data {
	var names []string
	for _, z := range d.Zygosities {
		names = append(names, z.String())
	}
	groupOf := make([]int32, d.Len())
	for person, pair := range d.PairOf {
		groupOf[person] = int32(d.Pairs[pair].Zygosity)
	}
	return grouped(d.Cohort, names, groupOf)
}

func (d *data) kind(pair int) kind {
	p := &d.Pairs[pair]
	members := p.Members()
	return kind{p.Zygosity, int(d.groupOf[members[0]]), int(d.groupOf[members[len(members)-1]])}
}

// unlike lists the kinds of pair whose twins are of two groups, the lower first.
func (d *data) unlike() []kind {
	var kinds []kind
	for pair := range d.Pairs {
		k := d.kind(pair)
		if k.first, k.second = min(k.first, k.second), max(k.first, k.second); k.first != k.second && !slices.Contains(kinds, k) {
			kinds = append(kinds, k)
		}
	}
	return kinds
}

func (d *data) followUp(group int) *frame.FollowUp {
	if len(d.groups) == 1 {
		return &d.FollowUp
	}
	return new(d.Pick(d.members[group]))
}
