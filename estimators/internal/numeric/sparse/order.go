package sparse

import (
	"cmp"
	"context"
	"slices"
)

// hubDegree is the degree above which a variable is put last without search,
// since updating its neighbours' list would take quadratic time.
const hubDegree = 200

// graph lists the neighbours of variable i in list[start[i]:start[i+1]].
type graph struct {
	start []int
	list  []int32
}

func newGraph(n int, entries func(add func(i, j int32))) graph {
	start := make([]int, n+1)
	entries(func(i, j int32) {
		if i != j {
			start[i+1]++
			start[j+1]++
		}
	})
	for i := range n {
		start[i+1] += start[i]
	}
	list, next := make([]int32, start[n]), slices.Clone(start)
	entries(func(i, j int32) {
		if i != j {
			list[next[i]], list[next[j]] = j, i
			next[i]++
			next[j]++
		}
	})
	seen, size := make([]int32, n), 0
	for i := range n {
		from := start[i]
		start[i] = size
		for _, j := range list[from:next[i]] {
			if seen[j] != int32(i+1) {
				seen[j], list[size] = int32(i+1), j
				size++
			}
		}
	}
	start[n] = size
	return graph{start, list[:size]}
}

func (g graph) of(i int32) []int32 { return g.list[g.start[i]:g.start[i+1]] }

// elimination is the quotient graph of approximate minimum degree ordering
// (Amestoy, Davis and Duff). An eliminated variable stands for the clique of its neighbours.
type elimination struct {
	links, clique [][]int32
	gone          []bool
	// mark[i] is the last pivot that reached i, and outside[e] the part of clique e beyond that pivot's.
	mark, outside []int32
	// The variables of each degree are in a doubly linked list.
	degree, head, next, previous []int32
	least                        int32
}

// order gives an order of elimination that keeps the factor sparse.
func order(ctx context.Context, g graph) ([]int32, error) {
	n := len(g.start) - 1
	e, hubs := newElimination(g)
	var pivots []int32
	// after[p] is a neighbour that is eliminated later than p, or p itself.
	after := make([]int32, n)
	for left := n - len(hubs); left > 0; left-- {
		if left%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for e.head[e.least] < 0 {
			e.least++
		}
		if isDense(int(e.least), left) {
			break
		}
		p := e.head[e.least]
		e.eliminate(p, int32(left))
		pivots = append(pivots, p)
		after[p] = p
		if len(e.clique[p]) > 0 {
			after[p] = e.clique[p][0]
		}
	}
	// Each connected part is kept together, for the processor's cache.
	part := slices.Repeat([]int32{int32(n)}, n)
	for k, p := range slices.Backward(pivots) {
		part[p] = int32(k)
		if after[p] != p {
			part[p] = part[after[p]]
		}
	}
	keys := make([]int64, len(pivots))
	for k, p := range pivots {
		keys[k] = int64(part[p])<<32 | int64(k)
	}
	slices.Sort(keys)
	ordered := make([]int32, 0, n)
	for _, key := range keys {
		ordered = append(ordered, pivots[int32(key)])
	}
	for _, first := range e.head {
		for i := first; i >= 0; i = e.next[i] {
			ordered = append(ordered, i)
		}
	}
	slices.SortStableFunc(hubs, func(a, b int32) int { return cmp.Compare(len(g.of(a)), len(g.of(b))) })
	return append(ordered, hubs...), nil
}

// isDense says whether what is left is quicker to factorise as a dense matrix.
func isDense(degree, left int) bool { return 3*degree >= left-1 }

func newElimination(g graph) (e *elimination, hubs []int32) {
	n := len(g.start) - 1
	none := func() []int32 { return slices.Repeat([]int32{-1}, n+1) }
	e = &elimination{links: make([][]int32, n), clique: make([][]int32, n), gone: make([]bool, n),
		mark: none(), outside: none(), degree: none(), head: none(), next: none(), previous: none()}
	isHub := func(i int32) bool { return len(g.of(i)) > hubDegree }
	own := graph{g.start, slices.Clone(g.list)}
	for i := range int32(n) {
		if isHub(i) {
			hubs = append(hubs, i)
			continue
		}
		e.links[i] = slices.DeleteFunc(own.of(i), isHub)
		e.insert(i, int32(len(e.links[i])))
	}
	return e, hubs
}

func (e *elimination) insert(i, degree int32) {
	e.degree[i], e.next[i], e.previous[i] = degree, e.head[degree], -1
	if e.next[i] >= 0 {
		e.previous[e.next[i]] = i
	}
	e.head[degree], e.least = i, min(e.least, degree)
}

func (e *elimination) remove(i int32) {
	if e.previous[i] >= 0 {
		e.next[e.previous[i]] = e.next[i]
	} else {
		e.head[e.degree[i]] = e.next[i]
	}
	if e.next[i] >= 0 {
		e.previous[e.next[i]] = e.previous[i]
	}
}

func (e *elimination) eliminate(p, left int32) {
	e.remove(p)
	e.mark[p] = p
	clique := make([]int32, 0, e.degree[p])
	for k, link := range e.links[p] {
		members := e.links[p][k : k+1]
		if e.gone[link] {
			members, e.clique[link] = e.clique[link], nil
		}
		for _, i := range members {
			if e.mark[i] != p {
				e.mark[i], clique = p, append(clique, i)
			}
		}
	}
	e.gone[p] = true
	for _, i := range clique {
		for _, link := range e.links[i] {
			if !e.gone[link] {
				continue
			}
			if e.mark[link] != p {
				e.mark[link], e.outside[link] = p, int32(len(e.clique[link]))
			}
			e.outside[link]--
		}
	}
	for _, i := range clique {
		degree, kept := int32(len(clique)-1), e.links[i][:0]
		for _, link := range e.links[i] {
			switch {
			case !e.gone[link] && e.mark[link] != p:
				degree, kept = degree+1, append(kept, link)
			case !e.gone[link] || link == p:
			case e.outside[link] > 0:
				degree, kept = degree+e.outside[link], append(kept, link)
			default: // the pivot's clique holds it
				e.clique[link] = nil
			}
		}
		e.links[i] = append(kept, p)
		e.remove(i)
		e.insert(i, min(degree, left-2, e.degree[i]+int32(len(clique)-1)))
	}
	e.clique[p] = clique
}
