// Package pairs arranges a cohort into twin pairs.
package pairs

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Roles are those of every model of twins.
func Roles() []spec.Role {
	pair := declare.ClusterRole("Pair", "The same value for both twins of a pair. A twin without a partner counts too.", true)
	pair.Headers = append([]string{"pair", "pair_id", "pairid", "twinpair", "tvparnr"},
		slices.DeleteFunc(pair.Headers, func(h string) bool { return h == "pair" || h == "pair_id" })...)
	return append(declare.SurvivalRoles(), pair, declare.PersonRole(), spec.Role{
		Name: "zygosity", Label: "Zygosity", Content: spec.Categorical, Headers: []string{"zygosity", "zyg", "zygo", "twin_type"},
		Help: "MZ for identical twins and DZ for fraternal ones. Each then has its own correlation.",
	})
}

// Pair is two people of the cohort. The second is −1 for a twin without a partner.
type Pair struct {
	People [2]int32
	// Zygosity is a position in [Cohort.Zygosities].
	Zygosity int
}

// Members gives the one or two people.
func (p *Pair) Members() []int32 {
	if p.People[1] < 0 {
		return p.People[:1]
	}
	return p.People[:]
}

// Cohort is twins under follow-up.
type Cohort struct {
	// Frame has one row a person, and Intervals all of their rows.
	*frame.Frame
	Intervals *frame.Frame
	// paths is nil where every hazard accumulates from 0 with one set of covariates. Otherwise it has one a person, or nil.
	paths []*margin.Path
	// Pairs are the clusters, in order of zygosity and entry.
	Pairs []Pair
	// PairOf gives each person's position in Pairs.
	PairOf []int32
	// Zygosities are those that occur, or only the unknown one where there is no such role.
	Zygosities []table.Zygosity
	// Complete counts the pairs that have both twins.
	Complete int
	// Exits and Entries hold, for each pair, what is known of the two times of death at exit and at entry.
	Exits, Entries [][2]gammasum.Fate
}

// Read builds the cohort. needs names the model's further columns.
func Read(job *fitting.Job, needs frame.Options) (*Cohort, error) {
	id, zygosity := job.Role("cluster"), job.Role("zygosity")
	needs.Personal, needs.SortBy, needs.Frailty = append(needs.Personal, zygosity), []*table.Column{id}, true
	intervals, err := frame.Build(job, needs)
	if err != nil {
		return nil, err
	}
	return Of(job, intervals)
}

// Of arranges a frame into pairs. It is sorted by the role "cluster", and has the zygosity among its personal columns.
func Of(job *fitting.Job, intervals *frame.Frame) (*Cohort, error) {
	id, zygosity := job.Role("cluster"), job.Role("zygosity")
	c := &Cohort{Frame: intervals.ByPerson(), Intervals: intervals, paths: pathsOf(intervals)}
	groups := c.Groups(id)
	for g := range groups.Len() {
		members := groups.Rows(g)
		if len(members) > 2 {
			var lines []string
			for _, person := range members[:min(len(members), 5)] {
				lines = append(lines, fmt.Sprint(job.Table.Line(int(c.Rows[person]))))
			}
			return nil, id.Refuse(int(c.Rows[members[2]]), "too-many-twins", `the pair %q has %s people, with lines %s, `+
				`and a pair has at most two. If a twin has several rows, give their column the role "id". If the pair is entered `+
				`twice, keep one entry. Otherwise keep two of them, or use the model "shared" for larger families.`,
				groups.Label(g), words.Count(len(members)), words.List(lines))
		}
		pair := Pair{People: [2]int32{-1, -1}}
		c.Complete += copy(pair.People[:], members) - 1
		c.Pairs = append(c.Pairs, pair)
	}
	if err := c.readZygosities(job, id, zygosity); err != nil {
		return nil, err
	}
	c.arrange()
	return c, nil
}

// Among gives a coded column in which only the levels of some people need a
// meaning. Each other level is spelt as the first of theirs.
func (c *Cohort) Among(column *table.Column, counts func(person int) bool) *table.Column {
	theirs := *column
	theirs.Levels = nil
	for person, row := range c.Rows {
		if code := column.Codes[row]; code >= 0 && counts(person) {
			if theirs.Levels == nil {
				theirs.Levels = slices.Repeat(column.Levels[code:code+1], len(column.Levels))
			}
			theirs.Levels[code] = column.Levels[code]
		}
	}
	return &theirs
}

