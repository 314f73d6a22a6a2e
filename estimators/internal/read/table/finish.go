package table

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/words"
)

// fewFigures is how many distinct figures a column of text may hold and still pass for a category.
const fewFigures = 30

// finish makes the column, now that all its cells are known.
func (b *builder) finish() (*Column, error) {
	c := &Column{Request: b.Request, table: b.table}
	if b.coded {
		c.Codes, c.Levels = b.codes.take(), b.texts.texts()
	} else {
		c.Values = b.values.take()
	}
	switch {
	case b.Content == spec.Identifier:
		return c, b.finishIDs(c)
	case b.Content == spec.Temporal:
		return c, b.finishTimes(c)
	case b.firstText.line > 0:
		if err := b.inferCategory(c); err != nil {
			return nil, err
		}
	}
	if c.Codes != nil {
		b.mergeSpellings(c)
	}
	return c, nil
}

func (b *builder) finishIDs(c *Column) error {
	for code, id := range c.Levels {
		if len(id) > 6 && (id[1] == '.' || id[1] == ',') && isRounded(id) {
			return c.Refuse(c.firstRow(code), "rounded-id", "the id %q has lost digits, as a long id does in a spreadsheet, so different people may share it. Export the ids again as text.", id)
		}
	}
	// An accent stored apart from its letter, as macOS may store it, starts with the byte 0xCC.
	if b.marks != nil || bytes.IndexByte(b.texts.text, 0xcc) >= 0 {
		c.recode(func(id string) (string, bool) {
			if strings.IndexByte(id, 0xcc) >= 0 {
				id = tidy(id)
			}
			return id, !slices.Contains(b.given, id)
		})
	}
	return nil
}

// isRounded recognises 1.23457E+19.
func isRounded(id string) bool {
	digits, exponent, ok := strings.Cut(strings.ToUpper(id[2:]), "E+")
	power, rest := takeDigits([]byte(exponent))
	return ok && len(rest) == 0 && strings.Trim(digits, "0123456789") == "" && power.value >= 11 && (power.value > len(digits) || power.value >= 15)
}

func (b *builder) finishTimes(c *Column) error {
	if b.dates > 0 && b.firstNumber.line > 0 {
		odd, other := b.firstNumber, b.firstDate
		if 2*b.dates < c.present() {
			odd, other = other, odd
		}
		return refuse.Cell("mixed-column", b.Field, odd.line, b.Name, "the column mixes dates and numbers: %q here, and %q on line %d. Write them all in one way, or list a mark of a missing value in %q.", odd.text, other.text, other.line, b.table.source.Key("missing"))
	}
	if c.Dates = b.dates > 0; c.Dates {
		for _, p := range b.pending {
			if b.calendar.order == monthFirst {
				c.Values[p.row] = p.monthFirst
			}
		}
		return nil
	}
	compact := 0
	for _, x := range c.Values {
		if x >= 1e7 {
			if _, ok := compactDate(x); ok {
				compact++
			}
		}
	}
	if compact == 0 || 2*compact < c.present() || b.table.how.Dates == noDates {
		return nil
	}
	for row, x := range c.Values {
		days, ok := compactDate(x)
		if ok {
			c.Values[row] = days
		} else if !math.IsNaN(x) {
			return c.Refuse(row, "bad-date", "%s is no date, but the column holds dates written as 20010131. Mend it, list it in %q, or if the column is numbers, set %q to %q.", words.Exact(x), b.table.source.Key("missing"), b.calendar.key, noDates)
		}
	}
	c.Dates = true
	return nil
}

