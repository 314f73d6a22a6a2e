package table

import (
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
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
	if err := b.readLabels(c); err != nil {
		return nil, err
	}
	if b.Content == spec.Identifier {
		if err := b.checkLevels(c); err != nil {
			return nil, err
		}
		return c, b.finishIDs(c)
	}
	var err error
	switch {
	case b.firstText.line > 0:
		err = b.inferCategory(c)
	case b.labels != nil && !b.coded:
		err = b.labelNumbers(c)
	}
	switch {
	case err != nil:
		return nil, err
	case b.Content == spec.Temporal:
		return c, b.finishTimes(c)
	case c.Codes != nil:
		return c, b.finishLevels(c)
	}
	return c, nil
}

func (b *builder) finishLevels(c *Column) error {
	if err := b.checkLevels(c); err != nil {
		return err
	}
	b.mergeSpellings(c)
	if b.labels != nil {
		c.labelLevels(b.labels)
	}
	return nil
}

func (b *builder) finishTimes(c *Column) error {
	if b.dates > 0 && b.firstNumber.line > 0 {
		odd, other := b.firstNumber, b.firstDate
		if 2*b.dates < c.present() {
			odd, other = other, odd
		}
		return refuse.Cell("mixed-column", b.Field, odd.line, b.Name, "the column mixes dates and numbers: %q here, and %q "+
			"on line %s. Write them all in one way, or list a mark of a missing value in %q.",
			say.Cell(odd.text), say.Cell(other.text), say.Line(other.line), b.table.key("missing"))
	}
	c.Dates = b.dates > 0
	if c.Dates {
		for _, p := range b.pending {
			if b.calendar.order == monthFirst {
				c.Values[p.row] = p.monthFirst
			}
		}
		c.coarse = b.coarse
		b.table.warnOfCoarse(c)
		return b.table.checkStandIns(c)
	}
	if !slices.ContainsFunc(c.Values, isFullDate) {
		return nil
	}
	return b.table.readNumbersAsDates(c, compactDate)
}

// readNumbersAsDates makes dates of a column whose numbers are mostly of one form, such as 20010131.
func (t *Table) readNumbersAsDates(c *Column, form func(float64) (date, bool)) error {
	fitting, standIns, example := 0, 0, 0.0
	for _, x := range c.Values {
		if _, ok := form(x); ok {
			fitting, example = fitting+1, x
		} else if isCompactStandIn(x) {
			standIns++
		}
	}
	if fitting == 0 || 2*(fitting+standIns) < c.present() || t.how.Dates == noDates {
		return nil
	}
	for row, x := range c.Values {
		d, ok := form(x)
		switch {
		case ok:
			c.Values[row], _ = d.days()
			c.coarse = markCoarse(c.coarse, row, d)
		case isCompactStandIn(x):
			return c.Refuse(row, "bad-date", "%s", standInAdvice(words.Exact(x), t.key("missing")))
		case !math.IsNaN(x):
			return c.Refuse(row, "bad-date", "%s is no date, but the column holds dates written as %s. Mend it, "+
				"list it in %q, or if the column is numbers, set %q to %q.",
				say.Value(x, 0), say.Value(example, 0), t.key("missing"), t.key("dates"), noDates)
		}
	}
	c.Dates = true
	t.warnOfCoarse(c)
	return t.checkStandIns(c)
}

// inferCategory makes codes of a column that holds text, unless it looks like numbers with slips among them.
func (b *builder) inferCategory(c *Column) error {
	texts, numbers := 0, map[float64]int32{}
	c.Codes, c.Levels = make([]int32, len(c.Values)), b.texts.texts()
	for row, x := range c.Values {
		switch {
		case isText(x):
			c.Codes[row] = textCode(x)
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
		return refuse.Cell("mixed-column", b.Field, at.line, b.Name, "the column holds dates, such as %.80q, "+
			"and a covariate is a number or a category. Make a year or an age of it. %s", say.Cell(at.text), orCategory)
	case figures > fewFigures:
		return refuse.Cell("mixed-column", b.Field, at.line, b.Name, "%.80q is not a number, but the column has %s "+
			"values that start like one. Remove units and signs from them. %s", say.Cell(at.text), say.Count(figures), orCategory)
	}
	return nil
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
			to[code] = seen[name]
			if !keep {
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
