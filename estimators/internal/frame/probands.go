package frame

import (
	"cmp"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// readProbands marks the probands. An empty cell is someone who is not one.
func (c *Frame) readProbands() error {
	column := c.job.Role("proband")
	if column == nil {
		return nil
	}
	isProband, err := table.Truths(column)
	if err != nil {
		return err
	}
	c.Proband = make([]bool, c.Len())
	for i, row := range c.Rows {
		c.Proband[i] = !column.Missing(int(row)) && isProband[column.Codes[row]]
	}
	relatives := c.Relatives()
	switch count(c.Proband) {
	case 0:
		return refuse.Column("no-probands", column.Field, column.Name,
			`the column %q marks nobody in the fit as a proband. Mark them with 1 or yes, or remove the role.`, say.Name(column.Name))
	case c.Len():
		return refuse.Column("only-probands", column.Field, column.Name, `the column %q marks everyone in the fit as a proband, `+
			`and the fit learns only from their relatives. Add the relatives' rows, or remove the role.`, say.Name(column.Name))
	}
	for i, event := range c.Event {
		if event && !relatives.Proband[i] {
			return cmp.Or(c.checkLostProbands(column, isProband), c.checkNestedFamilies(), c.prepareWeinberg())
		}
	}
	return refuse.Column("no-events", column.Field, column.Name,
		`only the probands of %q have events, and the fit is conditional on those, so there is nothing to fit.`, say.Name(column.Name))
}

// checkLostProbands refuses a family that is in the fit without its proband, since it would pass for one found at random.
func (c *Frame) checkLostProbands(column *table.Column, isProband []bool) error {
	family := c.family()
	if family == nil {
		return nil
	}
	inFit, hasProband := make([]bool, len(family.Levels)), make([]bool, len(family.Levels))
	for i, row := range c.Rows {
		if code := family.Codes[row]; code >= 0 {
			inFit[code] = true
			hasProband[code] = hasProband[code] || c.Proband[i]
		}
	}
	for row := range c.job.Table.Rows {
		if column.Missing(row) || family.Missing(row) || !isProband[column.Codes[row]] {
			continue
		}
		if code := family.Codes[row]; inFit[code] && !hasProband[code] {
			return column.Refuse(row, "proband-left-out", `this proband is left out of the fit, by a missing value, a filter or `+
				`no time at risk, but the family %q is in it, and would pass for one found at random. `+
				`Keep the proband, or leave out the whole family.`, family.Cell(row))
		}
	}
	return nil
}

// Probands counts the people who are probands.
func (c *Frame) Probands() (people int) {
	for i, proband := range c.Proband {
		if proband && c.First(i) {
			people++
		}
	}
	return people
}

// Weinberg's method enters a family once for each of its probands, conditional on that one, with the other probands
// as ordinary relatives. If each person is found independently, with a chance π that rests on their own data alone,
//
//	E Σⱼ 1(j is a proband)·score(family | j) = Σⱼ E[π(j)·score(family | j)] = 0.
//
// Conditioning on all the probands at once would ignore that the others were not found. The copies of a family are
// one cluster, and their sum is a pseudo-likelihood.

// Copies gives how often each row's family enters the fit. It is nil where no family has two probands.
func (c *Frame) Copies() []int32 {
	if c.Proband == nil || c.family() == nil {
		return nil
	}
	families := c.Groups(c.foundFamily())
	probands := c.probandsIn(families)
	if slices.Max(probands) < 2 || c.probandsMayBeOne(families) {
		return nil
	}
	copies := Pick(probands, families.Of)
	for i := range copies {
		copies[i] = max(1, copies[i])
	}
	return copies
}

// Relatives gives the frame for the figures that take no account of a family's likeness, such as an SMR. A row's Weight
// counts the copies in which it is a relative, and Proband marks only those who never are one.
func (c *Frame) Relatives() *Frame {
	copies := c.Copies()
	if copies == nil {
		return c
	}
	relatives := *c
	relatives.Proband, relatives.Weight = make([]bool, c.Len()), make([]float64, c.Len())
	for i, times := range copies {
		relatives.Proband[i] = c.Proband[i] && times == 1
		if c.Proband[i] && times > 1 {
			times--
		}
		relatives.Weight[i] = c.WeightOf(i) * float64(times)
	}
	return &relatives
}

// probandsIn counts those of each group.
func (c *Frame) probandsIn(groups *Groups) []int32 {
	counts := make([]int32, groups.Len())
	for i, proband := range c.Proband {
		if proband && c.First(i) {
			counts[groups.Of[i]]++
		}
	}
	return counts
}

// foundFamily gives the column of the groups that a proband brings into the data. Those are the outermost
// clusters, unless every group of a level within them has its own proband, as do the families of a village.
func (c *Frame) foundFamily() *table.Column {
	for level, column := range slices.Backward(c.options.SortBy) {
		if level == 0 {
			break
		}
		if groups := c.Groups(column); slices.Min(c.probandsIn(groups)) > 0 && groups.Len() > c.Groups(c.family()).Len() {
			return column
		}
	}
	return c.family()
}

// rowsUnnamed says that a person may have several rows, though no column tells whose they are.
func (c *Frame) rowsUnnamed() bool {
	return c.options.RowsSuffice && c.options.Person == nil && c.Delayed
}

// probandsMayBeOne says that the marked rows of every family could be one person's, since no two overlap.
func (c *Frame) probandsMayBeOne(families *Groups) bool {
	if !c.rowsUnnamed() {
		return false
	}
	order := slices.DeleteFunc(c.byEntry(families), func(i int32) bool { return !c.Proband[i] })
	for k := 1; k < len(order); k++ {
		if a, b := order[k-1], order[k]; families.Of[a] == families.Of[b] && before(c.Entry[b], c.Exit[a]) {
			return false
		}
	}
	return true
}

// checkNestedFamilies refuses several probands in families that were found one by one within larger clusters.
// A copy of the whole cluster would take the other families as found at random.
func (c *Frame) checkNestedFamilies() error {
	family, cluster := c.foundFamily(), c.family()
	if family == cluster || c.Copies() == nil {
		return nil
	}
	return refuse.Column("several-probands", "columns.proband", c.job.Role("proband").Name, `every group of %q was found through its own `+
		`probands, and some have several. The method for that needs those groups to be the top level. Remove the level %q.`,
		say.Name(family.Name), say.Name(cluster.Name))
}

// prepareWeinberg puts in the spec the inference that a pseudo-likelihood allows. Only the data show
// the need, and a stored spec has "model" and "profile" as its defaults, so those are replaced and not refused.
func (c *Frame) prepareWeinberg() error {
	if c.Copies() == nil {
		return nil
	}
	s := &c.job.Spec
	if s.StandardErrors == "model" {
		s.StandardErrors = "robust"
	}
	s.Intervals = "wald"
	if s.Compare {
		s.Compare = false
		c.Warn("not-compared", `"compare" is left out, since a fit with several probands in a family has no likelihood to compare by.`)
	}
	if !c.rowsUnnamed() {
		return nil
	}
	_, err := c.checkContinuing() // the probands are counted, so it now matters which rows are one person's
	return err
}

// WarnOfTwoProbands says what was done where a family has two or more, and what that assumes.
func (c *Frame) WarnOfTwoProbands(r *report.Findings) {
	if c.Copies() == nil {
		return
	}
	several := slices.DeleteFunc(c.probandsIn(c.Groups(c.family())), func(probands int32) bool { return probands < 2 })
	r.Warn("several-probands", "There is more than one proband in %s of %q. A cluster counts once for each of its probands, "+
		"so a person's weight is the number of probands among their relatives (Weinberg's method). That is a pseudo-likelihood, "+
		"with standard errors by cluster, and no profile interval, likelihood-ratio test or AIC. It assumes that each proband was "+
		"found independently, and would alone have brought in the whole cluster. Do not mark someone who was found through a relative.",
		say.Plural(len(several), "cluster", "clusters"), say.Name(c.family().Name))
}
