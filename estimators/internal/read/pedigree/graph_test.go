package pedigree

import (
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

// dense gives 2K by the textbook recursion.
func dense(parents [][2]int32) *mat.SymDense {
	a := mat.NewSymDense(len(parents), nil)
	at := func(i, j int32) float64 {
		if i == Unknown || j == Unknown {
			return 0
		}
		return a.At(int(i), int(j))
	}
	for i, p := range parents {
		for j := range int32(i) {
			a.SetSym(i, int(j), (at(p[0], j)+at(p[1], j))/2)
		}
		a.SetSym(i, i, 1+at(p[0], p[1])/2)
	}
	return a
}

// columns applies a product to each unit vector of the nodes, and keeps those nodes' rows.
func columns(g Graph, nodes []int32, product func(v []float64) []float64) *mat.Dense {
	m := mat.NewDense(len(nodes), len(nodes), nil)
	for j, node := range nodes {
		v := make([]float64, g.Len())
		v[node] = 1
		v = product(v)
		for i, other := range nodes {
			m.Set(i, j, v[other])
		}
	}
	return m
}

func covariance(g Graph, nodes []int32) *mat.Dense {
	return columns(g, nodes, func(v []float64) []float64 { g.Multiply(v); return v })
}

func TestGraphMatchesTheRecursion(t *testing.T) {
	check := rapid.Custom(func(r *rapid.T) [][2]int32 {
		parents := make([][2]int32, rapid.IntRange(2, 25).Draw(r, "people"))
		for i := range parents {
			earlier := rapid.Int32Range(Unknown, int32(i)-1)
			parents[i] = [2]int32{earlier.Draw(r, "father"), earlier.Draw(r, "mother")}
		}
		return parents
	})
	for seed := range 200 {
		parents := check.Example(seed)
		g, inbreeding, _ := NewGraph(t.Context(), parents)
		want, n := dense(parents), len(parents)
		all := []int32(NewSets(n))
		if !mat.EqualApprox(covariance(g, all), want, 1e-12) || !near(inbreeding[n-1], want.At(n-1, n-1)-1) {
			t.Fatalf("2K is wrong for %v", parents)
		}
		listed := mat.NewSymDense(n, nil)
		g.Inverse(func(i, j int32, value float64) { listed.SetSym(int(i), int(j), listed.At(int(i), int(j))+value) })
		applied := columns(g, all, func(v []float64) []float64 {
			sum := make([]float64, n)
			g.AddInverse(sum, v)
			return sum
		})
		var inverse mat.Dense
		if err := inverse.Inverse(want); err != nil || !mat.EqualApprox(listed, &inverse, 1e-7) ||
			!mat.EqualApprox(applied, &inverse, 1e-7) {
			t.Fatalf("the inverse is wrong for %v", parents)
		}
		some := []int32{int32(n - 1), int32(seed % n), int32(n / 2), int32(n + seed%n)}
		if twice := g.Repeat(2); !mat.EqualApprox(covariance(twice.Prune(some)), covariance(twice, some), 1e-12) ||
			covariance(twice, some).At(1, 3) != 0 {
			t.Fatalf("pruning to %v changes 2K for %v", some, parents)
		}
	}
}

func near(a, b float64) bool { return a-b < 1e-12 && b-a < 1e-12 }

// A couple with two children, and one person alone: four parent–child pairs and one of siblings, among four people.
func TestEachRowOfATableCountsItsOwnPeople(t *testing.T) {
	none := [2]int32{Unknown, Unknown}
	genes, _, err := NewGraph(t.Context(), [][2]int32{none, none, {0, 1}, {0, 1}, none})
	everyone := []int32{0, 1, 2, 3, 4}
	p := &Pedigree{Roll: Roll{IDs: make([]string, 5)}, Genes: genes, Node: everyone,
		Family: []int32{0, 0, 0, 0, 1}, Families: 2, firstNode: []int32{0, 4, 5}}
	var counts PairCounts
	if err != nil || p.Pairs(t.Context(), everyone, func(int) {}, func(a, b int32, kinship float64) error {
		counts.Add(p, a, b, kinship)
		return nil
	}) != nil {
		t.Fatal("no pairs", err)
	}
	if d := counts.Table(); len(d.Rows) != 1 || d.Rows[0][3] != 5.0 || d.Bases[0].People != 4 {
		t.Errorf("degrees: %v on %+v", d.Rows, d.Bases)
	}
	if _, _, s := p.Sizes(everyone); len(s.Bases) != 2 || s.Bases[0].People != 1 || s.Bases[1].People != 4 {
		t.Errorf("sizes: %v on %+v", s.Rows, s.Bases)
	}
}
