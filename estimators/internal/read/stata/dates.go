package stata

import (
	"math"
	"strings"
	"time"
)

const (
	daySeconds = 86400
	// epoch is 1 January 1960, from which Stata counts, in seconds since 1970.
	epoch = -3653 * daySeconds
)

// secondsOf gives the way from a stored number to seconds since 1970, if a display format shows it as a date.
// A week, month, quarter or half-year is its first day. A year (%ty) and a business day (%tb) stay numbers.
func secondsOf(format string) func(float64) float64 {
	format = strings.TrimLeft(format, "%-")
	switch kind := format[:min(len(format), 2)]; {
	case kind == "td" || strings.HasPrefix(format, "d"):
		return func(days float64) float64 { return epoch + days*daySeconds }
	case kind == "tc":
		return func(milliseconds float64) float64 { return epoch + milliseconds/1000 }
	case kind == "tC":
		return withoutLeapSeconds
	case kind == "tw":
		return periods(52, 0, 7)
	case kind == "tm":
		return periods(12, 1, 0)
	case kind == "tq":
		return periods(4, 3, 0)
	case kind == "th":
		return periods(2, 6, 0)
	}
	return nil
}

// periods counts parts of a year, each of so many months or days.
func periods(perYear float64, months, days int) func(float64) float64 {
	return func(x float64) float64 {
		x = max(-1e7, min(x, 1e7))
		years := math.Floor(x / perYear)
		n := int(x - years*perYear)
		return float64(time.Date(1960+int(years), time.Month(1+n*months), 1+n*days, 0, 0, 0, 0, time.UTC).Unix())
	}
}

// leapSeconds lists the months, as year and month, that began just after a leap second.
var leapSeconds = [...]int{
	197207, 197301, 197401, 197501, 197601, 197701, 197801, 197901, 198001, 198107, 198207, 198307, 198507, 198801,
	199001, 199101, 199207, 199307, 199407, 199601, 199707, 199901, 200601, 200901, 201207, 201507, 201701,
}

func withoutLeapSeconds(milliseconds float64) float64 {
	seconds := epoch + milliseconds/1000
	for _, month := range leapSeconds {
		if seconds <= float64(time.Date(month/100, time.Month(month%100), 1, 0, 0, 0, 0, time.UTC).Unix()) {
			break
		}
		seconds--
	}
	return seconds
}
