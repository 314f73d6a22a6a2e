package main

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestARepeatedListFlagAdds(t *testing.T) {
	r := runWith(t, "", fitKidney(kidneyFile, "--json", "--covariates", "time", "--covariates", "",
		"--covariates", "age", "--covariates", `["old", "age"]`, "--covariates", "female",
		"--where", "disease=GN", "--where", "disease=AN|Other", "--fixed", "age=0", "--fixed", "female=-1",
		"--derive", "old = max(age, 0) >= 50, a = 1", "--derive", "b = ',' ",
		"--filter", "age > 10 or old", "--filter", "time > 5")...).result(t)
	got, _ := json.Marshal([]any{r.Spec.Covariates, r.Spec.Where, r.Spec.Fixed, r.Spec.Derive, r.Spec.Filter})
	want := `[["age","old","female"],{"disease":["GN","AN","Other"]},{"age":0,"female":-1},` +
		`{"a":"1","b":"','","old":"max(age, 0) >= 50"},"(age > 10 or old) and (time > 5)"]`
	if strings.ReplaceAll(string(got), `\u003e`, ">") != want {
		t.Errorf("got %s", got)
	}
}

func TestPredictAddsItsRepeatedFlags(t *testing.T) {
	fit := runWith(t, "", fitKidney(kidneyFile, "--json", "--covariates", "age,female")...).done(t).out
	want := runWith(t, fit, "predict", "-", "--covariates", "age=20,female=0", "--ages", "30,90").done(t)
	got := runWith(t, fit, "predict", "-", "--covariates", "age=20", "--covariates", "female=0", "--ages", "30", "--ages", "90")
	if got != want {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestNoRepeatedFlagIsOverriddenInSilence(t *testing.T) {
	o := runWith(t, "", fitKidney(kidneyFile, "--json", "--baseline", "exponential")...)
	if !strings.Contains(o.err, `--baseline takes one value`) || !strings.Contains(o.err, `"exponential"`) ||
		o.result(t).Spec.Baseline != "exponential" {
		t.Errorf("warned %q", o.err)
	}
	o = runWith(t, "", "simulate", "--list", "--seed", "1", "--seed", "2").done(t)
	if !strings.Contains(o.err, "--seed takes one value") {
		t.Errorf("warned %q", o.err)
	}
	for flags, words := range map[string]string{
		"--fixed age=0 --fixed age=1": `"age" twice`,
		"--derive a=1 --derive a=2":   `"a" twice`,
		"--derive age>=65":            "does not start with a name",
	} {
		o := runWith(t, "", fitKidney(kidneyFile, strings.Fields(flags)...)...)
		if o.status != exitRefused || !strings.Contains(o.err, words) {
			t.Errorf("%s: %+v", flags, o)
		}
	}
}

func TestEverySpellingOfJSONGivesAJSONError(t *testing.T) {
	for flags, want := range map[string]bool{"--json=true": true, "--json=1 --nonsense": true, "--json=false": false,
		"--json --json=no": false} {
		o := runWith(t, "", fitKidney("absent.csv", strings.Fields(flags)...)...)
		if o.status != exitRefused || strings.HasPrefix(o.out, `{"error":`) != want {
			t.Errorf("%s: %+v", flags, o)
		}
	}
}
