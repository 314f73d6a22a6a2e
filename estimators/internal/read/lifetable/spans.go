package lifetable

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
)

const oldestAge = 150

// span is an age or a year as written: 40, 40-44 or 85+. to is the last figure
// written: NaN where there is one only, and ∞ for an open group.
type span struct{ from, to float64 }

func (s span) bounded() bool { return !math.IsNaN(s.to) }

func (s span) String() string {
	if s.bounded() && s.to > s.from && !math.IsInf(s.to, 1) {
		return words.Exact(s.from) + "-" + words.Exact(s.to)
	}
	return words.Exact(s.from)
}

// end gives where a span stops: 45 for 40-44, and a width on from 40 alone.
func (s span) end(width float64) float64 {
	if s.bounded() {
		return s.to + 1
	}
	return s.from + width
}

// spans reads each level of a column of ages or years.
func spans(c *table.Column, least, most float64, what say.Message) ([]span, error) {
	all := make([]span, len(c.Levels))
	for code, level := range c.Levels {
		s, ok := parseSpan(level)
		if !ok || s.from < least || s.from > most || s.to < s.from {
			row := slices.Index(c.Codes, int32(code))
			return nil, c.Refuse(row, "bad-life-table", "%.60q is not %s. Mend it, or remove the row.", say.Cell(level), what)
		}
		all[code] = s
	}
	return all, nil
}

func isAge(text string) bool {
	s, ok := parseSpan(text)
	return ok && s.from <= oldestAge
}

// isAllAges knows the row that sums up the others, and that of people of unknown age.
func isAllAges(text string) bool {
	return slices.Contains([]string{"total", "all", "allages", "unk", "unknown", "insgesamt"}, plain(text))
}

// spanWords also knows the codes of Eurostat (Y_LT1, Y40, Y_GE85) and of the WHO (AGELT1, AGE40-44, AGE85PLUS).
var spanWords = strings.NewReplacer(
	"agegroup_", "", "y_lt", "<", "y_ge", ">=", "&lt;", "<", "lt", "<", "from", "", "/", "-", ",", ".",
	"years", "", "year", "", "yrs", "", "y", "", "ages", "", "age", "", " ", "",
	"jahren", "", "jahre", "", "jahr", "", "und mehr", "+", "und älter", "+", "unter", "<", "bis", "-",
	"and over", "+", "and older", "+", "and above", "+", "or more", "+", "or over", "+", "or older", "+", "plus", "+",
	"under", "<", "less than", "<", "to", "-", "&", "+", "over", "+", "≥", ">=")

func parseSpan(text string) (span, bool) {
	text = spanWords.Replace(table.Fold(code(text)))
	number := func(digits string) (float64, bool) {
		x, err := strconv.ParseFloat(digits, 64)
		return x, err == nil && strings.Trim(digits, "0123456789.") == ""
	}
	if rest, ok := strings.CutPrefix(text, "<"); ok {
		x, ok := number(rest)
		return span{0, x - 1}, ok
	}
	if rest := strings.TrimPrefix(strings.TrimRight(text, "+-"), ">="); rest != text {
		x, ok := number(rest)
		return span{x, math.Inf(1)}, ok
	}
	first, last, isRange := strings.Cut(text, "-")
	from, ok := number(first)
	if !isRange {
		return span{from, math.NaN()}, ok
	}
	last, isExcluded := strings.CutPrefix(last, "<") // 1 to under 5
	to, fits := number(last)
	if isExcluded {
		to--
	}
	if len(first) == 4 && len(last) == 2 { // 1990-94
		to += from - math.Mod(from, 100)
		if to < from {
			to += 100
		}
	}
	return span{from, to}, ok && fits
}
