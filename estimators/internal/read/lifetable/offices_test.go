package lifetable

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// trueHazard is the formula from which testdata/scripts/life-tables.py writes the files.
func trueHazard(sex table.Sex, year, age float64) float64 {
	level := [...]float64{1.25, 1.5, 1}[sex] * (1 - 0.05*(year-2018))
	return level * (0.001 + 0.00005*math.Exp(0.09*age))
}

func officeFile(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("../../../../testdata/life-tables/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func readOffice(t testing.TB, names string, how spec.Reading, by ...string) (*Table, error) {
	t.Helper()
	var sources []table.Source
	for name := range strings.FieldsSeq(names) {
		sources = append(sources, table.Source{Role: "life_table", Name: name, Reader: bytes.NewReader(officeFile(t, name))})
	}
	return ReadAll(t.Context(), sources, how, by)
}

// wantedPeriod is where a period starts, the year of its figures, and how many ages have a rate.
type wantedPeriod struct {
	from, year float64
	ages       int
}

func TestOfficesFilesGiveTheirRates(t *testing.T) {
	single, abridged := []wantedPeriod{{2018, 2018, 61}, {2019, 2019, 61}}, []wantedPeriod{{2018, 2018, 19}, {2019, 2019, 19}}
	for _, c := range []struct {
		files, sheet, measure, warnings string
		periods                         []wantedPeriod
		total, cohort                   bool
	}{
		{files: "ons.xlsx", periods: []wantedPeriod{{2016, 2017, 61}, {2018, 2018, 61}, {2019, 2019, 61}}},
		{files: "ons.xlsx", sheet: "2018-2020", measure: "qx", periods: []wantedPeriod{{2018, 2019, 61}}},
		{files: "who.csv", periods: abridged, total: true},
		{files: "who.csv", measure: "qx", periods: []wantedPeriod{{2018, 2018, 18}, {2019, 2019, 18}}, total: true},
		{files: "who-codes.csv", periods: abridged, total: true},
		{files: "eurostat.tsv", periods: []wantedPeriod{{2018, 2018, 56}, {2019, 2019, 61}}},
		{files: "eurostat-sdmx.csv", periods: []wantedPeriod{{2018, 2018, 56}, {2019, 2019, 61}}},
		{files: "eurostat.xlsx", periods: single},
		{files: "ssa-1.csv ssa-2.csv", periods: single},
		{files: "ssa-across_F_TR2021.csv ssa-across_M_TR2021.csv", periods: single},
		{files: "ssa-1.csv ssa-across_F_TR2021.csv", periods: single},
		{files: "ssa-page.csv", periods: []wantedPeriod{{math.Inf(-1), 2018, 61}}},
		{files: "new-zealand.csv", periods: []wantedPeriod{{2017, 2018, 18}}, warnings: "life-table-total"},
		{files: "new-zealand-cohorts-male.xlsx new-zealand-cohorts-female.xlsx", periods: single, cohort: true},
	} {
		t.Run(c.files+" "+c.measure, func(t *testing.T) {
			got, err := readOffice(t, c.files, spec.Reading{Sheet: c.sheet, Measure: c.measure})
			if err != nil {
				t.Fatal(err)
			}
			if !got.BySex || got.HasTotal != c.total || got.ByCohort != c.cohort || warningCodes(got) != c.warnings {
				t.Errorf("by sex %v, total %v, cohort %v, warnings %v", got.BySex, got.HasTotal, got.ByCohort, got.Warnings)
			}
			checkRates(t, got.Surface(table.Male, nil), table.Male, c.periods)
			checkRates(t, got.Surface(table.Female, nil), table.Female, c.periods)
			if c.total {
				checkRates(t, got.Surface(table.UnknownSex, nil), table.UnknownSex, c.periods)
			}
			for i, name := range strings.Fields(c.files) {
				if in := got.Inputs[i]; in.Name != name || in.SHA256 != fmt.Sprintf("%x", sha256.Sum256(officeFile(t, name))) {
					t.Errorf("input %d is %+v", i, in)
				}
			}
		})
	}
}

func warningCodes(t *Table) string {
	var codes []string
	for _, w := range t.Warnings {
		codes = append(codes, w.Code)
	}
	return strings.Join(codes, " ")
}

func checkRates(t *testing.T, got Surface, sex table.Sex, want []wantedPeriod) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%q has %d periods, want %d", sex, len(got), len(want))
	}
	for k, p := range got {
		if p.From != want[k].from || len(p.Ages) != want[k].ages {
			t.Errorf("%q has %d ages from %v, want %+v", sex, len(p.Ages), p.From, want[k])
		}
		for i, age := range p.Ages {
			if rate := trueHazard(sex, want[k].year, age); math.Abs(p.Rates[i]-rate) > 1e-7 {
				t.Fatalf("%q has %v at the age %v in %v, want %v", sex, p.Rates[i], age, p.From, rate)
			}
		}
	}
}

func TestAStackedFileMatchesAFurtherColumn(t *testing.T) {
	got, err := readOffice(t, "new-zealand.csv", spec.Reading{}, "ethnic")
	if err != nil || got.Warnings != nil {
		t.Fatal(err, got)
	}
	checkRates(t, got.Surface(table.Male, []string{"group a"}), table.Male, []wantedPeriod{{2017, 2010, 18}})
}

func TestTheReadingSaysWhereASexCameFrom(t *testing.T) {
	got, err := readOffice(t, "ssa-1.csv ssa-across_F_TR2021.csv", spec.Reading{})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"Sex male, from the title", "Sex female, from the file's name"} {
		if reading := fmt.Sprint(got.Inputs[i].Reading); !strings.Contains(reading, want) || !strings.Contains(reading, "Measure qx") {
			t.Errorf("file %d was read as %s, want %q", i, reading, want)
		}
	}
}

func TestOneSexsFileHasNoRatesForTheOther(t *testing.T) {
	got, err := readOffice(t, "ssa-2.csv", spec.Reading{})
	if err != nil || got.Surface(table.Male, nil) != nil || got.OneSex != table.Female {
		t.Fatal(err, got)
	}
}

// The file is written by testdata/scripts/life-table-stata.R. Its labels go against the usual codes of sex.
func TestAStataFileIsReadByItsLabels(t *testing.T) {
	got, err := readOffice(t, "popmort.dta", spec.Reading{Columns: map[string]spec.Value{"px": "prob"}})
	if err != nil || got.Warnings != nil {
		t.Fatal(err, got)
	}
	checkRates(t, got.Surface(table.Male, nil), table.Male, []wantedPeriod{{2018, 2018, 61}})
	_, err = readOffice(t, "popmort.dta", spec.Reading{Columns: map[string]spec.Value{"px": "per1000"}})
	if want := `line 62, column "per1000"`; err == nil || !strings.Contains(err.Error(), want) { // the first man
		t.Errorf("got %v, want %s", err, want)
	}
}
