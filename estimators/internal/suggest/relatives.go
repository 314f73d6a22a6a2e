package suggest

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// couldIdentify says that the values could be ids.
func (c *column) couldIdentify() bool { return !c.Dates && (c.Text || c.whole) }

// findPedigree fills the person and both parents, or none of them: "mother" alone names a sibship.
func (d *draft) findPedigree() {
	parent := func(names vocabulary) []*column {
		return d.free(func(c *column) bool { return c.identifies(names) && c.couldIdentify() })
	}
	fathers, mothers := parent(fatherNames), parent(motherNames)
	people := best(d.free(func(c *column) bool { return !slices.Contains(fathers, c) }), personRank)
	if len(people) > 1 && len(fathers) == 1 {
		people = those(people, func(c *column) bool { return sharedValues(c, fathers[0]) > 0.5 })
	}
	if len(fathers) == 1 && len(mothers) == 1 && (len(people) == 1 || d.has("id")) {
		families := d.free(func(c *column) bool { return c.identifies(familyNames) })
		// No one is both a father and a mother, unless each family counts its people anew.
		idsRestart := len(people) == 1 && len(families) == 1 && people[0].groups().agreeOn(families[0]) < 1 &&
			people[0].groups().repeats()
		if idsRestart || sharedValues(fathers[0], mothers[0]) <= 0.5 || d.Facts.Rows <= fewLevels {
			d.fill("father", fathers[0])
			d.fill("mother", mothers[0])
			if len(people) == 1 {
				d.fill("id", people[0])
			}
			if idsRestart {
				d.fill("family", families[0])
			}
		}
	}
	d.Facts.Pedigree = d.has("father") && d.has("mother")
	if d.Facts.Pedigree && !d.settled("twin") {
		d.findTwins()
	}
}

// sharedValues gives the share of b's values that a has too. 0 stands for no one, and does not count.
func sharedValues(a, b *column) float64 {
	inA := map[string]bool{}
	for group := range a.groups().count {
		inA[a.Cell(int(a.groups().members(group)[0]))] = true
	}
	shared, all := 0, 0
	for group := range b.groups().count {
		if value := b.Cell(int(b.groups().members(group)[0])); value != "0" {
			all++
			if inA[value] {
				shared++
			}
		}
	}
	return share(shared, all)
}

// findTwins takes a column of twins for identical ones if its name says so, or if too many sets are of one sex for chance.
func (d *draft) findTwins() {
	found := d.free(func(c *column) bool { return c.identifies(twinNames) })
	if len(found) == 0 {
		return
	}
	const beyondChance = 8
	twins, sexes := found[0], those(d.columns, func(c *column) bool { return c.is(sexNames) })
	sets := twins.groups()
	ofOneSex := len(sexes) == 1 && sets.count >= beyondChance && sets.agreeOn(sexes[0]) == 1
	if pairs, _ := shareOfTwos(sets.sizes(nil)); ofOneSex || (twins.is("mztwin mz") && pairs > 0.5) {
		d.fill("twin", twins)
		return
	}
	d.asked[twins] = true
	d.ask("identical-twins", "columns.twin", []result.Reply{
		answer(roles("twin", twins.Name), "Yes"), answer(spec.Spec{}, "No, or fraternal twins have one too"),
	}, "Does %q mark identical twins, with one code for each set?", twins.said())
}

// isBarePedigree says that the file links relatives, and has no follow-up.
func (d *draft) isBarePedigree() bool {
	times := d.free(func(c *column) bool { return timeRank(c) > unlikely || couldBeTime(c) })
	return d.Facts.Pedigree && !d.has("time") && !d.has("duration") && len(times) == 0
}

// findZygosity knows the column by its name or by words such as MZ.
func (d *draft) findZygosity() {
	found := best(d.free((*column).isCoded), func(c *column) int {
		zygosities, err := table.Zygosities(c.few)
		inWords := c.Text && err == nil && slices.Contains(zygosities, table.MZ) && slices.Contains(zygosities, table.DZ)
		switch named := c.is(zygosityNames); {
		case named && err == nil:
			return plain
		case named || inWords:
			return likely
		}
		return unlikely
	})
	if len(found) > 0 && !d.Facts.Pedigree {
		d.fill("zygosity", found[0])
	}
	d.Facts.Zygosity = d.has("zygosity")
	zygosity := d.role("zygosity")
	if zygosity == nil || zygosity.few == nil {
		return
	}
	if _, err := table.Zygosities(zygosity.few); err == nil {
		return
	}
	var answers []result.Reply
	levels := zygosity.sortedLevels()
	for _, identical := range levels {
		meanings := map[string]spec.Value{identical: "MZ"}
		for _, level := range without(levels, identical) {
			meanings[level] = "DZ"
		}
		answers = append(answers, answer(spec.Spec{Read: spec.Reading{Zygosity: meanings}},
			"%s, and fraternal ones have %s", say.Group(identical), listed(without(levels, identical))))
	}
	d.ask("zygosity-codes", "read.zygosity", answers,
		"The column %q holds %s. Which do identical twins have?", zygosity.said(), say.Quoted(say.Group, levels, fewLevels))
}
