package table

import (
	"bytes"
	"math"
	"strings"
	"time"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	dayFirst   = "day-first"
	monthFirst = "month-first"
	noDates    = "none"
	daySeconds = 86400
)

// date is a date as written. With open, the day and the month may be the other way round.
type date struct {
	year, month, day int
	open, shortYear  bool
	// clock is the time of day, in days.
	clock float64
}

func (d date) swapped() date {
	d.day, d.month = d.month, d.day
	return d
}

// days counts from 1 January 1970, if the calendar has the date.
func (d date) days() (float64, bool) {
	d = d.middle()
	if d.shortYear || d.year < 1000 || d.month < 1 || d.month > 12 || d.day < 1 || d.day > 31 {
		return 0, false
	}
	t := time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
	return float64(t.Unix()/daySeconds) + d.clock, d.day <= 28 || t.Day() == d.day
}

// order gives the only order in which an open date exists, or "".
func (d date) order() string {
	_, asIs := d.days()
	_, turned := d.swapped().days()
	switch {
	case !d.open || asIs == turned:
		return ""
	case asIs:
		return dayFirst
	}
	return monthFirst
}

func dateText(days float64) string {
	t := time.Unix(int64(math.Round(days*daySeconds)), 0).UTC()
	if days != math.Floor(days) {
		return t.Format(time.DateTime)
	}
	return t.Format(time.DateOnly)
}

// compactDate reads a number such as 20010131.
func compactDate(x float64) (date, bool) {
	if x < 1e7 || x >= standInYear*1e4 || x != math.Floor(x) {
		return date{}, false
	}
	n := int(x)
	d := date{year: n / 10000, month: n / 100 % 100, day: n % 100}
	_, ok := d.days()
	return d, ok && (d.precision() == toDay || (d.year >= earliestCoarse && d.year <= latestCoarse))
}

// isFullDate says that a number is such as 20010131. With the day 00 it could be any round number.
func isFullDate(x float64) bool {
	d, ok := compactDate(x)
	return ok && d.precision() == toDay
}

// part is a run of digits, or a month's name, which has no digits.
type part struct{ value, digits int }

func takeDigits(text []byte) (part, []byte) {
	var p part
	for p.digits < len(text) && p.digits < 9 && text[p.digits]-'0' <= 9 {
		p = part{10*p.value + int(text[p.digits]-'0'), p.digits + 1}
	}
	return p, text[p.digits:]
}

var monthNames = [...]string{
	"january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december",
}

func takePart(text []byte) (_ part, rest []byte, ok bool) {
	if p, rest := takeDigits(text); p.digits > 0 {
		return p, rest, true
	}
	n := 0
	for n < len(text) && text[n]|0x20-'a' < 26 {
		n++
	}
	for i, name := range monthNames {
		if n >= 3 && n <= len(name) && bytes.EqualFold(text[:n], []byte(name[:n])) {
			return part{value: i + 1}, text[n:], true
		}
	}
	return part{}, nil, false
}

// parseDate splits 2001-01-31, 31/01/2001, 31.1.2001, 31jan2001 or Jan 31, 2001, and a time of day after it.
func parseDate(text []byte) (d date, ok bool) {
	var p [3]part
	for i := range p {
		for n := 0; i > 0 && n < 2 && len(text) > 0 && strings.IndexByte("-/., ", text[0]) >= 0; n++ {
			text = text[1:]
		}
		if p[i], text, ok = takePart(text); !ok {
			return d, false
		}
		if n := p[0].value; p[0].digits == 8 && len(text) > 0 { // 20010131T1200
			p = [3]part{{n / 10000, 4}, {n / 100 % 100, 2}, {n % 100, 2}}
			break
		}
	}
	year, month, day := p[2], p[1], p[0]
	switch p[0].digits {
	case 4:
		year, day = p[0], p[2]
	case 0:
		month, day = p[0], p[1]
	default:
		d.open = month.digits > 0
	}
	d.year, d.month, d.day, d.shortYear = year.value, month.value, day.value, year.digits == 2
	if d.clock, ok = parseClock(text); !ok {
		return d, false
	}
	return d, (year.digits == 4 || d.shortYear) && month.digits <= 2 && day.digits >= 1 && day.digits <= 2
}

