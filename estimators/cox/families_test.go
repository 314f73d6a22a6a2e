package cox_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// member is one simulated person. A parent or an earlier identical twin is −1 if there is none.
type member struct {
	father, mother, twin       int
	family, region, stratum    int
	entry, exit, x, z, genetic float64
	event, observed            bool
}

// tangle makes small families with every awkward feature: inbreeding, one known
// parent, half-siblings, identical twins with children, and people without data.
func tangle(random *rand.Rand, families, size int) (people []member) {
	for f := range families {
		first := len(people)
		parent := func(sex int) int { // men have even numbers
			if i := first + random.IntN(len(people)-first+1); i < len(people) && i%2 == sex {
				return i
			}
			return -1
		}
		for range size {
			m := member{father: parent(0), mother: parent(1), twin: -1, family: f, region: random.IntN(4), stratum: random.IntN(2)}
			if earlier := len(people) - 2; earlier >= first && people[earlier].twin < 0 && random.IntN(6) == 0 {
				m.father, m.mother, m.twin = people[earlier].father, people[earlier].mother, earlier
			}
			people = append(people, m)
		}
	}
	effects := make([]float64, families)
	for f := range effects {
		effects[f] = 0.7 * random.NormFloat64()
	}
	inherit(random, people, 1)
	for i := range people {
		m := &people[i]
		m.x, m.z, m.entry = random.NormFloat64(), float64(random.IntN(2)), float64(random.IntN(3))
		m.exit = m.entry + math.Ceil(4*random.ExpFloat64()/math.Exp(0.5*m.x+m.genetic+effects[m.family]))
		m.event, m.observed = m.exit <= 14 && random.IntN(6) > 0, random.IntN(5) > 0
		m.exit = min(m.exit, 14)
	}
	return people
}

// inherit draws genetic effects, without regard to inbreeding.
func inherit(random *rand.Rand, people []member, variance float64) {
	for i := range people {
		m, own := &people[i], 1.0
		for _, parent := range []int{m.father, m.mother} {
			if parent >= 0 {
				m.genetic, own = m.genetic+people[parent].genetic/2, own-0.25
			}
		}
		if m.genetic += math.Sqrt(own*variance) * random.NormFloat64(); m.twin >= 0 {
			m.genetic = people[m.twin].genetic
		}
	}
}

// genealogy makes families of that many couples in each generation. A spouse
// is from outside with that chance, and otherwise from the same generation.
func genealogy(random *rand.Rand, families, couples, generations int, outside float64) (people []member) {
	for f := range families {
		add := func(father, mother int) int {
			people = append(people, member{father: father, mother: mother, twin: -1, family: f})
			return len(people) - 1
		}
		var children [2][]int // by sex
		for range generations {
			var next [2][]int
			for c := range couples {
				var couple [2]int
				for sex, pool := range children {
					if len(pool) == 0 || (sex == c%2 && random.Float64() < outside) {
						couple[sex] = add(-1, -1)
					} else {
						couple[sex] = pool[random.IntN(len(pool))]
					}
				}
				for child := range 4 {
					next[child%2] = append(next[child%2], add(couple[0], couple[1]))
				}
			}
			children = next
		}
	}
	inherit(random, people, 0.4)
	for i := range people {
		m := &people[i]
		m.x, m.z, m.observed = random.NormFloat64(), float64(random.IntN(2)), true
		m.exit = 50 + 10*math.Log1p(random.ExpFloat64()/0.07/math.Exp(0.3*m.x+m.genetic))
		m.event, m.exit = m.exit < 90, math.Round(100*min(m.exit, 90))/100
	}
	return people
}

// csv writes the people last first, so that children precede their parents.
func csv(people []member) string {
	twins := map[int]bool{}
	for _, m := range people {
		twins[m.twin] = true
	}
	var text strings.Builder
	text.WriteString("id,father,mother,twin,family,region,stratum,entry,exit,event,x,z\n")
	for i := len(people) - 1; i >= 0; i-- {
		m, twin, exit := people[i], people[i].twin, ""
		if twins[i] {
			twin = i
		}
		if m.observed {
			exit = strconv.FormatFloat(m.exit, 'g', -1, 64)
		}
		fmt.Fprintf(&text, "%d,%d,%d,%d,%d,%d,%d,%v,%s,%v,%v,%v\n",
			i+1, m.father+1, m.mother+1, twin+1, m.family, m.region, m.stratum, m.entry, exit, m.event, m.x, m.z)
	}
	return text.String()
}

// relationship gives 2K by the textbook recursion.
func relationship(people []member) *mat.SymDense {
	a := mat.NewSymDense(len(people), nil)
	at := func(i, j int) float64 {
		if i < 0 || j < 0 {
			return 0
		}
		return a.At(i, j)
	}
	for i, m := range people {
		for j := range i {
			if a.SetSym(i, j, (at(m.father, j)+at(m.mother, j))/2); m.twin >= 0 {
				a.SetSym(i, j, at(m.twin, j))
			}
		}
		a.SetSym(i, i, 1+at(m.father, m.mother)/2)
	}
	return a
}
