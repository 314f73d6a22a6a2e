package main

import (
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators"
)

func TestFitPrintsTablesAndNothingElse(t *testing.T) {
	// parfm gives the log-likelihood −332.1878.
	o := runWith(t, "", fitKidney(kidneyFile, "--covariates", "age,female")...).done(t, "76 of 76 rows used, 58 events",
		"Log-likelihood -332.188", "frailty.variance")
	if o.err != "" {
		t.Errorf("standard error, which is no terminal, has %q", o.err)
	}
}

func TestStandardInputGivesTheSameFit(t *testing.T) {
	file := runWith(t, "", fitKidney(kidneyFile, "--json")...).result(t)
	piped := runWith(t, contentOf(t, kidneyFile), fitKidney("-", "--json")...).result(t)
	if file.LogLik != piped.LogLik || file.Inputs[0].SHA256 != piped.Inputs[0].SHA256 || !file.LogLik.Valid {
		t.Errorf("%+v from the file, %+v from standard input", file.LogLik, piped.LogLik)
	}
}

func TestFlagsWinOverTheSpec(t *testing.T) {
	const spec = `{"model":"shared","columns":{"time":"age","event":"status","cluster":"id"},` +
		`"covariates":["female"],"frailty":"stable","baseline":"exponential"}`
	s := runWith(t, spec, "fit", kidneyFile, "--spec", "-", "--time", "time",
		"--frailty", "gamma", "--covariates", "", "--json").result(t).Spec
	if s.Columns["time"] != "time" || s.Columns["cluster"] != "id" ||
		s.Frailty != "gamma" || s.Baseline != "exponential" || len(s.Covariates) != 0 {
		t.Errorf("%+v", s)
	}
}

func TestRefusalsExitWithTwo(t *testing.T) {
	for said, args := range map[string][]string{
		"unknown flag":           fitKidney(kidneyFile, "--no-such-flag"),
		"cannot open":            fitKidney("absent.csv"),
		"not a file":             fitKidney("."),
		`Did you mean "female"?`: fitKidney(kidneyFile, "--covariates", "femal"),
		`mean "estimates"?`:      fitKidney(kidneyFile, "--table", "estimate"),
		"used together":          fitKidney(kidneyFile, "--table", "tests", "--json"),
		"ends in .html":          fitKidney(kidneyFile, "--report", filepath.Join(t.TempDir(), "data.csv")),
		"no folder":              fitKidney(kidneyFile, "--report", filepath.Join(t.TempDir(), "absent", "fit.html")),
		"only one file":          fitKidney("-", "--spec", "-"),
		"damaged":                {"show", kidneyFile},
		"is empty":               {"show", ""},
		`Did you mean "shared"?`: {"models", "shard"},
		`mean "predict"?`:        {"help", "predic"},
	} {
		if o := runWith(t, "", args...); o.status != exitRefused || !strings.Contains(o.err, said) {
			t.Errorf("%v: status %d, %q; want %q", args, o.status, o.err, said)
		}
	}
}

func TestARefusalInJSONNamesTheCell(t *testing.T) {
	o := runWith(t, "id,time,status\n1,8,1\n1,soon,1\n2,9,0\n", fitKidney("-", "--json")...)
	var got struct{ Error estimators.Refusal }
	if err := json.Unmarshal([]byte(o.out), &got); err != nil {
		t.Fatal(err, o)
	}
	if e := got.Error; o.status != exitRefused || e.Code == "" || e.Line == nil || *e.Line != 3 ||
		e.Column == nil || *e.Column != "time" || !strings.Contains(o.err, e.Message) {
		t.Errorf("%+v", o)
	}
}

func TestNoConvergenceExitsWithThreeAndStillPrints(t *testing.T) {
	const stuck = `{"kinfrail":1,"model":"shared","converged":false,"parameters":[{"name":"frailty.variance","estimate":2}]}`
	for flag, said := range map[string]string{
		"--json=false": "DID NOT CONVERGE", "--json": `"converged":false`, "--table=estimates": "frailty.variance",
	} {
		if o := runWith(t, stuck, "show", "-", flag); o.status != exitNotConverged ||
			!strings.Contains(o.out, said) || !strings.Contains(o.err, "did not converge") {
			t.Errorf("%s: %+v", flag, o)
		}
	}
}

func TestAReportThatCannotBeWrittenExitsWithOneAndLosesNoFit(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "fit.html")
	if err := os.Mkdir(folder, 0o700); err != nil {
		t.Fatal(err)
	}
	if o := runWith(t, "", fitKidney(kidneyFile, "--report", folder)...); o.status != exitFailed ||
		!strings.Contains(o.out, "frailty.variance") {
		t.Errorf("%+v", o)
	}
}

func TestNoEscapeSequenceReachesTheTerminal(t *testing.T) {
	const hostile = "\x1b[2J\u009b31m\u202eX"
	data := strings.ReplaceAll(contentOf(t, kidneyFile), "PKD", "P"+hostile)
	for _, more := range [][]string{{}, {"--json"}, {"--table", "estimates"}, {"--event", "disease"}, {"--" + hostile}} {
		if !slices.Contains(more, "--event") { // the event cannot be a covariate too
			more = append(more, "--covariates", "disease")
		}
		o := runWith(t, data, fitKidney("-", more...)...)
		if all := o.out + o.err; strings.ContainsAny(all, "\x1b\u009b\u202e") || !strings.Contains(all, "31m") {
			t.Errorf("%q: %q", more, all)
		}
	}
	if _, ok := runWith(t, data, fitKidney("-", "--covariates", "disease", "--json")...).result(t).Find("disease=P" + hostile); !ok {
		t.Error("the JSON has changed the level's name")
	}
}

// The report's command goes through a real shell, to a function that prints its arguments.
func TestTheReportsCommandRepeatsTheFit(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no POSIX shell")
	}
	const name = "-Ann's $data.csv"
	data := scratchFile(t, name, strings.Replace(contentOf(t, kidneyFile), "id,time,status,age", `-id,time,status,"age, it's $x"`, 1))
	t.Chdir(filepath.Dir(data))
	first := runWith(t, "", fitKidney(data, "--cluster=-id", "--json", "--report", "fit.html",
		"--simulated", "--where", "disease=Other|GN|AN", "--fixed", "baseline.shape=1.1",
		"--covariates", `["age, it's $x", {"column": "disease", "reference": "Other"}]`)...).result(t)
	command := regexp.MustCompile(`(?s)<code>(kinfrail fit.*?)</code>`).FindStringSubmatch(contentOf(t, "fit.html"))[1]
	words, err := exec.Command("sh", "-c", `kinfrail() { printf '%s\n' "$@" --json; }; `+html.UnescapeString(command)).Output()
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(first, runWith(t, "", strings.Split(strings.TrimSpace(string(words)), "\n")...).result(t)); diff != "" {
		t.Error(command, diff)
	}
}
