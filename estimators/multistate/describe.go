package multistate

import (
	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/say"
)

// The states at exit. The first four are those of Giard's Tables II and III, and the last holds the margins of a table.
var states = [...]string{"dead, not ill", "dead, ill", "alive, not ill", "alive, ill", "dead", "alive, status unknown", "total"}

const anyState = len(states) - 1

// tally counts pairs, with and without their weights.
type tally struct {
	weight float64
	pairs  int
}

func (t *tally) add(weight float64) { t.weight, t.pairs = t.weight+weight, t.pairs+1 }

// cells gives the count, and its percentage of some twins' pairs. The events behind both are the pairs that were counted.
func (t tally) cells(twins result.Basis, all tally) (count, percent report.On) {
	twins.Events = t.pairs
	return report.On{Basis: twins, Cell: report.Count(t.weight)}, report.On{Basis: twins, Cell: 100 * t.weight / all.weight}
}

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
	isPaired := func(person int32) bool { return len(d.Pairs[d.PairOf[person]].People) == 2 }
	for k, z := range d.Zygosities {
		ill, counts := d.count(k)
		basis, all := d.BasisAmong(k, "", d.onsets.Event, isPaired), counts[anyState][anyState]
		var numbers, percents [len(ill)]report.On
		for n, t := range ill {
			numbers[n], percents[n] = t.cells(basis, all)
		}
		report.AddRow(&affected, basis,
			pairs.KindOf(z), numbers[0], numbers[1], numbers[2], report.Count(all.weight), percents[0], percents[1], percents[2])
		if all.weight > 0 {
			crossed = append(crossed, crossTable(z, basis, &counts))
		}
	}
	return append([]result.Table{affected}, crossed...)
}

// count tallies one zygosity's complete pairs by their number of ill twins, and by the two twins' states.
func (d *data) count(zygosity int) (ill [3]tally, counts [len(states)][len(states)]tally) {
	for k, pair := range d.Pairs {
		if pair.Zygosity != zygosity || len(pair.People) < 2 {
			continue
		}
		f, n, weight := &d.fates[k], 0, d.WeightOf(int(pair.People[0]))
		for twin := range 2 {
			if isIll(&f[twin]) {
				n++
			}
		}
		ill[n].add(weight)
		var shares [len(states)][len(states)]float64
		for first := range 2 { // twins have no order, so a pair counts half each way round
			for _, i := range [...]int{stateOf(&f[first], &f[2+first]), anyState} {
				shares[i][stateOf(&f[1-first], &f[3-first])] += 0.5
				shares[i][anyState] += 0.5
			}
		}
		for i := range shares {
			for j, share := range shares[i] {
				if share > 0 {
					counts[i][j].add(share * weight)
				}
			}
		}
	}
	return ill, counts
}

// crossTable has the states in which either twin was seen.
func crossTable(z table.Zygosity, basis result.Basis, counts *[len(states)][len(states)]tally) result.Table {
	t := result.Table{
		Name: "states" + pairs.Suffix(z), Title: "States of " + pairs.Kind(z) + " at exit, in per cent of pairs",
		Columns:   []string{"first twin"},
		NoteParts: say.Text("Either twin may be the first, so a pair in two different states counts half on each side of the diagonal."),
	}
	var seen []int
	for i, state := range states {
		if counts[i][anyState].weight > 0 {
			seen, t.Columns = append(seen, i), append(t.Columns, state)
		}
	}
	for _, i := range seen {
		row := []any{say.Name(states[i])}
		for _, j := range seen {
			_, percent := counts[i][j].cells(basis, counts[anyState][anyState])
			row = append(row, percent)
		}
		report.AddRow(&t, basis, row...)
	}
	return t
}
