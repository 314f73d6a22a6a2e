package manual

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/web/gallery"
	"github.com/kinfrail/kinfrail/web/link"
)

var source = os.DirFS("../..")

func TestEveryLinkOfTheManualLeadsToItsHeading(t *testing.T) {
	pages, err := Pages(source)
	if err != nil {
		t.Fatal(err)
	}
	for name, html := range pages {
		for _, found := range regexp.MustCompile(`<a href="([^"]*)"`).FindAllStringSubmatch(html, -1) {
			example, _ := strings.CutPrefix(found[1], "#example=")
			if slices.ContainsFunc(gallery.Examples(), func(e gallery.Example) bool { return e.Name == example }) {
				continue
			}
			place, _ := strings.CutPrefix(found[1], "#manual=")
			to, heading, _ := strings.Cut(place, ".")
			if !link.IsName(place) || pages[to] == "" || (heading != "" && !strings.Contains(pages[to], ` id="manual-`+heading+`"`)) {
				t.Errorf("the page %s links to %s, which there is not", name, found[1])
			}
		}
		if strings.Contains(html, "raw HTML omitted") {
			t.Errorf("the page %s has text in angle brackets, which is lost", name)
		}
	}
	for _, d := range estimators.Models() {
		if pages[d.Name] == "" {
			t.Errorf("the model %s has no page", d.Name)
		}
	}
	files, _ := fs.Glob(source, "docs/*.md")
	for _, file := range files {
		if pages[nameOf(file)] == "" && path.Base(file) != "architecture.md" {
			t.Errorf("%s is not listed in %s", file, contents)
		}
	}
}

func small(text string) fs.FS {
	return fstest.MapFS{contents: {Data: []byte("[A](models/a.md)")}, "docs/models/a.md": {Data: []byte(text)}}
}

func TestAPageAsksForNothingAndLeadsNowhereElse(t *testing.T) {
	pages, err := Pages(small("# A b\n\n![x](x.png)\n\n[up](../README.md) [here](#a-b) [the `web`](https://example.org/)"))
	want := `<h1 id="manual-a-b" tabindex="-1">A b</h1>` + "\n" +
		`<p><a href="#manual=contents">up</a> <a href="#manual=a.a-b">here</a> the <code>web</code></p>` + "\n"
	if err != nil || pages["a"] != want {
		t.Errorf("got %s, %v", pages["a"], err)
	}
}

// A custom section is 0, the size, the name's length, the name, the bytes.
func TestSections(t *testing.T) {
	words := strings.Repeat("a", 200)
	got, err := Sections(small(words))
	want := "\x00\xd9\x01\x08manual/a<p>" + words + "</p>\n\x00" // 1 + 8 + 208 = 217 = 0x59 + 128
	if err != nil || !strings.HasPrefix(string(got), want) {
		t.Errorf("got %q, %v", got, err)
	}
}
