package frame_test

import (
	"context"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/kinfrail/kinfrail/estimators/internal/declare"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/nonparametric"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// build takes each column named as a role in that role.
func build(t *testing.T, s spec.Spec, data string) (*frame.Frame, *result.Result, error) {
	t.Helper()
	s.Columns = map[string]string{}
	read, err := table.Read(context.Background(), table.Source{Role: "data", Reader: strings.NewReader(data)},
		spec.Reading{}, func(header []string) (wanted []table.Request, _ error) {
			for _, role := range append(declare.SurvivalRoles(), declare.PersonRole()) {
				for _, name := range header {
					if name == role.Name {
						s.Columns[name], wanted = name,
							append(wanted, table.Request{Name: name, Content: role.Content, Field: "columns." + name})
					}
				}
			}
			for _, c := range s.Covariates {
				wanted = append(wanted, table.Request{Name: c.Column, Content: spec.Inferred, Field: "covariates"})
			}
			for name := range s.Where {
				wanted = append(wanted, table.Request{Name: name, Content: spec.Categorical, Field: "where"})
			}
			return wanted, nil
		})
	if err != nil {
		t.Fatal(err)
	}
	c, err := frame.Build(&fitting.Job{Spec: s, Table: read}, frame.Options{})
	if err != nil {
		return nil, nil, err
	}
	return c, c.Account(&report.Findings{}).Result(spec.Spec{}), nil
}

func same(t *testing.T, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-12)); diff != "" {
		t.Error(diff)
	}
}

func TestDesign(t *testing.T) {
	s := spec.Spec{
		Missing: "mean", Where: map[string][]spec.Value{"keep": {"1.0"}},
		Covariates: []spec.Covariate{{Column: "x"}, {Column: "town", Reference: "B"}, {Column: "age", Cuts: []float64{20}}},
	}
	c, r, err := build(t, s, "time,event,keep,x,town,age\n1,1,1,1,c,19\n2,0,1,,a,20\n"+
		"3,1,1,8,b,50\n4,1,0,9,d,1\n5,1,1,0,a,3\n,1,1,2,a,3\n6,1,1,3,b,3\n")
	if err != nil {
		t.Fatal(err)
	}
	same(t, c.Design.Names, []string{"x", "town=a", "town=c", "age=20+"})
	same(t, c.Design.X, []float64{1, 0, 1, 0, 3, 1, 0, 1, 8, 0, 0, 1, 0, 1, 0, 0, 3, 0, 0, 0})
	same(t, r.Inputs[0].Dropped, []result.Dropped{
		{Reason: `left out by "where" on "keep"`, Rows: 1}, {Reason: `no value in "time"`, Rows: 1},
	})
	x, err := c.Design.Encode(map[string]spec.Value{"Town": "C", "age": "20"}, "at")
	if same(t, x, []float64{0, 0, 1, 1}); err != nil || !fittest.Warned(r, "mean-imputed") {
		t.Error(err, r.Warnings)
	}
}

func TestDatesBecomeAges(t *testing.T) {
	c, _, err := build(t, spec.Spec{}, "birth,entry,duration,event\n2000-07-02,2004-07-02,1.5,yes\n")
	if err != nil {
		t.Fatal(err)
	}
	same(t, []float64{c.Birth[0], c.Entry[0], c.Exit[0]}, []float64{2000.5, 4, 5.5})
}

// Each file has one person, born at the start of 1950, who is followed from 40 to 42 years of age.
func TestWaysOfWritingTheSameFollowUp(t *testing.T) {
	for _, c := range []struct {
		units spec.Units
		data  string
	}{
		{spec.Units{}, "birth,entry,time,event\n1950,1990,1992,1\n"},
		{spec.Units{}, "birth,entry,time,event\n1950-01-01,1990.0,42,1\n"},
		{spec.Units{}, "birth,entry,duration,event\n1950,1990,2,1\n"},
		{spec.Units{Entry: "months", Time: "days"}, "birth,entry,time,event\n1950,480,15340.5,1\n"},
		{spec.Units{Duration: "days"}, "entry_date,entry,duration,event\n1990-01-01,40,730.5,1\n"},
		{spec.Units{}, "entry_date,entry,time,event\n1990,40,1992,1\n"},
		{spec.Units{}, "id,entry_date,entry,time,event\n7,1990,41,1992,1\n7,1990,40,1991,0\n"},
		{spec.Units{}, "id,entry_date,entry,time,event\n7,1991,41,1992,1\n7,1990,40,1991,0\n"},
		{spec.Units{}, "id,birth,entry,duration,event\n7,1950,40,0.1,0\n7,1950,40.1,0.2,0\n7,1950,40.3,1.7,1\n"},
	} {
		f, _, err := build(t, spec.Spec{Units: c.units}, c.data)
		if err != nil {
			t.Fatal(c.data, err)
		}
		same(t, [][]float64{f.Birth, f.Entry, f.Exit}, [][]float64{{1950}, {40}, {42}})
	}
}

// Two are at risk at 2, and at 4 the one left has been joined by two.
func TestKaplanMeierWithDelayedEntry(t *testing.T) {
	c, _, err := build(t, spec.Spec{}, "entry,time,event\n0,2,1\n1,4,1\n2,4,0\n3,6,0\n")
	if err != nil {
		t.Fatal(err)
	}
	same(t, nonparametric.Series(c, nil).Y, report.Figures([]float64{1, 0.5, 1. / 3, 1. / 3}))
}

func TestRefusals(t *testing.T) {
	xy := spec.Spec{Covariates: []spec.Covariate{{Column: "x"}, {Column: "y"}}}
	for _, c := range []struct {
		spec        spec.Spec
		data, words string
	}{
		{spec.Spec{}, "time,event\n1,1\n-2,0\n", "line 3|negative"},
		{spec.Spec{}, "entry,time,event\n1,2,1\n5,4,0\n", "line 3|before the entry"},
		{spec.Spec{}, "entry,time,event\n2,2,1\n4,4,1\n", "nobody is followed"},
		{spec.Spec{}, "time,event\n1,1\n2,2\n", `"1" and "2"|event_values`},
		{spec.Spec{}, "time,event\n1,0\n2,0\n", "no row|event"},
		{spec.Spec{}, "time,event\n2001-01-31,1\n", "birth"},
		{spec.Spec{}, "birth,time,event\n45,60,1\n", "four digits"},
		{spec.Spec{}, "birth,entry,time,event\n1930-01-31,1990-01-31,36922,1\n", "line 2|age 36922"},
		{spec.Spec{}, "birth,time,event\n1930,1998.5,1\n1931,70,1\n", "line 2|calendar year|line 3"},
		{spec.Spec{}, "birth,time,event\n1930,1920,1\n", "before the birth|units"},
		{spec.Spec{}, "entry_date,entry,duration,event\n1990-01-31,60,900,1\n", "age 960|units"},
		{spec.Spec{}, "entry_date,time,event\n1990-01-31,60,1\n", `"entry"`},
		{spec.Spec{Units: spec.Units{Time: "days"}}, "birth,time,event\n1930,1990-01-31,1\n", "no unit"},
		{spec.Spec{}, "time,duration,event\n1,1,1\n", "Keep one"},
		{xy, "time,event,x,y\n1,1,1,3\n2,1,2,5\n3,1,4,9\n", `"x" and "y"|collinear`},
		{xy, "time,event,x,y\n1,1,1,3\n2,1,2,3\n", `"y"|same in every row`},
	} {
		_, _, err := build(t, c.spec, c.data)
		fittest.Refused(t, err, strings.Split(c.words, "|")...)
	}
}
