package lifetable

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/words"
)

// reader turns the rows of a file into a life table.
type reader struct {
	layout
	rows *table.Table
	// ages and years hold the spans of their columns' levels.
	ages, years []span
	ageCodes    []int32
	// bridged counts the cells with no figure, in which the rate before holds.
	bridged int
}

// schedule is the rows of one stratum and period.
type schedule struct {
	figures *figures
	sex     table.Sex
	by      []string
	years   span
	rows    []int32
}

// Read reads rates, qx, px, lx, or deaths and exposure, by age, and optionally
// by sex, by year or cohort, and by the further columns named in by.
func Read(ctx context.Context, src table.Source, how spec.Reading, by []string) (*Table, error) {
	r := &reader{layout: layout{source: src, how: how, by: by}}
	var err error
	if r.rows, err = table.Read(ctx, src, r.how, r.choose); err != nil {
		return nil, err
	}
	if r.rows.Rows == 0 {
		return nil, r.rows.Refuse("no-rows", "there is a header but no rows.")
	}
	if err := r.readTitle(r.rows); err != nil {
		return nil, err
	}
	schedules, err := r.group()
	if err != nil {
		return nil, err
	}
	if err := r.checkCells(schedules); err != nil {
		return nil, err
	}
	t := &Table{ByCohort: r.byCohort, Input: r.rows.Input, strata: map[string]Surface{}}
	if err := r.fill(t, schedules); err != nil {
		return nil, err
	}
	r.checkUnit(t)
	t.Input.Reading = append(t.Input.Reading, r.settings()...)
	t.Inputs, t.Warnings = []result.Input{t.Input}, r.rows.Warnings
	return t, nil
}

func (r *reader) column(role string) *table.Column {
	return r.rows.Column(r.field(role), r.names[role])
}

func (r *reader) age(row int32) span { return r.ages[r.ageCodes[row]] }

// keys gives the columns that place a row, which must all be filled.
func (r *reader) keys() (further []*table.Column, err error) {
	for _, name := range r.by {
		further = append(further, r.rows.Column("table_by", name))
	}
	for _, c := range append([]*table.Column{r.column("age"), r.column("year"), r.column("sex")}, further...) {
		if c != nil && slices.Contains(c.Codes, -1) {
			return nil, c.Refuse(slices.Index(c.Codes, -1), "bad-life-table", "the cell is empty. Fill it in on every row, or if notes follow the table, set %q.", r.source.Key("last_line"))
		}
	}
	r.ageCodes = r.column("age").Codes
	if r.ages, err = spans(r.column("age"), 0, 150, "an age in years, such as 40, 40-44 or 85+"); err != nil {
		return nil, err
	}
	if year := r.column("year"); year != nil {
		r.years, err = spans(year, 1000, 3000, "a year, such as 1990 or 1990-1994")
	}
	return further, err
}

// group sorts the rows into schedules by age, and those by stratum and year.
func (r *reader) group() ([]*schedule, error) {
	further, err := r.keys()
	if err != nil {
		return nil, err
	}
	year, sex := r.column("year"), r.column("sex")
	var sexes []table.Sex
	if sex != nil {
		if sexes, err = table.Sexes(sex); err != nil {
			return nil, err
		}
	}
	type place struct {
		sex  table.Sex
		by   string
		year float64
	}
	var all []*schedule
	var home *schedule
	var last place
	found := map[place]*schedule{}
	for _, f := range r.figures {
		for row := range r.rows.Rows {
			s := schedule{figures: f, sex: f.sex, years: span{from: math.Inf(-1), to: math.Inf(1)}}
			if sex != nil {
				s.sex = sexes[sex.Codes[row]]
			}
			if year != nil {
				s.years = r.years[year.Codes[row]]
			}
			for _, c := range further {
				s.by = append(s.by, c.Text(row))
			}
			at := place{s.sex, strings.Join(s.by, "\x00"), s.years.from}
			if home == nil || at != last {
				home, last = found[at], at
			}
			if home == nil {
				home = new(s)
				found[at], all = home, append(all, home)
			}
			home.rows = append(home.rows, int32(row))
		}
	}
	for _, s := range all {
		slices.SortStableFunc(s.rows, func(a, b int32) int { return cmp.Compare(r.age(a).from, r.age(b).from) })
	}
	slices.SortFunc(all, func(a, b *schedule) int {
		return cmp.Or(cmp.Compare(a.sex, b.sex), slices.Compare(a.by, b.by), cmp.Compare(a.years.from, b.years.from))
	})
	return all, nil
}

// String names a schedule inside a message: " for female, 1960".
func (s *schedule) String() string {
	var parts []string
	if s.sex != table.UnknownSex {
		parts = append(parts, s.sex.String())
	}
	for _, value := range s.by {
		parts = append(parts, fmt.Sprintf("%.60q", value))
	}
	if !math.IsInf(s.years.from, 0) {
		parts = append(parts, words.Exact(s.years.from))
	}
	if parts == nil {
		return ""
	}
	return " for " + strings.Join(parts, ", ")
}

func (r *reader) fill(t *Table, schedules []*schedule) error {
	empty := 0
	for _, s := range schedules {
		p, err := r.period(s)
		if err != nil {
			return err
		}
		if len(p.Rates) == 0 {
			empty++
			continue
		}
		key := stratumKey(s.sex, s.by)
		if p.From, p.To = s.years.from, s.years.end(1); !s.years.bounded() {
			p.To = p.From + evenStep(t.strata[key], p.From)
		}
		t.strata[key] = append(t.strata[key], p)
		t.BySex, t.HasTotal = t.BySex || s.sex != table.UnknownSex, t.HasTotal || s.sex == table.UnknownSex
	}
	if t.HasTotal = t.HasTotal && t.BySex; len(t.strata) == 0 {
		return r.rows.Refuse("no-rows", "no age has a figure that gives a rate.")
	}
	if empty > 0 {
		r.rows.Warn("life-table-gaps", "The life table has no figures at all in %s (one sex and year each). The rates of the year before hold there.", words.Plural(empty, "schedule", "schedules"))
	}
	if r.bridged > 0 {
		r.rows.Warn("life-table-gaps", "The life table has no figure in %s between ages that have one. The rate of the age before holds there.", words.Plural(r.bridged, "cell", "cells"))
	}
	return nil
}

// evenStep gives the years between the latest three periods if they are evenly spaced, or else 1.
func evenStep(before Surface, year float64) float64 {
	if n := len(before); n >= 2 && year-before[n-1].From == before[n-1].From-before[n-2].From {
		return year - before[n-1].From
	}
	return 1
}

func (r *reader) settings() []result.Setting {
	all := []result.Setting{
		{Key: r.source.Key("measure"), Label: "Measure", Value: r.measure},
		{Key: r.source.Key("unit"), Label: "Unit", Value: cmp.Or(r.how.Unit, "per-year")},
	}
	if name := r.names["year"]; name != "" {
		role := map[bool]string{false: "year", true: "cohort"}[r.byCohort]
		all = append(all, result.Setting{Key: r.source.Key("columns"), Label: "Calendar time", Value: role + "=" + name})
	}
	return all
}
