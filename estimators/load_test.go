package estimators_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

func textFile(name, text string) estimators.File {
	if text == "" {
		return estimators.File{}
	}
	return estimators.File{Name: name, Reader: strings.NewReader(text), Size: int64(len(text))}
}

func fitFiles(t testing.TB, spec string, data, pedigree estimators.File) (*estimators.Result, error) {
	t.Helper()
	s, err := estimators.ParseSpec([]byte(spec))
	if err != nil {
		return nil, err
	}
	return estimators.Fit(t.Context(), s, estimators.Inputs{Data: data, Pedigree: pedigree})
}

// kinshipOf gives two people's kinship as text.
func kinshipOf(t *testing.T, r *estimators.Result, a, b string) string {
	t.Helper()
	for _, row := range fittest.Table(t, r, "kinship").Rows {
		if cells := strings.Fields(strings.Trim(fmt.Sprint(row), "[]")); (cells[0] == a && cells[1] == b) ||
			(cells[0] == b && cells[1] == a) {
			return cells[2]
		}
	}
	return "none"
}

// cousins has the first cousins 7 and 8, whose kinship is 1/16.
const cousins = "A 1 0 0 1 -9\nA 2 0 0 2 -9\nA 3 1 2 1 -9\nA 4 1 2 2 -9\nA 5 0 0 2 -9\nA 6 0 0 1 -9\nA 7 3 5 1 -9\nA 8 6 4 0 -9\n"

func TestPedigreeFiles(t *testing.T) {
	const table = "Person,Dad,Mum\n3,1,2\n4,1,2\n7,3,\n8,,4\n"
	for _, c := range []struct{ name, keys, data, file, pedigree, a, b, warning string }{
		{name: "fam by id", data: "id\n7\n8\n", file: "p.fam", pedigree: cousins, a: "7", b: "8"},
		{
			name: "fam by family", keys: `,"columns":{"id":"nr","family":"kin"}`, data: "kin,nr,sex\nA,8,F\nA,7,M\n",
			file: "p.PED", pedigree: cousins + strings.ReplaceAll(cousins, "A", "B"), a: "A:7", b: "A:8",
		},
		{name: "usual names", data: "id\n7\n8\n9\n", file: "p.csv", pedigree: table, a: "7", b: "8", warning: "not-in-pedigree"},
		{
			name: "own names", keys: `,"read_pedigree":{"columns":{"id":"nr"}}`, data: "id\n7\n8\n",
			file: "p.csv", pedigree: strings.Replace(table, "Person", "nr", 1), a: "7", b: "8",
		},
		{
			name: "parents from pandas", keys: `,"columns":{"id":"id","father":"f","mother":"m"}`,
			data: "id,f,m\n1,,\n100000,,\n3,1.0,1e+05\n4,1.0,1e+05\n7,3.0,\n8,,4.0\n", a: "7", b: "8", warning: "ids-respelt",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			r, err := fitFiles(t, `{"model":"kinship"`+c.keys+`}`, textFile("data.csv", c.data), textFile(c.file, c.pedigree))
			if err != nil {
				t.Fatal(err)
			}
			if got := kinshipOf(t, r, c.a, c.b); got != "0.0625" {
				t.Errorf("the cousins' kinship is %s", got)
			}
			if c.warning != "" && !fittest.Warned(r, c.warning) {
				t.Errorf("warned %v, want %s", r.Warnings, c.warning)
			}
			if c.pedigree != "" && r.Inputs[1].Bytes != int64(len(c.pedigree)) {
				t.Errorf("recorded %+v", r.Inputs)
			}
		})
	}
}

func TestFamNeedsNoColumns(t *testing.T) {
	r, err := fitFiles(t, `{"model":"kinship"}`, textFile("study.fam", fittest.Data(t, "inputs/study.fam")), estimators.File{})
	if err != nil {
		t.Fatal(err)
	}
	if got := kinshipOf(t, r, "B:1", "B:5"); got != "0.125" { // a grandparent
		t.Errorf("the kinship is %s", got)
	}
}

