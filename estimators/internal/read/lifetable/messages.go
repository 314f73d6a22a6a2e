package lifetable

import (
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

func hasCode(err error, codes ...string) bool {
	return refuse.Of(err) != nil && slices.Contains(codes, refuse.Of(err).Code)
}

func (f *file) key(setting string) string { return f.source.Key(setting) }

func (f *file) setting(name string) say.Message { return f.source.Setting(name) }

// refuse refuses the file, or if a setting is named, what that says of it.
func (f *file) refuse(code, setting, format string, args ...any) error {
	return (&sheet{file: f}).refuse(code, setting, format, args...)
}

// refuse does the same for one sheet.
func (s *sheet) refuse(code, setting, format string, args ...any) error {
	field := s.file.source.Role
	if setting != "" {
		field = s.file.key(setting)
	}
	return s.place(refuse.Field(code, field, format, args...))
}

// where names the file and the sheet, as far as there is more than one: `file "men.xlsx", sheet "2019", `.
func (s *sheet) where() (place say.Message) {
	if s.file.several {
		say.Add(&place, "file %q, ", say.Name(s.file.source.Name))
	}
	if s.name != "" && s.file.how.Sheet == "" && (len(s.file.sheets) != 1 || s.file.sheets[0] != s) {
		say.Add(&place, "sheet %q, ", say.Name(s.name))
	}
	return place
}

// at names a line for the middle of a message.
func (s *sheet) at(line int) say.Message { return say.Text("%sline %s", s.where(), say.Line(line)) }

// place starts a refusal with the life table, and its file and sheet.
func (s *sheet) place(err error) error {
	refuse.Place(err, "life_table", s.where())
	return err
}

// warn adds a warning, unless the file has it already.
func (f *file) warn(code, format string, args ...any) {
	f.warnings = withNew(f.warnings, say.Warning(code, format, args...))
}

// withNew appends the warnings that have not been given yet.
func withNew(given []result.Warning, more ...result.Warning) []result.Warning {
	for _, w := range more {
		if !slices.ContainsFunc(given, func(old result.Warning) bool { return old.Code == w.Code && old.Message == w.Message }) {
			given = append(given, w)
		}
	}
	return given
}

// record says how the file was read. The values of one label add up to a list.
func (f *file) record(setting, label, value string) {
	all := f.input.Reading
	at := slices.IndexFunc(all, func(s result.Setting) bool { return s.Label == label })
	switch {
	case at < 0:
		f.input.Reading = append(f.input.Reading, result.Setting{Key: f.key(setting), Label: label, Value: value})
	case strings.HasSuffix(all[at].Value, "…") || slices.Contains(strings.Split(all[at].Value, "; "), value):
	case len(all[at].Value) > 100:
		all[at].Value += "; …"
	default:
		all[at].Value += "; " + value
	}
}

// warnOfUnread names what looks like a part of the life table, and gave nothing.
func (f *file) warnOfUnread(all []*section) {
	var unread []say.Message
	for _, s := range f.sheets {
		name := named(s.name)
		used := slices.ContainsFunc(f.sections, func(sec *section) bool { return sec.sheet == s })
		if !used && (name.hasSex || name.hasYears) && name.measure == "" && len(s.rows) > 5 {
			unread = append(unread, s.at(s.headerLine))
		}
		for _, sec := range all {
			if used && sec.sheet == s && sec.figures == nil && len(sec.rows) > 5 {
				unread = append(unread, s.at(sec.rows[0].line))
			}
		}
	}
	if unread != nil {
		f.warn("life-table-unread", "In %q, %s had no columns of ages and rates that could be recognised, and went unread. "+
			"The first is at %s.", say.Name(f.source.Name), say.Several(len(unread), "table", "tables"), unread[0])
	}
}

// refuseHeader refuses a file with no figures below a column of ages.
func (f *file) refuseHeader() error {
	s := slices.MaxFunc(f.sheets, func(a, b *sheet) int { return len(a.rows) - len(b.rows) })
	header := s.rows[slices.IndexFunc(s.rows, func(r row) bool { return r.line == s.headerLine })]
	role, key := ageRoles(f.how)[0], f.setting("columns")
	switch h := headOf(header, f.how); {
	case h != nil && header.line == s.rows[len(s.rows)-1].line:
		return s.refuse("no-rows", "", "there is a header but no rows.")
	case h != nil:
		return s.refuse("bad-life-table", "columns", "no row below line %s has an age in years, such as 40, 40-44 or 85+. "+
			"If the ages are in another column, name it in %q.", say.Line(header.line), key)
	case f.how.Columns[role] != "":
		return s.place(unknownColumn(f.key("columns."+role), string(f.how.Columns[role]), header.cells))
	}
	return s.refuse("bad-life-table", "columns", `no column is named "age". The file has %s. `+
		`Name the column of ages in %q, such as {"age": "alder"}.`, say.Quoted(say.Name, header.cells, 12), key)
}

func unknownColumn(field, name string, header []string) error {
	return refuse.Column("unknown-column", field, name, "the file has no column %.80q. %s",
		say.Name(name), say.Suggest(say.Name, name, header))
}

// refuseColumns refuses a section with no figures from which rates can come.
func (sec *section) refuseColumns() error {
	key := sec.file.setting("columns")
	switch {
	case sec.fault != nil:
		return sec.place(sec.fault)
	case sec.indicator >= 0 && sec.figures != nil:
		return sec.refuse("bad-life-table", "columns", `the column %q names no death rates, probabilities or survivors. `+
			`If one of its values does, name that in %q, such as {"qx": "risk"}.`, say.Name(sec.names[sec.indicator]), key)
	case sec.said.measure != "" && sec.figures != nil && sec.figures[0].measure == "":
		return sec.refuse("bad-life-table", "measure", "by its title, the table holds no death rates, "+
			"probabilities or survivors. If it does, say which in %q.", sec.file.setting("measure"))
	}
	return sec.refuse("bad-life-table", "columns", `no column is named "rate", "mx", "qx", "px" or "lx", and no pair "deaths" and `+
		`"exposure". The file has %s. Name the column in %q, such as {"qx": "risk"}.`, say.Quoted(say.Name, sec.header, 12), key)
}
