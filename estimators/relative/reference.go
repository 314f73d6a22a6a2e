package relative

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// reference places each person of a cohort in a life table.
type reference struct {
	*frame.Frame
	job   *fitting.Job
	table *lifetable.Table
	// families is nil without a cluster.
	families *frame.Groups
	// stratum gives each row's place in strata.
	stratum []int32
	strata  []stratum
	// zeroRates says that someone is followed where their rate is 0. [analysis.expect] sets it.
	zeroRates bool
}

// stratum is one sex and one value of each further column.
type stratum struct {
	name    string
	surface lifetable.Surface
}

func newReference(ctx context.Context, job *fitting.Job) (r *reference, err error) {
	theirs := slices.Sorted(maps.Keys(job.Spec.TableBy))
	r = &reference{job: job}
	if err := r.readTable(ctx, theirs); err != nil {
		return nil, err
	}
	var by []*table.Column
	for _, name := range theirs {
		by = append(by, job.Table.Column("table_by", job.Spec.TableBy[name]))
	}
	s := job.Spec
	r.Frame, err = frame.Build(job, frame.Options{
		Complete: append([]*table.Column{job.Role("sex"), job.Role("group")}, by...), SortBy: []*table.Column{job.Role("cluster")},
		Frailty: s.Frailty != "none", RowsSuffice: !needsFrailty(s) && (s.StandardErrors == "model" || job.Role("cluster") != nil),
		NoEvents: true,
	})
	if err != nil {
		return nil, err
	}
	if column := job.Role("cluster"); column != nil {
		r.families = r.Groups(column)
	}
	r.Warnings = append(r.Warnings, r.table.Warnings...)
	if err := r.match(by); err != nil {
		return nil, err
	}
	switch from, _ := r.strata[0].surface.Years(); {
	case job.Spec.TableYear != nil && math.IsInf(from, 0):
		return nil, refuse.Field("unused-option", "table_year", `the life table has no years, so "table_year" would be ignored. Remove it.`)
	case job.Spec.TableYear == nil && r.Birth == nil && r.table.Periods() > 1:
		return nil, refuse.Field("missing-role", "table_year", `the life table has rates for many years. `+
			`Give a column for the role "birth", so that each person moves through them, or choose one with "table_year".`)
	}
	if r.table.Input.BuiltIn && s.TableYear == nil && !s.Simulated { // simulated people have no country
		r.Warn("default-life-table", `No life table was given, so the cohort is compared with the population of the United States. `+
			`If it lived elsewhere, the SMR also holds the difference between the countries: give that country's rates as the life table.`)
	}
	return r, nil
}

func (r *reference) readTable(ctx context.Context, by []string) (err error) {
	job := r.job
	job.Progress("Reading the life table", 0, 0)
	switch {
	case len(job.LifeTables) > 0:
		r.table, err = lifetable.ReadAll(ctx, job.LifeTables, job.Spec.ReadLifeTable, by)
	case len(by) > 0:
		err = refuse.Field("unused-option", "table_by",
			`the built-in life table has no further columns for "table_by". Give a life table that has %s.`, say.Quoted(say.Name, by, 5))
	default:
		r.table, err = lifetable.UnitedStates()
	}
	return err
}

