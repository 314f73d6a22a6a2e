package lifetable

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/internal/say"
)

// usualStep gives the commonest step between rising values, and where it first comes. Of equals it takes the later.
func usualStep(values []float64) (step float64, at int) {
	counts, first := map[float64]int{}, map[float64]int{}
	for i := 1; i < len(values); i++ {
		d := values[i] - values[i-1]
		counts[d]++
		if counts[d] == 1 {
			first[d] = i - 1
		}
		if counts[d] >= counts[step] {
			step = d
		}
	}
	return step, first[step]
}

// roundEdges gives the edges of groups with these midpoints, if they are round: 0, 5, 10 for 2.5 and 7.5.
// A midpoint may also be that of the completed years, half a year less: 2 for the ages 0 to 4.
func roundEdges(mids []float64) []float64 {
	step, at := usualStep(mids)
	round := step
	if math.Mod(step, 5) == 0 {
		round = 5
	}
	for _, shift := range []float64{0, 0.5} {
		edges := make([]float64, len(mids)+1)
		edges[at] = mids[at] + shift - step/2
		for i := at; i < len(mids); i++ {
			edges[i+1] = 2*(mids[i]+shift) - edges[i]
		}
		for i := at - 1; i >= 0; i-- {
			edges[i] = 2*(mids[i]+shift) - edges[i+1]
		}
		// Infants and the ages 1 to 4 are written in many ways: as 0 or 0.5, and as 2, 2.5 or 3.
		if len(mids) > 2 && mids[0] < 1 && mids[1] >= 2 && mids[1] <= 3 && edges[2] == 5 {
			edges[0], edges[1] = 0, 1
		}
		fits := edges[0] >= 0 && math.Mod(mids[at]+shift-step/2, round) == 0
		for i := range mids {
			fits = fits && edges[i] == math.Floor(edges[i]) && edges[i] < edges[i+1]
		}
		if fits {
			return edges
		}
	}
	return nil
}

// halfwayEdges puts each edge halfway between two midpoints.
func halfwayEdges(mids []float64) []float64 {
	n := len(mids)
	edges := []float64{max(0, mids[0]-(mids[1]-mids[0])/2)}
	for i := 1; i < n; i++ {
		edges = append(edges, (mids[i-1]+mids[i])/2)
	}
	return append(edges, 2*mids[n-1]-edges[n-1])
}

// mostly says that more than half of the values leave this remainder.
func mostly(values []float64, divisor, remainder float64) bool {
	n := 0
	for _, x := range values {
		if math.Mod(x, divisor) == remainder {
			n++
		}
	}
	return 2*n > len(values)
}

// fromMidpoints turns ages that name the middle of their groups into the groups.
func fromMidpoints(series []cell) error {
	first := series[0]
	f, role := first.from.section.file, first.from.section.head.role
	yearByYear := len(series) > 2 && series[2].age.from == 2
	if role == "age_start" || first.from.ages == nil || (role == "age" && yearByYear) {
		return nil
	}
	var mids []float64
	for i, c := range series {
		switch {
		case i == len(series)-1 && math.IsInf(c.age.to, 1): // 77.5, 82.5, 85+
		case c.age.bounded() || (i > 0 && c.age.from == mids[i-1]):
			return nil
		default:
			mids = append(mids, c.age.from)
		}
	}
	if len(mids) < 2 {
		return nil
	}
	name, key := say.Name(first.from.ages.Name), f.key("columns")
	step, _ := usualStep(mids)
	edges := roundEdges(mids)
	switch halves := step >= 1 && mostly(mids, 1, 0.5); {
	case role == "midpoint" && edges == nil:
		edges = halfwayEdges(mids)
	case role == "midpoint":
	case halves && edges == nil:
		return first.refuseAge("ambiguous-ages", `the ages %s could be the midpoints of their groups, or where they start. `+
			`Set %q to {"midpoint": %q} or {"age_start": %[3]q}.`, describeAges(mids), say.Key(key), name)
	case edges != nil && (halves || (step == 5 && len(mids) > 2 && mostly(mids, 5, 2))):
		f.warn("life-table-midpoints", `The life table's ages %s were read as the midpoints of groups that start at %s `+
			`If the groups start at those ages, set %q to {"age_start": %q}.`, describeAges(mids), describeAges(edges), say.Key(key), name)
	case step == 10 && mids[0] == 5 && len(mids) == len(series) && len(mids) > 2 && edges != nil:
		f.warn("life-table-midpoints", `The life table's ages %s were read as where their groups start. `+
			`If they are midpoints, set %q to {"midpoint": %q}.`, describeAges(mids), say.Key(key), name)
		return nil
	default:
		return nil
	}
	regroup(series, edges)
	return nil
}

// regroup gives a series the groups between some edges. An open last group starts at the last edge.
func regroup(series []cell, edges []float64) {
	n := len(edges) - 1
	for i := range n {
		series[i].age = span{from: edges[i], to: math.NaN()}
	}
	if len(series) > n {
		series[n].age.from = edges[n]
	} else if edges[n]-edges[n-1] >= 1 {
		series[n-1].age.to = edges[n] - 1
	}
}

// yearsFromMidpoints does the same for periods named such as 1992.5 and 1997.5.
func (f *file) yearsFromMidpoints(all []*schedule) {
	var mids []float64
	for _, s := range all {
		if s.years.bounded() || math.Mod(s.years.from, 1) != 0.5 {
			return
		}
		mids = append(mids, s.years.from)
	}
	slices.Sort(mids)
	mids = slices.Compact(mids)
	if len(mids) < 2 {
		return
	}
	edges := roundEdges(mids)
	if edges == nil {
		edges = halfwayEdges(mids)
	}
	for _, s := range all {
		at, _ := slices.BinarySearch(mids, s.years.from)
		s.years = span{from: edges[at], to: edges[at+1] - 1}
	}
	f.warn("life-table-midpoints", "The life table's years, from %s on, were read as the midpoints of periods, of which the first "+
		"starts in %s. If that is wrong, write them as spans, such as 1990-1994.", say.Value(mids[0], 0), say.Value(edges[0], 0))
}

// describeAges lists the first ages of a series, for a message.
func describeAges(ages []float64) (list say.Message) {
	for _, age := range ages[:min(3, len(ages))] {
		say.Add(&list, "%s, ", say.Value(age, 0))
	}
	return say.Text("%s…", list)
}
