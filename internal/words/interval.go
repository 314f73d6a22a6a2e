package words

import (
	"fmt"
	"math"

	"github.com/kinfrail/kinfrail/estimators/result"
)

// Precision gives the significant digits for an estimate and its interval: the
// least, or up to three more where the ends would otherwise look alike.
func Precision(e result.Estimate, least int) int {
	width := e.Upper.Or(0) - e.Lower.Or(0)
	if !e.Lower.Valid || !e.Upper.Valid || !(width > 0) {
		return least
	}
	digits := least
	for digits < least+3 && width < math.Abs(e.Estimate.Or(0))*math.Pow10(1-digits)*3 {
		digits++
	}
	return digits
}

func figures(e result.Estimate) (estimate, lower, upper string) {
	digits := Precision(e, 3)
	return Digits(e.Estimate.Or(math.NaN()), digits), Digits(e.Lower.Value, digits), Digits(e.Upper.Value, digits)
}

// Interval writes an estimate with its interval: "2.46 (95% interval 1.46 to 4.15)".
func Interval(e result.Estimate, level float64) string {
	switch estimate, lower, upper := figures(e); {
	case e.Fixed:
		return estimate + " (fixed)"
	case e.Lower.Valid && e.Upper.Valid:
		return fmt.Sprintf("%s (%s interval %s to %s)", estimate, Level(level), lower, upper)
	case e.Lower.Valid:
		return fmt.Sprintf("%s (%s interval from %s, with no upper end found)", estimate, Level(level), lower)
	case e.Upper.Valid:
		return fmt.Sprintf("%s (%s interval up to %s, with no lower end found)", estimate, Level(level), upper)
	default:
		return estimate
	}
}

// WithEnds is the short form of [Interval], for a table: "2.46 (1.46 to 4.15)".
func WithEnds(e result.Estimate) string {
	estimate, lower, upper := figures(e)
	if !e.Lower.Valid || !e.Upper.Valid {
		return estimate
	}
	return fmt.Sprintf("%s (%s to %s)", estimate, lower, upper)
}
