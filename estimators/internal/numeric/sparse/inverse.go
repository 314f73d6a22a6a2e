package sparse

import (
	"context"
	"slices"
)

// Invert replaces the factor by the entries of the matrix's inverse that lie in
// the factor's pattern, for [Cholesky.At]. There must be no border.
//
// It is Takahashi's recursion. With l a column of L below its diagonal d, divided by d,
// that column of the inverse Z is −Z·l, and its diagonal entry is 1/d² + lᵀZ·l.
func (c *Cholesky) Invert(ctx context.Context) error {
	if err := c.corner.invert(ctx); err != nil {
		return err
	}
	// column holds l by row, and 0 elsewhere. product is Z·l, and means something only in l's rows.
	if c.product == nil {
		c.product = make([]float64, c.n)
	}
	column, product := c.work, c.product
	clear(column)
	for j := c.core - 1; j >= 0; j-- {
		if j%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		rows, values := c.column(j)
		scale := 1 / c.diagonal[j]
		for r, row := range rows {
			column[row], product[row] = values[r]*scale, 0
		}
		c.multiplyInverse(product, column, rows)
		variance := scale * scale
		for r, row := range rows {
			variance += column[row] * product[row]
			values[r], column[row] = -product[row], 0
		}
		c.diagonal[j] = variance
	}
	return nil
}

// multiplyInverse adds Z·v to product, for a v that is 0 outside those rows.
func (c *Cholesky) multiplyInverse(product, v []float64, rows []int32) {
	inCorner := len(rows)
	for r, k := range rows {
		if int(k) >= c.core {
			inCorner = r
			break
		}
		weight := v[k]
		sum := c.diagonal[k] * weight
		below, values := c.column(int(k))
		for b, row := range below {
			sum += values[b] * v[row]
			product[row] += values[b] * weight
		}
		product[k] += sum
	}
	rows = rows[inCorner:]
	for r, k := range rows {
		values, weight := c.corner.row(int(k)-c.core), v[k]
		sum := values[int(k)-c.core] * weight
		for _, row := range rows[:r] {
			sum += values[int(row)-c.core] * v[row]
			product[row] += values[int(row)-c.core] * weight
		}
		product[k] += sum
	}
}

// At gives the entry of two sparse variables, which must be on the diagonal or in the pattern.
func (c *Cholesky) At(i, j int32) float64 { return *c.entry(i, j) }

func (c *Cholesky) entry(i, j int32) *float64 {
	row, column := max(c.position[i], c.position[j]), int(min(c.position[i], c.position[j]))
	switch {
	case column >= c.core:
		return &c.corner.row(int(row) - c.core)[column-c.core]
	case i == j:
		return &c.diagonal[column]
	}
	at, _ := slices.BinarySearch(c.rows[c.start[column]:c.start[column+1]], row)
	return &c.values[c.start[column]+at]
}

// invert replaces the factor L by M = L⁻¹, and that by MᵀM.
func (t triangle) invert(ctx context.Context) error {
	sum, weights := make([]float64, t.n), make([]float64, t.n)
	for i := range t.n {
		if err := ctx.Err(); err != nil {
			return err
		}
		row := t.row(i)
		t.combine(sum[:i], row, 0, i)
		scale := 1 / row[i]
		for j := range i {
			row[j] = -scale * sum[j]
		}
		row[i] = scale
	}
	for i := range t.n {
		if err := ctx.Err(); err != nil {
			return err
		}
		for k := i; k < t.n; k++ {
			weights[k] = t.row(k)[i]
		}
		t.combine(sum[:i+1], weights, i, t.n)
		copy(t.row(i), sum)
	}
	return nil
}

// combine writes Σ weights[k]·row k, over the rows from..to−1, as far as sum reaches.
func (t triangle) combine(sum, weights []float64, from, to int) {
	clear(sum)
	add := func(k, start int) {
		end := min(len(sum), k+1)
		subtract(sum[start:end], t.row(k)[start:], -weights[k])
	}
	for ; from+4 <= to; from += 4 {
		common := sum[:min(len(sum), from+1)]
		a, b := t.row(from)[:len(common)], t.row(from + 1)[:len(common)]
		c, d := t.row(from + 2)[:len(common)], t.row(from + 3)[:len(common)]
		wa, wb, wc, wd := weights[from], weights[from+1], weights[from+2], weights[from+3]
		for j := range common {
			common[j] += (wa*a[j] + wb*b[j]) + (wc*c[j] + wd*d[j])
		}
		for k := from + 1; k < from+4; k++ {
			add(k, len(common))
		}
	}
	for k := from; k < to; k++ {
		add(k, 0)
	}
}
