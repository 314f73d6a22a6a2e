package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// checkWeights refuses what cannot be a sampling weight, and leaves out the rows of weight 0.
func (c *Frame) checkWeights() error {
	column := c.job.Role("weight")
	if column == nil {
		return nil
	}
	for _, row := range c.Rows {
		if w := column.Values[row]; w < 0 || w > 1e12 {
			return column.Refuse(int(row), "bad-weight",
				"%s is not a sampling weight, which is the number of people that a row stands for.", column.Cell(int(row)))
		}
	}
	before := len(c.Rows)
	c.Drop("a weight of 0", func(row int32) bool { return column.Values[row] == 0 })
	if len(c.Rows) == 0 {
		return refuse.Column("no-rows", column.Field, column.Name, "every weight in %q is 0.", say.Name(column.Name))
	}
	if len(c.Rows) < before {
		c.Warn("rows-dropped", "Left out %s with a weight of 0 in %q.", say.Plural(before-len(c.Rows), "row", "rows"), say.Name(column.Name))
	}
	return nil
}

// WeightOf gives the number of people that a row stands for.
func (c *Frame) WeightOf(i int) float64 {
	if c.Weight == nil {
		return 1
	}
	return c.Weight[i]
}

// ClusterWeights gives one weight a cluster, or nil where there are none. It refuses a cluster whose rows differ in it.
func (c *Frame) ClusterWeights(clusters *Groups) (weights []float64, err error) {
	if c.Weight == nil {
		return nil, nil
	}
	column := c.job.Role("weight")
	for g := range clusters.Len() {
		rows := clusters.Rows(g)
		first := rows[0]
		if k := slices.IndexFunc(rows, func(i int32) bool { return c.Weight[i] != c.Weight[first] }); k >= 0 {
			return nil, column.Refuse(int(c.Rows[rows[k]]), "varies-in-group", `the cluster %q has the weights %s and %s. A `+
				`frailty model weights whole clusters, so their rows need the same one. The model "cox" takes a weight for each row.`,
				say.ID(clusters.Label(g)), say.Value(c.Weight[first], 0), say.Value(c.Weight[rows[k]], 0))
		}
		weights = append(weights, c.Weight[first])
	}
	return weights, nil
}
