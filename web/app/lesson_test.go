package app

import (
	stdhtml "html"
	"regexp"
	"testing"
)

// tryFirst follows the first link of the lesson.
func (b *tab) tryFirst() {
	b.t.Helper()
	found := regexp.MustCompile(`Things to try</h3><ul><li><a href="#([^"]*)"`).FindStringSubmatch(b.html)
	if found == nil {
		b.t.Fatalf("there is nothing to try in:\n%s", b.html)
	}
	b.do(Event{Action: "address", Value: stdhtml.UnescapeString(found[1])})
}

func TestALessonFollowsItsExample(t *testing.T) {
	for name, meanings := range map[string][2]string{
		"psych":    {"That does not tell why", "The same deaths now give"},
		"siblings": {"Clearly alike", "too sure of itself"}, // its data are a preset's
	} {
		b := open(t, "example="+name)
		b.expect(meanings[0], "!"+meanings[1], "!Go back")
		b.tryFirst()
		b.expect(meanings[1], "!"+meanings[0], "Go back")
		b.tryFirst()
		b.expect(meanings[0])
	}
}

func TestAMeaningIsShownUnderNoOtherFit(t *testing.T) {
	b := open(t, "example=psych")
	b.do(edit("table_year", "1990"), fitEvent)
	b.expect("Things to try", "!What it means")
	b.do(Event{Action: "address", Value: "preset=song-table-4"})
	b.expect(`id="result"`, `!id="lesson"`)
}
