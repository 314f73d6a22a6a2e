package pairs_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

const columns = `"columns": {"cluster": "pair", "time": "age", "event": "dead", `

// The rows are shuffled within the pairs too, so sums change in their last digits, and searches end a little apart.
func TestTheOrderOfTheRowsChangesNoFigure(t *testing.T) {
	for _, c := range []struct{ name, file, spec string }{
		{"bootstrap", "twins-example-2.csv", `"twins", "margin": "kaplan-meier", "replicates": 50,
			"columns": {"cluster": "pair", "time": "age", "event": "dead"}`},
		{"covariate", "twins-registry.csv", `"twins", "covariates": ["female"], ` + columns + `"entry": "entry", "zygosity": "zygosity"}`},
		{"current status", "ageing-twins.csv", `"multistate", "intervals": "wald", ` + columns + `"ill": "ill", "zygosity": "zygosity"}`},
	} {
		t.Run(c.name, func(t *testing.T) {
			spec, data := `{"model": `+c.spec+`}`, fittest.Data(t, c.file)
			lines := strings.Fields(data)
			rand.New(rand.NewPCG(1, 2)).Shuffle(len(lines)-1, func(i, j int) { lines[i+1], lines[j+1] = lines[j+1], lines[i+1] })
			want, got := fittest.Fit(t, spec, data), fittest.Fit(t, spec, strings.Join(lines, "\n"))
			diff := cmp.Diff(want, got, cmpopts.EquateApprox(2e-3, 1e-6), cmpopts.IgnoreFields(result.Result{}, "Inputs"))
			if diff != "" {
				t.Errorf("%.3000s", diff)
			}
		})
	}
}

// The expected counts are taken from the file's lines.
func TestParametersCountTheirOwnPeople(t *testing.T) {
	data, counts := "pair,zygosity,age,dead,onset,sex\n", map[string]result.Group{}
	count := func(event bool, names ...string) {
		for _, name := range names {
			_, group, _ := strings.Cut(name, " ")
			own := result.Group{Name: group, People: counts[name].People + 1, Events: counts[name].Events}
			if event {
				own.Events++
			}
			counts[name] = own
		}
	}
	for i := range 300 {
		zygosity, sex, dead, ill := []string{"MZ", "DZ", "DZ"}[i/2%3], []string{"F", "M"}[i/2%5%2], i%7 > 1, i%11 < 3
		onset := map[bool]string{true: fmt.Sprint(30 + i%19)}[ill]
		data += fmt.Sprintf("%d,%s,%d,%v,%s,%s\n", i/2, zygosity, 50+i*7%41, dead, onset, sex)
		count(dead, "death "+zygosity, "death sex="+sex)
		count(ill, "illness ", "illness "+zygosity, "illness sex="+sex)
	}
	const roles = `, "intervals": "wald", ` + columns + `"zygosity": "zygosity", `
	for spec, groups := range map[string]map[string]string{
		`"twins"` + roles + `"group": "sex"}`: {"correlation.MZ": "death MZ", "frailty.variance.F": "death sex=F", "baseline.b.M": "death sex=M"},
		`"multistate", "covariates": ["sex"]` + roles + `"onset": "onset"}`: {
			"correlation.death.DZ": "death DZ", "correlation.illness.MZ": "illness MZ", "correlation.cross.DZ": "illness DZ",
			"illness.b": "illness ", "illness.sex=M": "illness sex=M", "death.sex=M": "death sex=M",
		},
	} {
		r, err := fittest.Try(t, `{"model": `+spec+`}`, data)
		if err != nil {
			t.Fatal(err)
		}
		for name, group := range groups {
			basis := fittest.Estimate(t, r, name).Basis
			if basis.Group != counts[group] {
				t.Errorf("%s rests on %+v, want %+v", name, basis.Group, counts[group])
			}
			if strings.HasSuffix(name, "=M") && basis.Reference != counts[strings.Replace(group, "=M", "=F", 1)] {
				t.Errorf("%s has the reference %+v", name, basis.Reference)
			}
		}
	}
}
