package frame

import (
	"iter"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
)

// analysed says which of the table's rows are in the fit, and what the frame has learnt about them.
func (c *Frame) analysed() fitting.Cohort {
	cohort := fitting.Cohort{Person: c.options.Person, Cluster: c.family(), Weight: c.job.Role("weight"), Frailty: c.options.Frailty}
	cells := c.job.Table.Rows + c.job.Table.Links
	if c.Families != nil {
		cohort.Cluster = &table.Column{Request: table.Request{Name: "family"}, Codes: make([]int32, cells)}
		cohort.Cluster.Levels = make([]string, slices.Max(c.Families)+1)
	}
	relatives := c.Relatives()
	weight := relatives.WeightOf
	if c.SamplingWeight != nil {
		weight = func(i int) float64 { return c.SamplingWeight(i) * relatives.WeightOf(i) }
	}
	reweighted := c.SamplingWeight != nil || relatives != c
	if reweighted {
		cohort.Weight = &table.Column{Request: table.Request{Name: "weight"}, Values: make([]float64, cells)}
	}
	for i, rows := range c.sources() {
		if (c.Proband != nil && relatives.Proband[i]) || weight(i) == 0 {
			continue
		}
		for _, row := range rows {
			if c.Families != nil {
				cohort.Cluster.Codes[row] = c.Families[i]
			}
			if reweighted {
				cohort.Weight.Values[row] = weight(i)
			}
		}
		cohort.Rows = append(cohort.Rows, rows...)
	}
	slices.Sort(cohort.Rows)
	return cohort
}

// sources gives the table's rows that make up each row of the frame.
func (c *Frame) sources() iter.Seq2[int, []int32] {
	return func(yield func(int, []int32) bool) {
		rest := c.unjoined
		for i := range c.Rows {
			rows := c.Rows[i : i+1]
			if c.joined != nil {
				rows, rest = rest[:c.joined[i]], rest[c.joined[i]:]
			}
			if !yield(i, rows) {
				return
			}
		}
	}
}
