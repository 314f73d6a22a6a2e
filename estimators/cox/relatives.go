package cox

import (
	"gonum.org/v1/gonum/mat"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

const maxRelatives = 12

var (
	kin = declare.Choices("sibling", "Sibling", "parent", "Parent", "child", "Child", "identical-twin", "Identical twin",
		"half-sibling", "Half-sibling", "grandparent", "Grandparent", "aunt-or-uncle", "Aunt or uncle", "cousin", "First cousin")
	sameGroup = declare.Choices("relative", "Member of the same group")
)

// relationships gives 2K for the person and then the relatives.
//
// Half-siblings, aunts, uncles, cousins and the first two grandparents are on
// the side of the first parent. The children have one other parent. Each
// half-sibling and each cousin is the only one listed from their own sibship.
func relationships(relations []string) (*mat.SymDense, error) {
	const unknown, firstParent, secondParent, person, partner = pedigree.Unknown, 4, 5, 6, 7
	g := pedigree.Unrelated(4) // the grandparents
	add := func(a, b int32) int32 {
		residual := 1.0
		for _, parent := range []int32{a, b} {
			if parent != unknown {
				residual -= 0.25
			}
		}
		g.Parents, g.Residual = append(g.Parents, [2]int32{a, b}), append(g.Residual, residual)
		return int32(g.Len() - 1)
	}
	add(add(0, 1), add(2, 3))
	add(unknown, unknown)
	people, seen := []int32{person}, map[string]int32{}
	for _, relation := range relations {
		var node int32 = person
		switch relation {
		case "parent":
			node = firstParent + seen[relation]
		case "grandparent":
			node = seen[relation]
		case "sibling":
			node = add(firstParent, secondParent)
		case "child":
			node = add(person, partner)
		case "half-sibling":
			node = add(firstParent, unknown)
		case "aunt-or-uncle":
			node = add(0, 1)
		case "cousin":
			node = add(add(0, 1), unknown)
		}
		people = append(people, node)
		seen[relation]++
	}
	if seen["parent"] > 2 || seen["grandparent"] > 4 {
		return nil, refuse.Field("too-many-relatives", "relatives",
			"a person has two parents and four grandparents, and the question lists more. Remove one.")
	}
	matrix := mat.NewSymDense(len(people), nil)
	for i, node := range people {
		column := make([]float64, g.Len())
		column[node] = 1
		g.Multiply(column)
		for j, other := range people {
			matrix.SetSym(i, j, column[other])
		}
	}
	return matrix, nil
}

// effectCovariance gives shared + kinship·2K: every relative has all of the person's shared effects.
func effectCovariance(relationship *mat.SymDense, shared, kinship float64) *mat.SymDense {
	n := relationship.SymmetricDim()
	covariance := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i + 1 {
			covariance.SetSym(i, j, shared+kinship*relationship.At(i, j))
		}
	}
	return covariance
}
