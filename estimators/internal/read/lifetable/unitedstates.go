package lifetable

import (
	_ "embed"
	"strconv"
	"strings"
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// The hazards per year of the US National Center for Health Statistics, as compiled for R's survival package.
// It has a row for each sex and age, males first, and a column for each year.
//
//go:embed united-states.csv
var unitedStates string

const usFirstYear, usYears, usAges = 1940, 75, 110

// UnitedStates gives the built-in table. Callers share it, and must not change it.
// [ReadAll] would give the same, but its checks take longer than the rest of a small fit.
var UnitedStates = sync.OnceValues(func() (*Table, error) {
	input := unitedStatesInput()
	t := &Table{BySex: true, OneSex: table.UnknownSex, Input: input, Inputs: []result.Input{input}, strata: map[string]Surface{}}
	rows := strings.Fields(unitedStates)[1:]
	for i, sex := range []table.Sex{table.Male, table.Female} {
		surface, err := unitedStatesSurface(rows[i*usAges : (i+1)*usAges])
		if err != nil {
			return nil, err
		}
		t.strata[stratumKey(sex, nil)] = surface
	}
	return t, nil
})

func unitedStatesSurface(rows []string) (surface Surface, err error) {
	ages := make([]float64, usAges)
	for i := range usYears {
		year := float64(usFirstYear + i)
		surface = append(surface, Period{From: year, To: year + 1, Ages: ages, Rates: make([]float64, usAges), LastAge: usAges})
	}
	for age, row := range rows {
		ages[age] = float64(age)
		for i, cell := range strings.Split(row, ",")[2:] {
			surface[i].Rates[age], err = strconv.ParseFloat(cell, 64)
			if err != nil {
				return nil, err
			}
		}
	}
	return surface, nil
}

// unitedStatesInput describes the same rates as a file with a row for each, whose hash stored results hold.
func unitedStatesInput() result.Input {
	return result.Input{
		Role: "life_table", Name: "United States, 1940 to 2014 (built in)", BuiltIn: true,
		SHA256: "1ae0b80549144513321cbcfd5ac61509f85149fa4122281369982d1abfc6d0da", Bytes: 401631,
		Reading: []result.Setting{
			{Key: "read_life_table.encoding", Label: "Encoding", Value: "utf-8"},
			{Key: "read_life_table.separator", Label: "Separator", Value: "comma"},
			{Key: "read_life_table.header_line", Label: "Header line", Value: "1"},
			{Key: "read_life_table.decimal", Label: "Decimal mark", Value: "point"},
			{Key: "read_life_table.measure", Label: "Measure", Value: "rate"},
			{Key: "read_life_table.unit", Label: "Unit", Value: "per-year"},
			{Key: "read_life_table.columns", Label: "Calendar time", Value: "year=year"},
		},
		Columns: []result.ColumnType{
			{Name: "year", Type: "category"}, {Name: "sex", Type: "category"},
			{Name: "age", Type: "category"}, {Name: "rate", Type: "number"},
		},
		Dropped: []result.Dropped{},
	}
}
