package lifetable

import (
	"context"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// section is a run of rows of figures, with the text above it. It has a
// header of its own, or goes on below a line such as "Females".
type section struct {
	*sheet
	*layout
	head  *head
	above []row
	rows  []row
	// said is what the titles and the sheet's name say of all its figures.
	said labels
	// firmYears says that those years stand alone, as a sheet's name or on a line.
	firmYears bool
	cohort    bool
	// fromHMD says that the title is the Human Mortality Database's.
	fromHMD bool
	titles  []string
}

// head is a row that names a column of ages, or has the ages themselves across it.
type head struct {
	row
	// ages are the columns of ages: one for each block, where blocks stand side by side.
	ages []int
	// role is "age", "age_start" or "midpoint".
	role string
}

// find gives the columns of a role: those that the spec names, or else all that have its likeliest usual name.
func find(header []string, role string, how spec.Reading) []int {
	if given := how.Columns[role]; given != "" {
		return table.Find(header, string(given))
	}
	var found []int
	best := len(usualNames[role])
	for i, name := range header {
		switch rank := slices.Index(usualNames[role], plain(name)); {
		case rank >= 0 && rank < best:
			found, best = []int{i}, rank
		case rank == best:
			found = append(found, i)
		}
	}
	return found
}

// ageRoles gives the roles under which the ages are looked for.
func ageRoles(how spec.Reading) []string {
	for _, role := range []string{"midpoint", "age_start", "age"} {
		if how.Columns[role] != "" {
			return []string{role}
		}
	}
	return []string{"age", "midpoint"}
}

func headOf(r row, how spec.Reading) *head {
	for _, role := range ageRoles(how) {
		if ages := find(r.cells, role, how); ages != nil {
			return &head{row: r, ages: ages, role: role}
		}
	}
	across := 0
	for _, cell := range r.cells {
		if isAge(cell) {
			across++
		}
	}
	if across >= 5 && (find(r.cells, "year", how) != nil || find(r.cells, "cohort", how) != nil) {
		return &head{row: r, role: "age"}
	}
	return nil
}

// isFigure says that a cell is written as a number, and is no year.
func isFigure(cell string) bool {
	cell = strings.TrimLeft(withoutFlags(cell), "-.,")
	return cell != "" && cell[0]-'0' <= 9 && strings.Trim(cell, "0123456789.,-+eE ") == "" && !isYear(cell)
}

// holdsFigures tells a row of the table from a title, a note and a further header.
func (s *sheet) holdsFigures(h *head, r row, isAge func(string) bool) bool {
	if slices.ContainsFunc(h.ages, func(at int) bool { return isAge(r.cell(at)) }) {
		footnote := len(r.cells) == 2 && len(h.cells) > 2 && strings.Count(r.cells[1], " ") > 2
		return !footnote
	}
	if slices.Equal(r.cells, h.cells) {
		return false
	}
	return slices.ContainsFunc(r.cells, func(cell string) bool {
		return isFigure(cell) && (s.separator != ' ' || strings.ContainsAny(strings.TrimRight(cell, ".,"), ".,"))
	})
}

// split finds a sheet's sections.
func (s *sheet) split() []*section {
	const farthestHeader = 1000
	how, isAge := s.file.how, remembered(isAge)
	var all []*section
	var h *head
	var text []row
	for i, r := range s.rows {
		if h != nil && s.holdsFigures(h, r, isAge) {
			if text != nil {
				all, text = append(all, &section{sheet: s, head: h, above: text}), nil
			}
			last := all[len(all)-1]
			last.rows = s.rows[i-len(last.rows) : i+1]
			continue
		}
		text = append(text, r)
		if r.line < how.HeaderLine || len(text) > farthestHeader {
			continue
		}
		if next := headOf(r, how); next != nil {
			h = next
		}
	}
	return all
}

// nameByContent names a column of ages that its cells give away by their unit, as in "0 Jahre", and one of sexes beside it.
// Germany's GENESIS leaves such columns blank in the header, or numbers them.
func (s *sheet) nameByContent() bool {
	how := s.file.how
	isWordedAge := remembered(func(cell string) bool { return holdsAny(strings.ToLower(cell), "jahr", "year") && isAge(cell) })
	first := slices.IndexFunc(s.rows, func(r row) bool { return slices.ContainsFunc(r.cells, isWordedAge) })
	if first < 1 || how.Columns[ageRoles(how)[0]] != "" {
		return false
	}
	header, most := &s.rows[0], 0
	for i, r := range s.rows[:first] {
		n := len(find(r.cells, "value", how))
		for _, cell := range r.cells[min(1, len(r.cells)):] {
			if labelOf(cell) != (labels{}) {
				n++
			}
		}
		if n > 0 && n >= most {
			header, most = &s.rows[i], n
		}
	}
	if most == 0 {
		return false
	}
	name := func(at int, role string) {
		if at >= 0 && at < len(header.cells) && find(header.cells, role, how) == nil {
			header.cells[at] = role
		}
	}
	name(slices.IndexFunc(s.rows[first].cells, isWordedAge), "age")
	isOneSex := remembered(func(cell string) bool {
		sex, _ := table.SexOf(cell)
		return sex != table.UnknownSex && len(cell) > 1
	})
	for _, r := range s.rows[first:] {
		if slices.ContainsFunc(r.cells, isWordedAge) {
			name(slices.IndexFunc(r.cells, isOneSex), "sex")
		}
	}
	return true
}

// remembered works out a function once for each text.
func remembered[T any](f func(string) T) func(string) T {
	known := map[string]T{}
	return func(text string) T {
		value, ok := known[text]
		if !ok {
			value = f(text)
			known[text] = value
		}
		return value
	}
}

// findSections finds the sections from which rates can come, and their sexes, years and measures.
func (f *file) findSections(ctx context.Context, by []string) error {
	var all []*section
	for _, s := range f.sheets {
		sections := s.split()
		if sections == nil && s.nameByContent() {
			sections = s.split()
		}
		if len(all)+len(sections) > maxSections {
			return f.tooLarge()
		}
		for i, sec := range sections {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if i > 0 && sec.head == sections[i-1].head {
				sec.layout, sec.titles = sections[i-1].layout, joined(sec.above)
			} else {
				sec.layOut(by)
			}
		}
		s.label(sections)
		all = append(all, sections...)
	}
	if all == nil {
		return f.refuseHeader()
	}
	if err := f.nameMeasures(all); err != nil {
		return err
	}
	for _, sec := range all {
		switch {
		case !sec.givesRates():
		case sec.fault != nil:
			return sec.place(sec.fault)
		default:
			f.sections = append(f.sections, sec)
		}
	}
	if f.sections == nil {
		return slices.MaxFunc(all, func(a, b *section) int { return len(a.rows) - len(b.rows) }).refuseColumns()
	}
	f.warnOfUnread(all)
	return nil
}

func joined(rows []row) (titles []string) {
	for _, r := range rows {
		titles = append(titles, strings.Join(strings.Fields(strings.Join(slices.Compact(slices.Clone(r.cells)), " ")), " "))
	}
	return titles
}

// label gives each section what its titles say, or else those of the section before, or the sheet's name.
// A sheet's name comes first for the years, unless its sections differ in them: a title may have the year of an edition.
func (s *sheet) label(sections []*section) {
	name, years := named(s.name), 0
	var before section
	for _, sec := range sections {
		own, text := titled(sec.titles), strings.Join(sec.titles, " ")
		if own.hasYears && !own.sameYears(before.said) {
			years++
		}
		sec.said = own.or(before.said)
		sec.firmYears = slices.ContainsFunc(sec.titles, isYear) || (before.firmYears && !own.hasYears)
		sec.fromHMD = before.fromHMD || strings.Contains(strings.ToLower(text), "last modified")
		sec.cohort = saysCohort(sec.yearRole != "", s.name, text, stem(s.file.source.Name))
		sec.cohort = sec.cohort || (before.cohort && !strings.Contains(strings.ToLower(text), "period"))
		before = *sec
	}
	for _, sec := range sections {
		if name.hasYears && years < 2 {
			sec.said.years, sec.said.hasYears, sec.firmYears = name.years, true, isYear(s.name)
		}
		if name.hasSex && sec.said.sex == table.UnknownSex && len(sections) == 1 {
			sec.said.hasSex = false
		}
		if name.measure != "" && len(sections) == 1 && name.measure != sec.said.measure {
			sec.said.measure = ""
		}
		sec.said = sec.said.or(name)
	}
}

// measureOf gives what a column of the section holds. It is "" where that differs from row to row.
func (sec *section) measureOf(c figure) string {
	if c.measure != "" || sec.indicator >= 0 {
		return c.measure
	}
	return sec.said.measure
}

// gives says whether the section has figures of a measure.
func (sec *section) gives(measure string) bool {
	for _, l := range sec.indicators {
		if l.measure == measure && sec.figures != nil {
			return true
		}
	}
	return slices.ContainsFunc(sec.figures, func(c figure) bool { return sec.measureOf(c) == measure })
}

func (sec *section) givesRates() bool {
	return slices.ContainsFunc(measures, func(m string) bool { return sec.gives(m) && (m != "deaths" || sec.gives("exposure")) })
}

// nameMeasures settles what columns named such as "Male" or "2019" hold, where no title of the file says so.
func (f *file) nameMeasures(all []*section) error {
	wanted := f.how.Measure
	if slices.ContainsFunc(all, func(sec *section) bool { return sec.givesRates() && (wanted == "" || sec.gives(wanted)) }) {
		return nil
	}
	name := measureTitled(stem(f.source.Name))
	for _, sec := range all {
		switch {
		case sec.indicator >= 0 || !slices.ContainsFunc(sec.figures, func(c figure) bool { return c.measure == "" }):
		case wanted != "":
			sec.said.measure, sec.said.unit = wanted, ""
		case sec.fromHMD:
			title := strings.Join(sec.titles, " ")
			return f.refuse("bad-life-table", "", "the title %.80q does not speak of death rates. "+
				"Download the death rates (Mx_1x1.txt) or a life table.", say.Cell(title))
		case sec.said.measure != "":
		case name.measure != "":
			sec.said = sec.said.or(name)
		case !sec.valueAlone:
			sec.said.measure = "rate"
			f.warn("life-table-measure", "The life table's columns are named by sex, year or age alone, and were read as "+
				"death rates. If they are probabilities of dying, set %q to \"qx\".", f.setting("measure"))
		}
	}
	return nil
}
