package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// Groups divides the rows, as by family or stratum.
type Groups struct {
	// Of gives each row's group.
	Of []int32
	// Group g is Members[Start[g]:Start[g+1]]. Where the frame is sorted by
	// the column, those are the rows Start[g] to Start[g+1] − 1.
	Start, Members []int32

	column *table.Column
	frame  *Frame
}

// Groups divides the rows by a complete coded column, numbering the groups
// as they are met. With a nil column each row is a group.
func (c *Frame) Groups(column *table.Column) *Groups {
	if column == nil {
		return c.number(nil, c.Len(), func(i int) int32 { return int32(i) })
	}
	number, count := make([]int32, len(column.Levels)), int32(0) // of each code, from 1
	for _, row := range c.Rows {
		if code := column.Codes[row]; number[code] == 0 {
			count++
			number[code] = count
		}
	}
	return c.number(column, int(count), func(i int) int32 { return number[column.Codes[c.Rows[i]]] - 1 })
}

// Levels is like [Frame.Groups], but numbers the groups in the sort order of their labels. With a nil column all rows are one group.
func (c *Frame) Levels(column *table.Column) *Groups {
	if column == nil {
		return c.number(nil, 1, func(int) int32 { return 0 })
	}
	met := c.Groups(column)
	order, rank := make([]int32, met.Len()), make([]int32, met.Len())
	for g := range order {
		order[g] = int32(g)
	}
	slices.SortFunc(order, func(a, b int32) int { return terms.CompareLevels(met.Label(int(a)), met.Label(int(b))) })
	for place, g := range order {
		rank[g] = int32(place)
	}
	return c.number(column, met.Len(), func(i int) int32 { return rank[met.Of[i]] })
}

// number makes that many groups, from the group of each row.
func (c *Frame) number(column *table.Column, count int, of func(i int) int32) *Groups {
	g := &Groups{Of: make([]int32, c.Len()), Members: make([]int32, c.Len()), Start: make([]int32, count+1), column: column, frame: c}
	for i := range g.Of {
		g.Of[i] = of(i)
		g.Start[g.Of[i]+1]++
	}
	next := offsets(g.Start)
	for i, group := range g.Of {
		g.Members[next[group]] = int32(i)
		next[group]++
	}
	return g
}

// Labels gives each group's label.
func (g *Groups) Labels() (labels []string) {
	for group := range g.Len() {
		labels = append(labels, g.Label(group))
	}
	return labels
}

// Field describes the groups as a value that a question must give, with the span of each one's follow-up.
func (g *Groups) Field() result.Field {
	field := result.Field{Column: g.column.Name, Levels: g.Labels(), Typical: spec.Value(g.Label(0))}
	for group := range g.Len() {
		from, to := g.frame.Pick(g.Rows(group)).Span()
		field.Spans = append(field.Spans, [2]float64{from, to})
	}
	return field
}

// Len counts the groups.
func (g *Groups) Len() int { return len(g.Start) - 1 }

// Rows gives the members of a group.
func (g *Groups) Rows(group int) []int32 { return g.Members[g.Start[group]:g.Start[group+1]] }

// Label gives a group's value in the column.
func (g *Groups) Label(group int) string {
	if g.column == nil {
		return ""
	}
	return g.column.Text(int(g.frame.Rows[g.Members[g.Start[group]]]))
}

// sortByCode is a stable counting sort.
func sortByCode(rows []int32, column *table.Column) []int32 {
	counts := make([]int32, len(column.Levels)+1)
	for _, r := range rows {
		counts[column.Codes[r]+1]++
	}
	next, sorted := offsets(counts), make([]int32, len(rows))
	for _, r := range rows {
		sorted[next[column.Codes[r]]] = r
		next[column.Codes[r]]++
	}
	return sorted
}

// offsets turns counts, which start at index 1, into running sums, and gives a copy of them.
func offsets(counts []int32) []int32 {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
	return slices.Clone(counts)
}