// inferCategory makes codes of a column that holds text, unless it looks like numbers with slips among them.
func (b *builder) inferCategory(c *Column) error {
	texts, numbers := 0, map[float64]int32{}
	c.Codes, c.Levels = make([]int32, len(c.Values)), b.texts.texts()
	for row, x := range c.Values {
		switch bits := math.Float64bits(x); {
		case bits>>48 == textBits>>48:
			c.Codes[row] = int32(uint32(bits))
			texts++
		case math.IsNaN(x):
			c.Codes[row] = -1
		default:
			if _, ok := numbers[x]; !ok && len(numbers) <= fewFigures {
				numbers[x], c.Levels = int32(len(c.Levels)), append(c.Levels, words.Exact(x))
			}
			c.Codes[row] = numbers[x]
		}
	}
	figures, dates := 0, 0
	for _, level := range c.Levels {
		if _, isDate := parseDate([]byte(level)); isDate {
			dates++
		}
		if rest := strings.TrimLeft(level, "-+<>=($£€ "); rest != "" && rest[0]-'0' <= 9 {
			figures++
		}
	}
	c.Values = nil
	switch at := b.firstText; {
	case 2*texts <= c.present() || len(numbers) > fewFigures:
		return b.notANumber(at)
	case 2*dates > len(c.Levels):
		return refuse.Cell("mixed-column", b.Field, at.line, b.Name, "the column holds dates, such as %.80q, and a covariate is a number or a category. Make a year or an age of it. %s", at.text, orCategory)
	case figures > fewFigures:
		return refuse.Cell("mixed-column", b.Field, at.line, b.Name, "%.80q is not a number, but the column has %s values that start like one. Remove units and signs from them. %s", at.text, words.Count(figures), orCategory)
	}
	return nil
}

// mergeSpellings makes one level of the spellings of a code. It takes the
// commonest, and of equals the first in sort order, so the order of the rows does not matter.
func (b *builder) mergeSpellings(c *Column) {
	counts := make([]int, len(c.Levels))
	for _, code := range c.Codes {
		if code >= 0 {
			counts[code]++
		}
	}
	type spelling struct {
		text  string
		count int
	}
	keys, best := make(map[string]string, len(c.Levels)), make(map[string]spelling, len(c.Levels))
	for code, level := range c.Levels {
		key, s := Fold(level), spelling{tidy(level), counts[code]}
		if b.decimals.mark == ',' && markOf([]byte(level)) == ',' {
			x, _ := readNumber([]byte(level), ',')
			key = words.Exact(x)
		}
		if _, isNumber := foldedNumber(key); isNumber {
			s.text = key
		}
		if old, ok := best[key]; !ok || s.count > old.count || (s.count == old.count && s.text < old.text) {
			best[key] = s
		}
		keys[level] = key
	}
	c.recode(func(level string) (string, bool) {
		return best[keys[level]].text, keys[level] != "" && !slices.Contains(b.marks, keys[level])
	})
}

// recode renames the levels, merges those that get one name, and makes missing those that are not kept.
func (c *Column) recode(rename func(level string) (name string, keep bool)) {
	const unmet = -2
	old, seen := c.Levels, map[string]int32{}
	to := slices.Repeat([]int32{unmet}, len(old))
	c.Levels = nil
	for row, code := range c.Codes {
		if code < 0 {
			continue
		}
		if to[code] == unmet {
			name, keep := rename(old[code])
			if _, ok := seen[name]; keep && !ok {
				seen[name], c.Levels = int32(len(c.Levels)), append(c.Levels, name)
			}
			if to[code] = seen[name]; !keep {
				to[code] = -1
			}
		}
		c.Codes[row] = to[code]
	}
}

func (c *Column) firstRow(code int) int { return slices.Index(c.Codes, int32(code)) }

// present counts the cells that have a value.
func (c *Column) present() int {
	n := 0
	for row := range max(len(c.Codes), len(c.Values)) {
		if !c.Missing(row) {
			n++
		}
	}
	return n
}

func (c *Column) typeName() string {
	switch {
	case c.Content == spec.Identifier:
		return "id"
	case c.Codes != nil:
		return "category"
	case c.Dates:
		return "date"
	}
	return "number"
}