func TestPedigreeRefusals(t *testing.T) {
	for _, c := range []struct{ keys, data, pedigree, words string }{
		{"", "id\n7\n", cousins + "B 3 0 0 1 -9\n", `in the pedigree, line 9|line 3|"family"`},
		{"", "id\n007\n", cousins, `"007"|no id matches`},
		{"", "id,sex\n8,M\n7,F\n", cousins, "line 3|line 7 of the pedigree"},
		{"", "id\n7\n", cousins + "A 9 1\n", "in the pedigree, line 9"},
		{`,"read_pedigree":{"format":"table"}`, "id\n7\n", cousins, "read_pedigree.columns"},
		{`,"columns":{"id":"id","father":"id"},"read_pedigree":{"format":"fam"}`, "id\n7\n", "", "no pedigree is given"},
	} {
		_, err := fitFiles(t, `{"model":"kinship"`+c.keys+`}`, textFile("data.csv", c.data), textFile("p.fam", c.pedigree))
		fittest.Refused(t, err, strings.Split(c.words, "|")...)
	}
}

func TestPreviewShowsPairsReshaped(t *testing.T) {
	var s estimators.Spec
	s.Read.Pairs = true
	p, err := estimators.Preview(t.Context(), s, textFile("twins.csv", "zyg,age_1,age_2\nMZ,70,71\n"))
	if err != nil || fmt.Sprint(p.Rows) != "[[MZ 70 1] [MZ 71 1]]" || p.Columns[1].Name != "age" {
		t.Errorf("got %+v, %v", p, err)
	}
	s.Read.Separator = "colon"
	_, err = estimators.Preview(t.Context(), s, textFile("twins.csv", "a\n1\n"))
	fittest.Refused(t, err, "read.separator")
}

func checkOnlyRefusals(t *testing.T, err error) {
	t.Helper()
	if refusal := new(estimators.Refusal); err != nil && !errors.As(err, &refusal) {
		t.Fatal(err)
	}
}

func FuzzPedigree(f *testing.F) {
	f.Add("id,family,sex,twin\n7,A,M,1\n8,A,,\n9,B,f,\n", cousins, uint8(1))
	f.Add("id,father,mother,family,sex,twin\n1,,,A,1,\n2,1.0,3,A,2,x\n4,1,3,A,2,x\n", "", uint8(3))
	f.Add("id\n7\n", "person;dad;mum;sex\n7;3;4;m\n3;;;1\n", uint8(4))
	f.Fuzz(func(t *testing.T, data, pedigree string, choice uint8) {
		columns := `"id":"id","father":"father","mother":"mother"` + []string{
			"", `,"family":"family"`, `,"sex":"sex"`, `,"family":"family","sex":"sex","twin":"twin"`,
		}[choice&3]
		_, err := fitFiles(t, `{"model":"kinship","columns":{`+columns+`}}`,
			textFile("data.csv", data), textFile([]string{"p.fam", "p.csv"}[choice>>2&1], pedigree))
		checkOnlyRefusals(t, err)
	})
}

// FuzzSpec takes a spec through its checks and the reading of a file with no rows, so that no fit runs.
func FuzzSpec(f *testing.F) {
	const columns = `"columns":{"time":"t","event":"e","cluster":"c"}`
	for _, spec := range []string{
		`{"model":"kinship","columns":{"id":"c","father":"t"},"where":{"e":[1,"a",true]},` +
			`"read":{"separator":"comma","header_line":1,"missing":{"c":[-9]}}}`,
		`{"kinfrail":1,"model":"shared",` + columns + `,"covariates":["x",{"column":"x",` +
			`"cuts":[1,2],"reference":"<1"}],"fixed":{"x":1},"baseline":"piecewise","breaks":[1]}`,
		`{"model":"twins",` + columns + `,"genetic":"ACE","read":{"pairs":true,"zygosity":{"1":"MZ"},"dates":"none"}}`,
		`{"model":"hierarchical",` + columns + `,"levels":[{"frailty":"gamma","cluster":"c"}],"at":{"x":1},"sample":{"share":0.5}}`,
		`{"model":"relative",` + columns + `,"table_by":["x"],"table_year":1960,"standard_errors":"bootstrap","replicates":20}`,
	} {
		f.Add(spec)
	}
	f.Fuzz(func(t *testing.T, spec string) {
		_, err := fitFiles(t, spec, textFile("data.csv", "t,e,c,x,y1,y2\n"), estimators.File{})
		checkOnlyRefusals(t, err)
	})
}
