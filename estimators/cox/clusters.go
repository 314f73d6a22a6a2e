package cox

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// linkedBy numbers the groups of rows that a person or the terms' effects link.
func (a *analysis) linkedBy(terms []term) ([]int32, int) {
	n := a.cohort.Len()
	size := n
	for _, t := range terms {
		size += t.Graph.Len()
	}
	sets, first := pedigree.NewSets(size), int32(n)
	for i := range int32(n) {
		if !a.cohort.First(int(i)) {
			sets.Join(i-1, i)
		}
	}
	for _, t := range terms {
		for i, node := range t.Node {
			sets.Join(int32(i), first+node)
		}
		t.Graph.Inverse(func(i, j int32, _ float64) { sets.Join(first+i, first+j) })
		first += int32(t.Graph.Len())
	}
	groups, _ := sets.Number()
	return groups[:n], int(slices.Max(groups[:n])) + 1
}

// findClusters takes the cluster column, or else the families that the pedigree and the effects make.
func (a *analysis) findClusters() error {
	column, byModel := a.job.Role("cluster"), a.job.Spec.StandardErrors == "model"
	switch {
	case column != nil:
		groups := a.cohort.Groups(column)
		a.clusters, a.clusterCount = groups.Of, groups.Len()
	case a.pedigree != nil:
		a.clusters, a.clusterCount = a.linkedBy(append(slices.Clone(a.terms), a.sharedTerm(a.pedigree.FamilyColumn())))
	case a.given != nil: // a comparison needs these links even where the fit has no kinship effect
		relatives := term{Term: penalised.Term{Node: a.given.Node, Graph: a.given.Matrix}}
		a.clusters, a.clusterCount = a.linkedBy(append(slices.Clone(a.terms), relatives))
	case len(a.terms) > 0 || !byModel || a.cohort.Continues != nil:
		a.clusters, a.clusterCount = a.linkedBy(a.terms)
	default:
		a.clusterCount = a.cohort.Len()
	}
	if column == nil && (a.pedigree != nil || len(a.terms) > 0) {
		a.cohort.Families = a.clusters
	}
	return a.checkNesting(a.terms)
}

// checkNesting refuses errors by cluster where a random effect links two clusters.
func (a *analysis) checkNesting(terms []term) error {
	column := a.job.Role("cluster")
	if column == nil || a.job.Spec.StandardErrors == "model" {
		return nil
	}
	for _, t := range terms {
		if groups, count := a.linkedBy([]term{t}); !nested(groups, count, a.clusters) {
			return refuse.Column("split-family", "columns.cluster", column.Name, `the %s links people in different clusters `+
				`of %q, so those clusters are not independent. Remove the role "cluster", `+
				`choose a column that holds whole families, or set "standard_errors" to "model".`, t.title(), say.Name(column.Name))
		}
	}
	return nil
}

// keys gives the keys by which the clusters are drawn. A cluster has the least key of its rows, which go by the
// id of their cluster, else of their first shared effect, else of their person, and else by their contents.
func (a *analysis) keys() sample.Keys {
	c, column := a.cohort, a.job.Role("cluster")
	if column == nil && len(a.terms) > 0 {
		column = a.terms[0].column
	}
	named := c.Persons()
	if column != nil {
		named = c.Groups(column)
	}
	// Without "entry", the rows of one id may be clusters of their own.
	repeated := column == nil && named.Len() > c.People
	contents, keys := a.regression.Keys(), slices.Repeat(sample.Keys{math.MaxUint64}, a.clusterCount)
	for group := range named.Len() {
		rows, id := named.Rows(group), named.Label(group)
		key := sample.OfID(id)
		if id == "" || repeated {
			key = 0
			for _, i := range rows {
				key += contents[i]
			}
		}
		cluster := a.clusters[rows[0]] // resampling always has clusters
		keys[cluster] = min(keys[cluster], key)
	}
	return keys
}
