package estimators_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

// registry writes twin pairs twice: as a registry gives them, and with the columns and rows that an analyst would prepare.
func registry() (raw, prepared string) {
	random := rand.New(rand.NewPCG(1, 2))
	raw, prepared = "site,nr,born,began,died,code,zyg,weight\n", "pair,birth,entry,exit,dead,gender,zygosity,band,heavy\n"
	closing := time.Date(2020, 12, 31, 0, 0, 0, 0, time.UTC)
	for i := range 400 {
		pair, weight := i/2, 50+random.IntN(50)
		born := time.Date(1920+pair%20, 3, 1+pair%28, 0, 0, 0, 0, time.UTC)
		began := born.AddDate(50, 0, 0)
		exit := began.AddDate(0, 0, 1+random.IntN(9000+1500*(pair%7)))
		died := exit.Format("02.01.2006")
		if exit.After(closing) {
			exit, died = closing, ""
		}
		raw += fmt.Sprintf("%d,%d,%s,%d,%s,%d,%d,%d\n", pair%12, pair/12, born.Format("02.01.2006"),
			int(began.Sub(born).Hours()/24), died, pair%2, pair%3, weight)
		if pair%12 != 5 {
			prepared += fmt.Sprintf("%d %d,%s,%s,%s,%t,%s,%s,%s,%t\n", pair%12, pair/12, born.Format(time.DateOnly),
				began.Format(time.DateOnly),
				exit.Format(time.DateOnly), died != "", []string{"F", "M"}[pair%2], []string{"MZ", "DZ", "DZ"}[pair%3],
				map[bool]string{true: "high", false: "low"}[weight >= 75], weight > 55)
		}
	}
	return raw, prepared
}

func TestDerivedColumnsGiveTheFitOfPreparedOnes(t *testing.T) {
	const derived = `,"filter":"site != 5","derive":{"pair":"paste(site, nr)","birth":"born","entry":"birth + began",
		"exit":"if(missing(died), date('2020-12-31'), died)","dead":"not missing(died)","gender":"if(code == 1, 'M', 'F')",
		"zygosity":"if(zyg == 0, 'MZ', 'DZ')","band":"if(weight >= 75, 'high', 'low')",
		"heavy":"if(weight > 55, 'true', 'false')"}`
	const roles = `"columns":{"birth":"birth","entry":"entry","time":"exit","event":"dead","cluster":"pair"`
	raw, prepared := registry()
	for _, keys := range []string{
		`"model":"cox",` + roles + `},"covariates":["band","gender"],"where":{"heavy":["true"]}`,
		`"model":"relative",` + roles + `,"sex":"gender"},"covariates":["band"]`,
		`"model":"twins",` + roles + `,"zygosity":"zygosity"},"intervals":"wald","covariates":["band"]`,
	} {
		want, err := fitFiles(t, "{"+keys+"}", textFile("prepared.csv", prepared), estimators.File{})
		if err != nil {
			t.Fatal(err)
		}
		got, err := fitFiles(t, "{"+keys+derived+"}", textFile("raw.csv", raw), estimators.File{})
		if err != nil {
			t.Fatal(err)
		}
		diff := cmp.Diff(want.Coefficients, got.Coefficients)
		if diff != "" || len(got.Coefficients) == 0 || got.LogLik != want.LogLik {
			t.Errorf("%s: the log-likelihood is %v for %v\n%s", got.Model, got.LogLik, want.LogLik, diff)
		}
	}
}

func TestDerivedIDsMakeAndJoinAPedigree(t *testing.T) {
	for _, c := range []struct{ keys, data, pedigree, a, b string }{
		{`"derive":{"id":"nr - 100"}`, "nr\n107\n108\n", cousins, "7", "8"},
		{`"columns":{"id":"who","father":"dad","mother":"mum"},
			"derive":{"who":"paste(k, n)","dad":"paste(k, f)","mum":"paste(k, m)"}`,
			"k,n,f,m\nA,1,,\nA,2,,\nA,3,1,2\nA,4,1,2\nA,07,3,\nA,8,,4\nB,3,,\n", "", "A 07", "A 8"},
	} {
		r, err := fitFiles(t, `{"model":"kinship",`+c.keys+`}`, textFile("data.csv", c.data), textFile("p.fam", c.pedigree))
		if err != nil {
			t.Fatal(err)
		}
		rows := fmt.Sprint(fittest.Table(t, r, "kinship").Rows)
		if !strings.Contains(rows, c.a+" "+c.b+" 0.0625") && !strings.Contains(rows, c.b+" "+c.a+" 0.0625") {
			t.Errorf("the cousins are not in %s", rows)
		}
	}
}

func TestAnExpressionSeesOneTwinOfAPair(t *testing.T) {
	s := estimators.Spec{Derive: map[string]string{"years": "days / 365.25"}}
	s.Read.Pairs = true
	p, err := estimators.PreviewDerived(t.Context(), s, textFile("twins.csv", "zyg,days_1,days_2\nMZ,1461,2922\n"))
	if err != nil || fmt.Sprint(p[0].First) != "[4 8]" {
		t.Errorf("got %+v, %v", p, err)
	}
}

// BenchmarkDerive fits a million rows with three derived columns, and with the same three in the file.
func BenchmarkDerive(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	var data strings.Builder
	data.WriteString("days,status,age,dose,years_,dead_,old_\n")
	for range 1_000_000 {
		days, status, age := 1+random.IntN(9000), 1+random.IntN(2), 30+random.IntN(60)
		fmt.Fprintf(&data, "%d,%d,%d,%.2f,%.4f,%d,%d\n", days, status, age, random.Float64(), float64(days)/365.25, status-1,
			age/65)
	}
	for _, c := range [][2]string{
		{"plain", `"columns":{"time":"years_","event":"dead_"},"covariates":["old_","dose"]`},
		{"derived", `"columns":{"time":"t","event":"e"},"covariates":["x","dose"],
			"derive":{"t":"days / 365.25","e":"status == 2","x":"age >= 65"}`},
	} {
		b.Run(c[0], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := fitFiles(b, `{"model":"cox",`+c[1]+`}`, textFile("data.csv", data.String()), estimators.File{})
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
