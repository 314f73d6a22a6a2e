package lifetable

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

func hasCode(err error, codes ...string) bool {
	var refusal *result.Refusal
	return errors.As(err, &refusal) && slices.Contains(codes, refusal.Code)
}

func (f *file) key(setting string) string { return f.source.Key(setting) }

// refuse refuses the file, or if a setting is named, what that says of it.
func (f *file) refuse(code, setting, format string, args ...any) error {
	field := f.source.Role
	if setting != "" {
		field = f.key(setting)
	}
	return (&sheet{file: f}).place(refuse.Field(code, field, format, args...))
}

// where names the file and the sheet, as far as there is more than one: `file "men.xlsx", sheet "2019", `.
func (s *sheet) where() string {
	var text string
	if s.file.several {
		text = fmt.Sprintf("file %q, ", s.file.source.Name)
	}
	if s.name != "" && s.file.how.Sheet == "" && (len(s.file.sheets) != 1 || s.file.sheets[0] != s) {
		text += fmt.Sprintf("sheet %q, ", s.name)
	}
	return text
}

// at names a line for the middle of a message.
func (s *sheet) at(line int) string { return s.where() + "line " + strconv.Itoa(line) }

// place starts a refusal with the life table, and its file and sheet.
func (s *sheet) place(err error) error {
	const start = "in the life table, "
	var refusal *result.Refusal
	if errors.As(err, &refusal) {
		rest := strings.TrimPrefix(refusal.Message, start)
		rest = strings.TrimPrefix(rest, (&sheet{file: s.file}).where())
		refusal.Message = start + s.where() + rest
	}
	return err
}

// warn adds a warning, unless the file has it already.
func (f *file) warn(code, format string, args ...any) {
	f.addWarnings(say.Warning(code, format, args...))
}

func (f *file) addWarnings(all ...result.Warning) {
	for _, w := range all {
		if !slices.Contains(f.warnings, w) {
			f.warnings = append(f.warnings, w)
		}
	}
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
	var unread []string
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
	role, key := ageRoles(f.how)[0], f.key("columns")
	switch h := headOf(header, f.how); {
	case h != nil && header.line == s.rows[len(s.rows)-1].line:
		return s.place(refuse.Field("no-rows", f.source.Role, "there is a header but no rows."))
	case h != nil:
		return s.place(refuse.Field("bad-life-table", key, "no row below line %s has an age in years, such as 40, 40-44 or 85+. "+
			"If the ages are in another column, name it in %q.", say.Line(header.line), say.Key(key)))
	case f.how.Columns[role] != "":
		return s.place(unknownColumn(f.key("columns."+role), string(f.how.Columns[role]), header.cells))
	}
	return s.place(refuse.Field("bad-life-table", key, `no column is named "age". The file has %s. `+
		`Name the column of ages in %q, such as {"age": "alder"}.`, words.Quoted(header.cells, 12), say.Key(key)))
}

func unknownColumn(field, name string, header []string) error {
	return refuse.Column("unknown-column", field, name, "the file has no column %.80q. %s", name, say.Suggest(say.Name, name, header))
}

// refuseColumns refuses a section with no figures from which rates can come.
func (sec *section) refuseColumns() error {
	key := sec.file.key("columns")
	switch {
	case sec.fault != nil:
		return sec.place(sec.fault)
	case sec.indicator >= 0 && sec.figures != nil:
		return sec.place(refuse.Field("bad-life-table", key, `the column %q names no death rates, probabilities or survivors. `+
			`If one of its values does, name that in %q, such as {"qx": "risk"}.`, sec.names[sec.indicator], say.Key(key)))
	case sec.said.measure != "" && sec.figures != nil && sec.figures[0].measure == "":
		return sec.place(refuse.Field("bad-life-table", sec.file.key("measure"), "by its title, the table holds no death rates, "+
			"probabilities or survivors. If it does, say which in %q.", say.Key(sec.file.key("measure"))))
	}
	return sec.place(refuse.Field("bad-life-table", key, `no column is named "rate", "mx", "qx", "px" or "lx", and no pair `+
		`"deaths" and "exposure". The file has %s. Name the column in %q, such as {"qx": "risk"}.`, words.Quoted(sec.header, 12), say.Key(key)))
}