func (c *Cohort) readZygosities(job *fitting.Job, id, column *table.Column) error {
	if column == nil {
		c.Zygosities = []table.Zygosity{table.UnknownZygosity}
		return nil
	}
	meanings, err := table.Zygosities(c.Among(column, func(int) bool { return true }))
	if err != nil {
		return err
	}
	of := func(person int32) table.Zygosity { return meanings[column.Codes[c.Rows[person]]] }
	for _, pair := range c.Pairs {
		members := pair.Members()
		first, last := int(c.Rows[members[0]]), int(c.Rows[members[len(members)-1]])
		switch z := of(members[0]); {
		case z != of(members[len(members)-1]):
			return column.Refuse(last, "mixed-zygosity", "the twins of the pair %q differ in zygosity: %q here, "+
				"and %q on line %d. Mend one of them.", id.Text(last), column.Text(last), column.Text(first), job.Table.Line(first))
		case z == table.UnknownZygosity:
			return column.Refuse(first, "unknown-coding", `the zygosity %q is neither MZ nor DZ. `+
				`Leave such pairs out with "where".`, column.Text(first))
		case !slices.Contains(c.Zygosities, z):
			c.Zygosities = append(c.Zygosities, z)
		}
	}
	slices.Sort(c.Zygosities)
	for k := range c.Pairs {
		c.Pairs[k].Zygosity = slices.Index(c.Zygosities, of(c.Pairs[k].People[0]))
	}
	return nil
}

func (c *Cohort) arrange() {
	slices.SortFunc(c.Pairs, func(a, b Pair) int {
		return cmp.Or(a.Zygosity-b.Zygosity, cmp.Compare(c.Entry[a.People[0]], c.Entry[b.People[0]]), int(a.People[0]-b.People[0]))
	})
	c.PairOf, c.Exits = make([]int32, c.Len()), make([][2]gammasum.Fate, len(c.Pairs))
	if c.Truncated {
		c.Entries = make([][2]gammasum.Fate, len(c.Pairs))
	}
	for k := range c.Pairs {
		for i, person := range c.Pairs[k].Members() {
			covariates := c.Design.Row(int(person))
			exit := c.At(int(person), c.Exit[person])
			exit.Person = int(person) + 1
			c.PairOf[person], c.Exits[k][i] = int32(k), gammasum.Seen(exit, c.Event[person], covariates)
			if c.Truncated {
				c.Entries[k][i] = gammasum.Seen(margin.At(c.Entry[person]), false, covariates)
			}
		}
	}
}

// CheckMargin refuses data that a margin of death cannot fit. key is the prefix of its keys.
func (c *Cohort) CheckMargin(t spec.Transition, key string) error {
	switch {
	case t.Baseline == "weibull":
		return c.RefuseEventsBy(0, "has no finite Weibull hazard")
	case t.Margin == margin.KaplanMeier && c.Delayed:
		return refuse.Field("bad-value", key+"margin", `a "kaplan-meier" margin is biased under delayed entry, `+
			`because a twin enters only if the other is alive too. Set "%smargin" to "free".`, key)
	case t.Margin == margin.KaplanMeier && c.paths != nil:
		return refuse.Field("bad-value", key+"margin",
			`a "kaplan-meier" margin takes no gaps in a person's follow-up. Set "%smargin" to "free".`, key)
	}
	return c.CheckTruncation(t, key)
}

// CheckTruncation refuses a margin that describes the population from birth, where the frailty's distribution is that at entry.
func (c *Cohort) CheckTruncation(t spec.Transition, key string) error {
	if t.Margin != margin.Tied && c.FromEntry() {
		return refuse.Field("bad-value", key+"margin", `a %q margin describes the population from time 0, `+
			`which "truncation" "none" leaves undefined. Set "%smargin" to "tied", or "truncation" to "cluster".`, t.Margin, key)
	}
	return nil
}

// CheckComplete refuses a cohort in which nobody has a partner.
func (c *Cohort) CheckComplete(job *fitting.Job) error {
	if id := job.Role("cluster"); c.Complete == 0 {
		return refuse.Column("no-pairs", id.Field, id.Name, "no two rows of the fit have the same value in %q, "+
			"so there are no pairs. That column must name the pair, not the person.", id.Name)
	}
	return nil
}

// Describe counts the pairs, for a sentence.
func (c *Cohort) Describe() string {
	text := words.Plural(c.Complete, "pair", "pairs")
	if c.Zygosities[0] != table.UnknownZygosity {
		counts, parts := make([]int, len(c.Zygosities)), []string{}
		for _, pair := range c.Pairs {
			counts[pair.Zygosity] += len(pair.Members()) - 1
		}
		for k, z := range c.Zygosities {
			parts = append(parts, words.Count(counts[k])+" "+z.String())
		}
		text += " (" + words.List(parts) + ")"
	}
	if alone := len(c.Pairs) - c.Complete; alone > 0 {
		text += " and " + words.Plural(alone, "twin", "twins") + " without a partner"
	}
	return text
}
