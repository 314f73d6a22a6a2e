package dataset

import (
	"math"
	"strconv"
	"time"
)

// AppendNumber spells a stored number in its shortest form, and a whole one in digits alone, so that it may serve as an id.
func AppendNumber(to []byte, x float64) []byte {
	switch size := math.Abs(x); {
	case size < 1e15 && x == math.Trunc(x):
		return strconv.AppendInt(to, int64(x), 10)
	case size >= 1e21 || size < 1e-6:
		return strconv.AppendFloat(to, x, 'E', -1, 64)
	}
	return strconv.AppendFloat(to, x, 'f', -1, 64)
}

// AppendDate spells seconds since 1970 as an ISO date, with the time of day unless it is midnight.
func AppendDate(to []byte, seconds float64) []byte {
	const farthest = 1e13 // past any calendar, and yet a year that can be written
	whole, layout := int64(math.Round(max(-farthest, min(seconds, farthest)))), time.DateTime
	if whole%86400 == 0 {
		layout = time.DateOnly
	}
	return time.Unix(whole, 0).UTC().AppendFormat(to, layout)
}
