package derive

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// people has decimal commas, dates with the day first, several marks of a missing value, and a level in two letter cases.
const people = `id;age;sex;entry;exit;death;smoker;status;bmi;father;note
007;64,5;M;31/01/2000;01/02/2001;2001-02-01;yes;2;-9;;
7;70;f;01/03/2000;NA;;no;1;25;007;
A8;.a;F;15/06/1999;15/06/2000;2003-01-01;;2;30,5;7;
`

func sourceOf(data string) table.Source {
	return table.Source{Role: "data", Name: "data.csv", Reader: strings.NewReader(data)}
}

// specOf takes the expression of the column x, and then further names and expressions.
func specOf(x string, more ...string) spec.Spec {
	s := spec.Spec{Derive: map[string]string{"x": x}}
	s.Read.Missing = map[string][]spec.Value{"bmi": {"-9"}}
	for i := 0; i < len(more); i += 2 {
		s.Derive[more[i]] = more[i+1]
	}
	return s
}

// compute reads the data for a fit that wants the column x.
func compute(t testing.TB, data string, s spec.Spec, content spec.Content) (*table.Table, error) {
	program, err := Parse(s)
	if err != nil {
		return nil, err
	}
	plan := &Plan{}
	read, err := table.Read(t.Context(), sourceOf(data), s.Read, func(header []string) ([]table.Request, error) {
		planned, err := program.Plan(header, []table.Request{{Field: "covariates", Name: "x", Content: content}})
		if err != nil {
			return nil, err
		}
		plan = planned
		return plan.Requests, nil
	})
	if err != nil {
		return nil, plan.Explain(err)
	}
	return read, plan.Run(t.Context(), read)
}

func cellsOf(t *table.Table, field, name string) string {
	var cells []string
	for row := range t.Rows {
		cells = append(cells, t.Column(field, name).Text(row))
	}
	return strings.Join(cells, "|")
}

// The results are worked out from the three rows. Those of round, and, or and ^ are also R 4's.
var results = []struct {
	source  string
	content spec.Content
	want    string
}{
	{"age * 2 - 1", spec.Numeric, "128|139|"},
	{"age >= 65", spec.Inferred, "0|1|"},
	{"AGE ^ 0", spec.Numeric, "1|1|"},
	{"bmi + 1", spec.Numeric, "|26|31.5"},
	{"1 / (status - 1)", spec.Numeric, "1||1"},
	{"log(status - 1)", spec.Numeric, "0||0"},
	{"sqrt(1 - status) + exp(0) + abs(-2) + floor(-0.5)", spec.Numeric, "|2|"},
	{"round(age)", spec.Numeric, "64|70|"},
	{"round(0.15, 1) + round(1250, -2)", spec.Numeric, "1200.1|1200.1|1200.1"},
	{"max(age, 65, status)", spec.Numeric, "65|70|"},
	{"exit - entry", spec.Numeric, "367||366"},
	{"entry + 1", spec.Temporal, "2000-02-01|2000-03-02|1999-06-16"},
	{"entry + 1e300", spec.Temporal, "||"},
	{"year(entry)", spec.Inferred, "2000|2000|1999"},
	{"min(exit, date('2000-12-31'))", spec.Temporal, "2000-12-31||2000-06-15"},
	{"if(missing(exit), date('2020-12-31'), exit)", spec.Temporal, "2001-02-01|2020-12-31|2000-06-15"},
	{"if(missing(note), date('2020-12-31'), note)", spec.Temporal, "2020-12-31|2020-12-31|2020-12-31"},
	{"if(missing(death), entry, death)", spec.Temporal, "2001-02-01|2000-03-01|2003-01-01"},
	{"exit == death", spec.Categorical, "1||0"},
	{"missing(age) + 2 * missing(bmi)", spec.Numeric, "2|0|1"},
	{"sex == 'F'", spec.Inferred, "0|1|1"},
	{"'m' != sex", spec.Inferred, "0|1|1"},
	{"father in ('007', '8')", spec.Inferred, "|1|1"},
	{"status not in (2, 3)", spec.Inferred, "0|1|0"},
	{"missing(age) or age > 65", spec.Inferred, "0|1|1"},
	{"age > 65 and status == 1", spec.Inferred, "0|1|0"},
	{"age > 65 or status == 1", spec.Inferred, "0|1|"},
	{"not smoker", spec.Inferred, "0|1|"},
	{"if(bmi > 30, NA, bmi)", spec.Inferred, "|25|"},
	{"if(age < 65, 'young', 'old')", spec.Inferred, "young|old|"},
	{"if(status == 1, 'm', sex) == 'M'", spec.Inferred, "1|1|0"},
	{"if(status == 1, 'm', sex)", spec.Categorical, "M|M|F"},
	{"if(missing(father), 0, father)", spec.Identifier, "0|007|7"},
	{"paste(id, status + 1, 'a')", spec.Identifier, "007 3 a|7 2 a|A8 3 a"},
	{"paste(sex, smoker)", spec.Inferred, "M yes|F no|"},
	{"status * 1.5", spec.Identifier, "3|1.5|3"},
}

