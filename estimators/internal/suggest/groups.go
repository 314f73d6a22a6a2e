package suggest

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// personRank says how plainly a column's name is that of a person. Many files call a family "id" too.
func personRank(c *column) int {
	switch {
	case !c.couldIdentify() || c.truths() != nil:
		return unlikely
	case c.identifies(personNames):
		return plain
	case c.only("id") || (c.is("study record") && c.says("id")):
		return likely
	}
	return unlikely
}

// clusterRank says how plainly a column's name is that of a group of relatives.
func clusterRank(c *column) int {
	switch {
	case !c.couldIdentify() || c.truths() != nil:
		return unlikely
	case c.identifies(pairNames):
		return plain
	case c.identifies(familyNames):
		return likely
	case c.identifies(motherNames):
		return possible
	}
	return unlikely
}

// couldGroup says that a column may be the id of a group, whatever its name.
func couldGroup(c *column) bool {
	named := personRank(c) > unlikely || clusterRank(c) > unlikely || c.identifies(siteNames)
	unnamed := c.couldIdentify() && c.few == nil && (c.Text || c.says(idWords) || c.countsRows())
	return (named || unnamed) && c.filled > 0.5 && c.groups().repeats() && c.groups().count > 1
}

// findGroups finds who is one person and who are relatives, and counts them.
func (d *draft) findGroups() {
	candidates := d.free(couldGroup)
	person := d.findPerson(candidates)
	if person != nil {
		d.fill("id", person)
	}
	people := d.people()
	d.Facts.People = d.Facts.Rows
	if people != nil {
		d.Facts.People, d.Facts.SeveralRows = people.count, people.repeats()
		d.Facts.RepeatedEvents = d.hasRepeatedEvents(people)
	}
	candidates = those(candidates, func(c *column) bool { return slices.Max(c.groups().sizes(people)) > 1 })
	if !d.Facts.Pedigree {
		d.findCluster(candidates, people)
	}
	if id := d.role("id"); id != nil && d.Facts.RepeatedEvents && !d.Facts.Pedigree {
		d.fill("cluster", id)
	}
	if !d.has("id") && person == nil {
		d.askRepeatedRows(candidates)
	}
	cluster := d.role("cluster")
	if cluster != nil {
		twos, more := shareOfTwos(cluster.groups().sizes(people))
		d.Facts.Clusters, d.Facts.Pairs = cluster.groups().count, more == 0 && twos > 0.5
		d.Facts.Pairs = d.Facts.Pairs || (d.Facts.Zygosity && more == 0 && twos > 0)
	}
	d.Facts.Groupings = namesOf(d.free(func(c *column) bool { return slices.Contains(candidates, c) }))
}

// people groups the rows by person, or gives nil if there is no id.
func (d *draft) people() *grouping {
	id, family := d.role("id"), d.role("family")
	switch {
	case id == nil:
		return nil
	case family != nil:
		return id.groups().within(family.groups())
	}
	return id.groups()
}

// findPerson gives a column whose rows are intervals of one follow-up, or nil.
func (d *draft) findPerson(candidates []*column) *column {
	entry, exit, length := d.role("entry"), d.role("time"), d.role("duration")
	if d.has("id") || entry == nil || cmp.Or(exit, length) == nil {
		return nil
	}
	units := d.Spec.Units
	start := func(row int) float64 { return entry.point(row) / perYear[units.Entry] }
	end := func(row int) float64 {
		if exit == nil {
			return start(row) + length.Values[row]/perYear[units.Duration]
		}
		return exit.point(row) / perYear[units.Time]
	}
	if cluster := d.role("cluster"); cluster != nil {
		candidates = append(slices.Clone(candidates), cluster)
	}
	found := best(candidates, func(c *column) int {
		s := c.groups().succession(start, end)
		// Relatives' rows overlap, or lie a generation apart. Only a person's meet.
		const beyondChance = 10
		meet := share(s.meetings, s.total())
		switch named := personRank(c) > unlikely; {
		case named && s.meetings > 0 && (s.overlaps == 0 || meet > 0.5):
			return plain
		case named && s.overlaps == 0 && s.gaps >= beyondChance:
			return plain
		case s.overlaps == 0 && s.meetings >= beyondChance && meet > 0.5:
			return likely
		}
		return unlikely
	})
	if len(found) == 0 {
		return nil
	}
	return found[0]
}

