package form

import (
	"slices"
	"time"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

const personKey = "columns.id"

// personNames are the usual names of a column that marks a person.
var personNames = spec.Role{Headers: []string{
	"id", "iid", "pid", "person", "personid", "individual", "subject", "subjectid", "subjid", "usubjid",
	"patient", "patientid", "patid", "participant", "participantid",
}}

// shortGap is the longest gap that counts as a pause in one follow-up, as a share of the span of the two rows.
// A longer one may lie between the ages of a child and a parent.
const shortGap = 0.05

// guessPerson gives the role id to a column that joins (entry, exit] rows into one follow-up, and takes
// such a guess back once it no longer holds. The name is not enough, since "id" often names a cluster.
func (f *Form) guessPerson() {
	if f.personGuessed && f.guessed[personKey] {
		f.tree.Set(personKey, nil)
		delete(f.guessed, personKey)
	}
	f.personGuessed = false
	optional := slices.ContainsFunc(f.Model.Roles, func(r spec.Role) bool { return r.Name == "id" && !r.Required })
	if f.Preview == nil || !optional || f.Has("id") || f.settled[personKey] || !f.Has("entry") {
		return
	}
	var found []string
	for i, c := range f.Preview.Columns {
		if _, named := rankOf(personNames, c.Name); named && f.joinsIntervals(i) {
			found = append(found, c.Name)
		}
	}
	if len(found) == 1 {
		f.tree.Set(personKey, found[0])
		f.guessed[personKey], f.personGuessed, f.personShown = true, true, true
	}
}

// joinsIntervals says that a column's values repeat in the first rows, and that the rows of each value look like one
// person's. They never overlap, they agree on the cluster and the birth, and two rows meet or two gaps are short.
func (f *Form) joinsIntervals(column int) bool {
	const rounding = 1e-9
	earlier := map[string][][]string{}
	meetings, pauses := 0, 0
	for _, row := range f.Preview.Rows {
		id := row[column]
		if id == "" {
			continue
		}
		for _, other := range earlier[id] {
			agree := f.cell(row, "cluster") == f.cell(other, "cluster") && f.cell(row, "birth") == f.cell(other, "birth")
			switch gap, known := f.gap(row, other); {
			case !known || !agree || gap < -rounding:
				return false
			case gap <= rounding:
				meetings++
			case gap <= shortGap:
				pauses++
			}
		}
		earlier[id] = append(earlier[id], row)
	}
	return meetings > 0 || pauses > 1
}

// gap gives the time between two rows as a share of their span. It is negative where they overlap.
func (f *Form) gap(a, b []string) (share float64, known bool) {
	entryA, exitA, knownA := f.interval(a)
	entryB, exitB, knownB := f.interval(b)
	span := max(exitA, exitB) - min(entryA, entryB)
	if !knownA || !knownB || span == 0 {
		return 0, false
	}
	return max(entryB-exitA, entryA-exitB) / span, true
}

// interval reads a row's entry and exit. They are known only where both are plainly on one scale.
func (f *Form) interval(row []string) (entry, exit float64, known bool) {
	entry, hasEntry := numberIn(f.cell(row, "entry"))
	exit, hasExit := numberIn(f.cell(row, "time"))
	if length, ok := numberIn(f.cell(row, "duration")); ok && !hasExit {
		exit, hasExit = entry+length, true
	}
	if hasEntry && hasExit {
		return entry, exit, entry <= exit
	}
	from, errFrom := time.Parse(time.DateOnly, f.cell(row, "entry"))
	to, errTo := time.Parse(time.DateOnly, f.cell(row, "time"))
	return float64(from.Unix()), float64(to.Unix()), errFrom == nil && errTo == nil && !to.Before(from)
}

// cell gives a row's value in the file's column for a role, or "".
func (f *Form) cell(row []string, role string) string {
	column, found := f.column(f.text("columns." + role))
	i := slices.IndexFunc(f.Preview.Columns, func(c result.PreviewColumn) bool { return c.Name == column.Name })
	if !f.Has(role) || !found || i < 0 {
		return ""
	}
	return row[i]
}
