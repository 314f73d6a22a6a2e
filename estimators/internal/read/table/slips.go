package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/estimators/internal/read/codepage"
	"github.com/kinfrail/kinfrail/estimators/internal/read/xlsx"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

// This file finds the cells that are no values, though they could pass for an id or a level.

// slip says what is wrong with such a cell and how to mend it. It says nothing of any other cell.
func (r *reading) slip(cell string) (why say.Message) {
	switch {
	case cell == "" || cell[0]-'0' <= 9:
	case cell == xlsx.NotCalculated:
		why = say.Text("the cell holds a formula that no spreadsheet has worked out. " +
			"Open the workbook in a spreadsheet, have it calculate all formulas, and save it.")
	case isSheetError(cell):
		why = say.Text("%q is a spreadsheet's error, not a value. Mend the formula, or if the value is unknown, list it in %q.",
			say.Cell(cell), r.table.key("missing"))
	case isDittoMark(cell):
		why = say.Text("the cell is a quote or a ditto mark (%s), not a value. Write the value in its place.", say.Cell(cell))
	}
	return why
}

// isSheetError knows such as #REF!, #DIV/0! and #NAME? in any language, LibreOffice's Err:502, and a column too narrow to show.
func isSheetError(cell string) bool {
	if cell[0] != '#' {
		return len(cell) == len("Err:502") && strings.HasPrefix(cell, "Err:")
	}
	marked := len(cell) > 3 && strings.ContainsAny(cell[len(cell)-1:], "!?") && cell == strings.ToUpper(cell)
	unmarked := []string{"#GETTING_DATA", "#NV", "#N/B", "#N/D", "#I/T", "#Н/Д"} // all but the first are #N/A
	return marked || strings.HasPrefix(cell, "###") || slices.Contains(unmarked, cell)
}

func isDittoMark(cell string) bool {
	switch cell {
	case `"`, `''`, `,,`, `-"-`, `- " -`, `--"--`, "“", "”", "„", "″", "〃", "-„-", "-//-", "ditto", "Ditto":
		return true
	}
	return false
}

// checkLevels refuses a column's first slip, or text that was read in the wrong encoding.
func (b *builder) checkLevels(c *Column) error {
	for code, level := range c.Levels {
		if why := b.slip(level); !say.Empty(why) && !slices.Contains(b.marks, Fold(level)) {
			return c.Refuse(c.firstRow(code), "bad-cell", "%s", why)
		}
	}
	if !b.guessedWestern() {
		return nil
	}
	shown := slices.Clone(c.Levels)
	for code, level := range shown {
		if b.Content != spec.Identifier {
			shown[code] = cmp.Or(b.labels[level], level)
		}
	}
	if code := mostForeign(shown); code >= 0 {
		r := c.Refuse(c.firstRow(code), "bad-encoding", "%s", b.encodingAdvice(shown[code]))
		r.Field = b.table.source.Key("encoding")
		return r
	}
	return nil
}

func (r *reading) guessedWestern() bool {
	return r.file.GuessedCodePage() && r.file.Encoding() == codepage.Pages[0].Name
}

func isAboveASCII(c rune) bool { return c > unicode.MaxASCII }

// mostForeign finds the longest text that is no Western European word, if half of those with accents are such, or gives −1.
func mostForeign(texts []string) int {
	isLoneLetter := func(text string) bool {
		c, size := utf8.DecodeRuneInString(text)
		return size == len(text) && isAboveASCII(c) && unicode.IsLetter(c)
	}
	// One such as Ø is a point of the compass, but two are more likely the Russian м and ж.
	first := slices.IndexFunc(texts, isLoneLetter)
	initials := first >= 0 && slices.ContainsFunc(texts[first+1:], func(text string) bool {
		return isLoneLetter(text) && !strings.EqualFold(text, texts[first])
	})
	longest, foreign, accented := -1, 0, 0
	for i, text := range texts {
		if !strings.ContainsFunc(text, isAboveASCII) {
			continue
		}
		accented++
		if codepage.Foreign(codepage.Stored(text)) || (initials && isLoneLetter(text)) {
			foreign++
			if longest < 0 || len(text) > len(texts[longest]) {
				longest = i
			}
		}
	}
	if 2*foreign < accented {
		return -1
	}
	return longest
}

// encodingAdvice shows a garbled text in each encoding that can read it, so that a reader of its language can choose.
func (r *reading) encodingAdvice(garbled string) say.Message {
	var readings []say.Message
	for _, as := range codepage.Readings(codepage.Stored(garbled)) {
		readings = append(readings, say.Text("%.20q in %s", say.Cell(as.Text), say.Name(as.Encoding)))
	}
	advice := say.Text("the text %.40q is not in UTF-8, and does not look Western European. Set %q to its encoding, "+
		"or save it as UTF-8.", say.Cell(garbled), r.table.key("encoding"))
	if readings != nil {
		say.Add(&advice, " It would be %s.", say.List(readings))
	}
	return advice
}

// warnOfCodePage shows a value whose letters rest on a guess, since nothing in a file proves its code page.
func (t *Table) warnOfCodePage(guessed string) {
	if guessed == "" {
		return
	}
	for _, c := range t.columns {
		if code := slices.IndexFunc(c.Levels, func(level string) bool { return strings.ContainsFunc(level, isAboveASCII) }); code >= 0 {
			t.Warn("encoding-guessed", "%q is not in UTF-8, and was read as %s. If %.60q in the column %q is misspelt, set %q, "+
				"or save the file as UTF-8.", say.Name(t.source.Name), say.Name(guessed), say.Cell(c.Levels[code]), say.Name(c.Name),
				t.key("encoding"))
			return
		}
	}
}
