// Package glossary finds the terms of docs/glossary.md in a text, and defines them in place.
//
// A definition is a native popover, so it needs no script, and works by keyboard, by touch and in a saved report.
// Its styles are in web/report/report.css.
package glossary

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/docs"
)

// term is one entry, which is written "- **Name, other name.** Meaning."
type term struct{ name, meaning string }

// spelling is one way to write a term.
type spelling struct {
	text string
	term *term
}

// spellings are listed by their first word, in lower case.
var spellings = sync.OnceValue(func() map[string][]spelling {
	all := map[string][]spelling{}
	for line := range strings.Lines(docs.Glossary) {
		entry, isEntry := strings.CutPrefix(line, "- **")
		if !isEntry {
			continue
		}
		head, meaning, _ := strings.Cut(entry, ".** ")
		names := strings.Split(head, ", ")
		t := &term{name: names[0], meaning: strings.TrimSpace(meaning)}
		for _, name := range names {
			for _, text := range []string{name, plural(name)} {
				first := strings.ToLower(firstWord(text))
				all[first] = append(all[first], spelling{text, t})
			}
		}
	}
	return all
})

func plural(name string) string {
	if stem, ok := strings.CutSuffix(name, "y"); ok {
		return stem + "ies"
	}
	return name + "s"
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' }

func firstWord(text string) string {
	if end := strings.IndexFunc(text, func(r rune) bool { return !inWord(r) }); end >= 0 {
		return text[:end]
	}
	return text
}

// mention is a term at text[from:to].
type mention struct {
	from, to int
	term     *term
}

// mentions finds the terms in a text. What stands in double quotes is the user's own, such as a column's name, and is passed over.
func mentions(text string) (found []mention) {
	quoted := false
	for at := 0; at < len(text); {
		word := firstWord(text[at:])
		if word == "" {
			r, size := utf8.DecodeRuneInString(text[at:])
			quoted = quoted != (r == '"')
			at += size
			continue
		}
		s := longestAt(text[at:], word)
		if s.term == nil || quoted || inKey(text, at, at+len(s.text)) {
			at += len(word)
			continue
		}
		found = append(found, mention{at, at + len(s.text), s.term})
		at += len(s.text)
	}
	return found
}

// longestAt gives the longest spelling with which a text starts, so that a hazard ratio is not taken for a hazard.
func longestAt(text, first string) (longest spelling) {
	for _, s := range spellings()[strings.ToLower(first)] {
		n := len(s.text)
		if n > len(longest.text) && n <= len(text) && strings.EqualFold(text[:n], s.text) && firstWord(text[n:]) == "" {
			longest = s
		}
	}
	return longest
}

// inKey says whether text[from:to] is part of a key of a result, such as frailty.variance.
func inKey(text string, from, to int) bool {
	after, dotted := strings.CutPrefix(text[to:], ".")
	return strings.HasSuffix(text[:from], ".") || (dotted && firstWord(after) != "")
}
