package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/internal/say"
)

// Databases that must have a date write one from the end of their calendar for "not yet" or "unknown".

const (
	// standInYear is the first year that no study has. The Thai calendar, now past 2560, stays below it.
	standInYear = 2900
	yearDays    = 365.25
	// These are in days since 1970.
	year2070, year2200 = 36525, 84006
	// sqlServerEnd is the last day of its type smalldatetime.
	sqlServerEnd = "2079-06-06"
)

// earlyStandIns are the first days of the calendars of SPSS, SQL Server, Excel, Stata, SAS and Unix, and some usual choices.
var earlyStandIns = []string{
	"1000-01-01", "1111-01-01", "1111-11-11", "1582-10-14", "1582-10-15", "1600-01-01", "1601-01-01", "1753-01-01", "1800-01-01",
	"1899-12-30", "1899-12-31", "1900-01-01", "1901-01-01", "1904-01-01", "1960-01-01", "1970-01-01",
}

func standInAdvice(date string, missingKey say.Message) say.Message {
	return say.Text("%q looks like a stand-in for no date. List it in %q. If it marks those who are still followed, "+
		`give them the closing date of the study, in the file or with "derive".`, say.Cell(date), missingKey)
}

// isCompactStandIn knows 99991231, 99999999, 88888888 and the like.
func isCompactStandIn(x float64) bool { return x >= standInYear*1e4 && x < 1e8 && x == math.Floor(x) }

// extreme is the last day of a column, or the first, with the day next to it.
type extreme struct {
	day, next      float64
	rows, nextRows int
	row            int
}

// extremeOf finds the last day if the sign is 1, and the first, negated, if it is −1.
func extremeOf(days []float64, sign float64) extreme {
	e := extreme{day: math.Inf(-1), next: math.Inf(-1)}
	for row, day := range days {
		day = sign * math.Floor(day)
		switch {
		case day > e.day:
			e = extreme{day: day, rows: 1, row: row, next: e.day, nextRows: e.rows}
		case day == e.day:
			e.rows++
		case day > e.next:
			e.next, e.nextRows = day, 1
		case day == e.next:
			e.nextRows++
		}
	}
	return e
}

func (e extreme) gapYears() float64 {
	if e.nextRows == 0 {
		return 0
	}
	return (e.day - e.next) / yearDays
}

// checkStandIns finds those that are possible dates, such as 2099-12-31 and 1900-01-01, by their distance from the rest.
// An early one could be true, so it only brings a warning.
func (t *Table) checkStandIns(c *Column) error {
	key := t.key("missing")
	if last := extremeOf(c.Values, 1); last.day >= year2070 && last.gapYears() >= 25 {
		text := dateText(last.day)
		round := strings.HasSuffix(text, "-12-31") || strings.HasSuffix(text, "-01-01")
		if round || last.day >= year2200 || text == sqlServerEnd {
			return c.Refuse(last.row, "bad-date", "%s", standInAdvice(text, key))
		}
	}
	first := extremeOf(c.Values, -1)
	heaped := first.nextRows > 0 && first.rows >= 5*first.nextRows
	if (heaped || first.gapYears() >= 10) && slices.Contains(earlyStandIns, dateText(-first.day)) {
		t.Warn("stand-in-date",
			"The column %q has the date %s in %s, first on line %s, and it was read as a true date. "+
				"Databases write it where a date is unknown. If that is so here, list it in %q.",
			say.Name(c.Name), say.Cell(dateText(-first.day)), say.Plural(first.rows, "row", "rows"), say.Line(t.Line(first.row)), key)
	}
	return nil
}

// isMarked says that the spec lists a date as missing, in ISO form, however the file writes it.
func (b *builder) isMarked(d date) bool {
	d.clock = 0
	if d.order() == monthFirst || (d.open && d.order() == "" && b.calendar.order == monthFirst) {
		d = d.swapped()
	}
	return slices.Contains(b.given, fmt.Sprintf("%04d-%02d-%02d", d.year, d.month, d.day))
}
