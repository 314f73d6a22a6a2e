package table

import (
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// mostNamed bounds the people whom one message names.
const mostNamed = 8

// person is an id within a family.
type person struct{ family, id string }

func (t *Table) role(role string) *Column {
	for _, c := range t.columns {
		if c.Field == "columns."+role {
			return c
		}
	}
	return nil
}

// people gives a function that names each row's person, if the row has an id.
func (t *Table) people() func(row int) (person, bool) {
	id, family := t.role("id"), t.role("family")
	return func(row int) (person, bool) {
		if family == nil {
			return person{id: id.Text(row)}, !id.Missing(row)
		}
		return person{family.Text(row), id.Text(row)}, !id.Missing(row) && !family.Missing(row)
	}
}

// Join brings in a pedigree's columns, under the names that the spec gives
// their roles. Both tables have the role "id", and both or neither "family".
// The people who have no row of data become links.
func (t *Table) Join(pedigree *Table, names map[string]string) error {
	t.matchSpelling(t.role("id"), pedigree.role("id"))
	t.matchSpelling(pedigree.role("id"), t.role("id"))
	if err := t.link(pedigree); err != nil {
		return err
	}
	sex, err := t.joinSexes(pedigree)
	if err != nil {
		return err
	}
	t.pedigree = pedigree
	for _, c := range t.columns {
		t.extend(c)
	}
	for _, theirs := range pedigree.columns {
		role := strings.TrimPrefix(theirs.Field, "columns.")
		if role == "id" || role == "family" {
			continue
		}
		c := sex
		if role != "sex" {
			c = &Column{Request: theirs.Request, Codes: make([]int32, len(t.linked)), Levels: theirs.Levels}
			for row, at := range t.linked {
				c.Codes[row] = -1
				if at >= 0 {
					c.Codes[row] = theirs.Codes[at]
				}
			}
		}
		c.Name, c.table, c.joined = names[role], t, true
		t.columns = append(slices.DeleteFunc(t.columns, func(ours *Column) bool { return ours.Field == c.Field }), c)
	}
	t.Warnings = append(t.Warnings, pedigree.Warnings...)
	return nil
}

// link finds each row's row in the pedigree, and lists the pedigree's other rows after them.
func (t *Table) link(pedigree *Table) error {
	id, ours, theirs := pedigree.role("id"), t.people(), pedigree.people()
	rows := make(map[person]int32, pedigree.Rows)
	for row := range pedigree.Rows {
		p, ok := theirs(row)
		if !ok {
			return id.Refuse(row, "missing-id", "the person has no id, or no family. Fill it in, or remove the row.")
		}
		if earlier, repeated := rows[p]; repeated {
			return id.Refuse(row, "repeated-id", `the id %.60q is also on line %s. Give each person one row. `+
				`If ids are used again in other families, name the data's column of families in the role "family".`,
				say.ID(p.id), say.Line(pedigree.Line(int(earlier))))
		}
		rows[p] = int32(row)
	}
	used := make([]bool, pedigree.Rows)
	var absent []string
	t.linked = slices.Repeat([]int32{-1}, t.Rows)
	for row := range t.Rows {
		p, ok := ours(row)
		if at, found := rows[p]; found {
			t.linked[row], used[at] = at, true
		} else if ok {
			absent = append(absent, strings.TrimPrefix(p.family+":"+p.id, ":"))
		}
	}
	if t.Rows > 0 && !slices.Contains(used, true) {
		return pedigree.Refuse("no-match", "no id matches one of the data. The data have %s, and the pedigree has %s. "+
			"Ids are text, so 007 is not 7.", say.Quoted(say.ID, absent, 3), say.Quoted(say.ID, id.Levels, 3))
	}
	absent = slices.Compact(slices.Sorted(slices.Values(absent)))
	if absent != nil {
		t.Warn("not-in-pedigree", "%s not in the pedigree, and taken to have no known parents: %s.",
			say.Plural(len(absent), "person is", "people are"), say.Quoted(say.ID, absent, mostNamed))
	}
	for row, met := range used {
		if !met {
			t.linked, t.Links = append(t.linked, int32(row)), t.Links+1
		}
	}
	return nil
}

// extend gives a column its cells for the links: their ids and families, and otherwise none.
func (t *Table) extend(c *Column) {
	switch role := strings.TrimPrefix(c.Field, "columns."); {
	case c.Codes == nil:
		c.Values = append(c.Values, slices.Repeat([]float64{math.NaN()}, t.Links)...)
	case role != "id" && role != "family":
		c.Codes = append(c.Codes, slices.Repeat([]int32{-1}, t.Links)...)
	default: // another request may share these slices
		theirs, ours := t.pedigree.role(role), int32(len(c.Levels))
		c.Codes, c.Levels = slices.Clone(c.Codes), slices.Concat(c.Levels, theirs.Levels)
		for _, at := range t.linked[t.Rows:] {
			c.Codes = append(c.Codes, ours+theirs.Codes[at])
		}
		c.recode(func(id string) (string, bool) { return id, true })
	}
}

// joinSexes makes one column of the two files' sexes, whatever their codings. It is nil if the pedigree has none.
func (t *Table) joinSexes(pedigree *Table) (*Column, error) {
	ours, theirs := t.role("sex"), pedigree.role("sex")
	if theirs == nil {
		return nil, nil
	}
	var sexes [2][]Sex
	for i, c := range []*Column{ours, theirs} {
		var err error
		if c != nil {
			if sexes[i], err = Sexes(c); err != nil {
				return nil, err
			}
		}
	}
	c := &Column{Request: Request{Content: spec.Categorical, Field: theirs.Field}, Levels: []string{Male.String(), Female.String()}}
	for row, at := range t.linked {
		sex := UnknownSex
		if at >= 0 && !theirs.Missing(int(at)) {
			sex = sexes[1][theirs.Codes[at]]
		}
		if ours != nil && row < t.Rows && !ours.Missing(row) {
			own := sexes[0][ours.Codes[row]]
			if own != UnknownSex && sex != UnknownSex && own != sex {
				return nil, ours.Refuse(row, "sexes-differ", "%.60q is %s here, but %s on line %s of the pedigree. "+
					"Mend one of them, or check the codes for sex.", t.role("id").Cell(row), say.Name(own.String()),
					say.Name(sex.String()), say.Line(pedigree.Line(int(at))))
			}
			sex = max(sex, own)
		}
		c.Codes = append(c.Codes, int32(sex)-1)
	}
	return c, nil
}

// MatchParents reads a parent 12.0 or 1e+05 as the person 12 or 100000, where
// no one has the id as it is written. pandas and R write a column with empty cells so.
func (t *Table) MatchParents() {
	for _, role := range []string{"father", "mother"} {
		if parents, id := t.role(role), t.role("id"); parents != nil && id != nil {
			t.matchSpelling(parents, id)
		}
	}
}

func (t *Table) matchSpelling(c, ids *Column) {
	isFloat := func(id string) bool { return strings.HasSuffix(id, ".0") || strings.Contains(id, "e+") }
	if !slices.ContainsFunc(c.Levels, isFloat) {
		return
	}
	known, example := make(map[string]bool, len(ids.Levels)), ""
	for _, id := range ids.Levels {
		known[id] = true
	}
	c.Codes = slices.Clone(c.Codes) // another request may share them
	c.recode(func(id string) (string, bool) {
		if isFloat(id) && !known[id] && id[0] != '0' && known[Fold(id)] {
			example = id
			return Fold(id), true
		}
		return id, true
	})
	if example != "" {
		t.Warn("ids-respelt", "Ids in the column %q are written as decimal numbers, "+
			"and were matched to the whole ones: %q to %q.", say.Name(c.Name), say.ID(example), say.ID(Fold(example)))
	}
}
