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
	"github.com/kinfrail/kinfrail/internal/say"
)

// data is a cohort in nested groups.
type data struct {
	*frame.Frame
	job *fitting.Job
	// groups runs from the bottom up. clusters is the last, or each person alone.
	groups   []*frame.Groups
	clusters *frame.Groups
	people   *levy.People
	// relatives is the follow-up since the origin, without the probands' events.
	relatives frame.FollowUp
	// horizon is that of the spec, for a sentence.
	horizon say.Message
	// sampling describes a sample that the fit draws itself.
	sampling []result.Table
}

func load(job *fitting.Job) (*data, error) {
	var columns []*table.Column
	var warnings report.Warnings
	for i, l := range job.Spec.Levels {
		column, alone := job.Table.Column("levels", l.Cluster), 0
		if column == nil {
			continue
		}
		if i == 0 && len(job.Spec.Levels) > 1 { // only identical twins need be marked at the bottom level
			column, alone = frame.OwnWhereEmpty(column, job.Role("id"))
		}
		if alone > 0 {
			warnings.Warn("own-group", "%s no value in %q. Each is taken to share that level with nobody.",
				say.Plural(alone, "person has", "people have"), say.Name(column.Name))
		}
		columns = append(columns, column)
	}
	outermostFirst := slices.Clone(columns)
	slices.Reverse(outermostFirst)
	personal := []*table.Column{job.Role("role"), job.Role("probability"), job.Table.Column("sample.by", job.Spec.Sample.By)}
	c, err := frame.Build(job, frame.Options{Personal: personal, SortBy: outermostFirst, Repeats: true, Frailty: true})
	if err != nil {
		return nil, err
	}
	c.Warnings = append(warnings, c.Warnings...)
	d := &data{Frame: c, job: job, people: levy.NewPeople(c, origin(job.Spec))}
	if err := d.nest(columns); err != nil {
		return nil, err
	}
	d.relatives = d.sinceOrigin(levy.RelativesEvents(c))
	if d.clusters.Label(0) != "" { // or else their contents serve
		d.people.Keys = d.clusters.Keys
	}
	if err := d.readRoles(); err != nil {
		return nil, err
	}
	if job.Spec.Sample.Share != nil || job.Role("probability") != nil {
		d.SamplingWeight = d.weight
	}
	return d, d.weigh()
}

func (d *data) nest(columns []*table.Column) error {
	for l, column := range columns {
		groups := d.Groups(column)
		if l+1 < len(columns) {
			above := columns[l+1]
			if a, b := differing(groups, func(i int32) int32 { return above.Codes[d.Rows[i]] }); a >= 0 {
				first, second := int(d.Rows[a]), int(d.Rows[b])
				return column.Refuse(second, "not-nested", "the levels do not nest: %s %q is in %s %q here, and in %s %q "+
					"on line %s. List the levels from the bottom up, and if ids repeat between groups, make them unique.",
					say.Name(column.Name), column.Cell(second), say.Name(above.Name), above.Cell(second),
					say.Name(above.Name), above.Cell(first), say.Line(d.job.Table.Line(first)))
			}
		}
		if l > 0 && groups.Len() == d.groups[l-1].Len() {
			d.Warn("single-members", "Every group of %q holds just one group of %q, "+
				"so only the form of the model tells the two levels apart.", say.Name(column.Name), say.Name(columns[l-1].Name))
		}
		d.groups, d.people.Start = append(d.groups, groups), append(d.people.Start, groups.Start)
	}
	if len(columns) == 0 {
		d.clusters = d.Persons()
		return levy.CheckEvents(d.Frame, d.clusters, frailty.MostEvents, "columns.id")
	}
	d.clusters = d.groups[len(columns)-1]
	frailty.WarnSingletons(d.Frame, d.clusters, columns[len(columns)-1].Name)
	levy.WarnOfProbands(d.Frame, d.clusters)
	if len(columns) > 1 || d.job.Role("role") != nil || (d.Repeated && len(d.job.Spec.Levels) > 1) {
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

// groupOf gives the id of the group that holds a row.
func groupOf(groups *frame.Groups, row int32) say.Message {
	return say.ID(groups.Label(int(groups.Of[row])))
}

var roles = map[string]levy.Role{
	"father": levy.Father, "mother": levy.Mother, "child": levy.Child, "son": levy.Child, "daughter": levy.Child,
}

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
				return column.Refuse(row, "unknown-coding", "%q is not a role in a family. Use father, mother or child.", column.Cell(row))
			}
			d.people.Role[i] = role
			if role == levy.Child || !d.First(int(i)) {
				continue
			}
			if seen[role] {
				return column.Refuse(row, "two-parents", "the family %q has a second %s. "+
					"A family has at most one of each parent.", groupOf(d.clusters, i), column.Cell(row))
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
			level := say.Name(f.clusterName(l))
			return refuse.Cell("varies-in-group", "covariates", d.job.Table.Line(int(d.Rows[b])), d.Design.Names[j],
				"the effect %q acts on the frailty of a whole %s, but this covariate varies within %s %q. "+
					"Use its mean there, or another effect.", say.Setting(effects[j]), level, level, groupOf(d.groups[l], b))
		}
	}
	return nil
}

// checkRepeated refuses the forms of the model that have no meaning, or no likelihood here, for repeated events.
func (d *data) checkRepeated(f *form) error {
	switch {
	case !d.Repeated:
		return nil
	case f.Marginal:
		return refuse.Field("repeated-event", "covariates", `the effect "marginal" describes the `+
			`population's hazard of a first event, and the data have repeated events. Choose another effect.`)
	case len(f.Own) == 0:
		return nil
	case f.Parents:
		return refuse.Field("repeated-event", "columns.role", `with the role "role", `+
			`repeated events cannot have a level for each person's own frailty. Remove that level, or the role.`)
	}
	for i := 1; i < d.Len(); i++ {
		for j, place := range f.Places {
			if place == levy.OnExposure && !d.First(i) && d.Design.Row(i)[j] != d.Design.Row(i - 1)[j] {
				return refuse.Cell("varies-in-group", "covariates", d.job.Table.Line(int(d.Rows[i])), d.Design.Names[j],
					`with repeated events, the effect "family" acts on a person's own frailty, `+
						`but this covariate changes between their rows. Use the effect "individual".`)
			}
		}
	}
	return nil
}
