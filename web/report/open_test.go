package report

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators/result"
)

const least = `{"kinfrail":1,"model":"m","converged":true`

func TestASavedResultOpensUnchanged(t *testing.T) {
	want := sample("âge")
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
		least + `,"calculator":{},"spec":{"model":"m","covariates":["a"]}}`: "damaged-result",
		least + `,"loglik":"high"}`:                                         "damaged-result",
		least + `,"curves":[{"series":[{"x":[1,2],"y":[1]}]}]}`:             "damaged-result",
		least + `,"tables":[{"columns":["a"],"rows":[[1,2]]}]}`:             "damaged-result",
		least + `,"tables":[{"columns":["a"],"rows":[[{}]]}]}`:              "damaged-result",
		least + `,"covariance":{"names":["a"],"matrix":[[]]}}`:              "damaged-result",
	} {
		var refusal *result.Refusal
		if _, err := Open([]byte(data)); !errors.As(err, &refusal) || refusal.Code != code {
			t.Errorf("%s: got %v, want %s", data, err, code)
		}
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
	f.Add(least + `,"tables":[{"name":"people","note":" Rows before cutting: 9",
		"columns":["id","family","father","mother","sex","event","effect"],
		"rows":[["a","f","b","a","male",true,1e308],["b","f","a","c",1,null,-2],[null,"f","a","b","",false,null]]},{"rows":[[]]}]}`)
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
