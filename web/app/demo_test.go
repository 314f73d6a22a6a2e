package app

import (
	"encoding/json"
	"fmt"
	stdhtml "html"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/gallery"
	"github.com/kinfrail/kinfrail/web/input"
)

const cohort = "sex,entry,exit,dead\nmale,50,60,1\nmale,50,65,1\nfemale,50,75,0\n"

var (
	shareEvent   = Event{Action: "tab", Key: shareTab}
	confirmEvent = demoEvent("public", "true")
)

func demoEvent(key, value string) Event { return Event{Action: "demo", Key: key, Value: value} }

// fragmentIn gives the part after "#" of the link in a field.
func (b *tab) fragmentIn(id string) string {
	b.t.Helper()
	found := regexp.MustCompile(`<textarea id="` + id + `"[^>]*>[^#<]*#([^<]*)<`).FindStringSubmatch(b.html)
	if found == nil {
		b.t.Fatalf("no link in %q:\n%s", id, b.html)
	}
	return stdhtml.UnescapeString(found[1])
}

func fitted(t *testing.T, rows string) *tab {
	b := open(t, "")
	b.do(b.file("cohort.csv", rows), b.file("life table.csv", "age,rate\n0,0.02\n"), fitEvent, shareEvent)
	return b
}

func TestNothingOfTheDataLeavesWithoutTheConfirmationForThatFit(t *testing.T) {
	b := fitted(t, cohort)
	closed := func() {
		t.Helper()
		b.do(shareEvent, Event{Action: "link"}, demoEvent("way", inLink), Event{Action: "save-demo"})
		b.expect("demo-public", "!rows.data", "!demo-link")
		if len(b.saved) > 0 {
			t.Fatal("a demo was saved")
		}
	}
	closed()
	b.do(confirmEvent)
	b.expect("rows.data", "rows.life_table")
	if plain := b.fragmentIn("link"); strings.Contains(plain, "rows.") {
		t.Errorf("the plain link is %s", plain)
	}
	demoLink := b.fragmentIn("demo-link")
	b.do(demoEvent("public", "false"))
	closed()
	b.do(confirmEvent, fitEvent)
	closed()

	b = open(t, demoLink) // a reader's own file takes nothing from the demo that was open
	b.do(b.testdata("siblings-gamma.csv"), fitEvent)
	closed()
}

func TestADemoGivesItsAuthorsResultFromAllOfItsFiles(t *testing.T) {
	author := open(t, "")
	author.do(author.file("cohort.csv", cohort))
	for sex, rate := range map[string]string{"male": "0.02", "female": "0.01"} {
		e := author.file(sex+".csv", "sex,age,rate\n"+sex+",0,"+rate+"\n")
		e.Key, e.Value = input.LifeTable, "together"
		author.do(e)
	}
	author.do(fitEvent, shareEvent, confirmEvent, demoEvent("title", "Our <b>cohort"), demoEvent("credit", "Ward 7"))
	want := author.app.work.shown.result
	same := func(reader *tab) {
		t.Helper()
		reader.expect("Our &lt;b&gt;cohort", "Ward 7", "2.67") // 2 / (25 × 0.02 + 25 × 0.01)
		if diff := cmp.Diff(want.Inputs, reader.app.work.shown.result.Inputs); diff != "" {
			t.Error(diff)
		}
	}
	same(open(t, author.fragmentIn("demo-link")))

	start := func(fragment string, env Environment) *tab {
		b := &tab{t: t, files: author.files, saved: map[string][]byte{}}
		b.app = New(b, env)
		b.do(Event{Action: "address", Value: fragment})
		return b
	}
	author.do(demoEvent("way", onSite))
	fetched := map[string]Fetched{}
	for _, f := range author.app.work.files {
		fetched[f.Name] = Fetched{File: f}
	}
	reader := start(author.fragmentIn("demo-link"), Environment{Fetched: fetched})
	same(reader)
	reader.expect("!has changed")
	fetched["cohort.csv"] = Fetched{File: author.file("", cohort+"male,50,51,1\n").File}
	start(author.fragmentIn("demo-link")+"&embed=1", Environment{Fetched: fetched}).expect("cohort.csv has changed")

	author.do(Event{Action: "save-demo"})
	var example gallery.Example
	if err := json.Unmarshal(author.saved["cohort-demo.html"], &example); err != nil {
		t.Fatal(err)
	}
	for i, f := range example.Files {
		example.Files[i].Size = int64(len(author.files[f.ID]))
	}
	for _, fragment := range []string{"", "embed=1"} {
		same(start(fragment, Environment{Examples: []gallery.Example{example}, Start: example.Name}))
	}
}

