package lifetable

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
)

// sparseAge is the age from which so few live that a table may well lack a figure.
const sparseAge = 90

var unitFactors = map[string]float64{"": 1, "per-year": 1, "per-day": 365.25, "per-100": 1e-2, "per-1000": 1e-3, "per-100000": 1e-5}

// period turns a schedule's figures into hazards. Ages with no finite hazard at
// either end are left off, as where qx is 1 in the last group, and the nearest rate then stands in.
func (r *reader) period(s *schedule) (Period, error) {
	p := Period{Ages: make([]float64, 0, len(s.rows)), Rates: make([]float64, 0, len(s.rows))}
	values, exposures := r.rows.Column(r.source.Role, s.figures.value), r.rows.Column(r.source.Role, s.figures.exposure)
	hole, holes, width := 0, 0, 1.0
	for i, row := range s.rows {
		age := r.age(row)
		end := r.groupEnd(s, i, width)
		if !math.IsInf(end, 1) {
			width = end - age.from
		}
		rate, err := r.hazard(s, i, width, values, exposures)
		if err != nil {
			return p, err
		}
		if math.IsNaN(rate) || math.IsInf(rate, 0) {
			if len(p.Rates) > 0 {
				if holes++; holes == 1 {
					hole = int(row)
				}
			}
			continue
		}
		if holes > 0 && !r.fromHMD && r.age(int32(hole)).from < sparseAge {
			return p, values.Refuse(hole, "life-table-gap", "the age %s%v has no figure that gives a rate, though later ages do. Fill it in.", r.column("age").Text(hole), s)
		}
		r.bridged, holes = r.bridged+holes, 0
		p.Ages, p.Rates, p.LastAge = append(p.Ages, age.from), append(p.Rates, rate), end
	}
	return p, nil
}

// groupEnd gives where an age group stops. A last one with no end of its own is as wide as the one before.
func (r *reader) groupEnd(s *schedule, i int, width float64) float64 {
	age := r.age(s.rows[i])
	switch {
	case i+1 < len(s.rows):
		return r.age(s.rows[i+1]).from
	case i > 0 && r.age(s.rows[i-1]).to == age.from && age.to > age.from: // 0-1, 1-2
		return age.to
	}
	return age.end(width)
}

// hazard gives the constant hazard over an age group of width n: −log(1 − qx)/n,
// −log(px)/n, log(lx/lx′)/n, or deaths/exposure. It is not finite where there is none.
func (r *reader) hazard(s *schedule, i int, n float64, values, exposures *table.Column) (float64, error) {
	row := int(s.rows[i])
	x := values.Values[row]
	if x < 0 {
		return 0, values.Refuse(row, "bad-life-table", "%s is negative. If the figures are logarithms, give the rates themselves.", values.Text(row))
	}
	factor := unitFactors[r.how.Unit]
	switch r.measure {
	case "qx", "px":
		if x *= factor; x > 1 {
			return 0, values.Refuse(row, "bad-life-table", "%s is above 1, so it is no probability. If the figures are per 1,000 or per 100,000, set %q.", values.Text(row), r.source.Key("unit"))
		}
		if r.measure == "px" {
			return (0 - math.Log(x)) / n, nil
		}
		return (0 - math.Log1p(-x)) / n, nil
	case "lx":
		if i+1 == len(s.rows) {
			return math.NaN(), nil
		}
		next := int(s.rows[i+1])
		if values.Values[next] > x {
			return 0, values.Refuse(next, "bad-life-table", "the survivors rise from %s to %s. They can only fall with age.", values.Text(row), values.Text(next))
		}
		return math.Log(x/values.Values[next]) / n, nil
	case "deaths":
		if exposures.Values[row] < 0 {
			return 0, exposures.Refuse(row, "bad-life-table", "the exposure %s is negative. Mend it.", exposures.Text(row))
		}
		x /= exposures.Values[row]
	}
	return x * factor, nil
}
