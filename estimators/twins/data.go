package twins

import (
	"cmp"
	"slices"
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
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
	// basis is the twins of one zygosity and one group, by their positions. −1 stands for all.
	basis func(zygosity, group int) result.Basis
	// kinds lists those that occur, and kindOf gives each pair's place among them.
	kinds  []kind
	kindOf []uint8
	// likelihood serves every variant.
	likelihood *pairs.Likelihood
	// These keep the answers of thin and regroup.
	thinned    func() []float64
	byZygosity func() *data
}

// grouped divides the twins by each person's place among the named groups. prefix, such as "sex=", goes before those in a basis.
func grouped(c *pairs.Cohort, prefix string, groups []string, groupOf []int32) *data {
	d := &data{Cohort: c, groups: groups, groupOf: groupOf, members: make([][]int32, len(groups))}
	var names []string
	for _, group := range groups {
		names = append(names, prefix+group)
	}
	d.basis = c.Bases(c.Event, names, groupOf)
	for person, g := range groupOf {
		d.members[g] = append(d.members[g], int32(person))
	}
	d.kindOf = make([]uint8, len(c.Pairs))
	for pair, p := range c.Pairs {
		k := kind{zygosity: p.Zygosity, first: int(groupOf[p.People[0]]), second: int(groupOf[p.People[len(p.People)-1]])}
		if len(p.People) > 2 {
			k.people, k.identical = len(p.People), p.Identical
		}
		at := slices.Index(d.kinds, k)
		if at < 0 {
			at, d.kinds = len(d.kinds), append(d.kinds, k)
		}
		d.kindOf[pair] = uint8(at)
	}
	d.likelihood = c.Likelihood(func(pair int) (law, entryLaw int, before []gammasum.Fate) {
		return int(d.kindOf[pair]), int(d.kindOf[pair]), nil
	})
	d.thinned, d.byZygosity = sync.OnceValue(d.thin), sync.OnceValue(d.regroup)
	return d
}

// kind is what selects a pair's law.
type kind struct {
	// These are the positions of its zygosity and of its twins' groups.
	zygosity, first, second int
	// These are 0 but for a set of three or four. identical is that of a [pairs.Pair].
	people, identical int
}

func read(job *fitting.Job) (*data, error) {
	s, column := job.Spec, job.Role("group")
	c, err := pairs.Read(job, frame.Options{Personal: []*table.Column{column}}, true)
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
	if c.Proband != nil {
		levy.WarnOfProbands(c.Frame, c.Groups(job.Role("cluster")))
	}
	if s.Genetic == genetic.Best && c.Copies() != nil {
		return nil, refuse.Field("bad-value", "genetic", `where both twins of a pair are probands the fit has no AIC to rank models by. `+
			`Name one model in "genetic", such as "ACE".`)
	}
	if err := genetic.Check("genetic", s.Genetic, c.Zygosities); err != nil {
		return nil, err
	}
	levels := c.Levels(column)
	if levels.Len() > mostGroups {
		return nil, refuse.Column("too-many-levels", column.Field, column.Name, "the group %q has more than %d levels, "+
			"and each needs its own hazard. Merge levels, or make it a covariate.", say.Name(column.Name), mostGroups)
	}
	if column == nil {
		return grouped(c, "", levels.Labels(), levels.Of), nil
	}
	d := grouped(c, column.Name+"=", levels.Labels(), levels.Of)
	return d, d.checkGroups(s, column)
}

func transition(s spec.Spec) spec.Transition {
	return spec.Transition{Baseline: s.Baseline, Breaks: s.Breaks, SplineDF: s.SplineDF, Margin: s.Margin}
}

func (d *data) checkGroups(s spec.Spec, column *table.Column) error {
	isGroup := func(c spec.Covariate) bool { return table.Fold(c.Column) == table.Fold(column.Name) }
	if slices.ContainsFunc(s.Covariates, isGroup) {
		return refuse.Column("collinear", "covariates", column.Name,
			"each level of the group %q has its own hazard, so it cannot be a covariate too. Remove one of them.", say.Name(column.Name))
	}
	for _, pair := range d.Pairs {
		other := slices.IndexFunc(pair.People, func(person int32) bool { return d.groupOf[person] != d.groupOf[pair.People[0]] })
		if len(pair.People) > 2 && other >= 0 {
			return column.Refuse(int(d.Rows[pair.People[other]]), "varies-in-group", `a set of three or four shares one part of `+
				`its frailty, which needs one variance, so its people cannot differ in the group %q. Make that a covariate.`, say.Name(column.Name))
		}
	}
	if level, ok := d.idleGroup(); ok {
		who := say.Text("nobody")
		if d.Proband != nil {
			who = say.Text("nobody but probands")
		}
		return refuse.Column("no-events", column.Field, column.Name, "%s of the level %q of the group %q has an "+
			"event after some follow-up, so its hazard cannot be estimated. Merge it with another.", who, say.Group(level), say.Name(column.Name))
	}
	if unlike := d.unlike(); len(unlike) > 0 && s.Dependence == shared {
		levels := []string{d.groups[unlike[0].first], d.groups[unlike[0].second]}
		return refuse.Field("bad-value", "dependence", `twins who share one frailty cannot have the separate variances of `+
			`%s in %q. Set "dependence" to "correlated", or remove the role "group".`, say.Quoted(say.Group, levels, 2), say.Name(column.Name))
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

// regroup gives the same twins with their zygosities as the groups.
func (d *data) regroup() *data {
	var names []string
	for _, z := range d.Zygosities {
		names = append(names, z.String())
	}
	groupOf := make([]int32, d.Len())
	for person, pair := range d.PairOf {
		groupOf[person] = int32(d.Pairs[pair].Zygosity)
	}
	split := grouped(d.Cohort, "", names, groupOf)
	if slices.Equal(split.kindOf, d.kindOf) {
		split.likelihood, split.thinned = d.likelihood, d.thinned
	}
	return split
}

func (d *data) kind(pair int) kind { return d.kinds[d.kindOf[pair]] }

// unlike lists the kinds of pair whose twins are of two groups, the lower first.
func (d *data) unlike() []kind {
	var kinds []kind
	for _, k := range d.kinds {
		k.first, k.second = min(k.first, k.second), max(k.first, k.second)
		if k.first != k.second && !slices.Contains(kinds, k) {
			kinds = append(kinds, k)
		}
	}
	return kinds
}

// mixed says that some set has both identical and fraternal members.
func (d *data) mixed() bool {
	return slices.ContainsFunc(d.kinds, func(k kind) bool { return k.identical > 0 })
}

func (d *data) followUp(group int) *frame.FollowUp { return d.Informative(d.members[group]) }

// thin gives the weights of a sample of the pairs for a search's first curvature, or nil for all. It leaves some hundreds of events
// in each kind of pair, and on each side of each covariate's mean.
func (d *data) thin() []float64 {
	const enough = 300
	counts := make([]int, len(d.kinds)+2*d.Design.Width())
	sides := counts[len(d.kinds):]
	for person, event := range d.Event {
		if !event || !d.IsRelative(person) {
			continue
		}
		counts[d.kindOf[d.PairOf[person]]]++
		for j, value := range d.Design.Row(person) {
			if value > d.Design.Mean[j] {
				sides[2*j]++
			} else {
				sides[2*j+1]++
			}
		}
	}
	if slices.Min(counts) < 3*enough {
		return nil
	}
	return d.Keys().Weights(nil, len(d.Pairs)*enough/slices.Min(counts))
}
