package table

import (
	"context"
	"errors"
	"fmt"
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

// Read reads the columns that choose asks for, once it has seen the header.
func Read(ctx context.Context, src Source, how spec.Reading, choose func(header []string) ([]Request, error)) (_ *Table, err error) {
	defer func() { nameFile(src.Role, err) }()
	earlier, src := recollect(src, how)
	file, err := cells.Open(ctx, src, how)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	requests, err := choose(file.Header)
	if err != nil {
		return nil, err
	}
	r := newReading(file, src, how)
	requests = slices.DeleteFunc(slices.Clone(requests), r.isLeftOut)
	builders, builderOf, err := r.plan(requests)
	if err != nil {
		return nil, err
	}
	if err := earlier.readRows(r, builders); err != nil {
		return nil, err
	}
	if r.table.Input, r.table.Warnings, err = file.Finish(); err != nil {
		return nil, err
	}
	if err := earlier.confirm(r.table); err != nil {
		return nil, err
	}
	if err := r.finish(builders, requests, builderOf); err != nil {
		return nil, err
	}
	return r.table, ctx.Err()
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
	advice := words.Suggest(name, names)
	_, near := words.Nearest(name, names)
	switch garbled := mostForeign(names); {
	case r.file.PlinkName(name) != "":
		advice += fmt.Sprintf(" A .psam file holds it as %s. If this one is no pedigree, set %q to \"table\".",
			r.file.PlinkName(name), src.Key("format"))
	case r.guessedWestern() && garbled >= 0:
		advice += " In the header, " + r.encodingAdvice(names[garbled])
	case !r.table.how.Pairs && src.Role == "data" && (Find(names, name+"1") != nil || Find(names, "t1"+name) != nil) &&
		(Find(names, name+"2") != nil || Find(names, "t2"+name) != nil):
		advice += fmt.Sprintf(" If a row holds both twins of a pair, set %q.", src.Key("pairs"))
	case !near && r.file.HeaderLine > 0:
		advice += fmt.Sprintf(" These are the cells of line %d. If they are not the columns' names, "+
			"add a header, or set %q or %q.", r.file.HeaderLine, src.Key("header_line"), src.Key("separator"))
	}
	if len(r.file.Sheets) > 1 {
		advice += fmt.Sprintf(" The workbook has the sheets %s, and %q chooses one.", words.Quoted(r.file.Sheets, 12), src.Key("sheet"))
	}
	if field == "covariates" && strings.ContainsAny(name, ":*#(") {
		advice += " An interaction is written interaction(a,b) on the command line, and a spline spline(a,4)."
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

func (r *reading) finish(builders []*builder, requests []Request, builderOf []int) (err error) {
	t := r.table
	if err := r.decimals.settle(t, r.file.Separator); err != nil {
		return err
	}
	if err := r.calendar.settle(r.file.Sample); err != nil {
		return err
	}
	built, dates := make([]*Column, len(builders)), false
	for i, b := range builders {
		if built[i], err = b.finish(); err != nil {
			return err
		}
		*b = builder{} // frees its dictionary
		dates = dates || built[i].Dates
		t.Input.Columns = append(t.Input.Columns, result.ColumnType{Name: built[i].Name, Type: built[i].typeName()})
	}
	for i, setting := range t.Input.Reading { // a Stata file's labels come last, and may be the first text that is not ASCII
		if setting.Key == t.source.Key("encoding") {
			t.Input.Reading[i].Value = r.file.Encoding()
		}
	}
	for i, request := range requests {
		c := *built[builderOf[i]]
		c.Request = request
		t.columns = append(t.columns, &c)
	}
	t.Input.Reading = append(t.Input.Reading, r.settings(dates)...)
	r.warnOfCodePage()
	return t.checkCodings()
}

func (r *reading) settings(dates bool) []result.Setting {
	settings := []result.Setting{{Key: r.table.source.Key("decimal"), Label: "Decimal mark", Value: r.decimals.String()}}
	order := "unambiguous"
	switch {
	case r.calendar.used && r.calendar.order == "":
		order = "not yet known"
	case r.calendar.used:
		order = r.calendar.order
	}
	if dates {
		settings = append(settings, result.Setting{Key: r.calendar.key, Label: "Date order", Value: order})
	}
	return settings
}
