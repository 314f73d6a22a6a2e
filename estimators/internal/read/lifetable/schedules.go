package lifetable

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// schedule is the figures of one stratum and period.
type schedule struct {
	file  *file
	sex   table.Sex
	by    []string
	years span
	// series holds each measure's cells, in order of age.
	series map[string][]cell
	// first is the first cell that was read, and cells are those of the measure that is used.
	first  cell
	cells  []cell
	period Period
}

// cell is one figure. Its value is NaN where there is none.
type cell struct {
	age   span
	value float64
	from  *column
	row   int
}

// column is a column of figures in one section.
type column struct {
	figure
	section *section
	// keys has the columns that place the figures, and parsed those of one measure, or else fault says why not.
	keys, parsed *table.Table
	fault        error
	values, ages *table.Column
}

// name tells a schedule from the others inside a message: " for female, 1960".
func (s *schedule) name() say.Message {
	var parts []say.Message
	if s.sex != table.UnknownSex {
		parts = append(parts, say.Group(s.sex.String()))
	}
	for _, value := range s.by {
		parts = append(parts, say.Text("%.60q", say.Group(value)))
	}
	if !math.IsInf(s.years.from, 0) {
		parts = append(parts, say.Group(s.years.String()))
	}
	if parts == nil {
		return say.Message{}
	}
	return say.Text(" for %s", say.Join(", ", parts...))
}

func (c cell) line() int { return c.from.section.rows[c.row].line }

func (c cell) name() string { return c.from.section.names[c.from.at] }

// label names the cell's measure as the file does.
func (c cell) label() say.Message {
	if sec := c.from.section; sec.indicator >= 0 {
		return say.Name(sec.rows[c.row].cell(sec.indicator))
	}
	return say.Name(c.name())
}

func (c cell) where() say.Message { return c.from.section.at(c.line()) }

func (c cell) ageText() say.Message {
	if c.from.ages == nil {
		return say.Name(c.name())
	}
	return c.from.ages.Cell(c.row)
}

// refuse refuses the figure.
func (c cell) refuse(code, format string, args ...any) error {
	return c.from.section.placeParsed(c.from.values.Refuse(c.row, code, format, args...))
}

// refuseAge refuses the figure's age.
func (c cell) refuseAge(code, format string, args ...any) error {
	return c.from.section.placeParsed(cmp.Or(c.from.ages, c.from.values).Refuse(c.row, code, format, args...))
}

// place is what tells schedules apart.
type place struct {
	sex  table.Sex
	by   string
	year float64
}

// gather gives the file's schedules, by stratum and year.
func (f *file) gather(ctx context.Context) ([]*schedule, error) {
	found := map[place]*schedule{}
	for _, sec := range f.sections {
		if len(sec.rows) == 0 {
			continue
		}
		columns, err := sec.readColumns(ctx)
		if err != nil {
			return nil, err
		}
		for _, c := range columns {
			if err := c.addTo(found); err != nil {
				return nil, sec.placeParsed(err)
			}
		}
	}
	all := slices.Collect(maps.Values(found))
	for _, s := range all {
		for measure, series := range s.series {
			slices.SortStableFunc(series, func(a, b cell) int { return cmp.Compare(a.age.from, b.age.from) })
			s.series[measure] = withOneOpenGroup(series)
		}
	}
	sortSchedules(all)
	return all, nil
}

func sortSchedules(all []*schedule) {
	slices.SortStableFunc(all, func(a, b *schedule) int {
		return cmp.Or(cmp.Compare(a.sex, b.sex), slices.CompareFunc(a.by, b.by, func(a, b string) int {
			return cmp.Compare(table.Fold(a), table.Fold(b))
		}), cmp.Compare(a.years.from, b.years.from))
	})
}

// readColumns reads the keys, and then each measure on its own, so that a slip in one that is not needed does no harm.
func (sec *section) readColumns(ctx context.Context) ([]*column, error) {
	text, separator := sec.plainText()
	var requests []table.Request
	want := func(at int, field string) {
		if at < 0 {
			return
		}
		request := table.Request{Name: sec.names[at], Content: spec.Categorical, Field: field}
		if !slices.Contains(requests, request) {
			requests = append(requests, request)
		}
	}
	for _, c := range sec.figures {
		want(c.yearAt, sec.field("year"))
		want(c.sexAt, sec.field("sex"))
		want(c.ageAt, sec.field("age"))
	}
	for _, at := range sec.by {
		want(at, "table_by")
	}
	keys, err := sec.parse(ctx, text, separator, requests)
	if err != nil {
		return nil, err
	}
	var all []*column
	for _, measure := range append([]string{""}, figureRoles...) {
		var columns []*column
		requests = nil
		for _, c := range sec.figures {
			if sec.measureOf(c) == measure && (measure != "" || sec.indicator >= 0) {
				columns = append(columns, &column{figure: c, section: sec, keys: keys})
				requests = append(requests, table.Request{Name: sec.names[c.at], Content: spec.Numeric, Field: sec.file.source.Role})
			}
		}
		if columns == nil {
			continue
		}
		parsed, fault := sec.parse(ctx, text, separator, requests)
		for _, c := range columns {
			c.parsed, c.fault, c.ages = parsed, fault, c.key("age", c.ageAt)
			if fault == nil {
				c.values = parsed.Column(sec.file.source.Role, sec.names[c.at])
			}
		}
		all = append(all, columns...)
	}
	return all, ctx.Err()
}

