package pedigree

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// mostNamed bounds the people whom one message names.
const mostNamed = 8

// The ages at a child's birth that pass without a warning. A father may have died before it.
const youngestParent, oldestMother, oldestFather = 10, 65, 100

// names reads the ids of one table.
type names struct {
	family *table.Column
	// noOne holds the values that link to nobody.
	noOne map[string]bool
}

// at gives the id in a cell, as "family:id" where there are families, and whether there is one.
func (n names) at(column *table.Column, row int) (string, bool) {
	if column == nil || column.Missing(row) {
		return "", false
	}
	if n.family == nil {
		return column.Text(row), true
	}
	return n.family.Text(row) + ":" + column.Text(row), !n.family.Missing(row)
}

// link is like at, but some values stand for no one.
func (n names) link(column *table.Column, row int) (string, bool) {
	if column == nil || n.noOne[column.Text(row)] {
		return "", false
	}
	return n.at(column, row)
}

// Roll tells the people of a table apart.
type Roll struct {
	// IDs read "family:id" where there is a family role. A row with no id has "", and so has a person's later row.
	IDs []string
	// Person gives each row's person, which is the first row with that id.
	Person []int32
}

// ReadRoll also gives the person of each id. It refuses a repeated id, unless the rows are intervals of follow-up.
func ReadRoll(job *fitting.Job) (Roll, map[string]int32, error) {
	id, read, rows := job.Role("id"), names{family: job.Role("family")}, job.Table.Rows+job.Table.Links
	r, people := Roll{IDs: make([]string, rows), Person: NewSets(rows)}, make(map[string]int32, rows)
	for row := range rows {
		key, ok := read.at(id, row)
		switch earlier, repeated := people[key]; {
		case !ok:
		case !repeated:
			r.IDs[row], people[key] = key, int32(row)
		case job.Role("entry") == nil:
			return r, nil, id.Refuse(row, "repeated-id", `the id %q is also on line %s. Give each person one row, or rows of follow-up `+
				`with an "entry". If ids are used again in other families, name the column of families in the role "family".`,
				say.ID(key), say.Line(job.Table.Line(int(earlier))))
		default:
			r.Person[row] = earlier
		}
	}
	return r, people, nil
}

// PersonColumn gives a copy of the column of ids in which they are unique across families. Its codes are the people.
func (r Roll) PersonColumn(id *table.Column) *table.Column {
	column := *id
	column.Codes, column.Levels = slices.Clone(r.Person), r.IDs
	for row, person := range r.Person {
		if r.IDs[person] == "" {
			column.Codes[row] = -1
		}
	}
	return &column
}

// link finds each row's parents, and adds those who have no row. It adds them to people too.
func (p *Pedigree) link(job *fitting.Job, people map[string]int32) error {
	id, parents := job.Role("id"), [2]*table.Column{job.Role("father"), job.Role("mother")}
	read := names{job.Role("family"), p.findNoOne(id, parents)}
	p.Parents = slices.Repeat([][2]int32{{Unknown, Unknown}}, p.rows)
	for row, key := range p.IDs {
		if key != "" && (id.Text(row) == "0" || read.noOne[id.Text(row)]) {
			p.Warn("id-zero", "Someone has the id %q, but a parent of %s is unknown, so they are no one's parent. "+
				"Give them another id if they are.", say.ID(key), id.Cell(row))
		}
	}
	for side, column := range parents {
		for row := range p.rows {
			key, ok := read.link(column, row)
			child := p.Person[row]
			if !ok || p.IDs[child] == "" {
				continue
			}
			parent, found := people[key]
			if !found {
				parent = int32(p.Len())
				people[key] = parent
				p.IDs, p.Parents = append(p.IDs, key), append(p.Parents, [2]int32{Unknown, Unknown})
			}
			if known := p.Parents[child][side]; known != Unknown && known != parent {
				return column.Refuse(row, "varies-in-person", `%q has the parent %q here, but %q on another row. `+
					`Mend one of them. If ids are used again in other families, `+
					`name the column of families in the role "family".`, p.id(child), say.ID(key), p.id(known))
			}
			p.Parents[child][side] = parent
		}
	}
	for side, column := range parents {
		if err := p.checkProlific(side, column); err != nil {
			return err
		}
	}
	if err := p.checkOtherFamilies(job, parents); err != nil {
		return err
	}
	if added := p.IDs[p.rows:]; len(added) > 0 {
		p.Warn("parents-without-rows", "%s: %s. Such a parent is taken to be a founder, with no known parents. "+
			"If they should have a row, check that the ids are spelt alike.",
			say.Plural(len(added), "parent has no row", "parents have no row"), say.Quoted(say.ID, added, mostNamed))
	}
	return nil
}

