package estimators_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
)

// figure is any estimate, test, line or cell of a result.
type figure struct {
	name, label string
	basis       result.Basis
	// hasInterval is nil for a cell, whose row may hold the ends.
	hasInterval *bool
}

func figuresOf(t *testing.T, r *result.Result) (all []figure) {
	for _, e := range slices.Concat(r.Coefficients, r.Parameters, r.Derived) {
		all = append(all, figure{e.Name, e.Label, e.Basis, new(e.Lower.Valid || e.Upper.Valid)})
	}
	for _, test := range r.Tests {
		all = append(all, figure{test.Name, test.Label, test.Basis, nil})
	}
	for _, c := range r.Curves {
		for _, s := range c.Series {
			all = append(all, figure{c.Name + "/" + s.Name, c.Title, s.Basis, new(s.Lower != nil)})
		}
	}
	for _, table := range r.Tables {
		if table.Individual {
			continue
		}
		if len(table.Bases) != len(table.Rows) {
			t.Fatalf("the table %q has %d rows and %d bases", table.Name, len(table.Rows), len(table.Bases))
		}
		for i, row := range table.Bases {
			if len(row.Kinds) != len(table.Columns) {
				t.Errorf("row %d of the table %q has the kinds %q", i, table.Name, row.Kinds)
			}
			for j, kind := range row.Kinds {
				basis := row.Basis
				if row.Cells != nil {
					basis = row.Cells[j]
				}
				isEmpty := basis.People == 0 && basis.Name != "" // as a band of age may be
				if (kind == result.KindFigure || kind == result.KindCount) && !isEmpty {
					all = append(all, figure{fmt.Sprint(table.Name, "/", table.Rows[i][0], "/", table.Columns[j]), table.Title, basis, nil})
				}
			}
		}
	}
	return all
}

// messagesOf gives the parts of every message, and checks that each text was written from them.
func messagesOf(t *testing.T, r *result.Result) (all []result.Message) {
	add := func(text string, parts result.Message) {
		if all = append(all, parts); parts.String() != text {
			t.Errorf("%q has the parts of %q", text, parts)
		}
	}
	add(r.Method, r.MethodParts)
	for k, sentence := range r.Summary {
		add(sentence, r.SummaryParts[k])
	}
	for _, w := range r.Warnings {
		add(w.Message, *w.Parts)
	}
	for _, c := range r.Curves {
		add(c.Note, c.NoteParts)
	}
	for _, table := range r.Tables {
		add(table.Note, table.NoteParts)
	}
	return all
}

func checkFigures(t *testing.T, r, fit *result.Result) {
	for _, f := range figuresOf(t, r) {
		switch b := f.basis; {
		case f.label == "":
			t.Errorf("%s has no label", f.name)
		case b.People <= 0 || b.People > fit.Counts.People || b.Reference.People > fit.Counts.People:
			t.Errorf("%s rests on %+v, and the fit has %+v", f.name, b, fit.Counts)
		case f.hasInterval != nil && *f.hasInterval != (b.Interval != ""):
			t.Errorf("%s has the method of interval %q", f.name, b.Interval)
		}
	}
}

func fitText(t *testing.T, s estimators.Spec, data string) *result.Result {
	r, err := estimators.Fit(t.Context(), s, estimators.Inputs{Data: estimators.File{Name: "data.csv", Reader: strings.NewReader(data)}})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestEveryFigureKnowsWhatItRestsOn(t *testing.T) {
	for name, specs := range storedSpecs(t) {
		for _, s := range specs {
			t.Run(s.Model+" of "+name, func(t *testing.T) {
				r := fitText(t, s, fittest.Data(t, name))
				checkFigures(t, r, r)
				messagesOf(t, r)
				if r.Calculator != nil {
					answer := fittest.Predict(t, r, spec.Question{})
					checkFigures(t, answer, r)
					messagesOf(t, answer)
				}
			})
		}
	}
}

// Twelve pairs of 400 are in the group "rare". No figure that names it may claim more than their 24 people.
func TestAFigureOfASmallGroupHasThatGroupsCounts(t *testing.T) {
	lines := strings.Fields(fittest.Data(t, "twins-registry.csv"))[:801]
	lines[0] += ",site"
	for i := 1; i < len(lines); i++ {
		lines[i] += []string{",usual", ",rare"}[min(1, 24/i)]
	}
	const roles = `"columns": {"entry": "entry", "time": "age", "event": "dead", "cluster": "pair"`
	for _, s := range parsedSpecs(t,
		`{"model": "describe", `+roles+`, "group": "site", "zygosity": "zygosity"}}`,
		`{"model": "describe", `+roles+`}, "covariates": ["site"]}`,
		`{"model": "cox", `+roles+`, "strata": "site"}}`,
		`{"model": "cox", `+roles+`}, "covariates": [{"column": "site", "reference": "usual"}, "female", {"interaction": ["site", "female"]}]}`,
		`{"model": "shared", `+roles+`, "strata": "site"}, "baseline": "gompertz", "intervals": "wald"}`,
		`{"model": "twins", `+roles+`, "group": "site"}, "baseline": "gompertz", "dependence": "shared", "intervals": "wald"}`,
		`{"model": "relative", `+roles+`, "group": "site"}, "table_year": 1990, "derive": {"sex": "if(female, 'F', 'M')"}}`,
	) {
		if s.Model == "relative" {
			s.Columns["sex"] = "sex"
		}
		named := 0
		for _, f := range figuresOf(t, fitText(t, s, strings.Join(lines, "\n"))) {
			if strings.Contains(f.name+f.basis.Name, "rare") {
				if named++; f.basis.People > 24 {
					t.Errorf("%s: %s rests on %+v", s.Model, f.name, f.basis)
				}
			}
		}
		if named == 0 {
			t.Errorf("%s: no figure names the group", s.Model)
		}
	}
}

// In this pedigree a parent has no row, and a father was born after his child. Every id starts with "Z9".
func TestAnIDCanBeToldFromTheWords(t *testing.T) {
	const pedigree = "id,father,mother,sex,born\nZ901,,,M,1990\nZ902,,,F,1900\nZ903,Z901,Z902,F,1930\nZ904,Z901,Z977,M,1932\n"
	s := parsedSpecs(t, `{"model": "kinship", "columns": {"id": "id", "father": "father", "mother": "mother", "sex": "sex", "birth": "born"}}`)
	messages := messagesOf(t, fitText(t, s[0], pedigree))
	_, err := fittest.Try(t, `{"model": "cox", "columns": {"id": "id", "entry": "a", "time": "b", "event": "c"}}`,
		"id,a,b,c\nZ905,0,5,0\nZ905,3,8,1\n")
	fittest.Refused(t, err, "overlap")
	ids, anID := 0, regexp.MustCompile(`Z9\d\d`)
	var check func(m result.Message)
	check = func(m result.Message) {
		if m.Kind == result.KindID {
			ids++
		} else if anID.MatchString(m.Template + m.Text) {
			t.Errorf("an id stands in %+v", m)
		}
		for _, argument := range m.Arguments {
			check(argument)
		}
	}
	for _, m := range append(messages, *refuse.Of(err).Parts) {
		check(m)
	}
	if ids < 3 {
		t.Errorf("the messages hold %d ids", ids)
	}
}
