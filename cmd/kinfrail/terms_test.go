package main

import (
	"html"
	"math"
	"path/filepath"
	"strings"
	"testing"
)

func coxOf(data string, more ...string) []string {
	return append([]string{"fit", data, "--model=cox", "--time=time", "--event=status", "--json"}, more...)
}

func TestShortTermsFitAsInRAndAreInTheReportsCommand(t *testing.T) {
	const terms = "female,spline(age,3),disease,interaction(female,disease)"
	report := filepath.Join(t.TempDir(), "fit.html")
	fit := runWith(t, "", coxOf("../../testdata/kidney.csv", "--covariates", terms, "--report", report)...).result(t)
	// R: logLik(coxph(Surv(time, status) ~ female * disease + splines::ns(age, df = 3), read.csv("kidney.csv")))
	if math.Abs(fit.LogLik.Value+172.490) > 1e-3 {
		t.Errorf("the log-likelihood is %v", fit.LogLik.Value)
	}
	if !strings.Contains(html.UnescapeString(contentOf(t, report)), "--covariates '"+terms+"'") {
		t.Error("the report's command lacks the short terms")
	}
}

func TestAColumnNamedLikeATermIsAColumn(t *testing.T) {
	_, rows, _ := strings.Cut(contentOf(t, "../../testdata/kidney.csv"), "\n")
	data := scratchFile(t, "marks.csv", "id,time,status,spline(age),sex:f,disease\n"+rows)
	fit := runWith(t, "", coxOf(data, "--covariates=spline(age),sex:f,interaction(spline(age),sex:f)")...).result(t)
	var names []string
	for _, c := range fit.Coefficients {
		names = append(names, c.Name)
	}
	if got := strings.Join(names, " "); got != "spline(age) sex:f spline(age):sex:f" {
		t.Errorf("the coefficients are %s", got)
	}
}

func TestHelpCompletionAndSchemaKnowTheTerms(t *testing.T) {
	for _, args := range [][]string{{"fit", "--help"}, {"help", "cox"}, {"completion", "zsh"}, {"completion", "fish"}} {
		runWith(t, "", args...).done(t, "spline(", "interaction(")
	}
	runWith(t, "", "schema", "cox").done(t, `"spline"`, `"interaction"`)
}
