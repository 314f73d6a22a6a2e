package glossary

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	g "maragu.dev/gomponents"

	"github.com/kinfrail/kinfrail/docs"
)

func html(node g.Node) string {
	var text strings.Builder
	_ = g.Group{node}.Render(&text)
	return text.String()
}

func TestEveryEntryIsShortPlainInOrderAndFoundByEachOfItsNames(t *testing.T) {
	entry := regexp.MustCompile("^- \\*\\*([^*]+)\\.\\*\\* ([^*`\\[]{20,260}\\.)\n$")
	_, list, _ := strings.Cut(docs.Glossary, "\n- ")
	var order []string
	for line := range strings.Lines("- " + list) {
		parts := entry.FindStringSubmatch(line)
		if parts == nil {
			t.Fatalf("this is no short entry in plain text: %s", line)
		}
		names := strings.Split(parts[1], ", ")
		order = append(order, strings.ToLower(names[0]))
		for _, name := range names {
			found := mentions(name)
			if len(found) != 1 || found[0].to != len(name) || found[0].term.meaning != parts[2] {
				t.Errorf("%q does not lead to its own entry", name)
			}
		}
	}
	if !slices.IsSorted(order) {
		t.Errorf("the entries are out of order: %q", order)
	}
}

func TestMentions(t *testing.T) {
	for text, want := range map[string]string{
		"The hazard ratio, at the same frailty, is 2.":   "hazard ratio|frailty",
		"Frailties and Hazards; Kendall's τ.":            "Frailties|Hazards|Kendall's τ",
		`38 clusters of "cluster", by the "hazard" bias`: "clusters|bias",
		"hazardous frailty_score frailty.variance a.smr": "",
		"K\xffhazard K": "hazard",
	} {
		var got []string
		for _, m := range mentions(text) {
			got = append(got, text[m.from:m.to])
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%q has %q, want %q", text, got, want)
		}
	}
}

func TestProseMarksATermOnceAndALabelAlways(t *testing.T) {
	m := NewMarker("a")
	got := html(g.Group{m.Sentence("A <b>frailty</b>, and a frailty."), m.Sentence("A frailty."), m.Label("Frailty"), m.Definitions()})
	for part, want := range map[string]int{`popovertarget="a-term-0"`: 2, ` id="a-term-0"`: 1, "An unmeasured factor": 1, "<b>": 0} {
		if strings.Count(got, part) != want {
			t.Errorf("want %q %d times in %s", part, want, got)
		}
	}
}

func TestAButtonDefinesTheTermsOfAControl(t *testing.T) {
	got := html(Button("f", "Strata", "Each value has its own baseline hazard."))
	if !strings.Contains(got, `"Define: Strata, Baseline hazard"`) || !strings.Contains(got, ` id="f-terms"`) {
		t.Error(got)
	}
	if Button("f", "Separator") != nil {
		t.Error("a control with no term has a button")
	}
}
