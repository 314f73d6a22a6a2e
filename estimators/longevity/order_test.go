package longevity_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
	"github.com/kinfrail/kinfrail/estimators/result"
)

func reversed(data string) string {
	lines := strings.Fields(data)
	slices.Reverse(lines[1:])
	return strings.Join(lines, "\n")
}

func TestTheBootstrapIgnoresTheOrderOfTheRows(t *testing.T) {
	spec, data := pedigree+`}, "standard_errors": "bootstrap", "replicates": 20}`, fittest.Data(t, "kindreds.csv")
	fittest.Near(t, "se", fittest.Fit(t, spec, reversed(data)).Coefficients[0].SE, fittest.Fit(t, spec, data).Coefficients[0].SE.Value, 1e-6)
}

// Forty couples have three children who die at 70, 71 or 72, by the couple. Those at 71 are the
// most typical, and tie as the control of one more couple, whose children pass 100. The least id of them is f01.
func TestTheFoundersIDsBreakATieOfControls(t *testing.T) {
	data := "id,father,mother,age,dead\nx,f,m,100,1\ny,f,m,101,1\nz,f,m,102,0\n"
	for child := range 120 {
		data += fmt.Sprintf("c%d,f%02d,m%02[2]d,%d,1\n", child, child/3, 70+child/3%3)
	}
	for _, rows := range []string{data, reversed(data)} {
		r := fittest.Fit(t, pedigree+`}}`, rows)
		for _, row := range fittest.Table(t, r, "kindreds").Rows {
			if (row[7] == "control") != (row[0] == "f01") {
				t.Errorf("the kindred %v", row)
			}
		}
		// The first row is the age at death of the long-lived, two of whom have died. Its extremes are single people's.
		basis := fittest.Table(t, r, "kindred_members").Bases[0]
		if basis.Group != (result.Group{Name: "kindred=long-lived", People: 2, Events: 2}) ||
			!slices.Equal(basis.Kinds[4:], []result.Kind{result.KindFigure, result.KindCell, result.KindCell}) {
			t.Errorf("the long-lived rest on %+v", basis)
		}
	}
}
