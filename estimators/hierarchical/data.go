package hierarchical

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/levy"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// data is a cohort in nested groups.
type data struct {
	*frame.Frame
	job *fitting.Job
	// groups runs from the bottom up. clusters is the last, or each person alone.
	groups   []*frame.Groups
	clusters *frame.Groups
	people   *levy.People
	// sampling describes a sample that the fit draws itself.
	sampling []result.Table
}

func load(job *fitting.Job) (*data, error) {
	var columns []*table.Column
	var warnings report.Warnings
	for i, l := range job.Spec.Levels {
		if column := job.Table.Column("levels", l.Cluster); column != nil && i == 0 && len(job.Spec.Levels) > 1 {
			columns = append(columns, aloneWhereEmpty(column, &warnings))
		} else if column != nil {
			columns = append(columns, column)
		}
	}
	outermostFirst := slices.Clone(columns)
	slices.Reverse(outermostFirst)
	complete := []*table.Column{job.Role("role"), job.Role("probability"), job.Table.Column("sample.by", job.Spec.Sample.By)}
	c, err := frame.Build(job, frame.Options{Complete: complete, SortBy: outermostFirst})
	if err != nil {
		return nil, err
	}
	c.Warnings = append(warnings, c.Warnings...)
	start := origin(job.Spec)
	d := &data{Frame: c, job: job, people: &levy.People{Exit: levy.Times(c.Exit, start), Event: c.Event, X: c.Design.X}}
	if slices.Max(c.Entry) > start {
		d.people.Entry = levy.Times(c.Entry, start)
	}
	if err := d.nest(columns); err != nil {
		return nil, err
	}
	if err := d.readRoles(); err != nil {
		return nil, err
	}
	return d, d.weigh()
}

// aloneWhereEmpty gives a bottom level in which everyone with no value is a
// group of their own, so that only identical twins need be marked.
func aloneWhereEmpty(column *table.Column, warnings *report.Warnings) *table.Column {
	filled := *column
	filled.Codes, filled.Levels = slices.Clone(column.Codes), slices.Clone(column.Levels)
	for row, code := range filled.Codes {
		if code < 0 {
			filled.Codes[row], filled.Levels = int32(len(filled.Levels)), append(filled.Levels, "")
		}
	}
	if n := len(filled.Levels) - len(column.Levels); n > 0 {
		warnings.Warn("own-group", "%s no value in %q. Each is taken to share that level with nobody.", words.Plural(n, "row has", "rows have"), column.Name)
	}
	return &filled
}

func (d *data) nest(columns []*table.Column) error {
	for l, column := range columns {
		groups := d.Groups(column)
		if l+1 < len(columns) {
			above := columns[l+1]
			if a, b := differing(groups, func(i int32) int32 { return above.Codes[d.Rows[i]] }); a >= 0 {
				first, second := int(d.Rows[a]), int(d.Rows[b])
				return column.Refuse(second, "not-nested", "the levels do not nest: %s %q is in %s %q here, and in %s %q on line %d. List the levels from the bottom up, and if ids repeat between groups, make them unique.",
					column.Name, column.Text(second), above.Name, above.Text(second), above.Name, above.Text(first), d.job.Table.Line(first))
			}
		}
		if l > 0 && groups.Len() == d.groups[l-1].Len() {
			d.Warn("single-members", "Every group of %q holds just one group of %q, so only the form of the model tells the two levels apart.", column.Name, columns[l-1].Name)
		}
		d.groups, d.people.Start = append(d.groups, groups), append(d.people.Start, groups.Start)
	}
	if len(columns) == 0 {
		d.clusters = d.Groups(nil)
		return nil
	}
	d.clusters = d.groups[len(columns)-1]
	frailty.WarnSingletons(d.Frame, d.clusters, columns[len(columns)-1].Name)
	if len(columns) > 1 || d.job.Role("role") != nil {
		return levy.CheckEvents(d.Frame, d.clusters, frailty.MostNestedEvents, "levels")
	}
	return levy.CheckEvents(d.Frame, d.clusters, frailty.MostEvents, "levels")
}

// differing gives two people of one group whose values differ, or −1.
func differing[T comparable](groups *frame.Groups, value func(person int32) T) (a, b int32) {
	for g := range groups.Len() {
		people := groups.Rows(g)
		for _, i := range people[1:] {
			if value(i) != value(people[0]) {
				return people[0], i
			}
		}
	}
	return -1, -1
}

var roles = map[string]levy.Role{"father": levy.Father, "mother": levy.Mother, "child": levy.Child, "son": levy.Child, "daughter": levy.Child}

func (d *data) readRoles() error {
	column := d.job.Role("role")
	if column == nil {
		return nil
	}
	d.people.Role = make([]levy.Role, d.Len())
	for c := range d.clusters.Len() {
		var seen [2]bool
		for _, i := range d.clusters.Rows(c) {
			row := int(d.Rows[i])
			role, ok := roles[table.Fold(column.Text(row))]
			if !ok {
				return column.Refuse(row, "unknown-coding", "%q is not a role in a family. Use father, mother or child.", column.Text(row))
			}
			if d.people.Role[i] = role; role == levy.Child {
				continue
			}
			if seen[role] {
				return column.Refuse(row, "two-parents", "the family %q has a second %s. A family has at most one of each parent.", d.clusters.Label(c), column.Text(row))
			}
			seen[role] = true
		}
	}
	return nil
}

// checkPlaces refuses a covariate that varies within the groups whose frailty it multiplies.
func (d *data) checkPlaces(f *form, effects []string) error {
	for j, place := range f.Places {
		if place < levy.OnFirstLevel {
			continue
		}
		l := int(place - levy.OnFirstLevel)
		if a, b := differing(d.groups[l], func(i int32) float64 { return d.Design.Row(int(i))[j] }); a >= 0 {
			return refuse.Cell("varies-in-group", "covariates", d.job.Table.Line(int(d.Rows[b])), d.Design.Names[j],
				"the effect %q acts on the frailty of a whole %s, but this covariate varies within %s %q. Use its mean there, or another effect.", effects[j], f.clusterName(l), f.clusterName(l), d.groups[l].Label(int(d.groups[l].Of[b])))
		}
	}
	return nil
}
