// Package pedigree links people by their parents, and computes with their
// kinship matrix K without ever forming it.
package pedigree

import (
	"context"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Pedigree holds everyone: first the table's rows, then the parents who have no row.
type Pedigree struct {
	Roll
	// Parents holds each person's father and mother.
	Parents [][2]int32
	Sex     []table.Sex
	// Family numbers the connected pedigrees, from 0 to Families − 1.
	Family   []int32
	Families int
	// Node gives each person's node of Genes. Identical twins have the same.
	Node  []int32
	Genes Graph
	// Inbreeding has one coefficient a node.
	Inbreeding []float64
	report.Warnings

	// rows counts the people who have a row.
	rows int
	// firstNode[f] is where the nodes of family f start.
	firstNode []int32
}

// Roles are the roles of a pedigree's columns.
func Roles(required bool) []spec.Role {
	return []spec.Role{
		{Name: "id", Label: "Person", Content: spec.Identifier, Required: required,
			Help: "Each person's id, as the columns of fathers and mothers give it. " +
				"With an entry, a person may have several rows of follow-up.",
			Headers: []string{"id", "iid", "person", "person_id", "personid", "individual", "subject"}},
		{Name: "father", Label: "Father", Content: spec.Identifier,
			Help:    "The father's id: 0 or empty if he is unknown. He needs no row of his own.",
			Headers: []string{"father", "fatherid", "father_id", "dadid", "dad", "pat", "sire"}},
		{Name: "mother", Label: "Mother", Content: spec.Identifier,
			Help:    "The mother's id: 0 or empty if she is unknown. She needs no row of her own.",
			Headers: []string{"mother", "motherid", "mother_id", "momid", "mom", "mum", "mat", "dam"}},
		{Name: "family", Label: "Family, where ids repeat", Content: spec.Identifier, Advanced: true,
			Help:    "Needed only where the same ids are used again in other families. Families are found from the parents.",
			Headers: []string{"fid"}},
		{Name: "twin", Label: "Identical twins", Content: spec.Identifier, Advanced: true,
			Help:    "One value for each set of identical twins: 0 or empty for everyone else.",
			Headers: []string{"twin", "mztwin", "mz_twin", "twin_id", "twinid"}},
		{Name: "sex", Label: "Sex", Content: spec.Categorical, Advanced: true,
			Help:    "Used to check the parents and to draw the pedigree. List it under covariates too if it may change the hazard.",
			Headers: []string{"sex", "gender"}},
	}
}

// CheckRoles refuses a spec whose roles do not make a pedigree.
func CheckRoles(s spec.Spec) error {
	if s.Columns["id"] == "" {
		return refuse.Field("missing-role", "columns.id", `a pedigree needs a column for the role "id", `+
			`beside "father" and "mother". If a column only groups siblings, remove that role, and use it as a cluster.`)
	}
	if s.Columns["father"] == "" && s.Columns["mother"] == "" && s.Columns["twin"] == "" {
		return refuse.Field("missing-role", "columns.father", `a pedigree needs columns for the roles "father" and "mother", beside "id".`)
	}
	return nil
}

// Read builds the pedigree from every row, whatever "where" keeps. It refuses
// what cannot be a pedigree, and warns of what is unlikely.
func Read(ctx context.Context, job *fitting.Job) (*Pedigree, error) {
	job.Progress("Linking the pedigree", 0, 0)
	roll, people, err := ReadRoll(job)
	if err != nil {
		return nil, err
	}
	p := &Pedigree{Roll: roll, rows: len(roll.IDs)}
	if err := p.link(job, people); err != nil {
		return nil, err
	}
	if err := p.readSexes(job); err != nil {
		return nil, err
	}
	first, err := p.readTwins(job, people)
	if err != nil {
		return nil, err
	}
	p.findFamilies(first)
	parents, err := p.orderNodes(first)
	if err != nil {
		return nil, err
	}
	p.checkBirths(job)
	p.Genes, p.Inbreeding, err = NewGraph(ctx, parents)
	return p, err
}

// Len counts the people.
func (p *Pedigree) Len() int { return len(p.IDs) }

// PeopleOf gives the people of some rows, in which each person's rows are together.
func (p *Pedigree) PeopleOf(rows []int32) []int32 { return slices.Compact(lookUp(p.Person, rows)) }

// Nodes gives the node of each of the people.
func (p *Pedigree) Nodes(people []int32) []int32 { return lookUp(p.Node, people) }

// FamilyColumn gives the connected families as a column, to group people by.
func (p *Pedigree) FamilyColumn() *table.Column {
	levels := make([]string, p.Families)
	for f := range levels {
		levels[f] = strconv.Itoa(f + 1)
	}
	return &table.Column{Request: table.Request{Name: "family"}, Codes: p.Family, Levels: levels}
}

// findFamilies groups people by their links. first gives each person's first identical twin, or themselves.
func (p *Pedigree) findFamilies(first []int32) {
	sets := NewSets(p.Len())
	for i, parents := range p.Parents {
		sets.Join(int32(i), first[i])
		for _, parent := range parents {
			if parent != Unknown {
				sets.Join(int32(i), parent)
			}
		}
	}
	p.Family, p.Families = sets.Number()
}

// orderNodes numbers the nodes family by family, parents first, and gives each node's parents.
func (p *Pedigree) orderNodes(first []int32) ([][2]int32, error) {
	const unseen, onPath = -1, -2
	p.firstNode = make([]int32, p.Families+1)
	for i, twin := range first {
		if int(twin) == i {
			p.firstNode[p.Family[i]+1]++
		}
	}
	for f := range p.Families {
		p.firstNode[f+1] += p.firstNode[f]
	}
	next, nodes := slices.Clone(p.firstNode), make([][2]int32, p.firstNode[p.Families])
	p.Node = slices.Repeat([]int32{unseen}, p.Len())
	var path []int32
	for i := range p.Len() {
		if p.Node[first[i]] == unseen {
			path = append(path, first[i])
		}
	climb:
		for len(path) > 0 {
			person := path[len(path)-1]
			p.Node[person] = onPath
			parents := p.Parents[person]
			for side, parent := range parents {
				if parent == Unknown {
					continue
				}
				parents[side] = p.Node[first[parent]]
				switch parents[side] {
				case onPath:
					return nil, p.refuseLoop(path[slices.Index(path, first[parent]):])
				case unseen:
					path = append(path, first[parent])
					continue climb
				}
			}
			node := &next[p.Family[person]]
			p.Node[person], nodes[*node] = *node, parents
			*node++
			path = path[:len(path)-1]
		}
		p.Node[i] = p.Node[first[i]]
	}
	return nodes, nil
}

func (p *Pedigree) refuseLoop(loop []int32) error {
	if len(loop) == 1 {
		return refuse.Field("own-ancestor", "columns.father",
			"%q is their own parent, and so their own ancestor. Mend the father or the mother.", p.id(loop[0]))
	}
	return refuse.Field("own-ancestor", "columns.father", "%q is their own ancestor: each of %s is a child of the next, "+
		"and the last is a child of the first. Mend one of these links.", p.id(loop[0]), p.quoted(loop, 30))
}

func (p *Pedigree) id(person int32) say.Message { return say.ID(p.IDs[person]) }

func (p *Pedigree) quoted(people []int32, most int) say.Message {
	return cells.Cases(len(people), most, func(i int) say.Message { return p.id(people[i]) })
}

// Citation is the paper that the models of pedigrees come from.
const Citation = "Garibotti G, Smith KR, Kerber RA, Boucher KM. " +
	"Longevity and correlated frailty in multigenerational families. J Gerontol A Biol Sci Med Sci 2006;61(12):1253-1261."
