package simulate

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// relative is one member of a kindred. People are numbered from 1, and 0 is nobody.
type relative struct {
	father, mother int
	// twin is the number of the first of two identical twins.
	twin       int
	generation int
	male       bool
	// genes is the polygenic effect, and own the part of it that the parents' mean leaves.
	genes, own float64
}

// descent says how a kindred grows from a founding couple. Everyone but the
// last generation marries someone unrelated, and has at least one child.
type descent struct {
	generations               int
	children, twins, variance float64
}

func descentParameters(children float64) []Parameter {
	return []Parameter{
		count("generations", "Generations", "The depth of a pedigree, with its founding couple.", 3, 2, 20),
		number("children", "Children of a couple", "Their mean number: one, and a Poisson number more.", children, 1, 15),
	}
}

func (v values) descent() descent {
	return descent{int(v["generations"]), v["children"], v["identical"], v["kinship.variance"]}
}

// expected gives the mean numbers of descendants and of others in a kindred. It refuses one too large to hold.
func (d descent) expected() (descendants, others float64, err error) {
	couples := 1.0
	for range d.generations - 1 {
		others += couples
		couples = float64(couples * d.children * (1 + d.twins))
		descendants += couples
	}
	if descendants > 2e6 {
		err = refuse.Field("too-large", "generations", `each pedigree would have about %s descendants, `+
			`and the most is 2,000,000. Lower "generations" or "children".`, say.Number(descendants))
	}
	return descendants, others + 1, err
}

// grow draws a kindred, parents before their children. A child's genes are the
// parents' mean plus half the variance, which gives the covariance variance·2K.
func (d descent) grow(r *draw.Stream) []relative {
	founder := func(male bool, generation int) relative {
		genes := r.Normal(math.Sqrt(d.variance))
		return relative{generation: generation, male: male, genes: genes, own: genes}
	}
	people := []relative{{}, founder(true, 0)}
	for i := 1; i < len(people); i++ {
		p := people[i]
		if (i > 1 && p.father == 0) || p.generation == d.generations-1 {
			continue
		}
		father, mother := i, len(people)
		people = append(people, founder(!p.male, p.generation))
		if !p.male {
			father, mother = mother, father
		}
		for range 1 + int(r.Poisson(d.children-1)) {
			child := relative{
				father: father, mother: mother, generation: p.generation + 1,
				male: r.Uniform() < 0.5, own: r.Normal(math.Sqrt(d.variance / 2)),
			}
			child.genes = float64((people[father].genes+people[mother].genes)/2) + child.own
			if r.Uniform() < d.twins {
				child.twin = len(people)
				people = append(people, child)
			}
			people = append(people, child)
		}
	}
	return people
}

// links writes a person's id, parents and family. Ids run on from one family to the next.
func (s *sheet) links(i int, p relative, family int) {
	for _, n := range [3]int{i, p.father, p.mother} {
		if n > 0 {
			n += s.ids
		}
		s.whole(n)
	}
	s.whole(family + 1)
}
