package lifetable

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func readText(t testing.TB, text, keys string, by ...string) (*Table, error) {
	t.Helper()
	var how spec.Spec
	if err := json.Unmarshal([]byte("{"+keys+"}"), &how.ReadLifeTable); err != nil {
		t.Fatal(err)
	}
	source := table.Source{Role: "life_table", Name: "rates", Reader: strings.NewReader(text)}
	return ReadAll(t.Context(), []table.Source{source}, how.ReadLifeTable, by)
}

// describe writes each period as "stratum years: ages rates last age".
func describe(t *Table) string {
	var all []string
	for _, key := range slices.Sorted(maps.Keys(t.strata)) {
		for _, p := range t.strata[key] {
			years := strings.TrimSuffix(fmt.Sprint(" ", p.From, "-", p.To), " -Inf-+Inf")
			all = append(all, fmt.Sprintf("%s%s: %v %.4g %v", strings.ReplaceAll(key, "\x00", " "), years, p.Ages, p.Rates, p.LastAge))
		}
	}
	if t.ByCohort {
		all = append(all, "cohort")
	}
	if t.HasTotal {
		all = append(all, "total")
	}
	for _, w := range t.Warnings {
		all = append(all, w.Code)
	}
	return strings.Join(all, "; ")
}

const modified = "\tLast modified: 01 Jan 2020;  Methods Protocol: v6 (2017)\n\n"

// The rates are worked by hand: −log(0.9) = 0.1054, −log(0.8)/4 = 0.05579, −log(0.5) = 0.6931.
var lifeTables = []struct{ name, text, keys, by, want string }{
	{name: "any order", text: "Sex,Period,Age,Hazard\nF,1991,1,.4\nF,1990,1,.2\nF,1991,0,.3\nF,1990,0,.1\n",
		want: "female 1990-1991: [0 1] [0.1 0.2] 2; female 1991-1992: [0 1] [0.3 0.4] 2"},
	{name: "abridged qx", text: "x,nqx\n0,0.1\n1,0.2\n5,1\n", want: ": [0 1] [0.1054 0.05579] 5"},
	{name: "age groups", text: "age,q(x)\n<1 year,0.1\n1-4 years,0.2\n5 and over,1\n", want: ": [0 1] [0.1054 0.05579] 5"},
	{name: "intervals", text: "Age (years),qx\n0–1,0.1\n1–2,0.5\n", want: ": [0 1] [0.1054 0.6931] 2"},
	{name: "lx", text: "age,Lx,lx\n0,950,1000\n1,3000,900\n5,99,720\n10,0,0\n", want: ": [0 1] [0.1054 0.05579] 5"},
	{name: "px", text: "_age,prob\n0,0.9\n1,0.5\n", keys: `"columns":{"px":"prob"}`, want: ": [0 1] [0.1054 0.6931] 2"},
	{name: "deaths", text: "age,deaths,person_years,region\n60,1,50,N\n60,1,25,S\n", by: "Region",
		want: " n: [60] [0.02] 61;  s: [60] [0.04] 61"},
	{name: "side by side", text: "age,qx_male,Female qx\n0,0.5,0.1\n", want: "female: [0] [0.1054] 1; male: [0] [0.6931] 1"},
	{name: "sex alone", text: "age,men,women\n0,0.5,0.1\n", want: "female: [0] [0.1] 1; male: [0] [0.5] 1; life-table-measure"},
	{name: "sex alone, qx", text: "age,men,women\n0,500,100\n", keys: `"measure":"qx","unit":"per-1000"`,
		want: "female: [0] [0.1054] 1; male: [0] [0.6931] 1"},
	{name: "per year, said", text: "age,rate\n60,12\n70,30\n", keys: `"unit":"per-year"`,
		want: ": [60 70] [12 30] 80; life-table-unit"},
	{name: "per day", text: "age,rate\n70,0.0001\n", want: ": [70] [0.0001] 71; life-table-unit"},
	{name: "per day, said", text: "age,rate\n70,0.0002\n", keys: `"unit":"per-day"`, want: ": [70] [0.07305] 71"},
	{name: "HMD cohort rates", text: "Denmark, Death rates (cohort 5x5), " + modified +
		"  Year  Age  Female  Male  Total\n1900-1904  100-104  .  0.5  0.4\n" +
		"1900-1904  105-109  0.7  .  0.6\n1900-1904  110+  0.9  0.8  .\n",
		want: " 1900-1905: [100 105] [0.4 0.6] 110; female 1900-1905: [105 110] [0.7 0.9] +Inf; " +
			"male 1900-1905: [100 110] [0.5 0.8] +Inf; cohort; total; life-table-gaps"},
	{name: "HMD life table", keys: `"header_line":3`, text: "New Zealand, Life tables (period 1x1), Females" + modified +
		"  Year Age mx qx ax lx dx Lx Tx ex\n  1950 109 0.7 0.52 0.5 2 1 1 2 1.3\n  1950 110+ 0.8 1.00000 1.25 1 1 1 1 1.25\n",
		want: "female 1950-1951: [109 110] [0.7 0.8] +Inf"},
}

