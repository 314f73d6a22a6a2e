package describe_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// figures names each figure of a result, as in "survival/low,60/se". One that does not exist is NaN.
func figures(r *result.Result) map[string]float64 {
	all, nan := map[string]float64{}, math.NaN()
	for _, table := range r.Tables {
		keys := 2
		if table.Name == "expected" {
			keys = 1
		}
		for _, row := range table.Rows {
			key := fmt.Sprint(row[0])
			if keys == 2 {
				key += "," + fmt.Sprint(row[1])
			}
			for j := keys; j < len(row); j++ {
				value, exists := row[j].(float64)
				if !exists {
					value = nan
				}
				all[table.Name+"/"+key+"/"+table.Columns[j]] = value
			}
		}
	}
	for _, e := range r.Derived {
		path := "derived/" + e.Name
		all[path+"/estimate"], all[path+"/lower"], all[path+"/upper"] = e.Estimate.Or(nan), e.Lower.Or(nan), e.Upper.Or(nan)
	}
	for _, test := range r.Tests {
		path := "tests/" + test.Name
		all[path+"/statistic"], all[path+"/df"], all[path+"/p"] = test.Statistic.Or(nan), test.DF.Or(nan), test.P.Or(nan)
	}
	return all
}

func expect(t *testing.T, r *result.Result, want map[string]float64) {
	t.Helper()
	all := figures(r)
	for path, value := range want {
		got, found := all[path]
		if !found || math.IsNaN(got) != math.IsNaN(value) || math.Abs(got-value) > 1e-8*math.Abs(value)+1e-12 {
			t.Errorf("%s = %v (found: %v), want %v", path, got, found, value)
		}
	}
}

func describe(columns, rest string) string {
	return `{"model": "describe", "columns": {` + columns + `}` + rest + `}`
}

const (
	eyes      = `"time": "time", "event": "status", "group": "trt"`
	switchers = `"entry": "entry", "time": "exit", "event": "dead", "id": "id", "group": "exposure"`
	small     = `"time": "t", "event": "d"`
)

// The expected figures come from testdata/scripts/describe.R.
func TestAgainstR(t *testing.T) {
	const months, ages = `, "times": [6, 24, 60]`, `, "times": [45, 50.5, 60, 70], "covariates": ["bmi", "sex"]`
	cases := map[string]struct{ file, spec string }{
		"plain":              {"diabetic.csv", describe(eyes, months)},
		"log-log":            {"diabetic.csv", describe(eyes, months+`, "intervals": "log-log", "level": 0.9`)},
		"clusters":           {"diabetic.csv", describe(eyes+`, "cluster": "id"`, months)},
		"intervals":          {"switchers.csv", describe(switchers, ages)},
		"intervals-clusters": {"switchers.csv", describe(switchers+`, "cluster": "family"`, ages)},
		"weights":            {"switchers.csv", describe(switchers+`, "weight": "weight"`, ages)},
		"weights-clusters": {
			"switchers.csv", describe(switchers+`, "weight": "weight", "cluster": "family"`, ages+`, "intervals": "log-log"`),
		},
	}
	text, err := os.ReadFile("testdata/reference.csv")
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			want := map[string]float64{}
			for _, record := range records {
				if record[0] != name {
					continue
				}
				value, err := strconv.ParseFloat(record[2], 64)
				if err != nil {
					value = math.NaN()
				}
				want[record[1]] = value
			}
			if len(want) < 50 {
				t.Fatalf("only %d figures to compare", len(want))
			}
			expect(t, fittest.Fit(t, c.spec, fittest.Data(t, c.file)), want)
		})
	}
}

// With no censoring, S is a proportion and Greenwood's variance is the binomial one.
func TestNoCensoring(t *testing.T) {
	r := fittest.Fit(t, describe(small, `, "times": [0, 1, 2, 4, 9]`), "t,d\n0,1\n2,1\n3,1\n4,1\n")
	expect(t, r, map[string]float64{
		"survival/all,0/at_risk": 4, "survival/all,0/estimate": 0.75, "survival/all,1/at_risk": 3,
		"survival/all,2/at_risk": 3, "survival/all,2/se": math.Sqrt(0.5 * 0.5 / 4),
		"survival/all,4/estimate": 0, "survival/all,4/se": math.NaN(), "survival/all,9/estimate": 0,
		"derived/median/estimate": 2.5, "cohort/rate,per 1000/all": 4000.0 / 9,
	})
	if len(r.Tests) > 0 || !fittest.Warned(r, "times-outside") {
		t.Errorf("tests %v and warnings %v", r.Tests, r.Warnings)
	}
}

