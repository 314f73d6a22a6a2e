package pedigree

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Pairs visits each related pair of the people once, and each person with
// themselves. Its time is that of [Pedigree.PairWork].
func (p *Pedigree) Pairs(
	ctx context.Context, people []int32, progress func(done int), visit func(a, b int32, kinship float64) error,
) error {
	sorted := slices.Clone(people)
	slices.SortStableFunc(sorted, func(a, b int32) int { return int(p.Node[a] - p.Node[b]) })
	nodes, column := p.Nodes(sorted), make([]float64, p.Genes.Len())
	start := 0 // of the family, in sorted
	for i, person := range sorted {
		if i%64 == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			progress(i)
		}
		if p.Family[person] != p.Family[sorted[start]] {
			start = i
		}
		lo, hi := int(p.firstNode[p.Family[person]]), int(nodes[i])+1
		clear(column[lo:hi])
		column[hi-1] = 0.5
		p.Genes.multiply(column, lo, hi)
		for j := start; j <= i; j++ {
			if kinship := column[nodes[j]]; kinship > 0 {
				if err := visit(sorted[j], person, kinship); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// PairWork gives the sum, over the people, of the size of their family.
func (p *Pedigree) PairWork(people []int32) (work float64) {
	for _, person := range people {
		work += float64(p.firstNode[p.Family[person]+1] - p.firstNode[p.Family[person]])
	}
	return work
}

// Degree gives the degree of relationship whose kinship, 2^−(degree+1), is nearest on the log scale. These are KING's bounds.
func Degree(kinship float64) int {
	_, exponent := math.Frexp(kinship * math.Sqrt2)
	return max(0, -exponent)
}

// PairCounts counts pairs by degree of relationship, and the people in them. Identical twins have degree 0.
type PairCounts struct {
	Pairs, people []int
	// met has a bit for each degree at which a person is counted. Degrees from 63 on share the last, so may count too few.
	met []uint64
}

// Count counts a pair of people, who are numbered from 0 to n − 1.
func (c *PairCounts) Count(n int, a, b int32, degree int) {
	if c.met == nil {
		c.met = make([]uint64, n)
	}
	for len(c.Pairs) <= degree {
		c.Pairs, c.people = append(c.Pairs, 0), append(c.people, 0)
	}
	c.Pairs[degree]++
	for _, person := range [2]int32{a, b} {
		if bit := uint64(1) << min(degree, 63); c.met[person]&bit == 0 {
			c.met[person] |= bit
			c.people[degree]++
		}
	}
}

// Add counts a pair of a pedigree.
func (c *PairCounts) Add(p *Pedigree, a, b int32, kinship float64) {
	if a != b {
		c.Count(p.Len(), a, b, p.degree(a, b, kinship))
	}
}

// degree is [Degree], but never takes an inbred pair for identical twins.
func (p *Pedigree) degree(a, b int32, kinship float64) int {
	if p.Node[a] == p.Node[b] {
		return 0
	}
	return max(1, Degree(kinship))
}

// counted is the basis of a count of relatives, which rests on no event.
func counted(people int) result.Basis { return result.Basis{Group: result.Group{People: people}} }

// Table gives the table "degrees".
func (c *PairCounts) Table() result.Table {
	t := result.Table{Name: "degrees", Title: "Pairs of relatives, by degree",
		Columns: []string{"degree", "such_as", "kinship", "pairs"}, Rows: [][]any{},
		NoteParts: say.Text("An inbred pair counts under the degree with the nearest kinship coefficient.")}
	examples := []string{
		"identical twins", "parent and child; siblings", "grandparent and grandchild; half-siblings; aunt and niece",
		"first cousins", "first cousins once removed", "second cousins",
	}
	for degree, pairs := range c.Pairs {
		example := "more distant relatives"
		if degree < len(examples) {
			example = examples[degree]
		}
		if pairs > 0 {
			report.AddRow(&t, counted(c.people[degree]), report.Setting(degree), say.Name(example),
				report.Setting(math.Ldexp(0.5, -degree)), pairs)
		}
	}
	return t
}

// Sizes counts the people in each family that has any, and gives the table "family_sizes".
func (p *Pedigree) Sizes(people []int32) (families, largest int, sizes result.Table) {
	members := make([]int, p.Families)
	for _, person := range people {
		members[p.Family[person]]++
	}
	members = slices.DeleteFunc(members, func(size int) bool { return size == 0 })
	slices.Sort(members)
	families, largest = len(members), members[len(members)-1]
	sizes = result.Table{Name: "family_sizes", Title: "Sizes of the families",
		Columns: []string{"smallest", "largest", "families", "people"},
		NoteParts: say.Text("A family is everyone who is linked by descent or by a child in common. " +
			"Only the people in the analysis are counted.")}
	for limit := 1; len(members) > 0; limit *= 2 {
		count, total := 0, 0
		for ; count < len(members) && members[count] <= limit; count++ {
			total += members[count]
		}
		if count > 0 {
			report.AddRow(&sizes, counted(total), members[0], members[count-1], count, total)
		}
		members = members[count:]
	}
	return families, largest, sizes
}

// People gives the table "people", with the columns that draw a pedigree and
// then the further ones, whose cells add appends to a person's row.
func (p *Pedigree) People(further []string, add func(person int32, row []any) []any) result.Table {
	t := result.Table{Name: "people", Title: "People", Individual: true,
		Columns: append([]string{"id", "family", "father", "mother", "sex"}, further...), Rows: make([][]any, 0, p.Len())}
	// Cells that repeat are boxed once, which halves the memory of a large table.
	ids, families := make([]any, p.Len()+1), make([]any, p.Families)
	ids[0] = ""
	for i, id := range p.IDs {
		ids[i+1] = id
	}
	for f := range families {
		families[f] = strconv.Itoa(f + 1)
	}
	sexes := [...]any{"", "male", "female"}
	for i, parents := range p.Parents {
		if p.IDs[i] != "" {
			row := append(make([]any, 0, len(t.Columns)), ids[i+1], families[p.Family[i]],
				ids[parents[0]+1], ids[parents[1]+1], sexes[p.Sex[i]])
			t.Rows = append(t.Rows, add(int32(i), row))
		}
	}
	return t
}
