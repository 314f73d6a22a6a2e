package frame

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/sample"
	"github.com/kinfrail/kinfrail/internal/say"
)

// With no role "id", each row is a person. These checks find files in which that cannot be so.
//
// One person's rows meet or leave short gaps, and never overlap. Among different people, one's exit
// is as likely to fall just after another's entry as just before it or on it. So within each cluster,
// the exits just after the entries say how many meetings and short gaps chance would give.
const (
	// nearShare is the share of the span of the data that counts as just before or after.
	nearShare = 0.02
	// allowance is how many times more than chance may pass, for ages that heap on round numbers.
	allowance = 1.5
	// unlikely is the p-value below which the rows are taken to continue one another.
	unlikely = 0.002
)

// meetings counts pairs of rows of one cluster, by where one's exit lies from the other's entry.
type meetings struct {
	// exact counts the exits on an entry, near those on it or just before, and after those just after it.
	exact, near, after int
	// steps is how many values a time can take just after another.
	steps float64
	// example is a row that starts on, or just after, another's exit.
	example int
}

// beyondChance is the binomial test that counts of two kinds have at most those odds.
func beyondChance(these, others int, odds float64) bool {
	law := distuv.Binomial{N: float64(these + others), P: odds / (1 + odds)}
	return these > 0 && law.Survival(float64(these-1)) < unlikely
}

func (m meetings) continuing() bool {
	return beyondChance(m.exact, m.after, allowance/m.steps) || beyondChance(m.near, m.after, allowance)
}

// checkContinuing refuses rows that continue one another. Where no two rows of any cluster
// overlap, each cluster is one person, and it gives the column of the clusters in place of a refusal.
func (c *Frame) checkContinuing() (person *table.Column, err error) {
	var cluster *table.Column
	if len(c.options.SortBy) > 0 {
		cluster = c.options.SortBy[0]
	}
	clusters := c.Levels(nil)
	if cluster != nil {
		clusters = c.Groups(cluster)
	}
	m := c.meetings(clusters)
	entry := c.clock.entry
	switch {
	case !m.continuing():
		if m.exact > 0 && cluster != nil {
			c.Warn("rows-meet", `Some rows start where another row of the same %q ends, as on line %s. Chance can explain `+
				`that, so each row is taken as a different person. If any person has several rows, `+
				`give their column the role "id".`, say.Name(cluster.Name), say.Line(c.job.Table.Line(int(c.Rows[m.example]))))
		}
		return nil, nil
	case c.options.Repeats && len(c.options.SortBy) == 1 && !c.overlaps(clusters):
		c.Warn("one-person-a-cluster", `The rows of each %q follow one another in time, so they are taken as one person's `+
			`follow-up. Give that column the role "id" too, to say so. `+
			`If they are different people, give the role "id" to a column that tells them apart.`, say.Name(cluster.Name))
		c.options.Person = cluster
		return cluster, c.checkPersonal(cluster)
	}
	refusal := entry.Refuse(int(c.Rows[m.example]), "missing-role", `this row starts where another ends, or just after, `+
		`and so do more rows than chance can explain. They look like parts of one person's follow-up, `+
		`and as different people they would give a wrong fit. Give the column that marks the person the role "id".`)
	refusal.Field = "columns.id"
	return nil, refusal
}

// overlaps says whether any two rows of a cluster do.
func (c *Frame) overlaps(clusters *Groups) bool {
	order := c.byEntry(clusters)
	for k := 1; k < len(order); k++ {
		if a, b := order[k-1], order[k]; clusters.Of[a] == clusters.Of[b] && before(c.Entry[b], c.Exit[a]) {
			return true
		}
	}
	return false
}

func (c *Frame) meetings(clusters *Groups) meetings {
	step, entryStep := c.resolutions()
	var m meetings
	from, to := c.Span()
	window := max(1, math.Floor(nearShare*(to-from)/step)) * step
	// Where entries lie on a coarser grid, such as whole days written as years, most exits do too, and so meet them more often.
	m.steps = max(1, math.Round(window/max(step, entryStep)))
	// With a row for each step of time, a person's own rows end just after one another's entries, and tell nothing of chance.
	isShort := func(i int32) bool { return c.Exit[i]-c.Entry[i] <= 1.5*step }
	short := 0
	for i := range int32(c.Len()) {
		if isShort(i) {
			short++
		}
	}
	showsChance := func(i int32) bool { return 2*short < c.Len() || !isShort(i) }
	var exits, chanceExits []float64
	for _, rows := range c.couldBeOnePerson(clusters) {
		exits, chanceExits = exits[:0], chanceExits[:0]
		for _, i := range rows {
			exits = append(exits, c.Exit[i])
			if showsChance(i) {
				chanceExits = append(chanceExits, c.Exit[i])
			}
		}
		slices.Sort(exits)
		slices.Sort(chanceExits)
		for _, i := range rows {
			entry := c.Entry[i]
			if entry == 0 {
				continue
			}
			exact := UpTo(exits, entry) - UpTo(exits, entry*(1-2*sameTime))
			near := UpTo(exits, entry) - UpTo(exits, entry-window)
			if (exact > 0 && m.exact == 0) || (near > 0 && m.near == 0) {
				m.example = int(i)
			}
			m.exact += exact
			m.near += near
			m.after += UpTo(chanceExits, entry+window) - UpTo(chanceExits, entry)
			if showsChance(i) && !before(entry+window, c.Exit[i]) {
				m.after-- // its own exit
			}
		}
	}
	return m
}

// couldBeOnePerson gives the sets of two or more rows that have the same cluster, and the same birth if that is given.
func (c *Frame) couldBeOnePerson(clusters *Groups) (sets [][]int32) {
	birth := func(int32) float64 { return 0 }
	if c.job.Role("birth") != nil {
		birth = func(i int32) float64 { return c.Birth[i] }
	}
	for g := range clusters.Len() {
		rows := clusters.Rows(g)
		slices.SortFunc(rows, func(a, b int32) int { return cmp.Compare(birth(a), birth(b)) })
		for len(rows) > 0 {
			n := 1
			for n < len(rows) && birth(rows[n]) == birth(rows[0]) {
				n++
			}
			if n > 1 {
				sets = append(sets, rows[:n])
			}
			rows = rows[n:]
		}
	}
	return sets
}

// resolutions gives the steps in which all the times, and the entries alone, are recorded.
func (c *Frame) resolutions() (all, entries float64) {
	const most = 100_000
	var entered, left []float64
	for i := range c.Len() {
		if sample.WithCopies(sample.OfValues(0, c.Entry[i], c.Exit[i]), c.Len(), most) {
			entered, left = append(entered, c.Entry[i]), append(left, c.Exit[i])
		}
	}
	return resolution(slices.Concat(entered, left)), resolution(entered)
}

// resolution gives the step in which times are recorded, such as a whole year: a short gap between
// distinct times, but not the shortest, which a few times of another precision would set.
func resolution(times []float64) float64 {
	times = Distinct(times)
	gaps := make([]float64, 0, len(times))
	for k := 1; k < len(times); k++ {
		gaps = append(gaps, times[k]-times[k-1])
	}
	if len(gaps) == 0 {
		return 1
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/10]
}
