package cox_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

func TestNoFigureDependsOnTheOrderOfTheRows(t *testing.T) {
	const (
		eyes      = `{"model": "cox", "covariates": ["trt", "age"], "columns": {"time": "exit", "entry": "entry", "event": "status"`
		kindreds  = `{"model": "cox", "covariates": ["born"], "columns": {"time": "age", "event": "dead"`
		pedigree  = `, "id": "id", "father": "father", "mother": "mother", "twin": "twin"}, "kinship": true`
		bootstrap = `, "standard_errors": "bootstrap", "replicates": 50, "seed": 1}`
	)
	for name, c := range map[string]struct{ file, spec string }{
		"plain":        {"reference/eyes.csv", eyes + `}}`},
		"strata":       {"reference/eyes.csv", eyes + `, "strata": "laser"}` + bootstrap},
		"cluster":      {"reference/eyes.csv", eyes + `, "cluster": "id"}` + bootstrap},
		"shared":       {"reference/eyes.csv", eyes + `}, "shared": ["id"]` + bootstrap},
		"people":       {"switchers.csv", `{"model": "cox", "covariates": ["exposure"], "columns": {` + switchers + `}` + bootstrap},
		"repeated ids": {"six-kindreds.csv", kindreds + `, "id": "family"}` + bootstrap},
		"kinship":      {"six-kindreds.csv", kindreds + pedigree + bootstrap},
		"propagation":  {"six-kindreds.csv", kindreds + pedigree + `, "shared": ["family"], "integration": "ep"}`},
		"described": {"switchers.csv", `{"model": "describe", "covariates": ["sex", "bmi"], "columns": {` + switchers +
			`, "group": "exposure", "cluster": "family", "weight": "weight"}}`},
		"described twins": {"reference/pairs.csv",
			`{"model": "describe", "columns": {"time": "time", "event": "dead", "cluster": "pair", "zygosity": "zygosity"}}`},
	} {
		t.Run(name, func(t *testing.T) {
			lines := strings.Split(strings.TrimSpace(fittest.Data(t, c.file)), "\n")
			want := figuresOf(t, c.spec, lines)
			rows := lines[1:]
			rand.New(rand.NewPCG(1, 1)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
			sameJSON(t, "", figuresOf(t, c.spec, lines), want)
		})
	}
}

const switchers = `"time": "exit", "entry": "entry", "event": "dead", "id": "id"`

// figuresOf gives a fit's JSON, less the file's digest. The tables about individuals follow the file, so they are sorted.
func figuresOf(t *testing.T, spec string, lines []string) (decoded any) {
	r := fittest.Fit(t, spec, strings.Join(lines, "\n"))
	r.Inputs = nil
	for _, table := range r.Tables {
		if family := slices.Index(table.Columns, "family"); family >= 0 { // pedigrees are numbered as they are met
			for _, row := range table.Rows {
				row[family] = nil
			}
		}
		if table.Individual {
			slices.SortFunc(table.Rows, func(a, b []any) int { return strings.Compare(fmt.Sprint(a[0]), fmt.Sprint(b[0])) })
		}
	}
	text, err := json.Marshal(r)
	if err != nil || json.Unmarshal(text, &decoded) != nil {
		t.Fatal("the result has no JSON", err)
	}
	return decoded
}

func sameJSON(t *testing.T, at string, got, want any) {
	switch want := want.(type) {
	case map[string]any:
		own, _ := got.(map[string]any)
		for key := range want {
			sameJSON(t, at+"."+key, own[key], want[key])
		}
		return
	case []any:
		if own, _ := got.([]any); len(own) == len(want) {
			for k := range want {
				sameJSON(t, fmt.Sprintf("%s[%d]", at, k), own[k], want[k])
			}
			return
		}
	case float64:
		if own, ok := got.(float64); ok && math.Abs(own-want) <= 1e-6+1e-4*math.Abs(want) {
			return
		}
	default:
		if got == want {
			return
		}
	}
	t.Errorf("%s is %.80s after a shuffle, and %.80s before", at, fmt.Sprint(got), fmt.Sprint(want))
}

// The counts are those of the file's rows.
func TestEachStratumsCurveHasItsOwnCounts(t *testing.T) {
	const data = "t,d,s\n1,1,a\n2,0,a\n3,1,a\n1,1,b\n2,0,b\n"
	r := fittest.Fit(t, `{"model": "cox", "columns": {"time": "t", "event": "d", "strata": "s"}}`, data)
	if lines := r.Curves[0].Series; fmt.Sprint(lines[0].Basis.Group, lines[1].Basis.Group) != "{s=a 3 2} {s=b 2 1}" {
		t.Errorf("the curves rest on %v and %v", lines[0].Basis, lines[1].Basis)
	}
}
