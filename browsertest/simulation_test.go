package browsertest

import (
	"bytes"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/web/gallery"
)

func TestEveryExampleFitsWithNoClickAndHasACalculator(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL)
	var models []string
	for _, e := range gallery.Examples() {
		b.follow("example=" + e.Name)
		b.expect("h1", e.Title)
		shown := b.text("#result")
		if strings.Contains(shown, "did not converge") || strings.Contains(shown, "simulated") != (e.Preset != "" || e.Spec.Simulated) {
			t.Errorf("%s shows:\n%.1000s", e.Name, shown)
		}
		if stale := b.text("#stale"); stale != "" {
			t.Errorf("%s: the form does not show the spec that was fitted", e.Name)
		}
		models = append(models, b.value(`$("#f-model").value`))
		if models[len(models)-1] != "describe" {
			b.click("#tab-calculator")
			b.text("#answer .plot")
		}
	}
	for _, model := range []string{"relative", "shared", "hierarchical", "twins", "multistate", "cox"} {
		if !slices.Contains(models, model) {
			t.Errorf("no example is of the model %s", model)
		}
	}
}

func TestEveryPresetGivesTheCommandLinesBytes(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL)
	for _, p := range simulate.Presets() {
		size := p.Parameters[0].Name
		b.follow("simulate=" + p.Name)
		b.set(`[id="set-`+size+`"]`, "150")
		b.set("#set-seed", "18446744073709551615")
		want := must[[]byte](t)(exec.Command(command, "simulate", "--preset", p.Name,
			"--seed", "18446744073709551615", "--set", size+"=150").Output())
		if got := b.downloaded("#simulate-download"); !bytes.Equal(got, want) {
			t.Errorf("%s: the page gives %d bytes, and the command line %d others", p.Name, len(got), len(want))
		}
	}
}

func TestEveryPresetIsFittedInTheTab(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL)
	for _, p := range simulate.Presets() {
		size := p.Parameters[0]
		b.follow(fmt.Sprintf("preset=%s&set.%s=%.0f", p.Name, size.Name, min(size.Default, max(500, size.Default/50))))
		b.expect("h1", p.Title)
		if shown := b.text("#result"); strings.Contains(shown, "did not converge") || !strings.Contains(shown, "simulated") {
			t.Errorf("%s shows:\n%.1000s", p.Name, shown)
		}
	}
}

func TestASimulationIsFittedAndItsLinkGivesTheSameFigures(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL + "#simulate=shared-gamma")
	b.set("#set-seed", "7")
	b.click("#simulate")
	want := b.text("#result")
	b.expect("#truth", "Truth")
	b.click("#tab-share")
	address := b.text("#link")
	b.open(address)
	if got := b.text("#result"); got != want || !strings.Contains(address, "seed=7") {
		t.Errorf("%s shows:\n%s\nwant:\n%s", address, got, want)
	}
}

func TestAStudyOnAPoolOfWorkersIsTheCommandLinesStudy(t *testing.T) {
	b := openChromium(t)
	b.open(servePage(t).URL + "#simulate=song-table-2&seed=5&set.families=30")
	b.set("#replicates", "10000")
	b.start("#run-study")
	b.until(`$("#study svg") && $("#stop-study")`)
	b.click("#stop-study")
	b.expect("#study", "not complete")

	b.set("#replicates", "12")
	b.click("#run-study")
	arguments := strings.Fields(b.text("#study-command") + " --json")[1:]
	want := decode(t, must[[]byte](t)(exec.Command(command, arguments...).Output()))
	b.expect("#study", append(want.Summary, "12 times")...)
	if csv := b.downloaded(fmt.Sprintf(`[data-format=csv][data-name=%q]`,
		want.Tables[0].Name)); bytes.Count(csv, []byte("\n")) != len(want.Tables[0].Rows)+1 {
		t.Errorf("the table is:\n%s", csv)
	}
}

func TestRunningOutOfMemoryGivesAMessageAndThePageGoesOn(t *testing.T) {
	b := openChromium(t, chromedp.Flag("js-flags", "--wasm-max-mem-pages=1280")) // 80 MiB
	b.open(servePage(t).URL + "#simulate=moger-cohort&set.infants=600000")
	b.click("#simulate")
	b.expect("#fit-problem", "more memory than the tab has", "command line")
	if saved := b.downloaded("#save-spec"); !bytes.Contains(saved, []byte("compound-poisson")) {
		t.Errorf("the spec is %s", saved)
	}
	b.follow("example=kidney")
	b.text("#result")
}
