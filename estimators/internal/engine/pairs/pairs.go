// Package pairs arranges a cohort into twin pairs, and holds the checks and curves that the models of twins share.
package pairs

import (
	"cmp"
	"slices"
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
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

// Pair is one cluster: mostly two twins, but also a twin without a partner, or triplets where the spec allows them.
type Pair struct {
	People []int32
	// Zygosity is a position in [Cohort.Zygosities].
	Zygosity int
	// Identical counts those, listed first, who are identical to each other in a set that is otherwise fraternal.
	Identical int
}

// Cohort is twins under follow-up.
type Cohort struct {
	// Frame has one row a person, and Intervals all of their rows.
	*frame.Frame
	Intervals *frame.Frame
	// relatives is [frame.Frame.Relatives] of Intervals, and copies has [frame.Frame.Copies] of each person.
	relatives *frame.Frame
	copies    []int32
	// id is the column that names the pairs.
	id *table.Column
	// paths is nil where every hazard accumulates from 0 with one set of covariates. Otherwise it has one a person, or nil.
	paths []*margin.Path
	// Pairs are the clusters, in order of zygosity, entry and id.
	Pairs []Pair
	// PairOf gives each person's position in Pairs.
	PairOf []int32
	// Zygosities are those that occur, or only the unknown one where there is no such role.
	Zygosities []table.Zygosity
	// Span is that of the frame, found once.
	Span func() (from, to float64)
	// Complete counts the clusters of two or more.
	Complete int
}

// Read builds the cohort. needs names the model's further columns, and hasTriplets says that it has the key "triplets".
func Read(job *fitting.Job, needs frame.Options, hasTriplets bool) (*Cohort, error) {
	id, zygosity := job.Role("cluster"), job.Role("zygosity")
	needs.Personal, needs.SortBy, needs.Frailty = append(needs.Personal, zygosity), []*table.Column{id}, true
	intervals, err := frame.Build(job, needs)
	if err != nil {
		return nil, err
	}
	return pairUp(job, intervals, hasTriplets)
}

// Of arranges a frame into pairs. It is sorted by the role "cluster", and has the zygosity among its personal columns.
func Of(job *fitting.Job, intervals *frame.Frame) (*Cohort, error) {
	return pairUp(job, intervals, false)
}

func pairUp(job *fitting.Job, intervals *frame.Frame, hasTriplets bool) (*Cohort, error) {
	id, zygosity := job.Role("cluster"), job.Role("zygosity")
	c := &Cohort{Frame: intervals.ByPerson(), Intervals: intervals, id: id, paths: pathsOf(intervals)}
	c.relatives, c.copies = intervals.Relatives(), c.Copies()
	c.Span = sync.OnceValues(c.Frame.Span)
	groups := c.Groups(id)
	c.Pairs = make([]Pair, groups.Len())
	for g := range c.Pairs {
		c.Pairs[g].People = groups.Rows(g)
		c.Complete += min(1, len(groups.Rows(g))-1)
		if err := c.checkSize(job, groups.Rows(g), hasTriplets); err != nil {
			return nil, err
		}
	}
	if err := c.readZygosities(job, id, zygosity); err != nil {
		return nil, err
	}
	c.arrange()
	return c, nil
}

// checkSize refuses more than two people, who are more often a slip than triplets, unless the spec asks for them.
func (c *Cohort) checkSize(job *fitting.Job, members []int32, hasTriplets bool) error {
	most := 2
	if job.Spec.Triplets {
		most = gammasum.MostInSet
	}
	if len(members) <= most {
		return nil
	}
	var lines []say.Message
	for _, person := range members[:min(len(members), 5)] {
		lines = append(lines, say.Line(job.Table.Line(int(c.Rows[person]))))
	}
	limit := say.Text("a pair has at most two")
	cure := say.Text(`Otherwise keep two of them, or use the model "shared" for larger families.`)
	if job.Spec.Triplets {
		limit = say.Text(`"triplets" allows at most four`)
		cure = say.Text(`For larger families use the model "hierarchical" or "shared".`)
	} else if hasTriplets {
		cure = say.Text(`If they are triplets or quadruplets, set "triplets" to true. For larger families use the model "shared".`)
	}
	row := int(c.Rows[members[most]])
	return c.id.Refuse(row, "too-many-twins", `the pair %q has %s people, with lines %s, and %s. If a twin has several rows, `+
		`give their column the role "id". If the pair is entered twice, keep one entry. %s`,
		say.ID(c.id.Text(row)), say.Count(len(members)), say.List(lines), limit, cure)
}

// arrange sorts the pairs by zygosity, entry and id, so that their order owes nothing to the file's.
// It sorts small keys in place of the pairs, whose pointers are slow to move.
func (c *Cohort) arrange() {
	type key struct {
		entry float64
		id    uint64
		pair  int
	}
	keys := make([][]key, len(c.Zygosities))
	for k, pair := range c.Pairs {
		own := key{id: sample.OfID(c.id.Text(int(c.Rows[pair.People[0]]))), pair: k}
		for _, person := range pair.People {
			own.entry = max(own.entry, c.Entry[person])
		}
		keys[pair.Zygosity] = append(keys[pair.Zygosity], own)
	}
	sorted := make([]Pair, 0, len(c.Pairs))
	c.PairOf = make([]int32, c.Len())
	for _, list := range keys {
		slices.SortFunc(list, func(a, b key) int { return cmp.Or(cmp.Compare(a.entry, b.entry), cmp.Compare(a.id, b.id)) })
		for _, k := range list {
			for _, person := range c.Pairs[k.pair].People {
				c.PairOf[person] = int32(len(sorted))
			}
			sorted = append(sorted, c.Pairs[k.pair])
		}
	}
	c.Pairs = sorted
}

// CheckComplete refuses a cohort in which nobody has a partner.
func (c *Cohort) CheckComplete(job *fitting.Job) error {
	if id := job.Role("cluster"); c.Complete == 0 {
		return refuse.Column("no-pairs", id.Field, id.Name, "no two rows of the fit have the same value in %q, "+
			"so there are no pairs. That column must name the pair, not the person.", say.Name(id.Name))
	}
	return nil
}

// CheckWeights refuses a pair whose rows differ in their sampling weight.
func (c *Cohort) CheckWeights(job *fitting.Job) error {
	if c.Weight == nil {
		return nil
	}
	_, err := c.Intervals.ClusterWeights(c.Intervals.Groups(job.Role("cluster")))
	return err
}

// Describe counts the pairs, for a sentence.
func (c *Cohort) Describe() say.Message {
	var sizes [gammasum.MostInSet + 1]int
	pairs := make([]int, len(c.Zygosities))
	for _, pair := range c.Pairs {
		sizes[len(pair.People)]++
		if len(pair.People) == 2 {
			pairs[pair.Zygosity]++
		}
	}
	parts := []say.Message{say.Plural(sizes[2], "pair", "pairs")}
	if c.Zygosities[0] != table.UnknownZygosity {
		var kinds []say.Message
		for k, z := range c.Zygosities {
			kinds = append(kinds, say.Text("%s %s", say.Count(pairs[k]), say.Group(z.String())))
		}
		say.Add(&parts[0], " (%s)", say.List(kinds))
	}
	if sizes[2] == 0 && sizes[3]+sizes[4] > 0 {
		parts = nil
	}
	if sizes[3] > 0 {
		parts = append(parts, say.Plural(sizes[3], "set of triplets", "sets of triplets"))
	}
	if sizes[4] > 0 {
		parts = append(parts, say.Plural(sizes[4], "set of quadruplets", "sets of quadruplets"))
	}
	if sizes[1] > 0 {
		parts = append(parts, say.Plural(sizes[1], "twin without a partner", "twins without a partner"))
	}
	return say.List(parts)
}
