package pedigree

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/say"
)

// findNoOne gives the values in the columns of parents that stand for an unknown one.
func (p *Pedigree) findNoOne(id *table.Column, parents [2]*table.Column) map[string]bool {
	columns := []*table.Column{id, parents[0], parents[1]}
	holds := func(c *table.Column, value string) bool { return c != nil && slices.Contains(c.Levels, value) }
	noOne := map[string]bool{}
	var named []string
	for _, column := range parents {
		if column == nil {
			continue
		}
		for _, value := range column.Levels {
			mark := table.MarkOf(value)
			if mark == table.NoMark || noOne[value] {
				continue
			}
			ofBothSexes := holds(parents[0], value) && holds(parents[1], value)
			switch mark {
			case table.UsualCode:
				noOne[value] = !holds(id, value) && (ofBothSexes || !hasNeighbour(value, columns))
			case table.Zero:
				noOne[value] = value == "0" || value == "0.0" || ofBothSexes || !holds(id, value)
			case table.NegativeCode:
				noOne[value] = ofBothSexes || !slices.ContainsFunc(columns, (*table.Column).HasNegativeIDs)
			default:
				noOne[value] = true
			}
			if noOne[value] && mark != table.Zero {
				named = append(named, value)
			}
		}
	}
	if len(named) > 0 {
		p.Warn("unknown-parent", "A parent written %s is taken to be unknown. If that is somebody's id, give them another.",
			say.Quoted(say.ID, named, mostNamed))
	}
	return noOne
}

// hasNeighbour says that a code such as 999 or X is one of a run of ids: there is a number within 5% of it, or a word as short.
func hasNeighbour(code string, columns []*table.Column) bool {
	number, notNumber := strconv.ParseFloat(code, 64)
	isNear := func(id string) bool {
		other, err := strconv.ParseFloat(id, 64)
		switch {
		case id == code:
			return false
		case notNumber != nil:
			return err != nil && len(id) == len(code) && table.MarkOf(id) != table.UnknownWord
		}
		return err == nil && math.Abs(other-number) <= 0.05*number
	}
	return slices.ContainsFunc(columns, func(c *table.Column) bool { return c != nil && slices.ContainsFunc(c.Levels, isNear) })
}

// A parent with no row is no real person if they have at least so many partners or children, and
// standsOut times as many as the other parents of that sex. Sires with many mates are usual in a herd.
const (
	manyPartners, manyChildren = 8, 30
	standsOut                  = 4
	// unusualPartners bring a warning.
	unusualPartners = 5
)

// checkProlific finds a code for "unknown" that is none of the usual ones, by its children.
func (p *Pedigree) checkProlific(side int, column *table.Column) error {
	if column == nil || p.Len() == p.rows {
		return nil
	}
	children, partners := make([]int, p.Len()), make([]int, p.Len())
	var couples []uint64
	for _, parents := range p.Parents {
		parent, partner := parents[side], parents[1-side]
		if parent == Unknown {
			continue
		}
		children[parent]++
		if partner != Unknown {
			couples = append(couples, uint64(parent)<<32|uint64(partner))
		}
	}
	slices.Sort(couples)
	for _, couple := range slices.Compact(couples) {
		partners[couple>>32]++
	}
	usualPartners, usualChildren := amongTheMost(partners), amongTheMost(children)
	var unusual []int32
	for parent := int32(p.rows); int(parent) < p.Len(); parent++ {
		byPartners := partners[parent] >= max(manyPartners, standsOut*usualPartners)
		byChildren := usualChildren > 0 && children[parent] >= max(manyChildren, standsOut*usualChildren)
		if byPartners || byChildren {
			child := slices.IndexFunc(p.Parents, func(of [2]int32) bool { return of[side] == parent })
			return column.Refuse(child, "unknown-parent", "the parent %.60q has no row, and has %s children with %s. "+
				`If it stands for an unknown parent, list it in "read.missing", or for a separate pedigree in `+
				`"read_pedigree.missing". If it is one person, give them a row.`,
				p.id(parent), say.Count(children[parent]), say.Plural(partners[parent], "known partner", "known partners"))
		}
		if partners[parent] >= max(unusualPartners, 2*usualPartners) {
			unusual = append(unusual, parent)
		}
	}
	if len(unusual) > 0 {
		p.Warn("many-partners", "Some parents in %q have no row, and have children with %d partners or more: %s. "+
			`Each is taken as one person. If such an id stands for an unknown parent, list it in "read.missing".`,
			say.Name(column.Name), unusualPartners, p.quoted(unusual, mostNamed))
	}
	return nil
}

// amongTheMost gives the fourth largest count above 0, since a file may have several codes. Among few it is
// the median, and it is 0 where there is nothing to compare with.
func amongTheMost(counts []int) int {
	counts = slices.DeleteFunc(slices.Clone(counts), func(n int) bool { return n == 0 })
	if len(counts) < 2 {
		return 0
	}
	slices.SortFunc(counts, func(a, b int) int { return cmp.Compare(b, a) })
	return counts[min(3, len(counts)/2)]
}

// checkOtherFamilies finds a parent who has no row in the child's family, but has one in another.
// Where families number their members alike, that is to be expected.
func (p *Pedigree) checkOtherFamilies(job *fitting.Job, parents [2]*table.Column) error {
	id, family := job.Role("id"), job.Role("family")
	if family == nil || p.Len() == p.rows {
		return nil
	}
	const several = -1
	rowOf, people, unique := map[string]int{}, 0, 0
	for row, key := range p.IDs[:p.rows] {
		if key == "" {
			continue
		}
		people++
		switch earlier, met := rowOf[id.Text(row)]; {
		case !met:
			rowOf[id.Text(row)] = row
			unique++
		case earlier != several:
			rowOf[id.Text(row)] = several
			unique--
		}
	}
	var cut []string
	for row, couple := range p.Parents[:p.rows] {
		for side, parent := range couple {
			if int(parent) < p.rows {
				continue
			}
			other, found := rowOf[strings.TrimPrefix(p.IDs[parent], family.Text(row)+":")]
			if !found || other == several {
				continue
			}
			if 2*unique > people {
				return parents[side].Refuse(row, "parent-in-other-family", "the parent %.60q has no row in the family %.60q, "+
					`but has one in the family %.60q, and the role "family" keeps links within a family. If they are one person, `+
					`remove that role, or for a PLINK file set it to "" in the spec: families are found from the parents. `+
					"If not, give the parent a row in this family.",
					id.Cell(other), family.Cell(row), family.Cell(other))
			}
			cut = append(cut, p.IDs[other])
		}
	}
	if len(cut) > 0 {
		slices.Sort(cut)
		p.Warn("parent-in-other-family", "Some parents have no row in their child's family, though one other family has that id: %s. "+
			`They are taken as different people, since the role "family" keeps links within a family.`,
			say.Quoted(say.ID, slices.Compact(cut), mostNamed))
	}
	return nil
}
