package plot

import (
	"cmp"
	"slices"
)

// member is a person's place in a chart. x is in steps between neighbours.
type member struct {
	Person
	parents, partners []*member
	sibship           *sibship
	// offspring are the sibships that this person is a parent of.
	offspring  []*sibship
	generation int
	x          float64
	placed     bool
}

// sibship is the children of one couple, or of one known parent.
type sibship struct {
	parents, children []*member
	// lane tells apart the bars of sibships that overlap.
	lane int
}

// layout is a family in rows, one for each generation.
type layout struct {
	members  []*member
	sibships []*sibship
	rows     [][]*member
}

func newLayout(people []Person) *layout {
	l := &layout{}
	l.link(people)
	l.assignGenerations()
	l.order()
	l.spread()
	l.assignLanes()
	return l
}

// link joins children to parents. A parent with no row is added, and a link that would close a loop of descent is left out.
func (l *layout) link(people []Person) {
	byID := map[string]*member{}
	add := func(p Person) *member {
		if byID[p.ID] == nil {
			byID[p.ID] = &member{Person: p}
			l.members = append(l.members, byID[p.ID])
		}
		return byID[p.ID]
	}
	for _, p := range people {
		add(p)
	}
	byParents := map[[2]*member]*sibship{}
	for _, m := range l.members {
		var couple [2]*member
		for i, p := range []Person{{ID: m.Father, Sex: "male"}, {ID: m.Mother, Sex: "female"}} {
			if p.ID == "" {
				continue
			}
			if parent := add(p); parent != couple[0] && !parent.descendsFrom(m, map[*member]bool{}) {
				couple[i] = parent
				m.parents = append(m.parents, parent)
			}
		}
		if len(m.parents) == 0 {
			continue
		}
		if byParents[couple] == nil {
			byParents[couple] = l.newSibship(m.parents)
		}
		m.sibship = byParents[couple]
		m.sibship.children = append(m.sibship.children, m)
	}
}

func (l *layout) newSibship(parents []*member) *sibship {
	s := &sibship{parents: parents}
	l.sibships = append(l.sibships, s)
	for i, p := range parents {
		p.offspring = append(p.offspring, s)
		if len(parents) == 2 {
			p.partners = append(p.partners, parents[1-i])
		}
	}
	return s
}

func (m *member) descendsFrom(other *member, seen map[*member]bool) bool {
	if m == other || seen[m] {
		return m == other
	}
	seen[m] = true
	return slices.ContainsFunc(m.parents, func(p *member) bool { return p.descendsFrom(other, seen) })
}

// assignGenerations puts each child below its parents, and each parent as near
// as may be to their children. Partners share a row, unless the family allows no such order.
func (l *layout) assignGenerations() {
	if !l.lower(true) {
		l.lower(false)
	}
	for _, m := range l.members {
		for len(l.rows) <= m.generation {
			l.rows = append(l.rows, nil)
		}
	}
}

// lower moves people down until the rules hold, and says whether they came to hold.
func (l *layout) lower(alignPartners bool) bool {
	for _, m := range l.members {
		m.generation = 0
	}
	for moved := true; moved; {
		moved = false
		for _, m := range l.members {
			was := m.generation
			m.generation = max(m.generation, m.highestRow(alignPartners))
			if m.generation > len(l.members) {
				return false
			}
			moved = moved || m.generation != was
		}
	}
	return true
}

func (m *member) highestRow(alignPartners bool) int {
	row := 0
	for _, p := range m.parents {
		row = max(row, p.generation+1)
	}
	if children := m.children(); len(children) > 0 {
		row = max(row, slices.MinFunc(children, func(a, b *member) int { return cmp.Compare(a.generation, b.generation) }).generation-1)
	}
	for _, p := range m.partners {
		if alignPartners {
			row = max(row, p.generation)
		}
	}
	return row
}

func (m *member) children() []*member {
	var all []*member
	for _, s := range m.offspring {
		all = append(all, s.children...)
	}
	return all
}

// order fills the rows by a walk down from the founders, which keeps each line of descent together.
func (l *layout) order() {
	starts := slices.Clone(l.members)
	slices.SortStableFunc(starts, func(a, b *member) int { return cmp.Compare(a.generation, b.generation) })
	for _, start := range starts {
		for queue := []*member{start}; len(queue) > 0; queue = queue[1:] {
			queue = append(queue, l.place(queue[0])...)
		}
	}
}

// place adds a person, their partners and their descendants, and gives the parents who are still to be placed.
func (l *layout) place(m *member) (inLaws []*member) {
	if m.placed {
		return nil
	}
	household := m.household()
	l.rows[m.generation] = append(l.rows[m.generation], household...)
	for _, h := range household {
		children := h.children()
		// A child who marries into another family goes last, nearest to it.
		slices.SortStableFunc(children, func(a, b *member) int {
			return cmp.Or(cmp.Compare(slices.Index(h.offspring, a.sibship), slices.Index(h.offspring, b.sibship)),
				cmp.Compare(a.inLaws(), b.inLaws()))
		})
		for _, child := range children {
			inLaws = append(inLaws, l.place(child)...)
		}
		inLaws = append(inLaws, h.parents...)
	}
	return inLaws
}

func (m *member) inLaws() int {
	n := 0
	for _, p := range m.partners {
		n += len(p.parents)
	}
	return n
}

// household marks a person and their partners in the same row as placed. Someone with two partners stands between them.
func (m *member) household() []*member {
	m.placed = true
	row := []*member{m}
	for i, p := range m.partners {
		if p.placed || p.generation != m.generation {
			continue
		}
		if others := p.household(); i == 0 && len(m.partners) > 1 {
			slices.Reverse(others)
			row = append(others, row...)
		} else {
			row = append(row, others...)
		}
	}
	return row
}
