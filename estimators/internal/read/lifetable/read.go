package lifetable

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// ReadAll reads one life table from one file or more, such as one for each sex. The files must not overlap.
// They hold rates, qx, px, lx, or deaths and exposure: by age, and optionally by sex, by year or cohort, and by the columns in by.
//
// A file's sheets are split into sections, a section's layout says which column is which,
// its figures are gathered into schedules, and one measure gives each schedule its rates.
func ReadAll(ctx context.Context, sources []table.Source, how spec.Reading, by []string) (*Table, error) {
	var files []*file
	for _, src := range sources {
		f := &file{source: src, how: how, several: len(sources) > 1}
		if err := f.checkRoles(); err != nil {
			return nil, err
		}
		if err := f.load(ctx); err != nil {
			return nil, err
		}
		files = append(files, f)
	}
	t, err := join(ctx, files, by)
	if f := files[0]; len(files) == 1 && hasCode(err, "repeated-cell", "unlabelled-table") && f.sheetsAreAlternatives() {
		first, other := f.sections[0].sheet, f.sections[len(f.sections)-1].sheet
		f.sheets, f.sections, f.warnings = []*sheet{first}, nil, nil
		f.warn("other-sheets", "Only the sheet %q of %q was read, but %q holds a life table too. %q chooses the sheet.",
			say.Name(first.name), say.Name(f.source.Name), say.Name(other.name), f.setting("sheet"))
		return join(ctx, files, by)
	}
	return t, err
}

func (f *file) checkRoles() error {
	roles := slices.Sorted(maps.Keys(usualNames))
	for _, role := range slices.Sorted(maps.Keys(f.how.Columns)) {
		if !slices.Contains(roles, role) {
			return f.refuse("unknown-role", "columns", "%q has no role %.80q. %s",
				f.setting("columns"), say.Name(role), say.Suggest(say.Name, role, roles))
		}
	}
	return nil
}

// sheetsAreAlternatives says that the file has plain tables on several sheets, and that no name
// or title gives them different sexes or years. The first is then read, as in a workbook of data.
func (f *file) sheetsAreAlternatives() bool {
	if len(f.sections) < 2 || f.sections[0].sheet == f.sections[1].sheet {
		return false
	}
	first := f.sections[0].said
	return !slices.ContainsFunc(f.sections, func(sec *section) bool {
		return sec.said.sex != first.sex || !sec.said.sameYears(first)
	})
}

// join makes one table of files that are loaded.
func join(ctx context.Context, files []*file, by []string) (*Table, error) {
	var sections []*section
	for _, f := range files {
		if err := f.findSections(ctx, by); err != nil {
			return nil, err
		}
		f.recordSections()
		sections = append(sections, f.sections...)
	}
	if err := settleSexes(sections); err != nil {
		return nil, err
	}
	byCohort, err := settleYears(sections)
	if err != nil {
		return nil, err
	}
	var all []*schedule
	for _, f := range files {
		schedules, err := f.schedules(ctx)
		if err != nil {
			return nil, err
		}
		all = append(all, schedules...)
	}
	strata, err := stratify(all)
	if err != nil {
		return nil, err
	}
	if err := checkYears(strata); err != nil {
		return nil, err
	}
	t := &Table{ByCohort: byCohort, strata: map[string]Surface{}, codes: codesOf(sections, len(by))}
	t.fill(strata)
	files[0].warnOfSwappedSexes(t, strata)
	for _, f := range files {
		t.Inputs = append(t.Inputs, f.input)
		t.Warnings = withNew(t.Warnings, f.warnings...)
	}
	t.Input = t.Inputs[0]
	return t, nil
}

// schedules gives the file's schedules with their rates.
func (f *file) schedules(ctx context.Context) ([]*schedule, error) {
	for _, sec := range f.sections {
		if err := sec.tidyRows(); err != nil {
			return nil, err
		}
	}
	all, err := f.gather(ctx)
	if err != nil {
		return nil, err
	}
	if err := f.setRates(all); err != nil {
		return nil, err
	}
	return all, checkUsualAges(all)
}

// recordSections starts the account of how the file was read.
func (f *file) recordSections() {
	first := f.sections[0].sheet
	f.input = first.input
	f.input.Reading, f.input.Columns = slices.Clone(first.input.Reading), []result.ColumnType{}
	for i, setting := range f.input.Reading {
		if setting.Key == f.key("header_line") {
			f.input.Reading[i].Value = strconv.Itoa(f.sections[0].head.line)
		}
	}
	for _, sec := range f.sections {
		if sec.name != "" {
			f.record("sheet", "Sheet", sec.name)
		}
		f.warnings = withNew(f.warnings, sec.warnings...)
	}
}
