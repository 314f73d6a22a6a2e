package report

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

const least = `{"kinfrail":1,"model":"m","converged":true`

func TestASavedResultOpensUnchanged(t *testing.T) {
	want := sample("âge")
	want.SummaryParts = say.Each(say.Name, want.Summary)
	f := export(t, want, "json", "")
	got, err := Open(f.Data)
	if diff := cmp.Diff(want, got); err != nil || diff != "" || !f.Individual {
		t.Error(err, diff, f.Individual)
	}
}

func TestOpenRefuses(t *testing.T) {
	for data, code := range map[string]string{
		``:                                    "damaged-result",
		least:                                 "damaged-result",
		`[1]`:                                 "damaged-result",
		`null`:                                "not-a-result",
		`{"kinfrail":1,"model":"shared"}`:     "not-a-result",
		`{"kinfrail":2,"converged":"anyhow"}`: "unknown-version",
		least + `,"calculator":{},"spec":{}}`: "damaged-result",
		least + `,"calculator":{},"spec":{"model":"m","covariates":["a"]}}`:                            "damaged-result",
		least + `,"loglik":"high"}`:                                                                    "damaged-result",
		least + `,"curves":[{"series":[{"x":[1,2],"y":[1]}]}]}`:                                        "damaged-result",
		least + `,"tables":[{"columns":["a"],"rows":[[1,2]]}]}`:                                        "damaged-result",
		least + `,"tables":[{"columns":["a"],"rows":[[{}]]}]}`:                                         "damaged-result",
		least + `,"tables":[{"columns":["a"],"rows":[[1]],"rows_cut":-9}]}`:                            "damaged-result",
		least + `,"tables":[{"columns":["a"],"rows":[[1],[2]],"bases":[{"kinds":["count"]}]}]}`:        "damaged-result",
		least + `,"tables":[{"columns":["a"],"rows":[[1]],"bases":[{}]}]}`:                             "damaged-result",
		least + `,"tables":[{"columns":["a"],"rows":[[1]],"bases":[{"kinds":["count"],"cells":[]}]}]}`: "damaged-result",
		least + `,"covariance":{"names":["a"],"matrix":[[]]}}`:                                         "damaged-result",
	} {
		var refusal *result.Refusal
		if _, err := Open([]byte(data)); !errors.As(err, &refusal) || refusal.Code != code {
			t.Errorf("%s: got %v, want %s", data, err, code)
		}
	}
}

func TestAStoredTemplateIsNeverWrittenOut(t *testing.T) {
	const parts = `{"template":"from the template %s"}`
	r, err := Open([]byte(least + `,"summary":["Stored summary."],"summary_parts":[` + parts + `],"method":"Stored method.",` +
		`"method_parts":` + parts + `,"warnings":[{"message":"Stored warning.","parts":` + parts + `}],` +
		`"tables":[{"note":"Stored note.","note_parts":` + parts + `}]}`))
	if err != nil {
		t.Fatal(err)
	}
	got := string(export(t, r, "html", "").Data)
	if inOrder(t, got, "Stored summary.", "Stored warning.", "Stored note.", "Stored method."); strings.Contains(got, "from the template") {
		t.Error("a template of the file was written out")
	}
}

func stored(t *testing.T, name string) *result.Result {
	t.Helper()
	data, err := os.ReadFile("../../testdata/stored/" + name)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Open(data)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// The expected rows and pens are those of the reports that the releases wrote of these results, less the ratios of ratios.
func TestResultsOfEarlierReleasesShowAsTheyDid(t *testing.T) {
	for name, want := range map[string]string{
		"shared-terms.json":      "female disease=GN disease=Other disease=PKD",
		"526f6ab/cox-terms.json": "trt laser=xenon",
		"relative.json":          "smoker", "526f6ab/excess-longevity.json": "church",
	} {
		var rows []string
		for _, e := range forestOf(stored(t, name)).Ratios {
			rows = append(rows, e.Name)
		}
		if got := strings.Join(rows, " "); got != want {
			t.Errorf("the forest plot of %s has %q, want %q", name, got, want)
		}
	}
	inOrder(t, html(t, View(stored(t, "relative.json"), "r")), "Relative mortality <code>(intercept)</code>")

	twins := stored(t, "526f6ab/twins-genetic.json")
	if got := strings.Count(string(export(t, twins, "svg", "concordance").Data), `stroke-width="1" `); got != 4 {
		t.Errorf("%d thin lines, want one for each zygosity and its legend", got)
	}
}

func FuzzWhatOpensIsShown(f *testing.F) {
	f.Add(least + `}`)
	f.Add(least + `,"coefficients":[{"name":"a","estimate":800,"lower":-1e308,` +
		`"upper":null},{"estimate":-800,"lower":1,"upper":-1}],"spec":{"level":1e308}}`)
	f.Add(least + `,"curves":[{"name":"c","log_y":true,"series":[{"step":true,"x":[-1e308,1e308,0],` +
		`"y":[1e-320,1e308,null],"lower":[0,-1,2],"upper":[1,1e308,-3]},{}]},{}]}`)
	f.Add(least + `,"curves":[{"name":"c","series":[{"x":[1,1],"y":[-1e308,1e308],` +
		`"lower":[1,2],"upper":[0,5]}]}],"inputs":[{"role":"data","name":"-"}]}`)
	f.Add(least + `,"tables":[{"name":"people","note":"n",
		"columns":["id","family","father","mother","sex","event","effect"],
		"rows":[["a","f","b","a","male",true,1e308],["b","f","a","c",1,null,-2],[null,"f","a","b","",false,null]]},{"rows":[[]]}]}`)
	f.Add(least + `,"tables":[{"columns":["a"],"rows":[[1]],"bases":[{"kinds":["?"],"sampled":true,"cells":[{}]}]}],
		"curves":[{"series":[{"checks":true,"x":[1],"y":[1],"basis":{"sampled":true}}]}]}`)
	f.Add(least + `,"spec":{"model":"m","columns":{"strata":"s"}},
		"calculator":{"fields":[{"column":"s","levels":["a","b"]}],"state":{"time.0":[],"margin.time.b":[1]}}}`)
	f.Fuzz(func(t *testing.T, data string) {
		r, err := Open([]byte(data))
		if err != nil {
			return
		}
		out := html(t, View(r, "a")) + html(t, View(ForPage(r), "b")) +
			html(t, Comparison([]*result.Result{r, r})) + string(export(t, r, "html", "").Data)
		for _, name := range append(curveNames(r), forestName, "pedigree:f") {
			file, _ := Export(r, "svg", name) // a plot that is not there is refused
			out += string(file.Data)
		}
		if strings.Contains(out, "NaN") && !strings.Contains(data, "aN") {
			t.Error(out)
		}
	})
}

func TestAForestPlotOfAnEarlierReleaseNamesReferencesAndPartners(t *testing.T) {
	inOrder(t, string(export(t, stored(t, "526f6ab/cox-terms.json"), "svg", "forest").Data),
		"trt, with laser at 0 or the reference", "laser=xenon against argon, with trt at 0 or the reference", "ratio of ratios")
}
