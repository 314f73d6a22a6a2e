// Package sparse factorises a sparse positive definite matrix as L·Lᵀ, and sums the products of a design's rows.
package sparse

import (
	"context"
	"errors"
	"math"
	"slices"
)

var (
	// ErrTooLarge says that the factor would have more entries than were allowed.
	ErrTooLarge = errors.New("the factor is too large")
	// ErrNotPositive says that the matrix is not positive definite.
	ErrNotPositive = errors.New("the matrix is not positive definite")
)

// Cholesky holds a matrix, and after Factorise its factor. The pattern is
// analysed once, and can then be filled many times.
//
// The first n variables are sparse. The last ones, the border, may meet any
// other. The last of the sparse ones in the order of elimination, which fill
// in, join the border in a dense corner.
type Cholesky struct {
	// Progress, if set, is told the share of the dense corner's work that Factorise has done.
	Progress func(share float64)

	n, border  int
	incomplete bool
	// core is the position at which the corner starts.
	core     int
	position []int32
	// Column j below its diagonal is values[start[j]:start[j+1]], in rising rows.
	start            []int
	rows             []int32
	diagonal, values []float64
	// edge holds, by position, each variable's entries with the border.
	edge   []float64
	corner triangle
	// The rest is room to work in, which is kept so that repeated factors leave no garbage.
	work, product []float64
	waiting, next []int32
	reached       []int
}

