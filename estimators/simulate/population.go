package simulate

import (
	"math"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
	"github.com/kinfrail/kinfrail/estimators/internal/read/lifetable"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
)

// population holds one sex's rates in the built-in life table, which has every year and every whole age from 0.
type population struct {
	sex   string
	years lifetable.Surface
}

func unitedStates() ([2]population, error) {
	t, err := lifetable.UnitedStates()
	if err != nil {
		return [2]population{}, err
	}
	return [2]population{{"male", t.Surface(table.Male, nil)}, {"female", t.Surface(table.Female, nil)}}, nil
}

// rate is the hazard at an age in a year, or the nearest that is listed.
func (p population) rate(age, year float64) float64 {
	rates := p.years[min(max(int(year-p.years[0].From), 0), len(p.years)-1)].Rates
	return rates[min(int(age), len(rates)-1)]
}

// age is where the cumulative hazard reaches h. With ageing, year is the year
// of birth. Without, its rates hold for life.
func (p population) age(h, year float64, ageing bool) float64 {
	const lastChange = 200 // no rate changes after this age
	newYear := math.Ceil(year) - year
	for age := 0.0; ; age++ {
		// A year of life has two rates: one until New Year's Day, and one after.
		for _, part := range [2][2]float64{{0, newYear}, {newYear, 1}} {
			now, length := year, part[1]-part[0]
			if ageing {
				now += age + float64((part[0]+part[1])/2)
			}
			rate := p.rate(age, now)
			if h <= float64(rate*length) || age == lastChange {
				return age + part[0] + h/rate
			}
			h -= float64(rate * length)
		}
	}
}

// reference draws the cumulative hazard of the life table at which someone
// dies. The table holds for the population, after frailty has been averaged out.
func reference(r *draw.Stream, law draw.Law, frailty, logRatio float64) float64 {
	h := endurance(r, frailty, logRatio)
	if law.Name == "stable" {
		return portable.Pow(h, law.Index)
	}
	return inPopulation(h, law.Variance)
}
