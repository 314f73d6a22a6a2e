package main

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/version"
)

func TestHelp(t *testing.T) {
	runWith(t, "").done(t, "fit", "predict")
	runWith(t, "", "--version").done(t, version.String())
	runWith(t, "", "help", "fit").done(t, "Examples:", "--life-table")
	list := runWith(t, "", "models")
	for _, d := range estimators.Models() {
		list.done(t, d.Name+": "+d.Title)
		help := runWith(t, "", "help", d.Name)
		for _, r := range d.Roles {
			help.done(t, "columns."+r.Name)
		}
	}
}

func TestBashCompletes(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("bash is not installed")
	}
	script := scratchFile(t, "completion", runWith(t, "", "completion", "bash").done(t).out)
	for typed, want := range map[string]string{
		"pre": "predict", "fit data.csv --mod": "--model", "fit --model kins": "kinship", "fit --model = kins": "kinship",
		"help kins": "kinship", "completion z": "zsh", "fit dat": "", "fit --spec k": "",
	} {
		out, err := exec.Command("bash", "-c", `source "$0"; COMP_WORDS=(kinfrail `+typed+
			`); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _kinfrail; echo "${COMPREPLY[@]}"`, script).CombinedOutput()
		if got := strings.TrimSpace(string(out)); err != nil || got != want {
			t.Errorf("%q completes to %q, want %q: %v", typed, got, want, err)
		}
	}
}

func TestOtherShellsGetTheFlagsAndTheirChoices(t *testing.T) {
	runWith(t, "", "completion", "zsh").done(t, "#compdef kinfrail", "--spec=[A spec in JSON]:file:_files", "1:name:(bash zsh fish)")
	runWith(t, "", "completion", "fish").done(t, "-l spec -r -F", "-l model -x -a '"+strings.Join(modelNames(), " "))
}

func TestASharedFlagIsNotDescribedInOneModelsWords(t *testing.T) {
	for _, k := range newSpecFlags(estimators.Models(), func(string) bool { return true }, false).keys {
		help := k.field(0, modelNames()).Tag.Get("help")
		for _, w := range k.wordings {
			saysWhose := strings.Contains(help, strings.Join(w.models, ", ")+": "+w.text)
			if len(k.wordings) > 1 && commonHelp[k.Key] == "" && !saysWhose {
				t.Errorf("--%s: %q does not say what holds in %v", k.name, help, w.models)
			}
		}
	}
	help := strings.Join(strings.Fields(runWith(t, "", "fit", "--help").done(t).out), " ")
	for _, part := range []string{commonHelp["columns.cluster"], commonHelp["intervals"], "as far as the model has them", "[not kinship]"} {
		if !strings.Contains(help, part) {
			t.Errorf("the help lacks %q", part)
		}
	}
}
