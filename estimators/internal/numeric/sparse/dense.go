package sparse

import (
	"context"
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/parallel"
)

// panel is the number of columns that are finished together, so that their rows stay in the cache.
const panel = 32

// triangle is a lower triangle, packed by rows. It takes half the memory of a
// gonum matrix, which decides how large a pedigree fits in a browser.
type triangle struct {
	n      int
	values []float64
}

func (t triangle) row(i int) []float64 { return t.values[i*(i+1)/2 : (i+1)*(i+2)/2] }

func (t triangle) factorise(ctx context.Context, progress func(share float64)) error {
	for from := 0; from < t.n; from += panel {
		to := min(from+panel, t.n)
		for i := from; i < to; i++ {
			row := t.row(i)
			t.finish(row, 0, from, i)
			pivot := row[i] - dot(row[:i], row)
			if !(pivot > 0) {
				return ErrNotPositive
			}
			row[i] = math.Sqrt(pivot)
		}
		if to == t.n {
			break
		}
		err := parallel.For(ctx, (t.n-to+panel-1)/panel, func(block int) error {
			t.finishRows(to+block*panel, min(to+(block+1)*panel, t.n), from, to)
			return nil
		})
		if err != nil {
			return err
		}
		if s := float64(to) / float64(t.n); progress != nil {
			progress(s * s * (3 - 2*s)) // column j costs j·(n − j)
		}
	}
	return nil
}

// finish solves for a row's entries from..to−1, from which the columns before done have been taken.
func (t triangle) finish(row []float64, done, from, to int) {
	for j := from; j < to; j++ {
		above := t.row(j)
		row[j] = (row[j] - dot(above[done:j], row[done:])) / above[j]
	}
}

// finishRows solves for a full panel's entries in the rows lo..hi−1, two rows and four columns at a time.
func (t triangle) finishRows(lo, hi, from, to int) {
	for ; lo+1 < hi; lo += 2 {
		x, y := t.row(lo), t.row(lo+1)
		for j := from; j < to; j += 4 {
			subtractDots((*[4]float64)(x[j:]), (*[4]float64)(y[j:]), x[:from], y, t.row(j), t.row(j+1), t.row(j+2), t.row(j+3))
		}
		t.finish(x, from, from, to)
		t.finish(y, from, from, to)
	}
	if lo < hi {
		t.finish(t.row(lo), 0, from, to)
	}
}

// subtractDots takes the products of x with a, b, c and d from fromX, and those of y from fromY.
func subtractDots(fromX, fromY *[4]float64, x, y, a, b, c, d []float64) {
	y, a, b, c, d = y[:len(x)], a[:len(x)], b[:len(x)], c[:len(x)], d[:len(x)]
	var xa, xb, xc, xd, ya, yb, yc, yd float64
	for k, u := range x {
		v := y[k]
		xa, ya = xa+u*a[k], ya+v*a[k]
		xb, yb = xb+u*b[k], yb+v*b[k]
		xc, yc = xc+u*c[k], yc+v*c[k]
		xd, yd = xd+u*d[k], yd+v*d[k]
	}
	*fromX = [4]float64{fromX[0] - xa, fromX[1] - xb, fromX[2] - xc, fromX[3] - xd}
	*fromY = [4]float64{fromY[0] - ya, fromY[1] - yb, fromY[2] - yc, fromY[3] - yd}
}

func (t triangle) solve(v []float64) {
	for i := range t.n {
		row := t.row(i)
		v[i] = (v[i] - dot(row[:i], v)) / row[i]
	}
	for i := t.n - 1; i >= 0; i-- {
		row := t.row(i)
		v[i] /= row[i]
		subtract(v[:i], row, v[i])
	}
}

// SubtractProducts takes aᵀb from the lower triangle of sum. All three are stored by rows of that width.
func SubtractProducts(sum, a, b []float64, width int) {
	for ; width > 0 && len(a) >= 4*width; a, b = a[4*width:], b[4*width:] {
		for j := range width {
			w0, w1, w2, w3 := a[j], a[width+j], a[2*width+j], a[3*width+j]
			row := sum[j*width:][:j+1]
			b0, b1, b2, b3 := b[:len(row)], b[width:][:len(row)], b[2*width:][:len(row)], b[3*width:][:len(row)]
			for k := range row {
				row[k] -= (w0*b0[k] + w1*b1[k]) + (w2*b2[k] + w3*b3[k])
			}
		}
	}
	for ; width > 0 && len(a) > 0; a, b = a[width:], b[width:] {
		for j := range width {
			subtract(sum[j*width:][:j+1], b, a[j])
		}
	}
}

// subtract takes weight·b from a. Unlike gonum's, it is inlined, which matters for a few entries.
func subtract(a, b []float64, weight float64) {
	b = b[:len(a)]
	for k := range a {
		a[k] -= weight * b[k]
	}
}

func dot(a, b []float64) (sum float64) {
	b = b[:len(a)]
	for k, x := range a {
		sum += x * b[k]
	}
	return sum
}
