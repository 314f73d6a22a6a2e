package frame

import "github.com/kinfrail/kinfrail/estimators/internal/read/table"

// Groups divides the people, as by family or stratum.
type Groups struct {
	// Of gives each person's group.
	Of []int32
	// Group g is Members[Start[g]:Start[g+1]]. Where the cohort is sorted by
	// the column, those are the people Start[g] to Start[g+1] − 1.
	Start, Members []int32

	column *table.Column
	rows   []int32
}

// Groups divides the people by a complete coded column, numbering the groups
// as they are met. With a nil column each person is a group.
func (c *Frame) Groups(column *table.Column) *Groups {
	g := &Groups{Of: make([]int32, c.Len()), Members: make([]int32, c.Len()), Start: []int32{0}, column: column, rows: c.Rows}
	var number []int32 // of each code, from 1
	if column != nil {
		number = make([]int32, len(column.Levels))
	}
	for i, row := range c.Rows {
		if column == nil || number[column.Codes[row]] == 0 {
			g.Of[i] = int32(g.Len())
			g.Start = append(g.Start, 0)
			if column != nil {
				number[column.Codes[row]] = g.Of[i] + 1
			}
		} else {
			g.Of[i] = number[column.Codes[row]] - 1
		}
		g.Start[g.Of[i]+1]++
	}
	next := offsets(g.Start)
	for i, group := range g.Of {
		g.Members[next[group]] = int32(i)
		next[group]++
	}
	return g
}

// Len counts the groups.
func (g *Groups) Len() int { return len(g.Start) - 1 }

// People gives the members of a group.
func (g *Groups) People(group int) []int32 { return g.Members[g.Start[group]:g.Start[group+1]] }

// Label gives a group's value in the column.
func (g *Groups) Label(group int) string {
	if g.column == nil {
		return ""
	}
	return g.column.Text(int(g.rows[g.Members[g.Start[group]]]))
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
	return append([]int32(nil), counts...)
}
