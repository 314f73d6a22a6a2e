package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// checkUnknownClusters finds people who share a cluster only because theirs is not known.
func (c *Frame) checkUnknownClusters() error {
	columns := c.options.SortBy
	if cluster := c.job.Role("cluster"); cluster != nil && !slices.Contains(columns, cluster) {
		columns = append(slices.Clone(columns), cluster)
	}
	for _, column := range columns {
		if column.Content != spec.Identifier {
			continue
		}
		if err := c.checkUnknownIn(column); err != nil {
			return err
		}
	}
	return nil
}

func (c *Frame) checkUnknownIn(column *table.Column) error {
	const advice = `To drop such rows, list it in "read.missing". ` +
		`To keep them, give each person a cluster of their own with "derive".`
	sizes, rowOf := make([]int, len(column.Levels)), make([]int32, len(column.Levels))
	for i, row := range c.Rows {
		if code := column.Codes[row]; code >= 0 && c.First(i) {
			sizes[code]++
			rowOf[code] = row
		}
	}
	for code, id := range column.Levels {
		if sizes[code] < 2 {
			continue
		}
		mark := table.MarkOf(id)
		if mark == table.NoMark {
			continue
		}
		if mark == table.UnknownWord || (mark == table.NegativeCode && !column.HasNegativeIDs()) {
			return column.Refuse(int(rowOf[code]), "unknown-cluster", "%q looks like a mark for an unknown cluster, "+
				"and would make relatives of the %s people who have it. %s", say.ID(id), say.Count(sizes[code]), advice)
		}
		// 0 and 999 are often true ids, so only their size tells.
		others := slices.Concat(sizes[:code], sizes[code+1:], []int{0})
		if largest := slices.Max(others); largest > 0 && sizes[code] >= max(5, 2*largest) {
			c.Warn("unknown-cluster", "The cluster %q of %q has %s people, and no other has over %s. It is fitted as one cluster, "+
				"but may be a mark for an unknown one. %s", say.ID(id), say.Name(column.Name), say.Count(sizes[code]), say.Count(largest), advice)
		}
	}
	return nil
}
