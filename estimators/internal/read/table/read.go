package table

import (
	"cmp"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// maxEstimate bounds the rows for which room is made on the evidence of a file's start.
const maxEstimate = 4_000_000

// reading is what the columns of one file share while it is read.
type reading struct {
	table    *Table
	file     *cells.File
	decimals *decimals
	calendar *calendar
	// plainMark is the decimal mark of the cells that need no further thought, or 0.
	plainMark byte
}

// pass reads the rows, and gives the columns of some requests.
func (r *reading) pass(requests []Request) (*pass, error) {
	requests = slices.DeleteFunc(requests, r.isLeftOut)
	builders, builderOf, err := r.plan(requests)
	if err != nil {
		return nil, err
	}
	decimals, calendar, encoding := *r.decimals, *r.calendar, r.file.Encoding()
	if err := r.readRows(builders); err != nil {
		return nil, err
	}
	p := &pass{columns: map[columnKey]*stored{}, joint: *r.decimals != decimals || *r.calendar != calendar}
	t := r.table
	if t.Input, t.Warnings, err = r.file.Finish(); err != nil {
		return nil, err
	}
	if err := cmp.Or(r.decimals.settle(t, r.file.Separator), r.calendar.settle(r.file.Sample)); err != nil {
		return nil, err
	}
	p.rows = *t
	p.rows.source.Reader, p.rows.source.Progress = nil, nil
	built := make([]*stored, len(builders))
	for i, b := range builders {
		t.Warnings = nil
		c, err := b.finish()
		if err != nil {
			return nil, err
		}
		*b = builder{} // frees its dictionary
		// With no spare capacity, one fit's append cannot reach another's cells.
		c.Values, c.Codes, c.Levels, c.table = slices.Clip(c.Values), slices.Clip(c.Codes), slices.Clip(c.Levels), nil
		built[i] = &stored{c, t.Warnings}
	}
	for i, request := range requests {
		p.columns[keyOf(r.file.Header, request)] = built[builderOf[i]]
	}
	for i, setting := range t.Input.Reading { // a Stata file's labels come last, and may be the first text that is not ASCII
		if setting.Key == t.source.Key("encoding") {
			t.Input.Reading[i].Value = r.file.Encoding()
		}
	}
	if r.file.GuessedCodePage() {
		p.guessedPage = r.file.Encoding()
	}
	p.joint = p.joint || r.file.Encoding() != encoding
	p.settings, p.settingsWithDates = r.settings(false), r.settings(true)
	return p, nil
}

func newReading(file *cells.File, src Source, how spec.Reading) *reading {
	r := &reading{
		table: &Table{source: src, how: how}, file: file,
		decimals: newDecimals(how.Decimal, file.Sample), calendar: &calendar{key: src.Key("dates")},
	}
	if how.Dates != noDates {
		r.calendar.order = how.Dates
	}
	r.choosePlainMark()
	return r
}

// quotedCommas says that decimal commas were found between commas, where they could also be lists.
func (r *reading) quotedCommas() bool {
	return r.file.Separator == ',' && r.decimals.mark == ',' && !r.decimals.given
}

func (r *reading) choosePlainMark() {
	r.plainMark = r.decimals.mark
	if r.quotedCommas() {
		r.plainMark = 0
	}
}

// plan makes one builder for the requests that read one column in one way.
func (r *reading) plan(requests []Request) (builders []*builder, builderOf []int, err error) {
	var kept []int
	for _, request := range requests {
		at, err := r.locate(request.Name, request.Field)
		if err != nil {
			return nil, nil, err
		}
		i := slices.IndexFunc(builders, func(b *builder) bool { return b.at == at && b.Content == request.Content })
		if i < 0 {
			i, builders = len(builders), append(builders, newBuilder(r, request, at, min(r.file.Estimate, maxEstimate)))
		}
		builderOf, kept = append(builderOf, i), append(kept, at)
	}
	r.file.Keep(kept)
	missing := r.table.how.Missing
	for _, name := range slices.Sorted(maps.Keys(missing)) {
		at, err := r.locate(name, r.table.source.Key("missing"))
		if err != nil {
			return nil, nil, err
		}
		for _, b := range builders {
			if b.at == at {
				b.addMarks(missing[name])
			}
		}
	}
	return builders, builderOf, nil
}

// Find gives the places in a header that have a name: exactly, or else in any letter case, or else loosely.
func Find(header []string, name string) []int {
	for _, form := range []func(string) string{strings.TrimSpace, func(s string) string { return strings.ToLower(tidy(s)) }, Loose} {
		var found []int
		for want, i := form(name), 0; want != "" && i < len(header); i++ {
			if form(header[i]) == want {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// find also knows the columns of a .psam file by the names of their roles.
func (r *reading) find(name string) []int {
	if found := Find(r.file.Header, name); found != nil {
		return found
	}
	return Find(r.file.Header, r.file.PlinkName(name))
}

// isLeftOut says that a request is for the family or the sex, which a .psam file need not have.
func (r *reading) isLeftOut(request Request) bool {
	implied := request.Field == "columns."+request.Name && (request.Name == "family" || request.Name == "sex")
	return implied && r.file.PlinkName(request.Name) != "" && r.find(request.Name) == nil
}

func (r *reading) locate(name, field string) (int, error) {
	found := r.find(name)
	if len(found) > 1 {
		return 0, refuse.Column("repeated-column", field, name, "columns %s and %s of the file are both named %q. Rename one.",
			say.Whole(found[0]+1), say.Whole(found[1]+1), say.Name(name))
	}
	if len(found) == 1 {
		return found[0], nil
	}
	src := r.table.source
	names := slices.DeleteFunc(slices.Clone(r.file.Header), func(name string) bool { return name == "" })
	advice := say.Suggest(say.Name, name, names)
	key := func(setting string) say.Message { return say.Key(src.Key(setting)) }
	_, near := words.Nearest(name, names)
	switch garbled := mostForeign(names); {
	case r.file.PlinkName(name) != "":
		say.Add(&advice, ` A .psam file holds it as %s. If this one is no pedigree, set %q to "table".`,
			say.Name(r.file.PlinkName(name)), key("format"))
	case r.guessedWestern() && garbled >= 0:
		say.Add(&advice, " In the header, %s", r.encodingAdvice(names[garbled]))
	case !r.table.how.Pairs && src.Role == "data" && (Find(names, name+"1") != nil || Find(names, "t1"+name) != nil) &&
		(Find(names, name+"2") != nil || Find(names, "t2"+name) != nil):
		say.Add(&advice, " If a row holds both twins of a pair, set %q.", key("pairs"))
	case !near && r.file.HeaderLine > 0:
		say.Add(&advice, " These are the cells of line %s. If they are not the columns' names, add a header, or set %q or %q.",
			say.Line(r.file.HeaderLine), key("header_line"), key("separator"))
	}
	if len(r.file.Sheets) > 1 {
		say.Add(&advice, " The workbook has the sheets %s, and %q chooses one.", say.Quoted(say.Name, r.file.Sheets, 12), key("sheet"))
	}
	if field == "covariates" && strings.ContainsAny(name, ":*#(") {
		say.Add(&advice, " An interaction is written interaction(a,b) on the command line, and a spline spline(a,4).")
	}
	return 0, refuse.Column("unknown-column", field, name, "the file has no column %.80q. %s", say.Name(name), advice)
}

func (r *reading) readRows(builders []*builder) error {
	for t := r.table; ; t.Rows++ {
		row, err := r.file.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if t.Rows == MaxRows {
			return refuse.Line("too-large", t.source.Role, row.Line,
				"the file has more than the limit of %s rows. Fit a sample of the families.", say.Whole(MaxRows))
		}
		t.lines.add(t.Rows, row.Line)
		for _, b := range builders {
			if err := b.add(row); err != nil {
				return err
			}
		}
	}
}

// settings gives the decimal mark, and then the order of dates if some column has them.
func (r *reading) settings(dates bool) []result.Setting {
	order := "unambiguous"
	if r.calendar.used {
		order = cmp.Or(r.calendar.order, words.Undecided)
	}
	settings := []result.Setting{{Key: r.table.source.Key("decimal"), Label: "Decimal mark", Value: r.decimals.String()}}
	if dates {
		settings = append(settings, result.Setting{Key: r.calendar.key, Label: "Date order", Value: order})
	}
	return settings
}