// parseClock reads what follows a date: nothing, or such as T14:30:00.5+01:00 or 2:30 PM.
func parseClock(text []byte) (days float64, ok bool) {
	if len(text) == 0 || string(text) == "." {
		return 0, true
	}
	rest := bytes.TrimLeft(text, "T :,")
	seconds, after, ok := takeClock(rest)
	if !ok || len(rest) == len(text) {
		return 0, false
	}
	if len(after) > 1 && (after[0] == '.' || after[0] == ',') {
		after = bytes.TrimLeft(after[1:], "0123456789") // parts of a second do not count
	}
	after = bytes.TrimLeft(after, " ")
	if len(after) >= 2 && after[1]|0x20 == 'm' && (after[0]|0x20 == 'a' || after[0]|0x20 == 'p') {
		seconds %= daySeconds / 2
		if after[0]|0x20 == 'p' {
			seconds += daySeconds / 2
		}
		after = bytes.TrimLeft(after[2:], " ")
	}
	for _, zone := range [...]string{"Z", "UTC", "GMT"} {
		after = bytes.TrimPrefix(after, []byte(zone))
	}
	if len(after) > 0 && (after[0] == '+' || after[0] == '-') {
		offset, rest, ok := takeClock(after[1:])
		if after[0] == '+' {
			offset = -offset
		}
		return float64(seconds+offset) / daySeconds, ok && len(rest) == 0
	}
	return float64(seconds) / daySeconds, len(after) == 0
}

// takeClock reads 14, 14:30, 14:30:00, 1430 or 143000.
func takeClock(text []byte) (seconds int, rest []byte, ok bool) {
	for _, unit := range [...]int{3600, 60, 1} {
		p, _ := takeDigits(text[:min(2, len(text))])
		if p.digits == 0 || p.value > 60 {
			return 0, nil, false
		}
		seconds, text = seconds+unit*p.value, text[p.digits:]
		if unit > 1 && len(text) > 1 && text[0] == ':' {
			text = text[1:]
		} else if len(text) == 0 || text[0]-'0' > 9 {
			break
		}
	}
	return seconds, text, seconds <= daySeconds
}

// calendar decides one order of day and month for a whole file.
type calendar struct {
	key string
	// order is "" while undecided. proof is the cell that decided it, unless the spec did.
	order string
	proof place
	// doubt is the first date that either order fits, and used says that the order mattered.
	doubt place
	used  bool
}

// read gives a date's days. With pending, it was read day first, and must be turned if the file proves otherwise.
func (c *calendar) read(d date, cell []byte, line int, r Request) (days float64, pending bool, err error) {
	if d.shortYear {
		return 0, false, refuse.Cell("bad-date", r.Field, line, r.Name,
			"the year of %q has two digits, so its century is unknown. Export the dates with all four.", say.Cell(string(cell)))
	}
	missingKey := func() say.Message { return say.Key(strings.TrimSuffix(c.key, "dates") + "missing") }
	if d.year >= standInYear {
		return 0, false, refuse.Cell("bad-date", r.Field, line, r.Name, "%s", standInAdvice(string(cell), missingKey()))
	}
	c.used = c.used || d.open
	if d.open {
		order := d.order()
		if order != "" && c.order == "" {
			c.order, c.proof = order, place{line, r.Name, string(cell)}
		}
		switch {
		case order != "" && order != c.order && c.proof.line > 0:
			return 0, false, refuse.Cell("bad-date", r.Field, line, r.Name, "%q is %s, but %q on line %s is %s. "+
				"Write all dates in one order of day and month.", say.Cell(string(cell)), say.Name(order),
				say.Cell(c.proof.text), say.Line(c.proof.line), say.Name(c.order))
		case order != "" && order != c.order:
			return 0, false, refuse.Cell("bad-date", c.key, line, r.Name,
				"%q is %s, but %q is %q. Mend one of them.", say.Cell(string(cell)), say.Name(order), say.Key(c.key), say.Name(c.order))
		case c.order == monthFirst:
			d = d.swapped()
		}
		pending = c.order == "" && d.day != d.month
		if pending && c.doubt.line == 0 {
			c.doubt = place{line, r.Name, string(cell)}
		}
	}
	days, ok := d.days()
	if !ok || isExcelZero(d, cell) {
		return 0, false, refuse.Cell("bad-date", r.Field, line, r.Name, "there is no date %q. Mend it, "+
			"or if it stands for a missing value, list it in %q.", say.Cell(string(cell)), missingKey())
	}
	return days, pending, nil
}

// isExcelZero knows 1900-01-00, as which a spreadsheet shows the number 0 in a column of dates.
func isExcelZero(d date, cell []byte) bool {
	if d.year != 1900 || d.month != 1 || d.day != 0 {
		return false
	}
	_, hasDay := parseDate(cell)
	return hasDay
}

// settle lets other columns of the first rows decide an order that is still open, or refuses.
func (c *calendar) settle(sample []string) error {
	if c.order == "" {
		c.order = orderOf(sample)
	}
	if at := c.doubt; c.order == "" && at.line > 0 {
		return refuse.Cell("ambiguous-dates", c.key, at.line, at.column, "%q could have the day or the month first, "+
			"and no date in the file tells which. Set %q to %q or %q.", say.Cell(at.text), say.Key(c.key), dayFirst, monthFirst)
	}
	return nil
}

// orderOf gives the order that some cells prove and none contradicts, or "".
func orderOf(cells []string) string {
	found := ""
	for _, cell := range cells {
		if d, ok := parseDate([]byte(cell)); ok && d.order() != "" {
			if found != "" && found != d.order() {
				return ""
			}
			found = d.order()
		}
	}
	return found
}