func (sec *section) field(role string) string { return sec.file.key("columns." + role) }

// key gives the column of a role, or nil.
func (c *column) key(role string, at int) *table.Column {
	if at < 0 {
		return nil
	}
	return c.keys.Column(c.section.field(role), c.section.names[at])
}

// rowKeys are the columns that place a column's figures, with the meanings of their levels.
type rowKeys struct {
	sex, year   *table.Column
	further     []*table.Column
	sexes       []table.Sex
	ages, years []span
}

func (c *column) rowKeys() (k rowKeys, err error) {
	k.sex, k.year = c.key("sex", c.sexAt), c.key("year", c.yearAt)
	for _, at := range c.section.by {
		k.further = append(k.further, c.keys.Column("table_by", c.section.names[at]))
	}
	for _, key := range append([]*table.Column{c.ages, k.year, k.sex}, k.further...) {
		for row := 0; key != nil && row < len(key.Codes); row++ {
			if key.Codes[row] < 0 && !c.pastBlock(row) {
				return k, key.Refuse(row, "bad-life-table", "the cell is empty. Fill it in on every row, "+
					"or if notes follow the table, set %q.", c.section.file.setting("last_line"))
			}
		}
	}
	if c.ages != nil {
		k.ages, err = spans(c.ages, 0, oldestAge, say.Text("an age in years, such as 40, 40-44 or 85+"))
	}
	if k.year != nil && err == nil {
		k.years, err = spans(k.year, 1000, 3000, say.Text("a year, such as 1990 or 1990-1994"))
	}
	if k.sex != nil && err == nil {
		k.sexes, err = table.Sexes(k.sex)
	}
	return k, err
}

// pastBlock says that the column's block has ended by this row, though one beside it goes on.
func (c *column) pastBlock(row int) bool {
	r := c.section.rows[row]
	return len(c.section.head.ages) > 1 && r.cell(c.ageAt) == "" && r.cell(c.at) == ""
}

// addTo puts each of the column's figures in its schedule.
func (c *column) addTo(found map[place]*schedule) error {
	k, err := c.rowKeys()
	if err != nil {
		return err
	}
	sec := c.section
	var home *schedule
	var last place
	by := make([]string, len(k.further))
	fold := remembered(table.Fold)
	for row, r := range sec.rows {
		if c.pastBlock(row) {
			continue
		}
		l := c.labels
		if sec.indicator >= 0 {
			l = sec.indicators[r.cell(sec.indicator)].or(l)
		}
		l = l.or(sec.said).or(labels{years: span{from: math.Inf(-1), to: math.Inf(1)}})
		if k.sex != nil {
			l.sex = k.sexes[k.sex.Codes[row]]
		}
		if k.year != nil {
			l.years = k.years[k.year.Codes[row]]
		}
		at := place{sex: l.sex, year: l.years.from}
		for i, further := range k.further {
			by[i] = further.Text(row)
			at.by += fold(by[i]) + "\x00"
		}
		figure := cell{age: c.age, value: math.NaN(), from: c, row: row}
		if c.ages != nil {
			figure.age = k.ages[c.ages.Codes[row]]
		}
		if c.values != nil {
			figure.value = c.values.Values[row] * unitFactors[sec.unitOf(l)]
		}
		if home == nil || at != last {
			home, last = found[at], at
		}
		if home == nil {
			home = &schedule{file: sec.file, sex: l.sex, by: slices.Clone(by), years: l.years, series: map[string][]cell{}, first: figure}
			found[at] = home
		}
		home.series[l.measure] = append(home.series[l.measure], figure)
	}
	return nil
}

// unitOf gives the unit of figures with these labels: the spec's, or else the one that they name.
func (sec *section) unitOf(l labels) string {
	switch l.measure {
	case "rate", "qx", "px":
		return cmp.Or(sec.file.how.Unit, l.unit, "per-year")
	case "deaths":
		return cmp.Or(sec.file.how.Unit, "per-year")
	}
	return "per-year"
}

// withOneOpenGroup settles a series that has both "85 and over" and single ages from 85, as Eurostat's have.
// The single ages are kept if they have figures, and otherwise the group.
func withOneOpenGroup(series []cell) []cell {
	isOpen := func(c cell) bool { return math.IsInf(c.age.to, 1) }
	for {
		at := slices.IndexFunc(series, isOpen)
		if at < 0 {
			return series
		}
		open := series[at]
		start := slices.IndexFunc(series, func(c cell) bool { return c.age.from == open.age.from })
		rest := slices.Delete(slices.Clone(series[start:]), at-start, at-start+1)
		switch {
		case len(rest) == 0 || slices.ContainsFunc(rest, func(c cell) bool { return isOpen(c) && c.age.from == open.age.from }):
			return series
		case !slices.ContainsFunc(rest, func(c cell) bool { return !math.IsNaN(c.value) }):
			return append(series[:start], open)
		case rest[0].age.from != open.age.from:
			return series
		}
		series = slices.Delete(series, at, at+1)
	}
}
