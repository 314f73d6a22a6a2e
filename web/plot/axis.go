package plot

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/internal/words"
)

// maxSize bounds what an axis spans, so that no difference of its values overflows.
const maxSize = 1e150

// axis maps values from lo to hi onto 0 to 1.
type axis struct {
	lo, hi float64
	log    bool
	ticks  []float64
}

// at gives a value's place. One far outside is brought nearer, and on a log axis zero is far below.
func (a axis) at(v float64) float64 {
	place := (v - a.lo) / (a.hi - a.lo)
	if a.log {
		place = (math.Log(max(v, 0)) - math.Log(a.lo)) / (math.Log(a.hi) - math.Log(a.lo))
	}
	return min(max(place, -50), 50)
}

// linearAxis has about count round ticks. With extend, it ends on ticks.
func linearAxis(lo, hi float64, count int, extend bool) axis {
	lo, hi = min(max(lo, -maxSize), maxSize), min(max(hi, -maxSize), maxSize)
	if size := max(math.Abs(lo), math.Abs(hi)); size < 1/maxSize {
		lo, hi = 0, 1
	} else if hi-lo < 1e-6*size {
		lo, hi = lo-size/2, hi+size/2
	}
	step := roundStep((hi - lo) / float64(count))
	const slack = 1e-9 // 0.3/0.1 is not quite 3
	first, last := math.Ceil(lo/step-slack), math.Floor(hi/step+slack)
	if extend {
		first, last = math.Floor(lo/step+slack), math.Ceil(hi/step-slack)
		lo, hi = first*step, last*step
	}
	a := axis{lo: lo, hi: hi}
	for k := first; k <= last; k++ {
		a.ticks = append(a.ticks, tidy(k*step))
	}
	return a
}

// roundStep gives the nearest of 1, 2 and 5 times a power of ten.
func roundStep(rough float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(rough)))
	switch multiple := rough / unit; {
	case multiple <= 1.4:
		return unit
	case multiple <= 3.2:
		return 2 * unit
	case multiple <= 7:
		return 5 * unit
	}
	return 10 * unit
}

// logAxis spans positive values with a little room, and has at most seven ticks.
func logAxis(lo, hi float64) axis {
	lo, hi = min(max(lo, 1/maxSize), maxSize), min(max(hi, 1/maxSize), maxSize)
	room := math.Pow(hi/lo, 0.04)
	if hi/lo < 1.001 {
		room = 2
	}
	a := axis{lo: lo / room, hi: hi * room, log: true}
	if a.hi/a.lo < 4 {
		a.ticks = linearAxis(a.lo, a.hi, 4, false).ticks
		return a
	}
	first, last := int(math.Floor(math.Log10(a.lo))), int(math.Ceil(math.Log10(a.hi)))
	for _, spacing := range []struct {
		multiples []float64
		most      int
	}{{[]float64{1, 2, 3, 5}, 4}, {[]float64{1, 2, 5}, 6}, {[]float64{1, 3}, 6}} {
		a.ticks = a.logTicks(first, last, 1, spacing.multiples)
		if len(a.ticks) <= spacing.most {
			return a
		}
	}
	for stride := 1; len(a.ticks) > 6; stride++ {
		a.ticks = a.logTicks(first, last, stride, []float64{1})
	}
	return a
}

func (a axis) logTicks(first, last, stride int, multiples []float64) []float64 {
	var ticks []float64
	for power := first; power <= last; power++ {
		for _, m := range multiples {
			if v := tidy(m * math.Pow10(power)); power%stride == 0 && v >= a.lo && v <= a.hi {
				ticks = append(ticks, v)
			}
		}
	}
	return ticks
}

// tidy drops the rounding error of a product such as 3 × 0.1.
func tidy(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', 11, 64), 64) // it parses what was just written
	if v == 0 {
		return 0 // not −0
	}
	return v
}

func tickLabel(v float64) string {
	text := words.Exact(v)
	if size := math.Abs(v); v != 0 && (size < 1e-4 || size >= 1e6) {
		text = strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(strconv.FormatFloat(v, 'e', -1, 64))
	}
	return strings.ReplaceAll(text, "-", "−")
}

// letters is the room that ticks need: that of the longest label, for each.
func letters(ticks []float64) int {
	longest := 0
	for _, tick := range ticks {
		longest = max(longest, utf8.RuneCountInString(tickLabel(tick)))
	}
	return longest * len(ticks)
}
