package suggest

import (
	"cmp"
	"math"
	"slices"
)

// grouping is the rows that share each value of a column.
type grouping struct {
	count int
	// of gives each row's group, or −1 where the cell is missing.
	of []int32
	// Group g has the rows rows[starts[g]:starts[g+1]].
	rows, starts []int32
}

func (c *column) groups() *grouping {
	if c.grouping == nil {
		c.grouping = groupBy(len(c.Values), c.Key)
	}
	return c.grouping
}

func groupBy(rows int, keyOf func(row int) (key uint64, present bool)) *grouping {
	g := &grouping{of: make([]int32, rows), starts: []int32{0}}
	known := map[uint64]int32{}
	for row := range rows {
		key, present := keyOf(row)
		if !present {
			g.of[row] = -1
			continue
		}
		group, met := known[key]
		if !met {
			group = int32(g.count)
			known[key], g.starts = group, append(g.starts, 0)
			g.count++
		}
		g.of[row] = group
		g.starts[group+1]++
	}
	for group := range g.count {
		g.starts[group+1] += g.starts[group]
	}
	g.rows = make([]int32, g.starts[g.count])
	next := slices.Clone(g.starts)
	for row, group := range g.of {
		if group >= 0 {
			g.rows[next[group]] = int32(row)
			next[group]++
		}
	}
	return g
}

func (g *grouping) members(group int) []int32 { return g.rows[g.starts[group]:g.starts[group+1]] }

func (g *grouping) repeats() bool { return g.count < len(g.rows) }

// within splits each group by another grouping.
func (g *grouping) within(other *grouping) *grouping {
	return groupBy(len(g.of), func(row int) (uint64, bool) {
		return uint64(g.of[row])<<32 | uint64(uint32(other.of[row])), g.of[row] >= 0
	})
}

// agreeOn gives the share of the groups of several rows in which a column has one value.
func (g *grouping) agreeOn(c *column) float64 {
	several, agreeing := 0, 0
	for group := range g.count {
		rows := g.members(group)
		if len(rows) < 2 {
			continue
		}
		several++
		first, hasFirst := c.Key(int(rows[0]))
		differs := func(row int32) bool {
			key, present := c.Key(int(row))
			return present && hasFirst && key != first
		}
		if !slices.ContainsFunc(rows, differs) {
			agreeing++
		}
	}
	return share(agreeing, several)
}

// succession counts how each row of a group follows the one before: at once, after a gap, or too early.
type succession struct{ meetings, gaps, overlaps int }

func (s succession) total() int { return s.meetings + s.gaps + s.overlaps }

func (g *grouping) succession(entry, exit func(row int) float64) (s succession) {
	var rows []int32
	for group := range g.count {
		rows = append(rows[:0], g.members(group)...)
		slices.SortFunc(rows, func(a, b int32) int {
			return cmp.Or(cmp.Compare(entry(int(a)), entry(int(b))), cmp.Compare(exit(int(a)), exit(int(b))))
		})
		for i := 1; i < len(rows); i++ {
			const rounding = 1e-9
			switch gap := entry(int(rows[i])) - exit(int(rows[i-1])); {
			case math.Abs(gap) <= rounding:
				s.meetings++
			case gap > 0:
				s.gaps++
			case gap < 0:
				s.overlaps++
			}
		}
	}
	return s
}

// sizes counts the people in each group. people is nil where each row is one.
func (g *grouping) sizes(people *grouping) []int {
	sizes := make([]int, g.count)
	for row, group := range g.of {
		isFirst := people == nil || people.of[row] < 0 || int(people.members(int(people.of[row]))[0]) == row
		if group >= 0 && isFirst {
			sizes[group]++
		}
	}
	return sizes
}

// shareOfTwos gives the share of the sizes that are 2, and that of those which are more.
func shareOfTwos(sizes []int) (twos, more float64) {
	pairs, larger := 0, 0
	for _, size := range sizes {
		if size == 2 {
			pairs++
		} else if size > 2 {
			larger++
		}
	}
	return share(pairs, len(sizes)), share(larger, len(sizes))
}
