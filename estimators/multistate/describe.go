package multistate

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The states at exit. The first four are those of Giard's Tables II and III.
var states = [...]string{"dead, not ill", "dead, ill", "alive, not ill", "alive, ill", "dead", "alive, status unknown"}

func stateOf(ill, died *gammasum.Fate) int {
	alive := 0
	if died.Kind != gammasum.At {
		alive = 1
	}
	switch {
	case ill.Kind == gammasum.Unknown:
		return 4 + alive
	case isIll(ill):
		return 2*alive + 1
	}
	return 2 * alive
}

// describe counts the complete pairs by their illnesses, and by both twins' states.
func (d *data) describe() []result.Table {
	affected := result.Table{
		Name: "affected", Title: "Pairs by the number of twins known to be ill", NoteParts: say.Text("Twins without a partner are left out."),
		Columns: []string{"twins", "neither", "one", "both", "pairs", "neither_percent", "one_percent", "both_percent"},
	}
	if d.Weight != nil {
		say.Add(&affected.NoteParts, " The counts are weighted.")
	}
	var crossed []result.Table
	for k, z := range d.Zygosities {
		var ill [3]float64
		var counts [len(states)][len(states)]float64
		total := 0.0
		for i, pair := range d.Pairs {
			if pair.Zygosity != k || len(pair.Members()) < 2 {
				continue
			}
			f, n := &d.fates[i], 0
			for twin := range 2 {
				if isIll(&f[twin]) {
					n++
				}
			}
			weight := d.WeightOf(int(pair.People[0]))
			ill[n] += weight
			counts[stateOf(&f[0], &f[2])][stateOf(&f[1], &f[3])] += weight
			total += weight
		}
		affected.Rows = append(affected.Rows,
			report.Row(pairs.Kind(z), ill[0], ill[1], ill[2], total, 100*ill[0]/total, 100*ill[1]/total, 100*ill[2]/total))
		if total > 0 {
			crossed = append(crossed, crossTable("states"+pairs.Suffix(z),
				"States of "+pairs.Kind(z)+" at exit, in per cent of pairs", &counts, total))
		}
	}
	return append([]result.Table{affected}, crossed...)
}

func crossTable(name, title string, counts *[len(states)][len(states)]float64, total float64) result.Table {
	var rows, columns [len(states)]float64
	for i := range states {
		for j, n := range counts[i] {
			rows[i], columns[j] = rows[i]+n, columns[j]+n
		}
	}
	t := result.Table{
		Name: name, Title: title, NoteParts: say.Text("Rows are the twin who comes first in the file, and columns the other."),
		Columns: []string{"first twin"},
	}
	line := func(label string, cells [len(states)]float64, sum float64) {
		row := []any{label}
		for j, n := range cells {
			if rows[j]+columns[j] > 0 {
				row = append(row, 100*n/total)
			}
		}
		t.Rows = append(t.Rows, append(row, 100*sum/total))
	}
	for i, state := range states {
		if rows[i]+columns[i] > 0 {
			t.Columns = append(t.Columns, state)
			line(state, counts[i], rows[i])
		}
	}
	t.Columns = append(t.Columns, "total")
	line("total", columns, total)
	return t
}
