package link

import (
	"bytes"
	"math/rand/v2"
	"net/url"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// storedDemo was made with Python's zlib (raw DEFLATE), base64 and zlib.crc32. Users keep such links: never change it.
const storedDemo = "v=1&check=cab7cd9c&title=VsOlciB3YXJk&rows.data=d2FyZC5jc3Y.K8nMTdVJObwthctUx5DLUseACwA&file.life_ta" +
	"ble=../our%20tables/%C3%A5r%20(2).csv&spec=eyJraW5mcmFpbCI6MSwibW9kZWwiOiJyZWxhdGl2ZSJ9"

func TestAStoredDemoGivesItsRows(t *testing.T) {
	l, err := Parse(storedDemo)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := l.Unpack()
	if err != nil || string(rows["data"]) != "time,död\n5,1\n9,0\n" || l.Title != "Vår ward" ||
		l.Files["data"].Name != "ward.csv" {
		t.Errorf("got %+v with %q, %v", l, rows, err)
	}
	if paths := l.Paths(); !cmp.Equal(paths, []string{"../our tables/år (2).csv"}) || l.String() != storedDemo {
		t.Errorf("it names %q, and is written %s", paths, l)
	}
}

func TestMangledLinksOpen(t *testing.T) {
	amp := func(text string) string { return strings.ReplaceAll(text, "&", "&amp;") }
	links := []string{storedDemo, "example=kidney", "explore=twins&set.rho=0.25&embed=1&theme=dark"}
	for text := range stored {
		links = append(links, text)
	}
	for _, text := range links {
		want, err := Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		for _, mangled := range []string{
			amp(text), amp(amp(text)), strings.ReplaceAll(text, "&", "&#038;"), strings.ReplaceAll(text, "=", "%3D"),
			url.QueryEscape(text), url.QueryEscape(url.QueryEscape(amp(text))), text + ".", text + ").", text + "%5D", text + "%E2%80%9D,",
			text + "?utm_source=mail&id=3", text + "&fbclid=abc", amp(text) + ".?x=1",
		} {
			if got, err := Parse(mangled); err != nil || !cmp.Equal(want, got) {
				t.Errorf("Parse(%q) = %+v, %v", mangled, got, err)
			}
		}
	}
}

func TestWhatHasTwoReadingsIsRefused(t *testing.T) {
	for _, text := range []string{"example=a#example=b", "preset=a&set.n=1,5", "preset=a&seed=1%202", "example=a&amp;example=b"} {
		if l, err := Parse(text); err == nil {
			t.Errorf("%q is read as %+v", text, l)
		}
	}
}

func TestFilesThatALinkMayNotHave(t *testing.T) {
	noise := make([]byte, MaxPacked)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	half := File{Name: "a", Packed: Pack(bytes.Repeat([]byte("1\n"), MaxUnpacked/4+1))}
	for _, c := range []struct {
		files map[string]File
		want  string
	}{
		{map[string]File{"data": {Path: "https://example.org/a.csv"}}, "own site"},
		{map[string]File{"data": {Path: "//example.org/a.csv"}}, "own site"},
		{map[string]File{"data": {Path: `/\example.org/a.csv`}}, "own site"},
		{map[string]File{"data": {Path: "/\t/example.org/a.csv"}}, "own site"},
		{map[string]File{"data": {Name: "a", Packed: Pack(noise)}}, "45,000 bytes packed"},
		{map[string]File{"data": half, "pedigree": half}, "1,000,000 bytes unpacked"},
		{map[string]File{"data": {Name: "a", Packed: half.Packed[:20]}}, "cannot be unpacked"},
		{map[string]File{"pedigree": half}, `none for "data"`},
		{map[string]File{"data": half, "life_table.2": half}, `none for "life_table"`},
		{map[string]File{"data": half, "notes": half}, "no model reads"},
	} {
		l, err := Parse(Link{Spec: kidney, Files: c.files}.String())
		if err == nil {
			_, err = l.Unpack()
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestThePagesAddressKeepsNoToken(t *testing.T) {
	for address, want := range map[string]string{
		"https://example.org/k/index.html?token=1#example=a": "https://example.org/k/index.html",
		"https://me:word@example.org/@k/;jsessionid=1":       "https://example.org/@k/",
		"file:///C:/a;b=1/k.html?x":                          "file:///C:/a;b=1/k.html",
	} {
		if got := Page(address); got != want {
			t.Errorf("Page(%q) = %q", address, got)
		}
	}
}
