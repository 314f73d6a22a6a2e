// Package suggest finds the roles of a file's columns. A role is filled only where a column's name and its values
// agree and no other column rivals it. Whatever else a fit depends on becomes a question.
package suggest

import (
	"maps"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/cells"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// mostAnswers bounds the columns or values that one question offers.
const mostAnswers = 8

// draft is a suggestion under construction.
type draft struct {
	result.Suggestion
	columns []*column
	// byAge says that the model needs age as its time scale, as a comparison with a life table does.
	byAge bool
	// asked holds the columns that a question is about, which are offered for nothing else.
	asked map[*column]bool
}

// For completes a spec from a file. It keeps what the spec already says, and leaves the model open.
func For(file *table.Survey, given spec.Spec, model spec.Traits) *result.Suggestion {
	given.Where = withoutExcluded(file, given)
	keepWhere(file, given.Where)
	d := &draft{byAge: model.ByAge, asked: map[*column]bool{}}
	d.Spec, d.Questions, d.Facts.Rows = given, []result.Doubt{}, file.Rows
	d.Spec.Columns = map[string]string{}
	maps.Copy(d.Spec.Columns, given.Columns)
	for i, s := range file.Columns {
		d.columns = append(d.columns, newColumn(s, i))
	}
	d.askDateOrder(file.OpenDate)
	d.askWidePairs(file.Header)

	d.findPedigree()
	d.findZygosity()
	if !d.isBarePedigree() {
		d.findFollowUp()
	}
	d.findGroups()
	d.askSampling()
	d.listLeftOvers()
	d.Spec.Kinfrail = spec.Version
	maps.DeleteFunc(d.Spec.Columns, func(_, column string) bool { return column == "" })
	return &d.Suggestion
}

// keepWhere drops the rows that the spec does, since what a row is may depend on that.
func keepWhere(file *table.Survey, where map[string][]spec.Value) {
	for _, c := range file.Columns {
		if values := where[c.Name]; values != nil {
			kept, verdicts := make([]bool, file.Rows), map[uint64]bool{}
			for row := range kept {
				key, _ := c.Key(row)
				if _, judged := verdicts[key]; !judged {
					verdicts[key] = c.Holds(row, values)
				}
				kept[row] = verdicts[key]
			}
			file.Keep(kept)
		}
	}
}

// has says that a role has a column, which may be a derived one.
func (d *draft) has(role string) bool { return d.Spec.Columns[role] != "" }

// settled says that a role has a column, or that the spec keeps it empty.
func (d *draft) settled(role string) bool {
	_, given := d.Spec.Columns[role]
	return given
}

// role gives the file's column in a role, or nil.
func (d *draft) role(role string) *column {
	if found := table.Find(namesOf(d.columns), d.Spec.Columns[role]); found != nil {
		return d.columns[found[0]]
	}
	return nil
}

// fill gives a role to a column, unless it is settled.
func (d *draft) fill(role string, c *column) {
	if !d.settled(role) {
		d.Spec.Columns[role] = c.Name
	}
}

// free lists the columns that have no role and pass a test. Those of Stata's stset are never taken one by one.
func (d *draft) free(test func(*column) bool) []*column {
	taken := map[*column]bool{}
	for role := range d.Spec.Columns {
		taken[d.role(role)] = true
	}
	return those(d.columns, func(c *column) bool {
		return !taken[c] && c.filled > 0 && c.Name != table.SimulatedColumn && !c.isStset() && test(c)
	})
}

// claim gives the first free column that passes a test, or nil, and marks it as asked about.
func (d *draft) claim(test func(*column) bool) *column {
	found := d.free(test)
	if len(found) == 0 {
		return nil
	}
	d.asked[found[0]] = true
	return found[0]
}

func (d *draft) ask(code, field string, answers []result.Reply, format string, args ...any) {
	d.Questions = append(d.Questions, result.Doubt{
		Code: code, Field: field, Message: say.Text(format, args...).String(), Answers: append([]result.Reply{}, answers...),
	})
}

func (d *draft) isAsking(code string) bool {
	return slices.ContainsFunc(d.Questions, func(q result.Doubt) bool { return q.Code == code })
}

func answer(change spec.Spec, format string, args ...any) result.Reply {
	return result.Reply{Label: say.Text(format, args...).String(), Change: change}
}

// roles makes a change from pairs of a role and its column. An empty column takes the role away.
func roles(pairs ...string) spec.Spec {
	change := spec.Spec{Columns: map[string]string{}}
	for i := 0; i+1 < len(pairs); i += 2 {
		change.Columns[pairs[i]] = pairs[i+1]
	}
	return change
}

// offered gives the first of some columns, as many as one question takes.
func offered(columns []*column) []*column { return columns[:min(len(columns), mostAnswers)] }

// oneOf offers each of some columns for a role.
func oneOf(role string, columns []*column) (answers []result.Reply) {
	for _, c := range offered(columns) {
		answers = append(answers, answer(roles(role, c.Name), "%s", c.said()))
	}
	return answers
}

// derive adds to a change a new column in a role. Its name is one that the file does not have.
func (d *draft) derive(change spec.Spec, role, name, expression string) spec.Spec {
	for table.Find(namesOf(d.columns), name) != nil || d.Spec.Derive[name] != "" {
		name += "2"
	}
	if change.Derive == nil {
		change.Derive = map[string]string{}
	}
	change.Columns[role], change.Derive[name] = name, expression
	return change
}

func (d *draft) askDateOrder(date string) {
	if date == "" {
		return
	}
	d.ask("date-order", "read.dates", []result.Reply{
		answer(spec.Spec{Read: spec.Reading{Dates: "day-first"}}, "The day"),
		answer(spec.Spec{Read: spec.Reading{Dates: "month-first"}}, "The month"),
	}, "In a date such as %q, which comes first?", say.Cell(date))
}

// askWidePairs asks where both the time and the event have a column for each twin.
func (d *draft) askWidePairs(header []string) {
	stems, marked := cells.PairedNames(header)
	hasTime, hasEvent := false, false
	for _, stem := range stems {
		n := parseName(stem)
		hasTime = hasTime || n.is(exitNames) || n.is(lengthNames) || n.says(timeWords) || n.says(ageWords)
		hasEvent = hasEvent || n.is(eventNames) || n.is(turnedNames) || n.is(diseaseNames) || n.only(statusWords)
	}
	if !hasTime || !hasEvent || d.Spec.Read.Pairs || d.has("event") {
		return
	}
	d.ask("one-row-a-pair", "read.pairs", []result.Reply{
		answer(spec.Spec{Read: spec.Reading{Pairs: true}}, "Yes, a row is a pair"),
		answer(spec.Spec{}, "No, a row is one person"),
	}, "The columns %s come in twos. Does each row hold both twins of a pair?", say.Quoted(say.Name, marked, mostAnswers))
}

// listLeftOvers finds the columns for the roles that only some models have, and those that could be covariates.
func (d *draft) listLeftOvers() {
	if sexes := those(d.columns, func(c *column) bool { return c.is(sexNames) && c.levels() <= 4 }); len(sexes) == 1 {
		d.Facts.Sex = sexes[0].Name
	}
	if event := d.role("event"); event != nil && event.few != nil {
		d.Facts.EventValues = event.sortedLevels()
	}
	if ids := best(d.columns, personRank); len(ids) == 1 {
		d.Facts.ID = ids[0].Name
	}
	exit := d.role("time")
	onsets := d.free(func(c *column) bool {
		return c.is(diagnosisNames) && c.isTemporal() && c.filled < nearlyAll && exit != nil && precedes(c, exit)
	})
	if len(onsets) == 1 {
		d.Facts.Onset = onsets[0].Name
	}
	var end *column // the age at exit, beside an entry and a length
	if entry, length := d.role("entry"), d.role("duration"); entry != nil && length != nil {
		end, _ = d.sumOf(entry, length)
	}
	d.Facts.Covariates = namesOf(d.free(func(c *column) bool {
		const mostCategories = 50
		isID := c.says(idWords) || c.identifies(personNames) || c.identifies(familyNames) || c.identifies(pairNames)
		isOutcome := eventRank(c) >= plain || timeRank(c) >= plain || slices.Contains(onsets, c) || c == end || c.marksOnlyEvents() ||
			(timeRank(c) > unlikely && d.ownEvent(c) != nil)
		return !d.asked[c] && !c.Dates && c.levels() > 1 && (!isID || c.few != nil) && !isOutcome &&
			(!c.Text || c.few != nil || c.groups().count <= mostCategories)
	}))
}