func TestResults(t *testing.T) {
	for _, c := range results {
		read, err := compute(t, people, specOf(c.source), c.content)
		if err != nil {
			t.Errorf("%s: %v", c.source, err)
		} else if got := cellsOf(read, "covariates", "x"); got != c.want {
			t.Errorf("%s gives %s, want %s", c.source, got, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	doubling := []string{"p0", "paste(id, id)"}
	for i := 1; i < 60; i++ {
		doubling = append(doubling, fmt.Sprint("p", i), fmt.Sprintf("paste(p%d, p%[1]d)", i-1))
	}
	for _, c := range []struct {
		spec  spec.Spec
		words string
	}{
		{specOf("1 + agee"), `"x", at character 5|Did you mean "age"`},
		{specOf("yeers", "years", "1"), `Did you mean "years"`},
		{specOf("sex == female"), "'quotes'"},
		{specOf("1", "unused", "nothing"), `"unused"|no column "nothing"`},
		{specOf("x + 1"), "needs itself"},
		{specOf("a", "a", "b", "b", "c", "c", "a"), `"a" needs "b", which needs "c", which needs "a"`},
		{specOf("1", "age", "2"), `already has a column "age"`},
		{specOf("sex == 1"), `line 2|"M" is not a number|"x", at character 1`},
		{specOf("age + 1 == 'old'"), "character 9|a number with text"},
		{specOf(`"sex" == 'F'`), "backticks"},
		{specOf("sex == 'female'"), `no row has "female" in the column "sex", which holds "F" and "M"`},
		{specOf("status == 0"), `no row has "0"|"1" and "2"`},
		{specOf("sex == smoker"), "equal in no row"},
		{specOf("age == NA"), "missing(x)"},
		{specOf("exit > 2000"), "a date with a number|date('"},
		{specOf("exit > '2000-01-01'"), "date('"},
		{specOf("exit + entry"), "cannot take a date"},
		{specOf("1 - entry"), "cannot take a date"},
		{specOf("min(exit, 2010)"), "dates and numbers"},
		{specOf("year(age)"), "takes a date"},
		{specOf("entry + 1"), "is a date, but"},
		{specOf("if(missing(exit), 2020, exit)"), "a number where the test is true, but a date"},
		{specOf("if(status, 1, 0)"), `"status" is used as a test|"1" and "2"`},
		{specOf("not (status + 0)"), "line 2|this is 2"},
		{specOf("paste(status * 1e17, id)"), "more digits"},
		{specOf("p59", doubling...), "limit of 1,000 bytes"},
	} {
		_, err := compute(t, people, c.spec, spec.Inferred)
		for part := range strings.SplitSeq(c.words, "|") {
			if refusal := new(result.Refusal); !errors.As(err, &refusal) || !strings.Contains(refusal.Message, part) {
				t.Errorf("%s: got %v, want %q", c.spec.Derive["x"], err, part)
			}
		}
	}
}

func TestTheFilterWarnsOfMissingValuesAndAbsentLevels(t *testing.T) {
	s := specOf("age >= 65")
	s.Filter = "x and sex != 'Male'"
	read, err := compute(t, people, s, spec.Inferred)
	if err != nil {
		t.Fatal(err)
	}
	if got := cellsOf(read, "filter", "filter"); got != "0|1|" {
		t.Errorf("the filter is %s", got)
	}
	for _, part := range []string{`filter-missing "filter" left out 1 row`, "first on line 4",
		`value-absent In "filter", at character 11`} {
		if !strings.Contains(fmt.Sprint(read.Warnings), part) {
			t.Errorf("%q is not in %v", part, read.Warnings)
		}
	}
	s.Filter = "sex == 'Male'"
	if _, err := compute(t, people, s, spec.Inferred); err == nil || !strings.Contains(err.Error(), `holds "F" and "M"`) {
		t.Errorf("a filter that keeps nothing gave %v", err)
	}
}

func TestADateThatStandsForNoneIsMissingOnlyOnceItIsListed(t *testing.T) {
	const data = "n,death\n1,31/01/2001\n2,31/12/9999\n"
	s := spec.Spec{Derive: map[string]string{"x": "not missing(death)"}}
	if _, err := compute(t, data, s, spec.Categorical); err == nil || !strings.Contains(err.Error(), "read.missing") {
		t.Errorf("got %v", err)
	}
	s.Read.Missing = map[string][]spec.Value{"death": {"9999-12-31"}}
	read, err := compute(t, data, s, spec.Categorical)
	if err != nil {
		t.Fatal(err)
	}
	if got := cellsOf(read, "covariates", "x"); got != "1|0" {
		t.Errorf("got %s", got)
	}
}

func TestGenotypesStayApart(t *testing.T) {
	for source, want := range map[string]string{
		"g == 'Aa'": "0|1|0", "if(n > 0, g, 'x') == 'aa'": "0|0|1", "if(n > 0, g, 'x')": "AA|Aa|aa",
	} {
		read, err := compute(t, "n,g,bmi\n1,AA,\n2,Aa,\n3,aa,\n", specOf(source), spec.Inferred)
		if err != nil {
			t.Fatal(err)
		}
		if got := cellsOf(read, "covariates", "x"); got != want {
			t.Errorf("%s gives %s, want %s", source, got, want)
		}
	}
}

// Only the last row tells the order of day and month, and the rows do not fill the last block.
func TestEveryBlockFollowsWhatTheWholeFileSettles(t *testing.T) {
	data, want := "n,day,bmi\n", ""
	for n := range 2500 {
		data += fmt.Sprintf("%d,02/01/2000,1\n", n)
		want += fmt.Sprintf("%d 31|", 2*n)
	}
	read, err := compute(t, data+"0,01/13/2000,1\n", specOf("paste(2 * n, day - date('2000-01-01'))"), spec.Identifier)
	if err != nil {
		t.Fatal(err)
	}
	if got := cellsOf(read, "covariates", "x"); got != want+"0 12" {
		t.Errorf("got %.40s…%s", got, got[len(got)-40:])
	}
}

func TestAPreviewKeepsEachFaultToItsExpression(t *testing.T) {
	s := specOf("if(missing(death), entry, death)", "bad", "sex + 1", "cut", "1 +", "old", "age > 65", "via", "cut")
	s.Filter = "old or sex == 'W'"
	previews, err := Preview(t.Context(), sourceOf(people), s)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, p := range previews {
		if p.Problem != nil {
			got = append(got, p.Name+" "+p.Problem.Code)
		} else {
			got = append(got, fmt.Sprintln(p.Name, p.Type, p.First, p.Missing, len(p.Doubts)))
		}
	}
	want := "bad not-a-number;cut bad-expression;old number [0 1 ] 1 0\n;via bad-expression;" +
		"x date [2001-02-01 2000-03-01 2003-01-01] 0 0\n;filter number [0 1 ] 1 1\n"
	if strings.Join(got, ";") != want {
		t.Errorf("got %q", got)
	}
}

func FuzzCompute(f *testing.F) {
	for i, c := range results {
		f.Add(c.source, results[(i+1)%len(results)].source, uint8(i))
	}
	contents := []spec.Content{spec.Numeric, spec.Temporal, spec.Categorical, spec.Identifier, spec.Inferred}
	f.Fuzz(func(t *testing.T, x, y string, choice uint8) {
		s := specOf(x, "y", y)
		if choice&8 != 0 {
			s.Filter = "y"
		}
		read, err := compute(t, people, s, contents[int(choice)%len(contents)])
		if refusal := new(result.Refusal); err != nil && !errors.As(err, &refusal) {
			t.Fatal(err)
		}
		if err == nil && read.Column("covariates", "x").Codes == nil &&
			strings.Contains(cellsOf(read, "covariates", "x"), "Inf") {
			t.Fatal("a result is infinite")
		}
		if _, err := Preview(t.Context(), sourceOf(people), s); err != nil {
			t.Fatal(err)
		}
	})
}
