package pedigree

import (
	"math"
	"slices"
)

// LogDet gives log|2K|.
func (g Graph) LogDet() (sum float64) {
	for _, residual := range g.Residual {
		sum += math.Log(residual)
	}
	return sum
}

// largestSibship bounds the siblings with whom one person is paired, since their pairs grow with the square.
const largestSibship = 20

// Siblings visits the pairs of nodes with the same parents, of whom at least one is known.
// A very large sibship is taken as several.
func (g Graph) Siblings(visit func(i, j int32)) {
	type sibship struct{ last, size int32 }
	sibships, previous := map[[2]int32]sibship{}, make([]int32, g.Len())
	for i, parents := range g.Parents {
		if parents == [2]int32{Unknown, Unknown} {
			continue
		}
		s := sibships[parents]
		previous[i] = s.last
		sibling := s.last
		for range s.size {
			visit(int32(i), sibling)
			sibling = previous[sibling]
		}
		sibships[parents] = sibship{int32(i), (s.size + 1) % largestSibship}
	}
}

// Close visits the pairs of first-degree relatives.
func (g Graph) Close(visit func(i, j int32)) {
	g.Siblings(visit)
	for i, parents := range g.Parents {
		for _, parent := range parents {
			if parent != Unknown {
				visit(int32(i), parent)
			}
		}
	}
}

// Inherited says whether anyone has a parent.
func (g Graph) Inherited() bool {
	return slices.ContainsFunc(g.Parents, func(parents [2]int32) bool { return parents != [2]int32{Unknown, Unknown} })
}
