package lifetable

import (
	"math"

	"github.com/kinfrail/kinfrail/internal/say"
)

// sparseAge is the age from which so few live that a table may well lack a figure.
const sparseAge = 90

var unitFactors = map[string]float64{"per-year": 1, "per-day": 365.25, "per-100": 1e-2, "per-1000": 1e-3, "per-100000": 1e-5}

// hazard is the rate of one age group. It is not finite where the figures give none.
type hazard struct {
	cell
	rate, end float64
	// slack is how far the rounding of the figures may have moved the rate.
	slack float64
}

func (h hazard) finite() bool { return !math.IsNaN(h.rate) && !math.IsInf(h.rate, 0) }

// hazards gives the constant hazard over each age group of width n, by one measure:
// the rate itself, −log(1 − qx)/n, −log(px)/n, log(lx/lx′)/n, or deaths/exposure.
func (s *schedule) hazards(measure string) ([]hazard, error) {
	series := s.series[measure]
	exposures := map[float64]cell{}
	for _, c := range s.series["exposure"] {
		exposures[c.age.from] = c
	}
	all := make([]hazard, len(series))
	n, digit := 1.0, lastDigit(series)
	for i, c := range series {
		h := hazard{cell: c, rate: math.NaN(), end: groupEnd(series, i, n)}
		if !math.IsInf(h.end, 1) {
			n = h.end - c.age.from
		}
		x := c.value
		switch {
		case x < 0:
			return nil, c.refuse("bad-life-table", "%s is negative. If the figures are logarithms, give the rates themselves.", c.text())
		case x > 1 && (measure == "qx" || measure == "px"):
			return nil, c.refuse("bad-life-table", "%s is above 1, so it is no probability. "+
				"If the figures are per 1,000 or per 100,000, set %q.", c.text(), s.file.setting("unit"))
		case measure == "rate":
			h.rate, h.slack = x, digit
		case measure == "qx":
			h.rate, h.slack = (0-math.Log1p(-x))/n, digit/n
		case measure == "px":
			h.rate, h.slack = (0-math.Log(x))/n, digit/n
		case measure == "lx" && i+1 < len(series):
			next := series[i+1]
			if next.value > x {
				return nil, next.refuse("bad-life-table", "the survivors rise from %s to %s. They can only fall with age.",
					c.text(), next.text())
			}
			h.rate, h.slack = math.Log(x/next.value)/n, digit/next.value/n
		case measure == "deaths":
			exposure, ok := exposures[c.age.from]
			if ok && exposure.value < 0 {
				return nil, exposure.refuse("bad-life-table", "the exposure %s is negative. Mend it.", exposure.text())
			} else if ok {
				h.rate, h.slack = x/exposure.value, (1+4*math.Sqrt(x))/exposure.value // rates may be smoothed, and counts are not
			}
		}
		all[i] = h
	}
	return all, nil
}

func (c cell) text() say.Message { return c.from.values.Cell(c.row) }

// lastDigit gives the power of ten to which a series is rounded.
func lastDigit(series []cell) float64 {
	digit := 1.0
	for _, c := range series {
		for digit > 1e-9 && math.Abs(c.value/digit-math.Round(c.value/digit)) > 1e-6 {
			digit /= 10
		}
	}
	return digit
}

// groupEnd gives where an age group stops. A last one with no end of its own is as wide as the one before.
func groupEnd(series []cell, i int, width float64) float64 {
	age := series[i].age
	switch {
	case i+1 < len(series):
		return series[i+1].age.from
	case i > 0 && series[i-1].age.to == age.from && age.to > age.from: // 0-1, 1-2
		return age.to
	}
	return age.end(width)
}

// setRates makes the schedule's period, and counts the cells with no figure, in which the rate before holds. Ages with
// no finite hazard at either end are left off, as where qx is 1 in the last group, and the nearest rate then stands in.
func (s *schedule) setRates(all []hazard) (bridged int, err error) {
	p := &s.period
	p.Ages, p.Rates = make([]float64, 0, len(all)), make([]float64, 0, len(all))
	var holes []cell
	for _, h := range all {
		if !h.finite() {
			if len(p.Rates) > 0 {
				holes = append(holes, h.cell)
			}
			continue
		}
		if holes != nil && !h.from.section.fromHMD && holes[0].age.from < sparseAge {
			return 0, holes[0].refuse("life-table-gap", "the age %s%v has no figure that gives a rate, though later ages do. Fill it in.",
				holes[0].ageText(), s.name())
		}
		bridged, holes = bridged+len(holes), nil
		p.Ages, p.Rates, p.LastAge = append(p.Ages, h.age.from), append(p.Rates, h.rate), h.end
	}
	return bridged, nil
}
