package main

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestPredictAsksWhatTheLibraryIsAsked(t *testing.T) {
	saved := runWith(t, "", fitKidney(kidneyFile, "--covariates", "age,female", "--json")...)
	want, err := estimators.Predict(t.Context(), saved.result(t), spec.Question{
		Covariates: map[string]spec.Value{"age": "50", "female": "1"}, Age: 10, Ages: []float64{30, 90},
		Relatives: []spec.Relative{{Age: 20, Event: true, Covariates: map[string]spec.Value{"age": "45"}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	const relative = "age=20,event=yes,covariates.age=45"
	whole := scratchFile(t, "q.json", `{"covariates":{"age":50,"female":1},"age":10,`+
		`"ages":[30,90],"relatives":[{"age":20,"event":true,"covariates":{"age":45}}]}`)
	other := scratchFile(t, "q.json", `{"covariates":{"AGE":20,"female":1},"age":5,"ages":[30,90],"relatives":[{"age":300,"event":false}]}`)
	for _, flags := range [][]string{
		{"--question", whole},
		{"--covariates", "age=50,female=1", "--age", "10", "--ages", "30,90", "--relative", relative},
		{"--question", other, "--covariates", "age=50", "--age", "10", "--relative", relative},
	} {
		got := runWith(t, saved.out, append([]string{"predict", "-", "--json"}, flags...)...).result(t)
		if diff := cmp.Diff(want.Tables, got.Tables); diff != "" || len(got.Tables) == 0 {
			t.Error(flags, diff)
		}
	}
	runWith(t, saved.out, "predict", "-").done(t, "--table risk", "With --covariates, give age")
}

func TestPredictRefusesAQuestionItCannotRead(t *testing.T) {
	saved := runWith(t, "", fitKidney(kidneyFile, "--covariates", "female", "--json")...).done(t).out
	for flag, said := range map[string]string{
		"--relative=age=20":                   "needs an age and an event",
		"--relative=age=20,event=maybe":       "yes or no",
		"--relative=age=old,event=no":         "takes a number",
		"--relative=age=20,event=no,female=1": "covariates.NAME=VALUE",
		"--relative=age=20,event=no,onset=5":  "no illness",
		"--covariates=femal=1":                `"female"`,
		"--covariates=female":                 `has no "="`,
		"--age=NaN":                           "age must be",
		"--ages=1e9":                          "where the data end",
		"--question=" + scratchFile(t, "q.json", `{"relative":[]}`): `Did you mean "relatives"?`,
	} {
		if o := runWith(t, saved, "predict", "-", flag); o.status != exitRefused || !strings.Contains(o.err, said) {
			t.Errorf("%s: status %d, %q; want %q", flag, o.status, o.err, said)
		}
	}
}

func TestARelativesEventMayHaveComeByAnAge(t *testing.T) {
	if r, err := parseRelative("age=60,event=yes,by=yes"); err != nil || !r.By || !r.Event {
		t.Errorf("got %+v, %v", r, err)
	}
	if r, err := parseRelative("age=60,event=yes,by=no"); err != nil || r.By || !r.Event {
		t.Errorf("got %+v, %v", r, err)
	}
}
