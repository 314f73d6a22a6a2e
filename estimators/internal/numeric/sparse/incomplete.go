package sparse

import (
	"context"
	"slices"
)

const (
	// mostLevel is the greatest level of fill that an incomplete factor keeps: an entry of level k
	// stands for a path of k + 1 links. In a pedigree an entry falls by a half or more with each link.
	mostLevel = 4
	// leastWork is the multiplications for each variable below which a factor is sparse enough, however large it is.
	leastWork = 2000
	// mostHubs bounds the variables whose rows an incomplete factor keeps whole.
	mostHubs = 100
)

// Budget says when a factor may be incomplete.
type Budget struct {
	// Entries bounds the size of any factor.
	Entries int
	// Work is the number of multiplications above which an incomplete factor is tried. With 0 it never is.
	Work float64
	// Descending counts the first variables, which an incomplete factor eliminates from the last to the first.
	// In a pedigree that takes children before their parents, and is exact where the data add nothing.
	Descending int
}

// Incomplete says that the factor leaves out the entries between distantly linked variables. Its solutions then
// serve as a preconditioner. Its log-determinant errs by the products of those entries with the inverse's, which are small too.
func (c *Cholesky) Incomplete() bool { return c.incomplete }

// incompletePattern gives the pattern of Cholesky's factor by levels of fill (Saad, Iterative
// Methods for Sparse Linear Systems, 10.3.3). It is nil if that would be too large.
func incompletePattern(ctx context.Context, g graph, border int, budget Budget) *Cholesky {
	n := len(g.start) - 1
	var ordered, hubs []int32
	for k := range n {
		i := int32(k)
		if k < budget.Descending {
			i = int32(budget.Descending - 1 - k)
		}
		if len(g.of(i)) > hubDegree {
			hubs = append(hubs, i)
		} else {
			ordered = append(ordered, i)
		}
	}
	if len(hubs) > mostHubs {
		return nil
	}
	c := newCholesky(append(ordered, hubs...), border)
	c.incomplete = true
	const absent = 127
	var levels []int8 // of c.rows
	level := slices.Repeat([]int8{absent}, n)
	// As in Factorise, waiting[j] heads the list of earlier columns whose next row is j.
	waiting, next, reached := slices.Repeat([]int32{-1}, n), make([]int32, n), make([]int, n)
	wait := func(k int32) {
		if at := reached[k]; at < c.start[k+1] {
			next[k], waiting[c.rows[at]] = waiting[c.rows[at]], k
		}
	}
	for j, variable := range ordered {
		if len(c.rows) > budget.Entries/4 || (j%1024 == 0 && ctx.Err() != nil) {
			return nil
		}
		from := len(c.rows)
		add := func(row int32, at int8) {
			if level[row] == absent {
				c.rows = append(c.rows, row)
			}
			level[row] = min(level[row], at, mostLevel)
		}
		for _, i := range g.of(variable) {
			if int(c.position[i]) > j {
				add(c.position[i], 0)
			}
		}
		for k := waiting[j]; k >= 0; {
			following := next[k]
			for at := reached[k] + 1; at < c.start[k+1]; at++ {
				if fill := levels[reached[k]] + levels[at] + 1; fill <= mostLevel || int(c.rows[at]) >= len(ordered) {
					add(c.rows[at], fill)
				}
			}
			reached[k]++
			wait(k)
			k = following
		}
		slices.Sort(c.rows[from:])
		for _, row := range c.rows[from:] {
			levels, level[row] = append(levels, level[row]), absent
		}
		c.start, reached[j] = append(c.start, len(c.rows)), from
		c.core++
		wait(int32(j))
	}
	return c
}
