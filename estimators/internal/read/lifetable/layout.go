package lifetable

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// layout says which column is which. A place of −1 is none.
type layout struct {
	// header has the columns' names as written, and names the same made distinct.
	header, names []string
	figures       []figure
	by            []int
	// indicator is the column that names each row's measure, and indicators are what its values mean.
	indicator  int
	indicators map[string]labels
	// yearRole is "year" or "cohort", where a column has the years.
	yearRole string
	// valueAlone says that the figures are in a column named such as "value".
	valueAlone bool
	// fault is why the section cannot be read. It matters only if the section is needed.
	fault error
}

// figure is a column of figures, with the columns that place its cells.
type figure struct {
	labels
	at, ageAt, sexAt, yearAt int
	// age is the column's own, where the ages go across.
	age span
}

// layOut reads the text above a section as a header, rows of group names, and titles.
func (sec *section) layOut(by []string) {
	how := sec.file.how
	main := sec.mainRow()
	l := &layout{indicator: -1, header: make([]string, max(len(main.cells), len(sec.head.cells)))}
	sec.layout = l
	for i := range l.header {
		l.header[i] = main.cell(i)
		cell := sec.head.cell(i)
		if slices.Contains(sec.head.ages, i) || (l.header[i] == "" && labelOf(cell) == labels{}) {
			l.header[i] = cell
		}
	}
	l.nameColumns()
	sexes := find(l.header, "sex", how)
	years := l.findYears(how)
	keys := slices.Concat(sec.head.ages, sexes, years)
	for _, name := range by {
		found := table.Find(l.header, name)
		if found == nil {
			l.fault = unknownColumn("table_by", name, l.header)
			continue
		}
		l.by, keys = append(l.by, found[0]), append(keys, found...)
	}
	own := sec.ownLabels(keys)
	groups, repeats := sec.groupLabels(main, own)
	var named, unnamed []figure
	for i := range l.header {
		c := figure{labels: own[i].or(groups[i]), at: i}
		c.ageAt, c.sexAt, c.yearAt = sec.inBlock(sec.head.ages, i), sec.inBlock(sexes, i), sec.inBlock(years, i)
		across := sec.head.ages == nil && isAge(l.header[i])
		if across {
			c.age, _ = parseSpan(l.header[i])
		}
		switch {
		case slices.Contains(keys, i) || (sec.head.ages == nil && !across):
		case (own[i].hasSex && sexes != nil) || (own[i].hasYears && years != nil):
		case own[i] == labels{} && !across:
		case c.measure == "":
			unnamed = append(unnamed, c)
		case c.measure != otherMeasure:
			named = append(named, c)
		}
	}
	l.figures = surest(l.withoutAsides(named), repeats)
	if !sec.givesRates() || l.givenValue(how) != nil {
		sec.findUnnamed(unnamed, groups, keys, sexes, years)
	}
	sec.checkGiven()
}

// mainRow picks the row that names the figures: of a header of several rows, the one that names most.
func (sec *section) mainRow() row {
	score := func(r row) (n int) {
		for _, cell := range r.cells {
			l := labelOf(cell)
			if l != (labels{}) {
				n += 100
			}
			if l.measure != "" {
				n++
			}
			if symbols[plain(cell)] != "" {
				n++
			}
		}
		return n
	}
	at := slices.IndexFunc(sec.above, func(r row) bool { return r.line == sec.head.line })
	main := sec.above[at]
	best := score(main)
	if sec.head.ages == nil || sec.file.how.HeaderLine == main.line && best > 0 {
		return main
	}
	if at > 0 && len(main.cells) == sec.head.ages[0]+1 { // the ages alone are named in this row
		at--
	}
	for _, r := range sec.above[at:min(at+6, len(sec.above))] {
		if n := score(r); n > best && len(r.cells) >= max(2, len(sec.head.cells)-1) && !sec.isTitle(r) {
			main, best = r, n
		}
	}
	return main
}

// isTitle says that a row below a full header has one text alone, such as "Males".
func (sec *section) isTitle(r row) bool {
	texts := slices.DeleteFunc(slices.Compact(slices.Clone(r.cells)), func(cell string) bool { return cell == "" })
	return len(texts) == 1 && labelOf(texts[0]).measure == "" && len(sec.head.cells) > sec.head.ages[0]+1
}

func (l *layout) nameColumns() {
	taken := map[string]bool{"": true, rowMark: true}
	for i, name := range l.header {
		name = strings.Join(strings.Fields(name), " ")
		for taken[name] {
			name = strings.TrimSpace(fmt.Sprintf("%s (column %d)", name, i+1))
		}
		l.names, taken[name] = append(l.names, name), true
	}
}

func (l *layout) findYears(how spec.Reading) []int {
	years, cohorts := find(l.header, "year", how), find(l.header, "cohort", how)
	switch {
	case cohorts != nil && (years == nil || how.Columns["cohort"] != ""):
		l.yearRole = "cohort"
		return cohorts
	case years != nil:
		l.yearRole = "year"
	}
	return years
}

