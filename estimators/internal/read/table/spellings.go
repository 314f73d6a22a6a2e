package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

// The choices of read.case.
const (
	keepCase   = "keep"
	ignoreCase = "ignore"
)

// spelling is a level without the differences that the eye does not see.
type spelling struct {
	text string
	rows int
}

// mergeSpellings makes one level of the spellings of a code. It takes the
// commonest, and of equals the first in sort order, so the order of the rows does not matter.
func (b *builder) mergeSpellings(c *Column) {
	rows := make([]int, len(c.Levels))
	for _, code := range c.Codes {
		if code >= 0 {
			rows[code]++
		}
	}
	// alike lists the spellings that differ only in letter case, under their folded form.
	alike, spelt := make(map[string][]spelling, len(c.Levels)), make(map[string]string, len(c.Levels))
	for code, level := range c.Levels {
		text := b.spell(level)
		key := Fold(text)
		spelt[level] = text
		if at := slices.IndexFunc(alike[key], func(s spelling) bool { return s.text == text }); at >= 0 {
			alike[key][at].rows += rows[code]
		} else if rows[code] > 0 && text != "" {
			alike[key] = append(alike[key], spelling{text, rows[code]})
		}
	}
	apart := b.keptApart(alike)
	c.cased = len(apart) > 0 || b.table.how.Case == keepCase
	for _, key := range b.marks {
		hasLetters := key != strings.ToUpper(key)
		if hasLetters && (b.table.how.Case == keepCase || (isGenotype(key) && b.table.how.Case == "")) {
			apart[key] = true // so only the spelling that the spec lists is missing
		}
		if !apart[key] {
			delete(alike, key)
		}
	}
	b.warnOfCase(c, alike, apart)
	c.recode(func(level string) (string, bool) {
		text := spelt[level]
		switch key := Fold(text); {
		case apart[key]:
			return text, !slices.Contains(b.given, text)
		case alike[key] == nil:
			return "", false
		default:
			return commonest(alike[key]), true
		}
	})
}

// spell gives a level tidied, and a number in its shortest form.
func (b *builder) spell(level string) string {
	if b.decimals.mark == ',' && markOf([]byte(level)) == ',' {
		x, _ := readNumber([]byte(level), ',')
		return words.Exact(x)
	}
	return foldKeepingCase(level)
}

func commonest(spellings []spelling) string {
	return slices.MinFunc(spellings, func(a, b spelling) int { return cmp.Or(b.rows-a.rows, cmp.Compare(a.text, b.text)) }).text
}

// keptApart marks the groups of spellings in which letter case is taken to mean something.
func (b *builder) keptApart(alike map[string][]spelling) map[string]bool {
	apart, choice := map[string]bool{}, b.table.how.Case
	levels := len(alike)
	for _, key := range slices.Compact(slices.Sorted(slices.Values(b.marks))) {
		if alike[key] != nil {
			levels--
		}
	}
	numerals := alike["i"] != nil || alike["iii"] != nil || alike["iv"] != nil // II and ii are then a stage
	for key, spellings := range alike {
		if len(spellings) < 2 || choice == ignoreCase {
			continue
		}
		genotype := isGenotype(key) && (key != "ii" || !numerals)
		onlyLevel := levels == 1 && !slices.Contains(b.marks, key) && !hasMeaning(key)
		if choice == keepCase || b.labels != nil || genotype || onlyLevel {
			apart[key] = true
		}
	}
	return apart
}

// isGenotype knows a letter twice for each locus: aa, a/a, aabb.
func isGenotype(folded string) bool {
	letters := slices.DeleteFunc([]rune(folded), func(c rune) bool { return strings.ContainsRune("/|; ", c) })
	for pair := range slices.Chunk(letters, 2) {
		if len(pair) < 2 || pair[0] != pair[1] || !unicode.IsLetter(pair[0]) {
			return false
		}
	}
	return len(letters) > 0
}

// hasMeaning says that a word is one for yes or no, a sex or a zygosity, which it is in any letter case.
func hasMeaning(word string) bool {
	coding, _ := truthOf(word)
	return len(word) > 1 && (coding >= 0 || sexCoding.meaning(word) >= 0 || zygosityCoding.meaning(word) >= 0)
}

// warnOfCase says what was decided about letter case, unless the spec decided it. Genotypes need no word.
func (b *builder) warnOfCase(c *Column, alike map[string][]spelling, apart map[string]bool) {
	if b.table.how.Case != "" || b.labels != nil || b.table.source.Role != "data" {
		return
	}
	var merged []say.Message
	setting := b.table.source.Key("case")
	for key, spellings := range alike {
		if len(spellings) < 2 {
			continue
		}
		var texts []string
		for _, s := range spellings {
			texts = append(texts, s.text)
		}
		slices.Sort(texts)
		if !apart[key] {
			merged = append(merged, say.Text("%s as %.60q", say.Quoted(say.Cell, texts, 4), say.Group(commonest(spellings))))
		} else if !isGenotype(key) {
			b.table.Warn("case-kept", "The column %q holds only %s, which were read as different levels. If they are one, "+
				"set %q to %q.",
				say.Name(c.Name), say.Quoted(say.Cell, texts, 4), say.Key(setting), ignoreCase)
		}
	}
	if merged == nil {
		return
	}
	slices.SortFunc(merged, func(a, b say.Message) int { return strings.Compare(a.String(), b.String()) })
	if len(merged) > mostNamed {
		merged = append(merged[:mostNamed], say.Text("and %s more", say.Whole(len(merged)-mostNamed)))
	}
	b.table.Warn("case-merged", "In the column %q, spellings that differ only in letter case were read as one level: %s. "+
		"To keep them apart, set %q to %q.", say.Name(c.Name), say.Join("; ", merged...), say.Key(setting), keepCase)
}
