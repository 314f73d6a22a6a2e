package lifetable

import (
	"maps"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// usualNames lists each role's names, likeliest first, as [plain] writes them.
var usualNames = map[string]string{
	"age":      "age x agegrpstart agestart agefrom agegroup agegrp ageinterval ageyears exactage agex ages",
	"sex":      "sex gender",
	"year":     "year period calendaryear years time",
	"cohort":   "cohort birthcohort birthyear yearofbirth yob born",
	"rate":     "rate mx nmx mxn hazard deathrate mortalityrate hazardrate rates mu mux",
	"qx":       "qx nqx qxn q deathprobability probabilityofdying probabilityofdeath",
	"px":       "px npx pxn survivalprobability",
	"lx":       "lx survivors",
	"deaths":   "deaths death dx",
	"exposure": "exposure exposures personyears pyrs population pop",
}

// measures are in order of preference: a rate is what the models need.
var measures = []string{"rate", "qx", "px", "deaths", "lx"}

// figures are the columns of one sex where the sexes stand side by side, or of all.
type figures struct {
	sex             table.Sex
	value, exposure string
}

// layout says which column is which.
type layout struct {
	source table.Source
	how    spec.Reading
	by     []string

	header []string
	// names gives the columns of "age", "sex" and "year", which may be that of birth.
	names    map[string]string
	byCohort bool
	measure  string
	figures  []*figures
	// unnamed says that the figures' columns are named by sex alone, and fromHMD that the title is the Human Mortality Database's.
	unnamed, fromHMD bool
}

var noBrackets = strings.NewReplacer("(", "", ")", "", ",", "")

func plain(name string) string {
	if name == "Lx" || name == "nLx" || name == "L(x)" { // person-years, not survivors
		return ""
	}
	return noBrackets.Replace(table.Loose(name))
}

func (l *layout) field(role string) string { return l.source.Key("columns." + role) }

// find gives the column of a role, or "".
func (l *layout) find(role string) string {
	if given := l.how.Columns[role]; given != "" {
		return string(given)
	}
	for usual := range strings.FieldsSeq(usualNames[role]) {
		if at := slices.IndexFunc(l.header, func(name string) bool { return plain(name) == usual }); at >= 0 {
			return l.header[at]
		}
	}
	return ""
}

// bySex gives the columns whose names are one of the stems with a sex before or after it, such as qx_male.
func (l *layout) bySex(stems ...string) map[table.Sex]string {
	found := map[table.Sex]string{}
	for _, column := range l.header {
		name := plain(column)
		for _, stem := range stems {
			for _, rest := range []string{strings.TrimPrefix(name, stem), strings.TrimSuffix(name, stem)} {
				if len(rest)+len(stem) != len(name) {
					continue
				}
				if sex, ok := table.SexOf(rest); ok && found[sex] == "" {
					found[sex] = column
				}
			}
		}
	}
	if found[table.Male] == "" && found[table.Female] == "" {
		return nil
	}
	return found
}

// columnsOf gives the one column of a measure, or else each sex's.
func (l *layout) columnsOf(role string) map[table.Sex]string {
	var found map[table.Sex]string
	if l.names["sex"] == "" && l.how.Columns[role] == "" {
		found = l.bySex(strings.Fields(usualNames[role])...)
	}
	if name := l.find(role); found == nil && name != "" {
		return map[table.Sex]string{table.UnknownSex: name}
	}
	return found
}

func (l *layout) findFigures() {
	tried := measures
	if at := slices.IndexFunc(measures, func(m string) bool { return m == l.how.Measure || (l.how.Measure == "" && l.how.Columns[m] != "") }); at >= 0 {
		tried = measures[at : at+1]
	}
	exposures := l.columnsOf("exposure")
	take := func(measure string, values map[table.Sex]string) {
		for _, sex := range slices.Sorted(maps.Keys(values)) {
			if measure != "deaths" || exposures[sex] != "" {
				l.measure, l.figures = measure, append(l.figures, &figures{sex, values[sex], exposures[sex]})
			}
		}
	}
	for _, measure := range tried {
		if take(measure, l.columnsOf(measure)); l.figures != nil {
			return
		}
	}
	if l.names["sex"] == "" {
		take(tried[0], l.bySex(""))
		l.unnamed = true
	}
}

func (l *layout) choose(header []string) ([]table.Request, error) {
	key, roles := l.source.Key("columns"), slices.Sorted(maps.Keys(usualNames))
	for _, role := range slices.Sorted(maps.Keys(l.how.Columns)) {
		if usualNames[role] == "" {
			return nil, refuse.Field("unknown-role", key, "%q has no role %.80q. %s", key, role, words.Suggest(role, roles))
		}
	}
	l.header = header
	l.names = map[string]string{"age": l.find("age"), "sex": l.find("sex"), "year": l.find("year")}
	if cohort := l.find("cohort"); cohort != "" && (l.names["year"] == "" || l.how.Columns["cohort"] != "") {
		l.names["year"], l.byCohort = cohort, true
	}
	if l.names["age"] == "" {
		return nil, refuse.Field("bad-life-table", key, `no column is named "age". The file has %s. Name the column of ages in %q, such as {"age": "alder"}.`, words.Quoted(header, 12), key)
	}
	if l.findFigures(); l.figures == nil {
		return nil, refuse.Field("bad-life-table", key, `no column is named "rate", "mx", "qx", "px" or "lx", and no pair "deaths" and "exposure". The file has %s. Name the column in %q, such as {"qx": "risk"}.`, words.Quoted(header, 12), key)
	}
	return l.requests(), nil
}

func (l *layout) requests() (all []table.Request) {
	want := func(name, field string, content spec.Content) {
		if name != "" {
			all = append(all, table.Request{Name: name, Content: content, Field: field})
		}
	}
	for _, role := range []string{"year", "sex", "age"} {
		want(l.names[role], l.field(role), spec.Categorical)
	}
	for _, name := range l.by {
		want(name, "table_by", spec.Categorical)
	}
	for _, f := range l.figures {
		want(f.value, l.source.Role, spec.Numeric)
		if l.measure == "deaths" {
			want(f.exposure, l.source.Role, spec.Numeric)
		}
	}
	return all
}

// readTitle takes from the lines above the header what the Human Mortality
// Database says only there: the kind of figure, the sex, and whether a year is one of birth.
func (l *layout) readTitle(rows *table.Table) error {
	title := table.Fold(strings.Join(rows.Titles, " "))
	has := func(phrases ...string) bool {
		return slices.ContainsFunc(phrases, func(p string) bool { return strings.Contains(title, p) })
	}
	l.fromHMD = has("last modified")
	l.byCohort = l.byCohort || (has("(cohort") && l.names["year"] != "" && l.how.Columns["year"] == "")
	if f := l.figures[0]; len(l.figures) == 1 && f.sex == table.UnknownSex && l.names["sex"] == "" && l.fromHMD {
		switch {
		case has("females"):
			f.sex = table.Female
		case has("males"):
			f.sex = table.Male
		}
	}
	switch key := l.source.Key("measure"); {
	case !l.unnamed || l.how.Measure != "" || has("death rates"):
	case l.fromHMD:
		return rows.Refuse("bad-life-table", "the title %.80q does not speak of death rates. Download the death rates (Mx_1x1.txt) or a life table.", rows.Titles[0])
	default:
		rows.Warn("life-table-measure", "The life table's columns are named by sex alone, and were read as death rates. If they are probabilities of dying, set %q to \"qx\".", key)
	}
	return nil
}