func (d *draft) hasRepeatedEvents(people *grouping) bool {
	event, isEvent := d.events()
	for person := 0; event != nil && person < people.count; person++ {
		events := 0
		for _, row := range people.members(person) {
			if event.holds(int(row), isEvent) {
				events++
			}
		}
		if events > 1 {
			return true
		}
	}
	return false
}

// findCluster takes, beside a zygosity, the column that pairs the rows, and otherwise one that is named as a family.
func (d *draft) findCluster(candidates []*column, people *grouping) {
	if d.settled("cluster") {
		return
	}
	found := best(candidates, clusterRank)
	if len(found) == 0 && d.has("id") { // beside the person, a second id groups people
		found = best(candidates, personRank)
	}
	zygosity := d.role("zygosity")
	if zygosity != nil {
		pairs := those(candidates, func(c *column) bool {
			_, more := shareOfTwos(c.groups().sizes(people))
			return more < 0.05 && c.groups().agreeOn(zygosity) > 0.9
		})
		if named := best(pairs, clusterRank); len(named) > 0 {
			found = named
		} else if len(pairs) > 0 {
			found = pairs
		}
	}
	switch {
	case len(found) == 1:
		d.fill("cluster", found[0])
	case len(found) > 1:
		d.ask("cluster", "columns.cluster", oneOf("cluster", found), "Which column groups the relatives: %s?", either(found))
	case zygosity != nil:
		d.ask("cluster", "columns.cluster", oneOf("cluster", candidates),
			"%q is a zygosity, but no column plainly pairs the twins. Which does?", zygosity.said())
	}
}

// askRepeatedRows asks about a person's id that repeats in rows which are no intervals.
func (d *draft) askRepeatedRows(candidates []*column) {
	cluster := d.role("cluster")
	repeated := best(candidates, func(c *column) int {
		if cluster != nil {
			inCluster := c.groups().within(cluster.groups())
			if countsAnew, isCluster := !inCluster.repeats(), inCluster.count == cluster.groups().count; countsAnew || isCluster {
				return unlikely
			}
		}
		return personRank(c)
	})
	if len(repeated) == 0 {
		return
	}
	id := repeated[0]
	d.asked[id] = true
	var answers []result.Reply
	var advice say.Message
	kind, values := d.rowKinds(id)
	if kind != nil {
		advice = say.Text(" %.60q tells them apart.", kind.said())
	}
	for _, value := range values {
		answers = append(answers, answer(spec.Spec{Where: map[string][]spec.Value{kind.Name: valuesOf(value)}},
			"One row is wanted: keep those where %s is %s", kind.said(), say.Cell(value)))
	}
	related := answer(roles("cluster", id.Name), "Related times, as of relatives, two eyes or repeated spells: %s is a cluster", id.said())
	if kind != nil && kind.is(kindNames) {
		answers = append(answers, related)
	} else {
		answers = slices.Insert(answers, 0, related)
	}
	if exit := d.role("time"); exit != nil && id.groups().agreeOn(exit) == 1 {
		say.Add(&advice, " They have the same time, so each outcome may be counted several times.")
	}
	d.ask("repeated-rows", "columns.id", append(answers, answer(spec.Spec{}, "Different people, who are unrelated")),
		"The file has %s for %s of %q, and they are not intervals of one follow-up.%s What are the rows of one %[3]q?",
		say.Plural(len(id.groups().rows), "row", "rows"), say.Plural(id.groups().count, "value", "values"), id.said(), advice)
}

// rowKinds finds a column with values that nearly every id has once, such as the type of event or a first visit.
func (d *draft) rowKinds(id *column) (kind *column, values []string) {
	g := id.groups()
	for _, c := range d.free(func(c *column) bool { return c != id && c.filled >= nearlyAll }) {
		var once []string
		for _, row := range g.members(0)[:min(len(g.members(0)), mostAnswers)] {
			if occursOnce(c, int(row), g) {
				once = append(once, c.Cell(int(row)))
			}
		}
		isBetter := kind == nil || (c.is(kindNames) && !kind.is(kindNames))
		if len(once) > 0 && isBetter {
			kind, values = c, slices.Sorted(slices.Values(once))
		}
	}
	return kind, values
}

// occursOnce says that the value in a row stands once in nearly every group, and twice in none.
func occursOnce(c *column, row int, g *grouping) bool {
	wanted, _ := c.Key(row)
	seen, groups := make([]bool, g.count), 0
	for _, row := range g.rows {
		if key, _ := c.Key(int(row)); key == wanted {
			if seen[g.of[row]] {
				return false
			}
			seen[g.of[row]] = true
			groups++
		}
	}
	return share(groups, g.count) > 0.9
}