// Analyse orders n variables, given the places of the entries among them, and
// makes room for a factor within the budget. It calls entries twice.
func Analyse(ctx context.Context, n, border int, budget Budget, entries func(add func(i, j int32))) (*Cholesky, error) {
	g := newGraph(n, entries)
	ordered, err := order(ctx, g)
	if err != nil {
		return nil, err
	}
	c := newCholesky(ordered, border)
	c.findFill(g, ordered, budget.Entries)
	fits := c.entries() <= float64(budget.Entries)
	if budget.Work > 0 && (!fits || c.sparseCost() > max(budget.Work, leastWork*float64(n))) {
		thin := incompletePattern(ctx, g, border, budget)
		if thin != nil && (!fits || thin.sparseCost() < c.sparseCost()/4) {
			c = thin
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if c.entries() > float64(budget.Entries) {
		return nil, ErrTooLarge
	}
	size := n + border - c.core
	c.diagonal, c.values = make([]float64, c.core), make([]float64, len(c.rows))
	c.edge, c.work = make([]float64, (n+border)*border), make([]float64, n+border)
	c.waiting, c.next, c.reached = make([]int32, c.core), make([]int32, c.core), make([]int, c.core)
	c.corner = triangle{size, make([]float64, size*(size+1)/2)}
	return c, nil
}

// newCholesky has that order of elimination, and no pattern yet.
func newCholesky(ordered []int32, border int) *Cholesky {
	n := len(ordered)
	c := &Cholesky{n: n, border: border, position: make([]int32, n+border), start: []int{0}}
	for i := range c.position {
		c.position[i] = int32(i)
	}
	for k, i := range ordered {
		c.position[i] = int32(k)
	}
	return c
}

func (c *Cholesky) entries() float64 {
	size := float64(c.n + c.border - c.core)
	return float64(len(c.rows)) + size*size/2 + float64(c.n)*float64(c.border)
}

// sparseCost gives the multiplications that Factorise takes, without those of the border.
func (c *Cholesky) sparseCost() float64 {
	size := float64(c.n - c.core)
	cost := size * size * size / 6
	for j := range c.core {
		length := float64(c.start[j+1] - c.start[j])
		cost += length * length / 2
	}
	return cost
}

// findFill gives each column the rows of the matrix, and those of its children in the elimination tree.
func (c *Cholesky) findFill(g graph, ordered []int32, limit int) {
	child, sibling, seen := slices.Repeat([]int32{-1}, c.n), make([]int32, c.n), slices.Repeat([]int32{-1}, c.n)
	for j := range int32(c.n) {
		from := len(c.rows)
		add := func(row int32) {
			if row > j && seen[row] != j {
				seen[row], c.rows = j, append(c.rows, row)
			}
		}
		for _, i := range g.of(ordered[j]) {
			add(c.position[i])
		}
		for k := child[j]; k >= 0; k = sibling[k] {
			for _, row := range c.rows[c.start[k]:c.start[k+1]] {
				add(row)
			}
		}
		column := c.rows[from:]
		if isDense(len(column), c.n-int(j)) || from > limit {
			c.rows = c.rows[:from]
			return
		}
		slices.Sort(column)
		if len(column) > 0 {
			sibling[j], child[column[0]] = child[column[0]], j
		}
		c.start = append(c.start, len(c.rows))
		c.core++
	}
}

// Cost gives the multiplications that Factorise takes, and that Solve takes, roughly.
func (c *Cholesky) Cost() (factorise, solve float64) {
	size := float64(c.corner.n)
	factorise, solve = size*size*size/6, size*size
	for j := range c.core {
		length := float64(c.start[j+1] - c.start[j] + c.border + 1)
		factorise, solve = factorise+length*length/2, solve+2*length
	}
	return factorise, solve
}

// Clear sets the matrix to zero.
func (c *Cholesky) Clear() {
	clear(c.diagonal)
	clear(c.values)
	clear(c.edge)
	clear(c.corner.values)
}

// Add adds to the entry of two sparse variables, and so to its mirror image.
// The entry must be on the diagonal or in the pattern.
func (c *Cholesky) Add(i, j int32, value float64) { *c.entry(i, j) += value }

// Border gives a variable's entries with the border, to add to. For a variable
// of the border, only those up to its own are read.
func (c *Cholesky) Border(i int32) []float64 { return c.edgeAt(int(c.position[i])) }

func (c *Cholesky) edgeAt(j int) []float64 { return c.edge[j*c.border : (j+1)*c.border] }

// Factorise replaces the matrix by its factor.
func (c *Cholesky) Factorise(ctx context.Context) error {
	// waiting[j] heads the list of earlier columns whose next row is j, and reached[k] is the place of that row.
	waiting, next, reached := c.waiting, c.next, c.reached
	copy(reached, c.start)
	for j := range waiting {
		waiting[j] = -1
	}
	wait := func(k int32) {
		if at := reached[k]; at < c.start[k+1] && int(c.rows[at]) < c.core {
			next[k], waiting[c.rows[at]] = waiting[c.rows[at]], k
		}
	}
	work := c.work
	clear(work)
	for j := range c.core {
		if j%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		pivot, edge := c.diagonal[j], c.edgeAt(j)
		rows, values := c.column(j)
		for r, row := range rows { // what lands in other rows of work is never read
			work[row] = values[r]
		}
		for k := waiting[j]; k >= 0; {
			at, end, following := reached[k], c.start[k+1], next[k]
			weight := c.values[at]
			pivot -= weight * weight
			scatter(work, c.rows[at+1:end], c.values[at+1:end], weight)
			subtract(edge, c.edgeAt(int(k)), weight)
			reached[k]++
			wait(k)
			k = following
		}
		if !(pivot > 0) {
			return ErrNotPositive
		}
		c.diagonal[j] = math.Sqrt(pivot)
		scale := 1 / c.diagonal[j]
		for r, row := range rows {
			values[r] = work[row] * scale
		}
		for b := range edge {
			edge[b] *= scale
		}
		wait(int32(j))
	}
	if err := c.updateCorner(ctx, reached); err != nil {
		return err
	}
	return c.corner.factorise(ctx, c.Progress)
}

// updateCorner takes the sparse columns' outer products from the corner.
// reached[j] is the place of column j's first row in the corner.
func (c *Cholesky) updateCorner(ctx context.Context, reached []int) error {
	for j := range c.core {
		if j%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		rows, values := c.rows[reached[j]:c.start[j+1]], c.values[reached[j]:c.start[j+1]]
		for r, row := range rows {
			target, weight := c.corner.row(int(row)-c.core), values[r]
			for s, other := range rows[:r+1] {
				target[int(other)-c.core] -= weight * values[s]
			}
			subtract(c.edgeAt(int(row)), c.edgeAt(j), weight)
		}
	}
	SubtractProducts(c.edge[c.n*c.border:], c.edge[:c.core*c.border], c.edge[:c.core*c.border], c.border)
	for b := range c.border {
		row := c.corner.row(c.n - c.core + b)
		for j := c.core; j < c.n; j++ {
			row[j-c.core] = c.edgeAt(j)[b]
		}
		copy(row[c.n-c.core:], c.edgeAt(c.n+b))
	}
	return nil
}

func (c *Cholesky) column(j int) ([]int32, []float64) {
	return c.rows[c.start[j]:c.start[j+1]], c.values[c.start[j]:c.start[j+1]]
}

// Solve replaces v by the inverse of the matrix times v.
func (c *Cholesky) Solve(v []float64) {
	work, border := c.work, c.work[c.n:]
	for i, at := range c.position {
		work[at] = v[i]
	}
	for j := range c.core {
		work[j] /= c.diagonal[j]
		rows, values := c.column(j)
		scatter(work, rows, values, work[j])
		subtract(border, c.edgeAt(j), work[j])
	}
	c.corner.solve(work[c.core:])
	for j := c.core - 1; j >= 0; j-- {
		sum := work[j] - dot(c.edgeAt(j), border)
		rows, values := c.column(j)
		for r, row := range rows {
			sum -= values[r] * work[row]
		}
		work[j] = sum / c.diagonal[j]
	}
	for i, at := range c.position {
		v[i] = work[at]
	}
}

// LogDet gives the log-determinant of the matrix without that many of the border's last variables.
func (c *Cholesky) LogDet(without int) float64 {
	sum, product := 0.0, 1.0
	for j := range c.n + c.border - without {
		if j < c.core {
			product *= c.diagonal[j]
		} else {
			product *= c.corner.row(j - c.core)[j-c.core]
		}
		if product > 1e100 || product < 1e-100 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return 2 * (sum + math.Log(product))
}

// scatter takes weight·values from those rows of v.
func scatter(v []float64, rows []int32, values []float64, weight float64) {
	values = values[:len(rows)]
	for r, row := range rows {
		v[row] -= weight * values[r]
	}
}
