package frame

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// Some twin registries list each pair twice, once from each twin's side. Pairs also coincide by chance,
// as in whole years, but the number of pairs with the same two follow-ups is then about Poisson. Given that
// there is one, the number is even with a chance below 1/2, and the two orders balance with a chance below 1/4.
const (
	evenChance, balancedChance = 0.5, 0.25
	// beyondDoubt is the p-value below which chance is ruled out.
	beyondDoubt = 1e-4
	// mostCompared bounds the work.
	mostCompared = 50_000
)

const twiceAdvice = `Every interval would be too narrow. Keep one entry of each pair: in the file, or with "where" on a column ` +
	"that marks the side."

// copies holds the pairs that have the same two follow-ups.
type copies struct {
	// count and row have one value for each order of the two.
	count [2]int
	row   [2]int32
	// alike says that the two follow-ups are the same, so that they have no order.
	alike bool
}

func ruledOut(count, of int, chance float64) bool {
	return count > 0 && distuv.Binomial{N: float64(of), P: chance}.Survival(float64(count-1)) < beyondDoubt
}

// digests gives one number for each person in some rows, which is the same for the same follow-up.
func (c *Frame) digests(list []uint64, rows []int32) []uint64 {
	for k, i := range rows {
		if k == 0 || c.First(int(i)) {
			list = append(list, 0)
		}
		digest := sample.OfValues(list[len(list)-1], c.Entry[i], c.Exit[i])
		if c.Event[i] {
			digest = sample.Mix(digest, 1)
		}
		list[len(list)-1] = digest
	}
	return list
}

// possiblePairs gives the smallest clusters, or nil where there are none.
func (c *Frame) possiblePairs() *Groups {
	cluster := c.job.Role("cluster")
	if cluster != nil && !slices.ContainsFunc(c.Rows, func(row int32) bool { return cluster.Missing(int(row)) }) {
		return c.Groups(cluster)
	}
	if len(c.options.SortBy) > 0 {
		return c.Groups(c.options.SortBy[len(c.options.SortBy)-1])
	}
	return nil
}

// checkEnteredTwice refuses pairs that are entered from both sides, and warns of other repeats.
func (c *Frame) checkEnteredTwice() error {
	clusters := c.possiblePairs()
	if clusters == nil {
		c.warnOfRepeatedEvents()
		return nil
	}
	found := map[uint64]copies{}
	var people []uint64
	varied, doubled, example := 0, 0, int32(0)
	for g := range clusters.Len() {
		rows := clusters.Rows(g)
		people = c.digests(people[:0], rows)
		if len(people) < 2 {
			continue
		}
		low, high := slices.Min(people), slices.Max(people)
		if low != high {
			varied++
		}
		if low != high && len(people) == 4 && c.holdsOnePairTwice(people, rows) {
			doubled++
			example = c.Rows[rows[0]]
		}
		if key := sample.Mix(low, high); len(people) == 2 && sample.WithCopies(key, clusters.Len(), mostCompared) {
			same, order := found[key], slices.Index(people, low)
			same.count[order]++
			same.row[order], same.alike = c.Rows[rows[0]], low == high
			found[key] = same
		}
	}
	if 2*doubled > varied && ruledOut(doubled, varied, balancedChance) {
		return refuse.Line("entered-twice", "data", c.job.Table.Line(int(example)), "the pairs seem to be entered twice: "+
			"%s clusters, such as this one, hold the same two people twice over. %s", say.Count(doubled), twiceAdvice)
	}
	return c.judgeCopies(found)
}

// holdsOnePairTwice says that four people are two and their copies, in follow-up and in covariates.
func (c *Frame) holdsOnePairTwice(people []uint64, rows []int32) bool {
	people = slices.Clone(people)
	if len(rows) == len(people) {
		for k, i := range rows {
			people[k] = sample.OfValues(people[k], c.Design.Row(int(i))...)
		}
	}
	slices.Sort(people)
	return people[0] == people[1] && people[2] == people[3]
}

func (c *Frame) judgeCopies(found map[uint64]copies) error {
	// mirrored and repeated count the kinds with just two pairs, in opposite orders and in the same.
	var kinds, even, balanced, mirrored, repeated int
	example := [2]int32{math.MaxInt32}
	for _, same := range found {
		if same.alike {
			continue
		}
		kinds++
		total := same.count[0] + same.count[1]
		even += 1 - total%2
		if same.count[0] != same.count[1] {
			if total == 2 {
				repeated++
			}
			continue
		}
		balanced++
		if total == 2 {
			mirrored++
		}
		if first := min(same.row[0], same.row[1]); first < example[0] {
			example = [2]int32{first, max(same.row[0], same.row[1])}
		}
	}
	allEven := ruledOut(even, kinds, evenChance)
	everyPair := ruledOut(balanced, kinds, balancedChance) || (allEven && 4*balanced >= even)
	somePairs := mirrored > 2*repeated && ruledOut(mirrored, mirrored+repeated, 0.5)
	switch line := c.job.Table.Line; {
	case everyPair || somePairs:
		return refuse.Line("entered-twice", "data", line(int(example[1])), "the pairs seem to be entered twice, once from each "+
			"twin's side: this one is that of line %s with the twins swapped, and more pairs have such a copy than chance "+
			"can explain. %s", say.Line(line(int(example[0]))), twiceAdvice)
	case allEven:
		c.Warn("entered-twice", "More pairs have an exact copy than chance can explain. If they are entered twice, "+
			"every interval is too narrow: keep one entry of each.")
	}
	return nil
}

// warnOfRepeatedEvents serves where nothing marks the pairs. Twins are often censored together, so only events tell.
func (c *Frame) warnOfRepeatedEvents() {
	counts := map[uint64]int{}
	for i, event := range c.Event {
		if !event {
			continue
		}
		if key := sample.OfValues(0, c.Entry[i], c.Exit[i]); sample.WithCopies(key, c.Events, mostCompared) {
			counts[key]++
		}
	}
	even := 0
	for _, count := range counts {
		even += 1 - count%2
	}
	if 10*even >= 9*len(counts) && ruledOut(even, len(counts), evenChance) {
		c.Warn("entered-twice", "Nearly every event has a copy with the same entry and exit. If people are entered twice, "+
			"as in a file that lists each pair from both sides, every interval is too narrow: keep one entry of each.")
	}
}