// inBlock picks, of the columns with one name, the one in the same block as a column of figures.
func (sec *section) inBlock(columns []int, figure int) int {
	switch {
	case columns == nil:
		return -1
	case len(columns) != len(sec.head.ages):
		return columns[0]
	}
	block, _ := slices.BinarySearch(sec.head.ages, figure)
	return columns[max(block-1, 0)]
}

// ownLabels reads each column's name. One that the spec gives is that measure, and no more.
func (sec *section) ownLabels(keys []int) []labels {
	own := make([]labels, len(sec.header))
	for i, name := range sec.header {
		if !slices.Contains(keys, i) {
			own[i] = labelOf(name)
		}
	}
	for _, role := range figureRoles {
		given := table.Find(sec.header, string(sec.file.how.Columns[role]))
		for i := range own {
			if slices.Contains(given, i) {
				own[i] = labels{measure: role, rank: -1}
			} else if given != nil && own[i].measure == role {
				own[i] = labels{}
			}
		}
	}
	return own
}

// groupLabels gives each column what the other rows of the header say above it, such as "Males" over one block
// and "Females" over the next. Rows that do not tell the columns apart are the section's titles.
func (sec *section) groupLabels(main row, own []labels) (groups []labels, repeats bool) {
	// A block ends where a name comes again.
	blockOf, block, seen := make([]int, len(own)), 0, map[string]bool{}
	for i, name := range sec.header {
		if seen[name] && (own[i] != labels{} || slices.Contains(usualNames["value"], plain(name))) {
			block, seen = block+1, map[string]bool{}
		}
		blockOf[i], seen[name] = block, true
	}
	groups = make([]labels, len(own))
	for _, r := range slices.Backward(sec.above) {
		if r.line == main.line {
			continue
		}
		said, filled := make([]labels, len(r.cells)), []int{}
		for i, cell := range r.cells {
			said[i] = labelOf(cell).or(titled([]string{cell}))
			if said[i] != (labels{}) {
				filled = append(filled, i)
			}
		}
		differ := slices.ContainsFunc(filled, func(i int) bool { return r.cells[i] != r.cells[filled[0]] })
		if block == 0 || !differ || (sec.separator == ' ' && len(filled) != block+1) {
			sec.titles = append(joined([]row{r}), sec.titles...)
			continue
		}
		var over labels
		for i := range groups {
			switch {
			case len(filled) == block+1: // wherever in its block each stands
				over = said[filled[blockOf[i]]]
			case r.cell(i) != "":
				over = said[i]
			}
			groups[i] = groups[i].or(over)
		}
	}
	return groups, block > 0
}

// withoutAsides leaves out the columns that someone has added to a table: one such as "mx_raw" beside a plain "qx",
// or a lone "rate" beside blocks that each have their "mx".
func (l *layout) withoutAsides(all []figure) []figure {
	times := map[string]int{}
	for _, c := range all {
		times[l.header[c.at]]++
	}
	inBlocks := slices.ContainsFunc(all, func(c figure) bool { return times[l.header[c.at]] > 1 && (c.hasSex || c.hasYears) })
	sure := slices.ContainsFunc(all, func(c figure) bool {
		return c.rank < rankBySymbol && (c.measure == "rate" || c.measure == "qx" || c.measure == "px")
	})
	return slices.DeleteFunc(all, func(c figure) bool {
		if inBlocks {
			return times[l.header[c.at]] == 1 && c.rank >= 0
		}
		return sure && c.rank >= rankBySymbol && c.measure != "lx"
	})
}

// surest keeps the columns with the surest name for each measure. Beside qx_male and qx_female, a plain qx is left out.
func surest(all []figure, repeats bool) []figure {
	type kind struct {
		measure, years string
		sex            table.Sex
	}
	best, bySex := map[kind]int{}, map[string]bool{}
	for _, c := range all {
		k := kind{c.measure, c.years.String(), c.sex}
		if rank, ok := best[k]; !ok || c.rank < rank {
			best[k] = c.rank
		}
		bySex[c.measure] = bySex[c.measure] || c.sex != table.UnknownSex
	}
	anyBySex := slices.Contains(slices.Collect(maps.Values(bySex)), true)
	all = slices.DeleteFunc(all, func(c figure) bool {
		return c.rank > best[kind{c.measure, c.years.String(), c.sex}] || (bySex[c.measure] && !c.hasSex && !repeats)
	})
	if repeats || !anyBySex {
		return all
	}
	// Some measures are by sex and some are not. The one that will be used decides which kind is kept.
	first := slices.MinFunc(all, func(a, b figure) int {
		return cmp.Or(min(a.rank, 0)-min(b.rank, 0), slices.Index(figureRoles, a.measure)-slices.Index(figureRoles, b.measure))
	})
	return slices.DeleteFunc(all, func(c figure) bool { return bySex[c.measure] != bySex[first.measure] })
}

// checkGiven finds a name in the spec that the section does not have.
func (sec *section) checkGiven() {
	columns := sec.file.how.Columns
	for _, role := range slices.Sorted(maps.Keys(columns)) {
		name := string(columns[role])
		known := slices.Concat(sec.header, slices.Sorted(maps.Keys(sec.indicators)))
		if name != "" && table.Find(known, name) == nil {
			sec.fault = unknownColumn(sec.file.key("columns."+role), name, known)
		}
	}
}