func TestWeightsThatDoNotSumExactlyStillEndAtZero(t *testing.T) {
	r := fittest.Fit(t, describe(small+`, "weight": "w"`, `, "times": [3]`), "t,d,w\n1,1,0.1\n2,1,0.2\n3,1,0.3\n")
	if all := figures(r); all["survival/all,3/estimate"] != 0 || !math.IsNaN(all["survival/all,3/se"]) {
		t.Errorf("the last step is %v ± %v", all["survival/all,3/estimate"], all["survival/all,3/se"])
	}
}

func TestAGroupWithNoEvents(t *testing.T) {
	const data = "t,d,g,c\n1,1,a,1\n2,1,a,2\n3,0,b,1\n3,0,b,2\n0.5,0,early,3\n"
	r := fittest.Fit(t, describe(small+`, "group": "g"`, `, "times": [2, 5]`), data)
	// The group a has 2 of the 4 at risk, and then 1 of 3. The Wilcoxon weights are 1 and 3/4.
	expect(t, r, map[string]float64{
		"tests/log-rank/statistic": (1.0/2 + 2.0/3) * (1.0/2 + 2.0/3) / (1.0/4 + 2.0/9), "tests/log-rank/df": 1,
		"tests/wilcoxon/statistic": 1 / (1.0/4 + 1.0/8), "tests/wilcoxon/p": math.Erfc(math.Sqrt(4.0 / 3)),
		"survival/b,2/estimate": 1, "survival/b,5/estimate": math.NaN(), "derived/median.b/estimate": math.NaN(),
		"cohort/rate,lower/g=b": 0, "cohort/rate,upper/g=b": -1000 * math.Log(0.025) / 6, "expected/b/expected": 1.0/2 + 2.0/3,
	})
	if !fittest.Warned(r, "no-events") || !fittest.Warned(r, "group-not-compared") {
		t.Errorf("warnings: %v", r.Warnings)
	}
	r = fittest.Fit(t, describe(small+`, "group": "g", "cluster": "c"`, ""), data)
	expect(t, r, map[string]float64{"cohort/rate,upper/g=b": math.NaN()})
	if len(r.Tests) > 0 || !fittest.Warned(r, "no-test") || !fittest.Warned(r, "few-clusters") {
		t.Errorf("tests %v and warnings %v", r.Tests, r.Warnings)
	}
	r = fittest.Fit(t, describe(small+`, "group": "g"`, `, "filter": "d == 0"`), data)
	expect(t, r, map[string]float64{"cohort/people,count/all": 3, "cohort/events,count/all": 0})
}

func TestAGroupOfOneClusterHasNoErrors(t *testing.T) {
	spec := describe(small+`, "group": "c", "cluster": "c"`, `, "times": [1]`)
	r := fittest.Fit(t, spec, "t,d,c\n1,1,a\n2,1,a\n1,1,b\n3,0,b\n")
	expect(t, r, map[string]float64{"survival/a,1/estimate": 0.5, "survival/a,1/se": math.NaN(), "cohort/rate,lower/c=a": math.NaN()})
	if len(r.Tests) > 0 || !fittest.Warned(r, "one-cluster") {
		t.Errorf("tests %v and warnings %v", r.Tests, r.Warnings)
	}
}

func TestPeopleCountOnce(t *testing.T) {
	const data = "id,from,t,d,g,x\n1,0,2,0,a,10\n1,2,4,0,b,20\n1,4,5,1,a,30\n2,0,3,0,a,40\n2,3,6,1,a,50\n"
	r := fittest.Fit(t, describe(small+`, "entry": "from", "id": "id", "group": "g"`, `, "covariates": ["x"], "times": [1, 2, 3]`), data)
	expect(t, r, map[string]float64{
		"cohort/people,count/g=a": 2, "cohort/people,count/g=b": 1, "cohort/people,count/all": 2, "cohort/people,starting here/g=b": 0,
		"cohort/x,mean/all": 25, "cohort/x,mean/g=b": 20, "cohort/time at risk,total/g=a": 9,
		"survival/a,2/at_risk": 2, "survival/b,2/at_risk": 0, "survival/a,3/at_risk": 1, "survival/b,1/estimate": math.NaN(),
	})
	if r.Counts.People != 2 || r.Counts.Used != 5 {
		t.Errorf("counts: %+v", r.Counts)
	}
}