// readSexes takes a parent's sex from their part, and everyone else's from the column.
func (p *Pedigree) readSexes(job *fitting.Job) error {
	p.Sex = make([]table.Sex, p.Len())
	for child, parents := range p.Parents {
		for side, sex := range [2]table.Sex{table.Male, table.Female} {
			parent := parents[side]
			if parent == Unknown {
				continue
			}
			if p.Sex[parent] != table.UnknownSex && p.Sex[parent] != sex {
				return p.refuseBothParents(parent, int32(child), side)
			}
			p.Sex[parent] = sex
		}
	}
	column := job.Role("sex")
	if column == nil {
		return nil
	}
	sexes, err := table.Sexes(column)
	if err != nil {
		return err
	}
	var wrong []int32
	for row, code := range column.Codes {
		switch person := p.Person[row]; {
		case code < 0 || sexes[code] == table.UnknownSex:
		case p.Sex[person] == table.UnknownSex:
			p.Sex[person] = sexes[code]
		case p.Sex[person] != sexes[code] && !slices.Contains(wrong[max(0, len(wrong)-mostNamed):], person):
			wrong = append(wrong, person)
		}
	}
	if len(wrong) > 0 {
		p.Warn("parent-sex", "The column %q makes a father female or a mother male: %s. The links are used as they stand. "+
			"Check them, and that fathers and mothers are not swapped.", say.Name(column.Name), p.quoted(wrong, mostNamed))
	}
	return nil
}

func (p *Pedigree) refuseBothParents(parent, child int32, side int) error {
	var children [2]int32
	children[side] = child
	children[1-side] = int32(slices.IndexFunc(p.Parents, func(of [2]int32) bool { return of[1-side] == parent }))
	return refuse.Field("father-and-mother", "columns.mother", "%q is both the father of %q and the mother of %q. "+
		`Mend one of these links, or if it stands for an unknown parent, list it in "read.missing".`,
		p.id(parent), p.id(children[0]), p.id(children[1]))
}

func (p *Pedigree) checkBirths(job *fitting.Job) {
	birth := job.Role("birth")
	if birth == nil {
		return
	}
	year := 1.0
	if birth.Dates {
		year = 365.25
	}
	type birthOf struct {
		child, parent int32
		age           float64
	}
	var odd []birthOf
	for child, parents := range p.Parents[:p.rows] {
		for side, parent := range parents {
			if parent == Unknown || int(parent) >= p.rows || p.IDs[child] == "" {
				continue
			}
			age := (birth.Values[child] - birth.Values[parent]) / year
			if age < youngestParent || age > [2]float64{oldestFather, oldestMother}[side] {
				odd = append(odd, birthOf{int32(child), parent, math.Floor(age)})
			}
		}
	}
	if len(odd) > 0 {
		cases := cells.Cases(len(odd), mostNamed, func(i int) say.Message {
			return say.Text("%s aged %s at the birth of %s", p.id(odd[i].parent), say.Value(odd[i].age, 0), p.id(odd[i].child))
		})
		p.Warn("parent-birth", "By the column %q, some parents were too young or too old for a child: %s. Check these births and links.",
			say.Name(birth.Name), cases)
	}
}
