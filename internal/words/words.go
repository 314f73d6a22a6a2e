// Package words writes numbers and lists as they stand in a sentence.
package words

import (
	"math"
	"strconv"
)

// Undecided is the value of a setting that the start of a file does not show.
const Undecided = "not yet known"

// Digits writes x with that many significant digits, but rounds no whole number below a billion.
func Digits(x float64, digits int) string {
	size := math.Abs(x)
	switch {
	case math.IsNaN(x) || math.IsInf(x, 0):
		return "unknown"
	case x == 0:
		return "0"
	case size < 1e-4 || size >= 1e9:
		return strconv.FormatFloat(x, 'e', digits-1, 64)
	}
	return strconv.FormatFloat(x, 'f', max(0, digits-1-int(math.Floor(math.Log10(size)))), 64)
}

// Number writes x with three significant digits.
func Number(x float64) string { return Digits(x, 3) }

// Exact writes x as a user would have typed it.
func Exact(x float64) string {
	if size := math.Abs(x); size >= 1e21 || (size < 1e-6 && x != 0) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Percent writes a share as a percentage.
func Percent(share float64) string { return Number(100*share) + "%" }

// Level writes a confidence level: "95%".
func Level(level float64) string { return Exact(math.Round(level*1e6)/1e4) + "%" }

// Count writes a whole number with commas between the thousands.
func Count(n int) string {
	s := strconv.Itoa(n)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Plural writes a count with its noun: "1 row", "2 rows".
func Plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Count(n) + " " + many
}

// P writes a p-value: "p = 0.032", "p < 0.001".
func P(p float64) string {
	if p < 0.001 {
		return "p < 0.001"
	}
	return "p = " + Digits(p, 2)
}
