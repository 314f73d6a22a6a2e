package estimators_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/internal/fittest"
)

func guardSpec(model, roles, keys string) string {
	return fmt.Sprintf(`{"model": %q, "columns": {"time": "age", "event": "dead"%s}%s}`, model, roles, keys)
}

// drawnPairs gives pairs of "age,dead" that share a frailty, with ages to so many decimals.
func drawnPairs(seed uint64, n, decimals int) (pairs [][2]string) {
	random := rand.New(rand.NewPCG(seed, 1))
	for range n {
		frailty, closing := 0.3+random.ExpFloat64(), 10+20*random.Float64()
		var pair [2]string
		for i := range pair {
			age := 1 + 15*random.ExpFloat64()/frailty
			pair[i] = fmt.Sprintf("%.*f,%v", decimals, min(age, closing), age < closing)
		}
		pairs = append(pairs, pair)
	}
	return pairs
}

// written lays out each pair by a format that takes its number and its two twins.
func written(header, format string, pairs [][2]string) string {
	var text strings.Builder
	text.WriteString(header + "\n")
	for k, pair := range pairs {
		fmt.Fprintf(&text, format+"\n", k+1, pair[0], pair[1])
	}
	return text.String()
}

const (
	pairHeader, pairRole = "pair,age,dead", `, "cluster": "pair"`
	enteredOnce          = "%[1]d,%[2]s\n%[1]d,%[3]s"
	mirrorWithNewID      = "\nb%[1]d,%[3]s\nb%[1]d,%[2]s"
)

func TestPairsEnteredTwiceAreRefused(t *testing.T) {
	for _, decimals := range []int{0, 2} {
		pairs := drawnPairs(1, 300, decimals)
		wide := written("n,age1,dead1,age2,dead2", "%[1]d,%[2]s,%[3]s\n%[1]d,%[3]s,%[2]s", pairs)
		for _, model := range []string{"twins", "shared", "cox"} {
			for _, mirror := range []string{mirrorWithNewID, "\n%[1]d,%[3]s\n%[1]d,%[2]s"} {
				_, err := fittest.Try(t, guardSpec(model, pairRole, ""), written(pairHeader, enteredOnce+mirror, pairs))
				fittest.Refused(t, err, "entered twice")
			}
		}
		_, err := fittest.Try(t, guardSpec("twins", pairRole, `, "read": {"pairs": true}`), wide)
		fittest.Refused(t, err, "entered twice")
	}
	pairs := drawnPairs(2, 300, 2)
	for _, pair := range pairs[:40] {
		pairs = append(pairs, [2]string{pair[1], pair[0]})
	}
	_, err := fittest.Try(t, guardSpec("cox", pairRole, ""), written(pairHeader, enteredOnce, pairs))
	fittest.Refused(t, err, "entered twice")
	r := fittest.Fit(t, guardSpec("cox", "", ""), written(pairHeader, enteredOnce+mirrorWithNewID, pairs))
	if !fittest.Warned(r, "entered-twice") {
		t.Errorf("with no cluster: %v", r.Warnings)
	}
}

func TestPairsThatCoincideByChanceFit(t *testing.T) {
	for seed, n := range []int{10, 30, 100, 300, 1000, 3000, 20000} {
		data := written(pairHeader, enteredOnce, drawnPairs(uint64(seed), n, 0))
		for _, role := range []string{"", pairRole} {
			if r := fittest.Fit(t, guardSpec("cox", role, ""), data); fittest.Warned(r, "entered-twice") {
				t.Errorf("%d pairs: %v", n, r.Warnings)
			}
		}
	}
}

func TestZygosityOnOneRow(t *testing.T) {
	pairs := drawnPairs(3, 120, 2)
	file := func(format string) string {
		return written(pairHeader+",zyg", strings.ReplaceAll(format, "Z", "MZ"), pairs[:60]) +
			written("", strings.ReplaceAll(strings.ReplaceAll(format, "Z", "DZ"), "%[1]d", "d%[1]d"), pairs[60:])
	}
	for _, keys := range []string{"", `, "where": {"zyg": ["MZ"]}`} {
		spec := guardSpec("twins", pairRole+`, "zygosity": "zyg"`, `, "baseline": "weibull", "intervals": "wald"`+keys)
		want := fittest.Fit(t, spec, file("%[1]d,%[2]s,Z\n%[1]d,%[3]s,Z"))
		got := fittest.Fit(t, spec, file("%[1]d,%[2]s,\n%[1]d,%[3]s,Z"))
		fittest.Near(t, "loglik", got.LogLik, want.LogLik.Value, 1e-9)
	}
}

func TestMarksOfAnUnknownCluster(t *testing.T) {
	known := written(pairHeader, enteredOnce, drawnPairs(4, 40, 2))
	strangers := func(mark string) string {
		return known + strings.ReplaceAll("M,3,true\nM,4,false\nM,5,true\nM,6,true\nM,7,true\n", "M", mark)
	}
	for _, model := range []string{"twins", "shared", "cox"} {
		for _, mark := range []string{"?", "-9", "Unknown"} {
			_, err := fittest.Try(t, guardSpec(model, pairRole, ""), strangers(mark))
			fittest.Refused(t, err, mark, "read.missing")
		}
	}
	for mark, want := range map[string]bool{"0": true, "999": true, "123": false} {
		if r := fittest.Fit(t, guardSpec("cox", pairRole, ""), strangers(mark)); fittest.Warned(r, "unknown-cluster") != want {
			t.Errorf("%s: %v", mark, r.Warnings)
		}
	}
}

func TestRowsOfOneOutcomeThatAreLost(t *testing.T) {
	// Of 100 dead and 100 living, the first so many lack a cell.
	file := func(dead, living int, blank string) string {
		text := "age,dead,x\n"
		for i := range 200 {
			cells := map[string]string{"age": fmt.Sprint(50 + i%37), "dead": fmt.Sprint(i % 2), "x": fmt.Sprint(i % 7)}
			if i/2 < []int{living, dead}[i%2] {
				cells[blank] = ""
			}
			text += cells["age"] + "," + cells["dead"] + "," + cells["x"] + "\n"
		}
		return text
	}
	spec := guardSpec("cox", "", `, "covariates": ["x"]`)
	_, err := fittest.Try(t, spec, file(2, 95, "age"))
	fittest.Refused(t, err, "95 of the 100 rows without an event", "if(missing(age)")
	_, err = fittest.Try(t, spec, file(92, 0, "x"))
	fittest.Refused(t, err, "92 of the 100 rows with an event", `"x"`)
	_, err = fittest.Try(t, spec, file(0, 100, "dead"))
	fittest.Refused(t, err, "not missing(dead)")
	for living, want := range map[int]bool{50: true, 14: false} {
		if r := fittest.Fit(t, spec, file(10, living, "x")); fittest.Warned(r, "dropped-differ") != want {
			t.Errorf("%d of the living lost: %v", living, r.Warnings)
		}
	}
	if r := fittest.Fit(t, guardSpec("cox", "", `, "filter": "not missing(age)"`), file(2, 95, "age")); r.Counts.Used != 103 {
		t.Errorf("with the filter, %d rows are used", r.Counts.Used)
	}
}