func TestDataTooLargeForALinkAreToldTheLimit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var rows strings.Builder
	for range 6000 {
		fmt.Fprintf(&rows, "male,50,%v,1\n", 60+random.Float64())
	}
	for text, want := range map[string]string{
		rows.String(): "These pack into", strings.Repeat("male,50,60,1\n", 80_000): "These take 1.0 MB",
	} {
		b := fitted(t, cohort+text)
		b.do(confirmEvent)
		b.expect(want, "45 kB", "!demo-link")
	}
}

func TestALinkToASitesFileReloadsOnlyAPageWithNoWork(t *testing.T) {
	author := fitted(t, cohort)
	author.do(confirmEvent, demoEvent("way", onSite))
	follow := Event{Action: "address", Value: author.fragmentIn("demo-link")}
	idle := open(t, "example=psych")
	idle.do(follow)
	author.do(follow)
	author.expect("new tab")
	if idle.reloads != 1 || author.reloads != 0 {
		t.Errorf("the idle page reloaded %d times, and the one with work %d", idle.reloads, author.reloads)
	}
}

func TestEverySliderOfAnEmbedMovesThePlotInViewOrSaysWhyNot(t *testing.T) {
	drawing := regexp.MustCompile(`(?s)<div class="plot">.*</svg>`)
	turned := 0
	for _, d := range open(t, "").app.explorable() {
		for _, s := range d.Sliders {
			b := open(t, "embed=1&explore="+d.Name)
			before, to := drawing.FindString(b.html), s.Max
			if to == s.Default {
				to = s.Min
			}
			slide := Event{Action: "slide", Key: s.Name, Value: words.Exact(to)}
			b.do(slide, slide)
			moved, says := drawing.FindString(b.html) != before, strings.Contains(b.html, "moves no curve")
			if moved == says || strings.Count(b.html, `class="plot"`) != 1 {
				t.Errorf("%s, %s: the plot moved: %v; the page says that none does: %v", d.Name, s.Name, moved, says)
			}
			turned += b.app.explorer.plot
		}
	}
	if turned == 0 {
		t.Error("no slider turned to another plot")
	}
}

func TestAFrameWithADamagedLinkTakesNoFile(t *testing.T) {
	b := open(t, "")
	b.app.env.Framed = true
	b.do(Event{Action: "address", Value: "v=1&check=1&exam"})
	b.expect("damaged", "!Choose a file")
	b.do(b.file("cohort.csv", cohort))
	b.expect("!cohort.csv")
}

func TestTheUsersDataAreKeptFromTranslation(t *testing.T) {
	b := open(t, "")
	b.expect(`<main id="main" tabindex="-1">`, `id="problem" translate="no"`, `class="status" translate="no"`)
	b.do(b.file("cohort.csv", cohort))
	b.expect(`<main id="main" tabindex="-1" translate="no">`)
	b.do(goalEvent("population"), edit("table_year", "1960"), fitEvent, Event{Action: "export", Format: "html", Result: "fit-1"})
	if report := b.saved["kinfrail-relative-report.html"]; !strings.Contains(string(report), `<html lang="en-GB" translate="no">`) {
		t.Errorf("the report starts %.80q", report)
	}
}
