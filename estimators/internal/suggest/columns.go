package suggest

import (
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// fewLevels is the most values that a column of codes has.
	fewLevels = 12
	// nearlyAll leaves room for slips in a file, which the fit will name.
	nearlyAll = 0.98
)

// column is a column with what its name and its values show.
type column struct {
	*table.Surveyed
	name
	place int
	// few is the column as a category, or nil if it has more than fewLevels values.
	few *table.Column
	// filled is the share of the cells that have a value, and negative that of the numbers which are below 0.
	filled, negative  float64
	lowest, highest   float64
	whole, hasNumbers bool

	grouping *grouping
}

func newColumn(s *table.Surveyed, place int) *column {
	c := &column{Surveyed: s, name: parseName(s.Name), place: place, few: s.Category(fewLevels)}
	c.lowest, c.highest, c.whole = math.Inf(1), math.Inf(-1), true
	present, numbers, negative := 0, 0, 0
	for row, x := range s.Values {
		if _, ok := s.Key(row); ok {
			present++
		}
		if math.IsNaN(x) {
			continue
		}
		numbers++
		if x < 0 {
			negative++
		}
		c.lowest, c.highest = min(c.lowest, x), max(c.highest, x)
		c.whole = c.whole && x == math.Floor(x)
	}
	c.filled, c.negative = share(present, len(s.Values)), share(negative, numbers)
	c.hasNumbers = numbers > 0 && !s.Text
	return c
}

func share(part, whole int) float64 { return float64(part) / float64(max(1, whole)) }

func (c *column) isPresent(row int) bool {
	_, present := c.Key(row)
	return present
}

// said is the column's name as an argument of a question.
func (c *column) said() say.Message { return say.Name(c.Name) }

// levels counts the values, up to one more than fewLevels.
func (c *column) levels() int {
	if c.few == nil {
		return fewLevels + 1
	}
	return len(c.few.Levels)
}

// sortedLevels puts numbers in their order, and labels in that of their codes.
func (c *column) sortedLevels() []string {
	return slices.SortedFunc(slices.Values(c.few.Levels), func(a, b string) int {
		a, b = c.few.CodeOf(a), c.few.CodeOf(b)
		if c.hasNumbers && len(a) != len(b) {
			return len(a) - len(b)
		}
		return strings.Compare(a, b)
	})
}

// truths says which levels mean yes. It is nil unless the column says yes or no.
func (c *column) truths() []bool {
	if c.few == nil || len(c.few.Levels) == 0 {
		return nil
	}
	truths, _ := table.Truths(c.few)
	return truths
}

// isFlag says that the column holds both yes and no, and nothing else.
func (c *column) isFlag() bool { return c.levels() == 2 && c.truths() != nil }

// marked lists the levels that are marked.
func (c *column) marked(marks []bool) (levels []string) {
	for code, level := range c.few.Levels {
		if marks[code] {
			levels = append(levels, level)
		}
	}
	return levels
}

// isCoded says that the values could be the codes of an outcome.
func (c *column) isCoded() bool {
	return c.few != nil && c.levels() > 0 && !c.Dates && (c.Text || c.whole)
}

// isTemporal says that the values could be times, ages or dates.
func (c *column) isTemporal() bool {
	return c.hasNumbers && (c.Dates || c.negative <= 1-nearlyAll) && c.truths() == nil
}

// inCalendar says that the values are dates or calendar years. Days of follow-up may be near 2000 too, but not all of them.
func (c *column) inCalendar() bool {
	return c.Dates || (c.hasNumbers && c.lowest >= 1500 && c.highest <= 2200 && !c.says("hours days"))
}

func (c *column) isAge() bool {
	return c.says(ageWords) && c.isTemporal() && !c.inCalendar()
}

func (c *column) couldBeAges() bool { return !c.Dates && c.highest <= frame.OldestAge }

// point gives a cell in a form that compares with another column's: a date becomes a calendar year.
func (c *column) point(row int) float64 {
	if c.Dates {
		return 1970 + c.Values[row]/365.25
	}
	return c.Values[row]
}

// compare gives the shares of the rows with both values in which a is before b, and equal to it.
func compare(a, b *column) (before, equal float64) {
	both, less, same := 0, 0, 0
	for row := range a.Values {
		x, y := a.point(row), b.point(row)
		switch {
		case x < y:
			less++
		case x == y:
			same++
		case math.IsNaN(x + y):
			continue
		}
		both++
	}
	return share(less, both), share(same, both)
}

// precedes says that a is on b's scale, and comes first.
func precedes(a, b *column) bool {
	before, equal := compare(a, b)
	return a.inCalendar() == b.inCalendar() && before+equal >= nearlyAll && before > 0
}

// inExpression writes the column's name for "derive".
func (c *column) inExpression() string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"
	if strings.Trim(c.Name, plain) == "" && !vocabulary("and or not in").has(strings.ToLower(c.Name)) {
		return c.Name
	}
	return "`" + strings.ReplaceAll(c.Name, "`", "``") + "`"
}

// isAmong writes the test that the column has one of the marked levels.
func (c *column) isAmong(marks []bool) string {
	var written []string
	for _, level := range c.marked(marks) {
		if c.Text {
			written = append(written, "'"+strings.ReplaceAll(level, "'", "''")+"'")
		} else {
			written = append(written, c.few.CodeOf(level))
		}
	}
	return c.inExpression() + " in (" + strings.Join(written, ", ") + ")"
}

func namesOf(columns []*column) []string {
	names := []string{}
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return names
}

func valuesOf(levels ...string) (values []spec.Value) {
	for _, level := range levels {
		values = append(values, spec.Value(level))
	}
	return values
}

func those(columns []*column, test func(*column) bool) []*column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return !test(c) })
}

// best gives the columns of the highest rank, if that is above 0.
func best(columns []*column, rank func(*column) int) []*column {
	highest := 1
	for _, c := range columns {
		highest = max(highest, rank(c))
	}
	return those(columns, func(c *column) bool { return rank(c) == highest })
}
