package sparse

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The expected values are from gonum's dense factorisation.
func TestMatchesDense(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range []struct{ n, links, border, hub int }{
		{1, 0, 0, 0}, {2, 1, 3, 0}, {60, 0, 1, 0}, {80, 70, 0, 0}, {150, 200, 6, 0}, {301, 1500, 2, 0}, {400, 300, 5, 350},
		{301, 1500, 0, 0}, {400, 300, 0, 350},
	} {
		n, all := size.n, size.n+size.border
		var links [][2]int32
		for range size.links {
			links = append(links, [2]int32{random.Int32N(int32(n)), random.Int32N(int32(n))})
		}
		for i := range size.hub {
			links = append(links, [2]int32{7, int32(i)})
		}
		c, err := Analyse(t.Context(), n, size.border, Budget{Entries: 1e6}, func(add func(i, j int32)) {
			for _, link := range links {
				add(link[0], link[1])
			}
		})
		if err != nil {
			t.Fatal(err)
		}
		for range 2 { // the pattern is used again
			c.Clear()
			dense := mat.NewSymDense(all, nil)
			add := func(i, j int, value float64) {
				switch dense.SetSym(i, j, dense.At(i, j)+value); {
				case j < n:
					c.Add(int32(i), int32(j), value)
				case i < n:
					c.Border(int32(i))[j-n] += value
				default:
					c.Border(int32(j))[i-n] += value
				}
			}
			for _, link := range links {
				add(int(link[0]), int(link[1]), random.Float64()-0.5)
			}
			for j := range all {
				for i := 0; i < j && j >= n; i++ {
					add(i, j, (random.Float64()-0.5)/4)
				}
				add(j, j, 10)
			}
			var want mat.Cholesky
			if err := c.Factorise(t.Context()); err != nil || !want.Factorize(dense) {
				t.Fatal(size, err)
			}
			if got := c.LogDet(0); math.Abs(got-want.LogDet()) > 1e-9 {
				t.Errorf("%v: log-determinant %v, want %v", size, got, want.LogDet())
			}
			if leading, _ := mat.LogDet(dense.SliceSym(0, n)); math.Abs(c.LogDet(size.border)-leading) > 1e-9 {
				t.Errorf("%v: without the border %v, want %v", size, c.LogDet(size.border), leading)
			}
			x, b := make([]float64, all), make([]float64, all)
			for i := range x {
				x[i] = random.NormFloat64()
			}
			mat.NewVecDense(all, b).MulVec(dense, mat.NewVecDense(all, x))
			if c.Solve(b); !floats.EqualApprox(b, x, 1e-10) {
				t.Errorf("%v: the solution is wrong", size)
			}
			if size.border > 0 {
				continue
			}
			var inverse mat.SymDense
			if err := errors.Join(c.Invert(t.Context()), want.InverseTo(&inverse)); err != nil {
				t.Fatal(err)
			}
			for _, link := range append(links, [2]int32{0, 0}, [2]int32{int32(n - 1), int32(n - 1)}) {
				if got, want := c.At(link[0], link[1]), inverse.At(int(link[0]), int(link[1])); math.Abs(got-want) > 1e-12 {
					t.Fatalf("%v: the inverse at %v is %v, want %v", size, link, got, want)
				}
			}
		}
	}
}

func TestATreeHasNoFill(t *testing.T) {
	const n = 2000
	c, err := Analyse(t.Context(), n, 0, Budget{Entries: 1e6}, func(add func(i, j int32)) {
		for i := int32(1); i < n; i++ {
			add(i, (i-1)/3)
		}
	})
	if err != nil || len(c.rows) >= n || n-c.core > 5 {
		t.Errorf("%d entries and a corner of %d: %v", len(c.rows), n-c.core, err)
	}
}

func TestErrors(t *testing.T) {
	pair := func(add func(i, j int32)) { add(0, 1) }
	if _, err := Analyse(t.Context(), 100, 10, Budget{Entries: 500}, pair); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v, want ErrTooLarge", err)
	}
	c, _ := Analyse(t.Context(), 2, 0, Budget{Entries: 500}, pair)
	c.Add(0, 0, 1)
	c.Add(1, 1, 1)
	c.Add(0, 1, 2)
	if err := c.Factorise(t.Context()); !errors.Is(err, ErrNotPositive) {
		t.Errorf("got %v, want ErrNotPositive", err)
	}
}

// The matrix is the precision of a closed pedigree's effects, with each person's data adding 0.5.
func TestIncompleteFactorIsNearTheComplete(t *testing.T) {
	const generation, n = 1200, 9600
	random := rand.New(rand.NewPCG(1, 2))
	parents := make([][2]int32, n)
	for i := int32(generation); i < n; i++ {
		if parents[i] = parents[i-1]; i%4 == 0 {
			first := i - i%generation - generation
			parents[i] = [2]int32{first + 2*random.Int32N(generation/2), first + 2*random.Int32N(generation/2) + 1}
		}
	}
	entries := func(add func(i, j int32, value float64)) {
		for i, couple := range parents {
			child := int32(i)
			if i < generation {
				add(child, child, 1.5)
				continue
			}
			add(child, child, 2.5)
			add(couple[0], couple[1], 0.5)
			for _, parent := range couple {
				add(child, parent, -1)
				add(parent, parent, 0.5)
			}
		}
	}
	var factors [2]*Cholesky
	var logDets [2]float64
	for work := range factors {
		c, err := Analyse(t.Context(), n, 0, Budget{Entries: 1e7, Work: float64(work), Descending: n}, func(add func(i, j int32)) {
			entries(func(i, j int32, _ float64) { add(i, j) })
		})
		if err != nil || c.Incomplete() != (work == 1) {
			t.Fatal(work, err)
		}
		entries(c.Add)
		err = c.Factorise(t.Context())
		factors[work], logDets[work] = c, c.LogDet(0)
		if err := errors.Join(err, c.Invert(t.Context())); err != nil {
			t.Fatal(err)
		}
	}
	if math.Abs(logDets[1]-logDets[0]) > 1e-4*n {
		t.Errorf("log-determinant %v, want %v", logDets[1], logDets[0])
	}
	ratio := 0.0
	for i := range int32(n) {
		ratio += math.Abs(factors[1].At(i, i)/factors[0].At(i, i)-1) / n
	}
	if ratio > 1e-3 {
		t.Errorf("the variances are out by a share of %v on average", ratio)
	}
}
