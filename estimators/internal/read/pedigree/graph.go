package pedigree

import (
	"context"
	"math"
	"slices"
)

// Unknown stands for a parent who is not known.
const Unknown = -1

// Graph describes genetic effects. A node's effect is half of each known
// parent's, plus an independent part of variance Residual. Their covariance is
// the relationship matrix 2K = T·diag(Residual)·Tᵀ. Parents precede their children.
type Graph struct {
	Parents  [][2]int32
	Residual []float64
}

// Unrelated gives n independent effects of variance 1.
func Unrelated(n int) Graph {
	return Graph{slices.Repeat([][2]int32{{Unknown, Unknown}}, n), slices.Repeat([]float64{1}, n)}
}

// Len counts the nodes.
func (g Graph) Len() int { return len(g.Parents) }

// Multiply replaces v by 2K·v, in two passes.
func (g Graph) Multiply(v []float64) { g.multiply(v, 0, g.Len()) }

// multiply works on the nodes from lo to hi − 1, whose parents must be among them.
func (g Graph) multiply(v []float64, lo, hi int) {
	for i := hi - 1; i >= lo; i-- {
		if v[i] == 0 {
			continue
		}
		for _, parent := range g.Parents[i] {
			if parent != Unknown {
				v[parent] += v[i] / 2
			}
		}
	}
	for i := lo; i < hi; i++ {
		v[i] = v[i]*g.Residual[i] + g.inherited(v, i)
	}
}

func (g Graph) inherited(v []float64, i int) (sum float64) {
	if father := g.Parents[i][0]; father != Unknown {
		sum = v[father]
	}
	if mother := g.Parents[i][1]; mother != Unknown {
		sum += v[mother]
	}
	return sum / 2
}

// AddInverse adds (2K)⁻¹·v to sum, and gives vᵀ(2K)⁻¹v.
func (g Graph) AddInverse(sum, v []float64) (form float64) {
	for i, parents := range g.Parents {
		own := v[i] - g.inherited(v, i)
		scaled := own / g.Residual[i]
		form += own * scaled
		sum[i] += scaled
		for _, parent := range parents {
			if parent != Unknown {
				sum[parent] -= scaled / 2
			}
		}
	}
	return form
}

// Inverse lists terms that add up to one triangle of (2K)⁻¹, by Henderson's rules.
func (g Graph) Inverse(add func(i, j int32, value float64)) {
	for i, parents := range g.Parents {
		node, precision := int32(i), 1/g.Residual[i]
		add(node, node, precision)
		for _, parent := range parents {
			if parent != Unknown {
				add(node, parent, -precision/2)
				add(parent, parent, precision/4)
			}
		}
		switch father, mother := parents[0], parents[1]; {
		case father == Unknown || mother == Unknown:
		case father == mother:
			add(father, mother, precision/2)
		default:
			add(father, mother, precision/4)
		}
	}
}

// Prune gives a smaller graph in which the listed nodes have the same
// covariance, and their numbers in it. It drops those who link no one.
func (g Graph) Prune(listed []int32) (Graph, []int32) {
	uses := make([]int32, g.Len())
	for _, node := range listed {
		uses[node] = 2
	}
	for i := g.Len() - 1; i >= 0; i-- {
		for _, parent := range g.Parents[i] {
			if uses[i] > 0 && parent != Unknown {
				uses[parent]++
			}
		}
	}
	var kept Graph
	number, residual := make([]int32, g.Len()), slices.Clone(g.Residual)
	for i, parents := range g.Parents {
		number[i] = Unknown
		if uses[i] == 0 {
			continue
		}
		for side, parent := range parents {
			if parent == Unknown {
				continue
			}
			parents[side] = number[parent]
			if number[parent] == Unknown {
				residual[i] += residual[parent] / 4
			}
		}
		// A founder with no data and one child becomes part of the child's residual.
		if uses[i] > 1 || parents != [2]int32{Unknown, Unknown} {
			number[i] = int32(kept.Len())
			kept.Parents, kept.Residual = append(kept.Parents, parents), append(kept.Residual, residual[i])
		}
	}
	return kept, lookUp(number, listed)
}

// lookUp gives the values at some places.
func lookUp(values, places []int32) []int32 {
	found := make([]int32, len(places))
	for i, at := range places {
		found[i] = values[at]
	}
	return found
}

// Repeat gives unrelated copies of the graph, one after another.
func (g Graph) Repeat(copies int) Graph {
	all := Graph{slices.Repeat(g.Parents, copies), slices.Repeat(g.Residual, copies)}
	for i := range all.Parents {
		for side, parent := range all.Parents[i] {
			if parent != Unknown {
				all.Parents[i][side] += int32(i - i%g.Len())
			}
		}
	}
	return all
}

// NewGraph works out the residual variances, and gives each node's inbreeding
// coefficient, by the method of Meuwissen and Luo.
func NewGraph(ctx context.Context, parents [][2]int32) (Graph, []float64, error) {
	g := Graph{parents, make([]float64, len(parents))}
	inbreeding := make([]float64, len(parents))
	walk := ancestry{shares: make([][2]float64, len(parents))}
	// last[father] is his latest child, whose coefficient a full sibling shares.
	last := make([]int32, len(parents))
	for i, couple := range parents {
		if i%1024 == 0 && ctx.Err() != nil {
			return g, nil, ctx.Err()
		}
		g.Residual[i] = 1
		for _, parent := range couple {
			if parent != Unknown {
				g.Residual[i] -= (1 + inbreeding[parent]) / 4
			}
		}
		// Some fifty generations of close inbreeding would round it to 0.
		g.Residual[i] = max(g.Residual[i], 1e-12)
		if couple[0] == Unknown || couple[1] == Unknown {
			continue
		}
		if sibling := last[couple[0]]; parents[sibling] == couple {
			inbreeding[i] = inbreeding[sibling]
		} else {
			inbreeding[i] = walk.kinship(g, couple)
		}
		last[couple[0]] = int32(i)
	}
	return g, inbreeding, nil
}

// ancestry walks up from two nodes, youngest ancestor first.
type ancestry struct {
	// shares holds the share of each one's genes that comes from an ancestor.
	shares [][2]float64
	heap   []int32
}

func (a *ancestry) kinship(g Graph, pair [2]int32) (sum float64) {
	a.add(pair[0], 1, 0)
	a.add(pair[1], 0, 1)
	for len(a.heap) > 0 {
		node := a.pop()
		share := a.shares[node]
		a.shares[node] = [2]float64{}
		sum += share[0] * share[1] * g.Residual[node]
		for _, parent := range g.Parents[node] {
			if parent != Unknown && share[0]+share[1] > 1e-100 {
				a.add(parent, share[0]/2, share[1]/2)
			}
		}
	}
	return sum / 2
}

func (a *ancestry) add(node int32, first, second float64) {
	if a.shares[node] == [2]float64{} {
		at := len(a.heap)
		a.heap = append(a.heap, node)
		for ; at > 0 && a.heap[(at-1)/2] < node; at = (at - 1) / 2 {
			a.heap[at] = a.heap[(at-1)/2]
		}
		a.heap[at] = node
	}
	a.shares[node][0] += first
	a.shares[node][1] += second
}

func (a *ancestry) pop() int32 {
	h, n := a.heap, len(a.heap)-1
	top, at := h[0], 0
	for child := 1; child < n; child = 2*at + 1 {
		if child+1 < n && h[child+1] > h[child] {
			child++
		}
		if h[child] < h[n] {
			break
		}
		h[at], at = h[child], child
	}
	h[at], a.heap = h[n], h[:n]
	return top
}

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
