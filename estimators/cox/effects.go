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
	// name is that of its variance.
	name string
	// column and groups are nil for the kinship effect.
	column *table.Column
	groups *frame.Groups
}

// stem starts the names of a term's figures.
func (t term) stem() string {
	if t.column == nil {
		return "kinship"
	}
	return t.column.Name
}

// title follows "the" in a sentence.
func (t term) title() say.Message {
	if t.column == nil {
		return say.Text("kinship effect")
	}
	return say.Text(`effect shared within "%s"`, say.Name(t.column.Name))
}

func (a *analysis) sharedTerm(column *table.Column) term {
	groups := a.cohort.Groups(column)
	return term{Term: penalised.Term{Node: groups.Of, Graph: pedigree.Unrelated(groups.Len())},
		name: column.Name + ".variance", column: column, groups: groups}
}

func (a *analysis) kinshipTerm() (term, error) {
	if a.given != nil {
		t := term{Term: penalised.Term{Node: a.given.Node, Graph: a.given.Matrix}, name: kinshipName}
		if !a.given.Linked() && a.given.Len() == a.cohort.People && !a.isFixed(t) {
			return t, refuse.Field("no-relatives", "kinship", "the relationship file relates no two people in the fit, so there is no "+
				"kinship effect to estimate. Check that it has the same ids as the data.")
		}
		return t, nil
	}
	graph, nodes := a.pedigree.Genes.Prune(a.pedigree.Nodes(a.cohort.Rows))
	t := term{Term: penalised.Term{Node: nodes, Graph: graph}, name: kinshipName}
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
					`so their variances cannot be told apart. Keep one.`, say.Name(other.column.Name), say.Name(name))
			}
		}
		if !a.isFixed(t) && !a.varies(t) {
			return refuse.Column("one-cluster", "shared", name, `the column %q has one value among everyone who is `+
				`compared, in the whole fit or within each stratum, so its effects cannot be estimated. Leave it out of "shared".`,
				say.Name(name))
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