func TestReadForms(t *testing.T) {
	for _, c := range lifeTables {
		t.Run(c.name, func(t *testing.T) {
			got, err := readText(t, c.text, c.keys, strings.Fields(c.by)...)
			if err != nil {
				t.Fatal(err)
			}
			if describe(got) != c.want {
				t.Errorf("got  %s\nwant %s", describe(got), c.want)
			}
		})
	}
}

func TestReadRefusals(t *testing.T) {
	for text, words := range map[string]string{
		"age,rate,race\n0,.1,a\n0,.2,b\n":                `in the life table, line 3|line 2|"race"|table_by`,
		"age,sex,rate\n0,f,.1\n1,f,.1\n3,f,.1\n4,f,.1\n": "line 4|age 2 for female",
		"age,rate\n0-4,.1\n10-14,.1\n":                   "age 5",
		"age,rate\n0-9,.1\n5-9,.1\n":                     "within 0-9",
		"age,rate\n0,.1\n1,\n2,.1\n":                     "line 3|age 1",
		"age,qx\n0,.1\n1,1\n2,.1\n":                      "line 3",
		"year,sex,age,rate\n1990,f,0,.1\n1991,f,0,.1\n1992,f,0,.1\n1990,m,0,.1\n1992,m,0,.1\n": "male, 1991",
		"age,qx\n0,29.1\n":               "read_life_table.unit",
		"age,lx\n0,9\n1,10\n":            "rise",
		"age,rate\n0,-4\n":               "negative",
		"age,rate\n365.25,.1\n":          "in years",
		"alder,rate\n0,.1\n":             `"alder"|read_life_table.columns`,
		"age,risk\n0,.1\n":               `"risk"|"qx"`,
		"age,sex,rate\n0,0,.1\n0,1,.1\n": "read_life_table.sex",
		"Denmark, Deaths (period 1x1)," + modified + "Year Age Female Male Total\n1990 0 9 9 18\n": "Mx_1x1",
	} {
		_, err := readText(t, text, "")
		for word := range strings.SplitSeq(words, "|") {
			if refusal := new(result.Refusal); !errors.As(err, &refusal) || !strings.Contains(refusal.Message, word) {
				t.Errorf("%q gave %v, want a refusal with %q", text, err, word)
			}
		}
	}
}

// Both files were made from the built-in table's rates for 1960.
func TestReadFilesAgreeWithBuiltIn(t *testing.T) {
	builtIn, err := UnitedStates()
	if err != nil || builtIn.Warnings != nil {
		t.Fatal(err, builtIn)
	}
	want := builtIn.Surface(table.Female, nil)[20]
	for name, period := range map[string]int{"Mx_1x1.txt": 1, "qx.csv": 0} {
		text, err := os.ReadFile("../../../../testdata/inputs/" + name)
		if err != nil {
			t.Fatal(err)
		}
		got, err := readText(t, string(text), "")
		if err != nil || got.Warnings != nil {
			t.Fatal(name, err, got)
		}
		if rates := got.Surface(table.Female, nil)[period].Rates; !slices.EqualFunc(rates, want.Rates,
			func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }) {
			t.Errorf("%s gives %v, want %v", name, rates, want.Rates)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range lifeTables {
		f.Add(c.text)
	}
	for _, c := range layouts {
		f.Add(c.text)
	}
	f.Add("year,0,1,2,3,4\n2018,.1,.1,.1,.1,.1\n")
	f.Add(atAges("age", "0.5 3 7.5 12.5 15+"))
	f.Fuzz(checkReadOrRefused)
}

func checkReadOrRefused(t *testing.T, text string) {
	defer func() {
		if failure := recover(); failure != nil {
			t.Fatalf("%q: %v\n%s", text, failure, debug.Stack())
		}
	}()
	got, err := readText(t, text, "")
	if refusal := new(result.Refusal); errors.As(err, &refusal) {
		return
	} else if err != nil || len(got.strata) == 0 {
		t.Fatalf("%q gave %v, %v", text, got, err)
	}
	for _, surface := range got.strata {
		for _, s := range (Path{Surface: surface, Year: 1900}).Segments(nil, 0, 120) {
			if s.To <= s.From || s.Rate < 0 || math.IsNaN(s.Rate) || math.IsInf(s.Rate, 0) {
				t.Fatalf("%q gave the segment %+v", text, s)
			}
		}
	}
}

// The fuzzer seldom finds the words that the reader knows, so this moves whole cells and lines about.
func TestJumbledLayoutsAreReadOrRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pool := strings.Split("|,|age|x|year|sex|value|Male|Total|2018|2017-19|"+
		"qx|lx|Mx|deaths|pop|0|1|2.5|7.5|85+|:|quantile|50%|0,1,2,3,4", "|")
	for range 1000 {
		lines := strings.Split(layouts[random.IntN(len(layouts))].text, "\n")
		for range 1 + random.IntN(4) {
			at := random.IntN(len(lines))
			cells := strings.Split(lines[at], ",")
			cells[random.IntN(len(cells))] = pool[random.IntN(len(pool))]
			lines[at] = strings.Join(cells, ",")
			if random.IntN(4) == 0 {
				lines[at] = lines[random.IntN(len(lines))]
			}
		}
		checkReadOrRefused(t, strings.Join(lines, "\n"))
	}
}