// match finds each person's stratum.
func (r *reference) match(by []*table.Column) (err error) {
	sexColumn := r.job.Role("sex")
	var sexes []table.Sex
	switch {
	case sexColumn == nil && r.table.OneSex != table.UnknownSex:
		r.Warn("one-sex", `The life table has rates for one sex alone (%s), `+
			`and no column has the role "sex", so everyone is compared with those.`, say.Group(r.table.OneSex.String()))
	case sexColumn == nil && r.table.BySex && !r.table.HasTotal:
		return refuse.Field("missing-role", "columns.sex",
			`the life table gives its rates by sex, so the data need a column for the role "sex".`)
	case sexColumn == nil && r.table.BySex:
		r.Warn("sexes-together", `No column has the role "sex", so the life table's rates for both sexes together are used.`)
	case sexColumn != nil && !r.table.BySex:
		r.Warn("sexes-together", "The life table has no sex, so men and women are compared with the same rates.")
	case sexColumn != nil:
		if sexes, err = table.Sexes(sexColumn); err != nil {
			return err
		}
	}
	type key struct {
		sex table.Sex
		by  string
	}
	known, values := map[key]int32{}, make([]string, len(by))
	theirs, inTable := make([]string, len(by)), make([][]string, len(by))
	for j, column := range by {
		inTable[j] = r.table.Match(j, column, &r.Warnings)
	}
	r.stratum = make([]int32, r.Len())
	for i, row := range r.Rows {
		k := key{sex: r.table.OneSex}
		if sexes != nil {
			k.sex = sexes[sexColumn.Codes[row]]
		}
		for j, column := range by {
			values[j], theirs[j] = column.Text(int(row)), inTable[j][column.Codes[row]]
		}
		k.by = strings.Join(values, " / ")
		at, ok := known[k]
		if !ok {
			s := stratum{name: strings.Trim(k.sex.String()+" / "+k.by, "/ "), surface: r.table.Surface(k.sex, theirs)}
			if len(s.surface) == 0 {
				column := cmp.Or(append(by, sexColumn)...)
				if column == nil {
					return refuse.Field("no-rates", "life_table", "the life table has no rates for both sexes together.")
				}
				return column.Refuse(int(row), "no-rates", `the life table has no rates for %q. `+
					`Mend the value, add those rates, or leave such rows out with "where".`, say.Cell(cmp.Or(s.name, column.Text(int(row)))))
			}
			at = int32(len(r.strata))
			known[k], r.strata = at, append(r.strata, s)
		}
		r.stratum[i] = at
	}
	return nil
}

// clusters gives the independent parts of the data.
func (r *reference) clusters() *frame.Groups {
	if r.families == nil {
		return r.Persons()
	}
	return r.families
}

// byBirth says whether a person's rates depend on when they were born.
func (r *reference) byBirth() bool { return r.job.Spec.TableYear == nil && r.Birth != nil }

// pathOf gives the way through the table of someone born in a year.
func (r *reference) pathOf(stratum int32, birth float64) lifetable.Path {
	surface := r.strata[stratum].surface
	switch {
	case r.byBirth():
		return lifetable.Path{Surface: surface, Year: birth, Still: r.table.ByCohort}
	case r.job.Spec.TableYear != nil:
		return lifetable.Path{Surface: surface, Year: *r.job.Spec.TableYear, Still: true}
	}
	return lifetable.Path{Surface: surface, Year: surface[0].From, Still: true}
}

func (r *reference) path(row int) lifetable.Path {
	if r.Birth == nil {
		return r.pathOf(r.stratum[row], 0)
	}
	return r.pathOf(r.stratum[row], r.Birth[row])
}

// instant is how long before a death its rate is read. It is above the rounding of an age.
const instant = 1e-9

// walk calls visit with each row's spans of follow-up. A death at age 0 has one instant of it.
func (r *reference) walk(ctx context.Context, stage string, visit func(row int, spans []lifetable.Segment)) error {
	var spans []lifetable.Segment
	for i := range r.Len() {
		if i%4096 == 0 {
			r.job.Progress(stage, i, r.Len())
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		spans = r.path(i).Segments(spans[:0], r.Entry[i], r.exit(i))
		visit(i, spans)
	}
	return nil
}

func (r *reference) exit(row int) float64 {
	if r.Event[row] {
		return max(r.Exit[row], r.Entry[row]+2*instant)
	}
	return r.Exit[row]
}

// deathAge is the age at which the rate of a row's death is read.
func (r *reference) deathAge(row int) float64 { return r.exit(row) - instant }

// weight is a row's sampling weight in the counts of deaths and person-years. It is 0
// for a proband, who is in the data because of how they lived or died.
func (r *reference) weight(row int) float64 {
	if r.isProband(row) {
		return 0
	}
	return r.WeightOf(row)
}

func (r *reference) isProband(row int) bool { return r.Proband != nil && r.Proband[row] }

// dies says that a row ends in a death that counts.
func (r *reference) dies(row int) bool { return r.Event[row] && !r.isProband(row) }

// bands gives the ages that divide the tables.
func (r *reference) bands() []float64 {
	if r.job.Spec.AgeBands == nil {
		return report.Grid(10, 100, 10)
	}
	return r.job.Spec.AgeBands
}

// describe names the rates in a sentence.
func (r *reference) describe() say.Message {
	var files []string
	for _, input := range r.table.Inputs {
		files = append(files, input.Name)
	}
	name := say.Text("the life table %s", say.Quoted(say.Name, files, 4))
	if r.table.Input.BuiltIn {
		name = say.Text("the United States life table")
	}
	if year := r.job.Spec.TableYear; year != nil {
		say.Add(&name, " for %s", say.Given(*year))
	}
	return name
}
