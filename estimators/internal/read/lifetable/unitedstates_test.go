package lifetable

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

func rowForEachRate() string {
	rows := strings.Fields(unitedStates)
	var long strings.Builder
	long.WriteString("year,sex,age,rate\n")
	for i, year := range strings.Split(rows[0], ",")[2:] {
		for _, row := range rows[1:] {
			cells := strings.Split(row, ",")
			fmt.Fprintf(&long, "%s,%s,%s,%s\n", year, cells[0], cells[1], cells[2+i])
		}
	}
	return long.String()
}

// The hash is among what is compared, so this also shows that no rate has changed since the first release.
func TestTheBuiltInTableIsWhatReadingItsRatesGives(t *testing.T) {
	builtIn, err := UnitedStates()
	if err != nil {
		t.Fatal(err)
	}
	source := table.Source{Role: "life_table", Name: builtIn.Input.Name, Reader: strings.NewReader(rowForEachRate())}
	read, err := ReadAll(t.Context(), []table.Source{source}, spec.Reading{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	read.Input.BuiltIn, read.Inputs[0].BuiltIn = true, true
	if diff := cmp.Diff(read, builtIn, cmp.AllowUnexported(Table{})); diff != "" {
		t.Error(diff)
	}
}

func BenchmarkRead(b *testing.B) {
	text := rowForEachRate()
	for b.Loop() {
		source := table.Source{Role: "life_table", Reader: strings.NewReader(text)}
		if _, err := ReadAll(b.Context(), []table.Source{source}, spec.Reading{}, nil); err != nil {
			b.Fatal(err)
		}
	}
}
