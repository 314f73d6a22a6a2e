package sparse

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// gonum's product is the reference.
func TestRowsAndBlocksGiveTheCrossProducts(t *testing.T) {
	const n, width = 100, 20
	random, x, block := rand.New(rand.NewPCG(1, 1)), mat.NewDense(n, width, nil), NewBlock(width)
	for i := range n {
		x.Set(i, 0, random.NormFloat64())
		x.Set(i, 1+random.IntN(width-1), 1)
		for j := range width {
			block[j][i] = x.At(i, j)
		}
	}
	rows, byRows, byBlock := RowsOf(x.RawMatrix().Data, width), make([]float64, width*width), make([]float64, width*width)
	for i := range n {
		rows.AddSquare(byRows, width, i, 1)
	}
	AddProducts(byBlock, block, block, n)
	var want mat.Dense
	want.Mul(x.T(), x)
	for j := range width {
		clear(want.RawRowView(j)[j+1:])
	}
	for name, got := range map[string][]float64{"rows": byRows, "block": byBlock} {
		if !mat.EqualApprox(mat.NewDense(width, width, got), &want, 1e-12) {
			t.Errorf("by %s: %v", name, got)
		}
	}
	x.Apply(func(_, _ int, v float64) float64 { return v + 2 }, x)
	if RowsOf(x.RawMatrix().Data, width) != nil {
		t.Error("a full matrix was made sparse")
	}
	if shifted, origin := ShiftedRows(x.RawMatrix().Data, make([]float64, width)); shifted == nil || origin[0] != 0 || origin[1] != 2 {
		t.Errorf("the origin is %v", origin)
	}
}
