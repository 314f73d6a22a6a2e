package lifetable

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// every says that each column of figures, or each row's indicator, passes a test.
func (sec *section) every(has func(figure) bool) bool {
	stacked := sec.indicator >= 0
	for _, l := range sec.indicators {
		stacked = stacked && (l.measure == otherMeasure || has(figure{labels: l, sexAt: -1, yearAt: -1}))
	}
	return stacked || !slices.ContainsFunc(sec.figures, func(c figure) bool { return !has(c) })
}

func (c figure) knowsSex() bool { return c.hasSex || c.sexAt >= 0 }

func (c figure) knowsYears() bool { return c.hasYears || c.yearAt >= 0 }

func (sec *section) byCohort() bool {
	return sec.yearRole == "cohort" || (sec.cohort && sec.file.how.Columns["year"] == "")
}

func (sec *section) refuseUnlabelled(what, cure say.Message) error {
	if len(sec.file.sheets) > 1 {
		say.Add(&cure, " Or choose one sheet in %q.", sec.file.setting("sheet"))
	}
	return sec.place(refuse.Line("unlabelled-table", sec.file.source.Role, sec.rows[0].line,
		"nothing says %s the figures from here on are for, though other parts of the life table do. %s", what, cure))
}

// settleSexes gives a sex to each section whose columns have none: from its titles, its sheet's name or,
// where there are several files, its file's name. If one part of the table is for one sex, all must say theirs.
func settleSexes(all []*section) error {
	bySex := false
	for _, sec := range all {
		bySex = bySex || slices.ContainsFunc(sec.figures, func(c figure) bool { return c.sexAt >= 0 || c.sex != table.UnknownSex })
		if sec.every(figure.knowsSex) {
			continue
		}
		f, source := sec.file, "the title or the sheet's name"
		if name := named(stem(f.source.Name)); f.several && name.hasSex && sec.said.sex == table.UnknownSex {
			if !sec.said.hasSex || len(f.sections) == 1 {
				sec.said.sex, sec.said.hasSex, source = name.sex, true, "the file's name"
			}
		} else if f.several && name.sex != table.UnknownSex && name.sex != sec.said.sex {
			return f.refuse("bad-life-table", "", "the file's name says %s, but its title says %s. Mend the one that is wrong.",
				say.Group(name.sex.String()), say.Group(sec.said.sex.String()))
		}
		if sec.said.sex != table.UnknownSex {
			bySex = true
			f.record("sex", "Sex", sec.said.sex.String()+", from "+source)
		}
	}
	for _, sec := range all {
		if bySex && !sec.said.hasSex && !sec.every(figure.knowsSex) {
			return sec.refuseUnlabelled(say.Text("which sex"),
				say.Text(`Add a column "sex", or put "males", "females" or "both sexes" in a title, or in the name of the sheet or the file.`))
		}
	}
	return nil
}

// settleYears does the same for the years. A year in running text or in a file's name
// may be that of an edition, so it counts only where it tells parts of the table apart.
func settleYears(all []*section) (byCohort bool, err error) {
	var open []*section
	for _, sec := range all {
		if sec.every(figure.knowsYears) {
			continue
		}
		open = append(open, sec)
		if name := named(stem(sec.file.source.Name)); sec.file.several && !sec.said.hasYears {
			sec.said.years, sec.said.hasYears = name.years, name.hasYears
		}
	}
	dated := slices.DeleteFunc(slices.Clone(open), func(sec *section) bool { return !sec.said.hasYears })
	needed := len(open) < len(all) ||
		slices.ContainsFunc(open, func(sec *section) bool { return slices.ContainsFunc(sec.figures, figure.knowsYears) }) ||
		slices.ContainsFunc(dated, func(sec *section) bool { return !sec.said.sameYears(dated[0].said) }) ||
		!slices.ContainsFunc(open, func(sec *section) bool { return !sec.firmYears })
	for _, sec := range open {
		switch {
		case !needed:
			sec.said.hasYears = false
		case !sec.said.hasYears:
			return false, sec.refuseUnlabelled(say.Text("which years"),
				say.Text(`Add a column "year", or put the years in a title, or in the name of the sheet or the file.`))
		default:
			label := "Years"
			if sec.byCohort() {
				label = "Years of birth"
			}
			sec.file.record("columns", label+", from a title or a name", sec.said.years.String())
		}
	}
	for _, sec := range all {
		if needed && sec.byCohort() != all[0].byCohort() {
			return false, sec.place(refuse.Line("bad-life-table", sec.file.key("sheet"), sec.rows[0].line,
				"one part of the life table is by year of birth and another by calendar year. "+
					"Give files of one kind, or choose one sheet in %q.", sec.file.setting("sheet")))
		}
	}
	return needed && all[0].byCohort(), nil
}

// stratify sorts the schedules of all files into strata, and refuses files that overlap.
func stratify(all []*schedule) (strata [][]*schedule, err error) {
	sortSchedules(all)
	for i, s := range all {
		if i == 0 || stratumKey(s.sex, s.by) != stratumKey(all[i-1].sex, all[i-1].by) {
			strata = append(strata, nil)
		}
		last := &strata[len(strata)-1]
		for _, earlier := range *last {
			if earlier.file != s.file && earlier.years.overlaps(s.years) {
				return nil, s.file.refuse("repeated-cell", "",
					"the rates%v overlap those%v in %q. Give each sex and year in one file only. "+
						"If the files differ in sex or year, say so in a column, a title or their names.",
					s.name(), earlier.name(), say.Name(earlier.file.source.Name))
			}
		}
		*last = append(*last, s)
	}
	return strata, nil
}

// overlaps says that a span has years in common with one that starts no earlier. 1950-1955 and 1955-1960 only meet.
func (s span) overlaps(later span) bool {
	return later.from == s.from || later.from < s.to || (later.from == s.to && !later.bounded())
}

// fill puts the strata's periods in the table.
func (t *Table) fill(strata [][]*schedule) {
	empty, sexes := 0, map[table.Sex]bool{}
	for _, stratum := range strata {
		var surface Surface
		var before span
		for _, s := range stratum {
			p := s.period
			if len(p.Rates) == 0 {
				empty += min(len(surface), 1)
				continue
			}
			p.From, p.To = s.years.from, s.years.end(1)
			switch {
			case !s.years.bounded():
				p.To = p.From + evenStep(surface, p.From)
			case surface != nil && s.years.from < before.to && s.years.to-s.years.from == before.to-before.from:
				// Rolling periods, such as 2017-2019 and 2018-2020, part halfway through the years that they share.
				p.From = max(surface[len(surface)-1].From, (s.years.from+before.end(1))/2)
			}
			surface, before = append(surface, p), s.years
		}
		if s := stratum[0]; surface != nil {
			t.strata[stratumKey(s.sex, s.by)] = surface
			sexes[s.sex], t.OneSex = true, s.sex
		}
	}
	t.BySex = sexes[table.Male] || sexes[table.Female]
	t.HasTotal = t.BySex && sexes[table.UnknownSex]
	if len(sexes) > 1 {
		t.OneSex = table.UnknownSex
	}
	if empty > 0 {
		strata[0][0].file.warn("life-table-gaps", "The life table has no figures at all in %s (one sex and year each). "+
			"The rates of the year before hold there.", say.Several(empty, "schedule", "schedules"))
	}
}

// evenStep gives the years between the latest three periods if they are evenly spaced, or else 1.
func evenStep(before Surface, year float64) float64 {
	if n := len(before); n >= 2 && year-before[n-1].From == before[n-1].From-before[n-2].From {
		return year - before[n-1].From
	}
	return 1
}
