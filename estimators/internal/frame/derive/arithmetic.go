package derive

import (
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/kinfrail/kinfrail/estimators/internal/frame/derive/expression"
	"github.com/kinfrail/kinfrail/internal/say"
)

var functions = map[string]func(x float64) float64{
	expression.Negate: func(x float64) float64 { return -x },
	"log":             math.Log,
	"exp":             math.Exp,
	"sqrt":            math.Sqrt,
	"abs":             math.Abs,
	"floor":           math.Floor,
	"round":           math.RoundToEven,
	"year":            year,
}

var operators = map[string]func(x, y float64) float64{
	"+":     func(x, y float64) float64 { return x + y },
	"-":     func(x, y float64) float64 { return x - y },
	"*":     func(x, y float64) float64 { return x * y },
	"/":     func(x, y float64) float64 { return x / y },
	"^":     power,
	"min":   math.Min,
	"max":   math.Max,
	"round": roundTo,
}

// The days of 1 January 1000 and of 1 January 10000. A date has a year of four digits.
const firstDay, endOfDays = -354285, 2932897

func year(days float64) float64 {
	if math.IsNaN(days) {
		return missing
	}
	return float64(time.Unix(int64(math.Floor(days))*24*60*60, 0).UTC().Year())
}

// power is missing where either operand is, though math.Pow gives 1 for NaN^0 and 1^NaN.
func power(x, y float64) float64 {
	if math.IsNaN(x) || math.IsNaN(y) {
		return missing
	}
	return math.Pow(x, y)
}

// roundTo rounds the value that is stored, and a half to the even digit: 0.15 is stored as 0.1499…, and gives 0.1.
func roundTo(x, digits float64) float64 {
	switch {
	case digits != math.Trunc(digits) || math.Abs(digits) > 300:
		return missing
	case digits <= 0:
		unit := math.Pow10(int(-digits))
		return math.RoundToEven(x/unit) * unit
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'f', int(digits), 64), 64) // it reads all that it writes
	return rounded
}

func (m *machine) arithmetic(t *term, args []*vector) (*vector, error) {
	k, err := kindOfArithmetic(t, args)
	if err != nil {
		return nil, err
	}
	if len(args) == 1 {
		return m.inRange(m.apply(k, args[0], functions[t.Name])), nil
	}
	v := args[0]
	for _, next := range args[1:] {
		v = m.combine(k, v, next, operators[t.Name])
	}
	return m.inRange(v), nil
}

// inRange makes missing what is infinite, such as x / 0 and log(0), or is no day of the calendar.
func (m *machine) inRange(v *vector) *vector {
	lowest, end := -math.MaxFloat64, math.Inf(1)
	if v.kind == date {
		lowest, end = firstDay, endOfDays
	}
	m.each(func() {
		for i, x := range v.cells {
			v.cells[i] = x + 0 // −0 is 0
			if x < lowest || x >= end {
				v.cells[i] = missing
			}
		}
	})
	return v
}

func kindOfArithmetic(t *term, args []*vector) (kind, error) {
	has := func(k kind) bool { return slices.ContainsFunc(args, func(v *vector) bool { return v.kind == k }) }
	name := t.Name
	if name == expression.Negate {
		name = "-"
	}
	switch isExtreme := name == "min" || name == "max"; {
	case has(text):
		return empty, t.refuse("%q cannot take text. Write a date as date('2010-12-31'), and join texts with paste(a, b).", say.Name(name))
	case has(empty):
		return empty, nil
	case name == "year" && has(number):
		return empty, t.refuse("year() takes a date, but is given a number. For a decimal year, use floor().")
	case name == "year" || !has(date):
		return number, nil
	case isExtreme && has(number):
		return empty, t.refuse("%s() is given both dates and numbers. Write a date as date('2010-12-31').", say.Name(name))
	case t.Name == "-" && !has(number):
		return number, nil
	case isExtreme, name == "+" && has(number), t.Name == "-" && args[0].kind == date:
		return date, nil
	}
	return empty, t.refuse("%q cannot take a date here. A date minus a date is days, a date plus days is a date, and "+
		"year(d) is its year.", say.Name(name))
}