func TestLateEntryIsQuestioned(t *testing.T) {
	spec := describe(small+`, "entry": "from", "group": "g"`, "")
	r := fittest.Fit(t, spec, "from,t,d,g\n1,2,1,a\n7,8,1,a\n7,9,0,a\n7,9,0,a\n20,22,1,b\n20,23,0,b\n")
	for _, code := range []string{"thin-risk-set", "nobody-at-risk", "no-test"} {
		if !fittest.Warned(r, code) {
			t.Errorf("no warning %q in %v", code, r.Warnings)
		}
	}
	r = fittest.Fit(t, spec, "from,t,d,g\n1,5,1,a\n2,8,1,a\n3,4,1,b\n2,9,0,b\n")
	if len(r.Warnings) > 0 {
		t.Errorf("sound data have the warnings %v", r.Warnings)
	}
}

func TestCovariatesOfEveryKind(t *testing.T) {
	const data = "t,d,same,x,kind,none\n1,1,7,1,p,\n2,0,7,2,q,\n3,1,7,,q,\n4,0,7,4,q,\n5,1,7,9,p,\n6,1,7,9,p,\n"
	r := fittest.Fit(t, describe(small, `, "derive": {"big": "x > 3"}, "filter": "t < 6",
		"covariates": ["same", "big", {"column": "x", "cuts": [2, 20]}, {"column": "kind", "reference": "q"}, "none"]`), data)
	expect(t, r, map[string]float64{
		"cohort/people,count/all": 5, "cohort/same,sd/all": 0, "cohort/same,median/all": 7, "cohort/none,missing/all": 5,
		"cohort/big=1,count/all": 2, "cohort/big=1,percent/all": 50, "cohort/big,missing/all": 1,
		"cohort/x=<2,count/all": 1, "cohort/x=2-20,count/all": 3, "cohort/x=20+,count/all": 0, "cohort/kind=q,percent/all": 60,
	})
	rows := fittest.Table(t, r, "cohort").Rows
	place := func(name string) int { return slices.IndexFunc(rows, func(row []any) bool { return row[0] == name }) }
	if place("kind=q") > place("kind=p") {
		t.Error("the reference level is not first")
	}
}

func TestThePlotsAgreeWithTheTable(t *testing.T) {
	r := fittest.Fit(t, describe(eyes, ""), fittest.Data(t, "diabetic.csv"))
	all, survival, logLog := figures(r), r.Curves[0], r.Curves[1]
	if !slices.Equal(survival.RiskTimes, []float64{0, 20, 40, 60}) || !logLog.LogX {
		t.Fatalf("the times are %v", survival.RiskTimes)
	}
	at := func(s result.Series, time float64) int {
		return slices.IndexFunc(s.X, func(x float64) bool { return x > time }) - 1
	}
	for g, line := range survival.Series {
		for k, time := range survival.RiskTimes {
			row := fmt.Sprintf("survival/%d,%v/", g, time)
			fittest.Near(t, row+"at_risk", result.Of(line.AtRisk[k]), all[row+"at_risk"], 0)
			fittest.Near(t, row+"estimate", line.Y[at(line, time)], all[row+"estimate"], 0)
			fittest.Near(t, row+"lower", line.Lower[at(line, time)], all[row+"lower"], 0)
			if turned := logLog.Series[g]; time > 0 {
				fittest.Near(t, row+"log-log", turned.Y[at(turned, time)], math.Log(-math.Log(all[row+"estimate"])), 1e-12)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	const data = "id,from,t,d,one,day\n1,0,2,1,x,2001-02-03\n1,2,4,1,x,2001-02-04\n"
	many := "t,d,name\n"
	for i := range 60 {
		many += fmt.Sprintf("%d,1,n%d\n", i+1, i)
	}
	for _, c := range []struct{ spec, data, says string }{
		{describe(small+`, "entry": "from", "id": "id"`, ""), data, "repeated events"},
		{describe(small+`, "cluster": "one"`, ""), data, "has only one"},
		{describe(small, `, "times": [-1]`), data, "starts at 0"},
		{describe(small, `, "covariates": [{"column": "t", "spline": 3}]`), data, `"spline"`},
		{describe(small, `, "covariates": [{"interaction": ["t", "d"]}]`), data, `"interaction"`},
		{describe(small, `, "covariates": [{"column": "one", "reference": "y"}]`), data, `the level "y"`},
		{describe(small, `, "missing": "mean"`), data, `no option "missing"`},
		{describe(small+`, "group": "name"`, ""), many, "30 groups"},
		{describe(small, `, "covariates": ["name"]`), many, "60 levels"},
	} {
		_, err := fittest.Try(t, c.spec, c.data)
		fittest.Refused(t, err, c.says)
	}
}
