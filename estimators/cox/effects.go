package cox

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/penalised"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/pedigree"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const kinshipName = "kinship.variance"

// term is one kind of random effect.
type term struct {
	penalised.Term
	// name is that of its variance, and title follows "the" in a sentence.
	name, title string
	// column and groups are nil for the kinship effect.
	column *table.Column
	groups *frame.Groups
}

func (a *analysis) sharedTerm(column *table.Column) term {
	groups := a.cohort.Groups(column)
	return term{Term: penalised.Term{Node: groups.Of, Graph: pedigree.Unrelated(groups.Len())},
		name: column.Name + ".variance", title: `effect shared within "` + column.Name + `"`, column: column, groups: groups}
}

func (a *analysis) kinshipTerm() (term, error) {
	if a.given != nil {
		t := term{Term: penalised.Term{Node: a.given.Node, Graph: a.given.Matrix}, name: kinshipName, title: "kinship effect"}
		if !a.given.Linked() && a.given.Len() == a.cohort.People && !a.isFixed(t) {
			return t, refuse.Field("no-relatives", "kinship", "the relationship file relates no two people in the fit, so there is no "+
				"kinship effect to estimate. Check that it has the same ids as the data.")
		}
		return t, nil
	}
	graph, nodes := a.pedigree.Genes.Prune(a.pedigree.Nodes(a.cohort.Rows))
	t := term{Term: penalised.Term{Node: nodes, Graph: graph}, name: kinshipName, title: "kinship effect"}
	// Pruning leaves a node beyond the people's own, or a parent, only where two of them are related.
	if !graph.Inherited() && graph.Len() == a.cohort.People && !a.isFixed(t) {
		return t, refuse.Field("no-relatives", "kinship", "no two people in the fit are blood relatives, so there is no "+
			"kinship effect to estimate. Check that the columns of fathers and mothers hold the same ids as that of people.")
	}
	return t, nil
}

func (a *analysis) isFixed(t term) bool {
	_, fixed := a.job.Spec.Fixed[t.name]
	return fixed
}

func (a *analysis) buildTerms() error {
	for _, name := range a.job.Spec.Shared {
		t := a.sharedTerm(a.job.Table.Column("shared", name))
		for _, other := range a.terms {
			if slices.Equal(t.Node, other.Node) && !a.isFixed(t) && !a.isFixed(other) {
				return refuse.Column("collinear", "shared", name, `the columns %q and %q of "shared" make the same groups, `+
					`so their variances cannot be told apart. Keep one.`, say.Name(other.column.Name), name)
			}
		}
		if !a.isFixed(t) && !a.varies(t) {
			return refuse.Column("one-cluster", "shared", name, `the column %q has one value among everyone who is `+
				`compared, in the whole fit or within each stratum, so its effects cannot be estimated. Leave it out of "shared".`, name)
		}
		a.warnOfUnknownParents(t)
		a.terms = append(a.terms, t)
	}
	if !a.job.Spec.Kinship {
		return nil
	}
	t, err := a.kinshipTerm()
	a.terms = append(a.terms, t)
	return err
}

// warnOfUnknownParents points out that in "shared" a parent of 0 is a value like any other.
func (a *analysis) warnOfUnknownParents(t term) {
	roles := a.job.Spec.Columns
	if !slices.Contains([]string{roles["father"], roles["mother"], roles["twin"]}, t.column.Name) {
		return
	}
	for g := range t.groups.Len() {
		if size := a.cohort.PeopleIn(t.groups.Rows(g)); t.groups.Label(g) == "0" && size > 1 {
			a.cohort.Warn("shared-zero", `The %s people with 0 in %q share one effect, as if they had one parent or were `+
				`twins. In a copy of the column for "shared", give each a value of their own.`, say.Count(size), say.Name(t.column.Name))
		}
	}
}

// varies says whether some stratum holds two of a term's effects.
func (a *analysis) varies(t term) bool {
	if a.strata == nil {
		return t.Graph.Len() > 1
	}
	return !nested(a.strata.Of, a.strata.Len(), t.Node)
}

// nested says whether each of count inner groups lies within one outer group.
func nested(inner []int32, count int, outer []int32) bool {
	within := slices.Repeat([]int32{-1}, count)
	for i, group := range inner {
		if within[group] >= 0 && within[group] != outer[i] {
			return false
		}
		within[group] = outer[i]
	}
	return true
}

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
				`choose a column that holds whole families, or set "standard_errors" to "model".`, t.title, say.Name(column.Name))
		}
	}
	return nil
}
