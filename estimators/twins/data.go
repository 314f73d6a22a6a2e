package twins

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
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
	// groups holds one empty name where there are none.
	groups  []string
	groupOf []uint8
}

// kind is what selects a pair's law: the positions of its zygosity and of its twins' groups.
type kind struct{ zygosity, first, second int }

func read(job *fitting.Job) (*data, error) {
	s, column := job.Spec, job.Role("group")
	c, err := pairs.Read(job, column)
	if err != nil {
		return nil, err
	}
	if err := c.CheckMargin(transition(s), ""); err != nil {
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
	d := &data{Cohort: c, groups: []string{""}, groupOf: make([]uint8, c.Len())}
	if column == nil {
		return d, nil
	}
	return d, d.readGroups(s, column)
}

func transition(s spec.Spec) spec.Transition {
	return spec.Transition{Baseline: s.Baseline, Breaks: s.Breaks, Margin: s.Margin}
}

func (d *data) readGroups(s spec.Spec, column *table.Column) error {
	if slices.ContainsFunc(s.Covariates, func(c spec.Covariate) bool { return table.Fold(c.Column) == table.Fold(column.Name) }) {
		return refuse.Column("collinear", "covariates", column.Name, "each level of the group %q has its own hazard, so it cannot be a covariate too. Remove one of them.", column.Name)
	}
	d.groups = nil
	for _, row := range d.Rows {
		if level := column.Text(int(row)); !slices.Contains(d.groups, level) {
			if d.groups = append(d.groups, level); len(d.groups) > mostGroups {
				return refuse.Column("too-many-levels", column.Field, column.Name, "the group %q has more than %d levels, and each needs its own hazard. Merge levels, or make it a covariate.", column.Name, mostGroups)
			}
		}
	}
	slices.SortFunc(d.groups, frame.CompareLevels)
	for person, row := range d.Rows {
		d.groupOf[person] = uint8(slices.Index(d.groups, column.Text(int(row))))
	}
	if level, ok := d.idleGroup(); ok {
		return refuse.Column("no-events", column.Field, column.Name, "nobody of the level %q of the group %q has an event after some follow-up, so its hazard cannot be estimated. Merge it with another.", level, column.Name)
	}
	if unlike := d.unlike(); len(unlike) > 0 && s.Dependence == shared {
		levels := []string{d.groups[unlike[0].first], d.groups[unlike[0].second]}
		return refuse.Field("bad-value", "dependence", `twins who share one frailty cannot have the separate variances of %s in %q. Set "dependence" to "correlated", or remove the role "group".`, words.Quoted(levels, 2), column.Name)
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
	split := &data{Cohort: d.Cohort, groupOf: make([]uint8, d.Len())}
	for _, z := range d.Zygosities {
		split.groups = append(split.groups, z.String())
	}
	for person, pair := range d.PairOf {
		split.groupOf[person] = uint8(d.Pairs[pair].Zygosity)
	}
	return split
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

func (d *data) members(group int) []int32 {
	people := make([]int32, 0, d.Len())
	for person, g := range d.groupOf {
		if int(g) == group {
			people = append(people, int32(person))
		}
	}
	return people
}

func (d *data) followUp(group int) *baseline.FollowUp {
	if len(d.groups) == 1 {
		return &baseline.FollowUp{Entry: d.Entry, Exit: d.Exit, Event: d.Event}
	}
	f := &baseline.FollowUp{}
	for _, person := range d.members(group) {
		f.Entry, f.Exit, f.Event = append(f.Entry, d.Entry[person]), append(f.Exit, d.Exit[person]), append(f.Event, d.Event[person])
	}
	return f
}
