package frame

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

const (
	// nearlyAll is the share of one outcome's rows whose loss is refused, where the other loses under half as much.
	nearlyAll = 0.9
	// The dropped rows differ clearly from the rest at this likelihood ratio (p = 0.001) and odds ratio.
	clearStatistic, clearOdds = 10.83, 1.5
)

// loss counts the rows of one outcome, and those of them that lack a value.
type loss struct {
	rows, lost int
	// byColumn counts the rows that lack each needed column.
	byColumn []int
}

func (l loss) share() float64 { return float64(l.lost) / float64(max(l.rows, 1)) }

// checkLosses compares the rows that will be dropped for missing values with the rest: in their events, and
// where the event column has further causes, in whether they ended by any.
func (c *Frame) checkLosses(needed []*table.Column) error {
	warned := len(c.Warnings)
	if err := c.compareLosses(needed, c.isEvent, say.Text("with an event"), say.Text("without an event")); err != nil {
		return err
	}
	ended := slices.Repeat([]bool{true}, len(c.isEvent))
	censoring := c.censoringLevels()
	isLiving := func(code int) bool {
		return c.outcome.Levels[code] == emptyLevel || c.outcome.SaysNo(c.outcome.Levels[code])
	}
	for _, code := range censoring {
		ended[code] = !isLiving(code) && slices.ContainsFunc(censoring, isLiving)
	}
	if slices.Equal(ended, c.isEvent) {
		return nil
	}
	err := c.compareLosses(needed, ended, say.Text("that end by some cause"), say.Text("that end by no cause"))
	c.Warnings = c.Warnings[:min(len(c.Warnings), warned+1)] // one warning says it
	return err
}

// compareLosses compares the rows whose level of the event column is marked with the others, under those two names.
func (c *Frame) compareLosses(needed []*table.Column, marked []bool, withName, withoutName say.Message) error {
	event, weight := c.outcome, c.job.Role("weight")
	without, with := loss{byColumn: make([]int, len(needed))}, loss{byColumn: make([]int, len(needed))}
	for _, r := range c.Rows {
		row, own := int(r), &without
		switch {
		case event.Missing(row) || (weight != nil && !(weight.Values[row] > 0)): // unknown, or not in the sample
			continue
		case marked[event.Codes[row]]:
			own = &with
		}
		lost := 0
		for k, column := range needed {
			if column.Missing(row) {
				own.byColumn[k]++
				lost = 1
			}
		}
		own.rows++
		own.lost += lost
	}
	all := without.rows + with.rows
	worse, other, outcome := without, with, withoutName
	if with.share() > without.share() {
		worse, other, outcome = with, without, withName
	}
	if worse.lost == 0 || other.rows == 0 {
		return nil
	}
	column := needed[slices.Index(worse.byColumn, slices.Max(worse.byColumn))]
	finding := say.Text("%s of the %s rows %s lack a value, mostly in %q, against %s of the other %s",
		say.Count(worse.lost), say.Count(worse.rows), outcome, say.Name(column.Name), say.Count(other.lost), say.Count(other.rows))
	many := worse.lost >= 5 || (worse.lost > 1 && 5*worse.lost >= all)
	// A case-cohort study measures covariates in few of those without an event, and its weights make up for it.
	byDesign := (weight != nil || c.job.Role("probability") != nil) && !c.isExit(column)
	switch {
	case many && !byDesign && worse.share() >= nearlyAll && other.share() < worse.share()/2:
		return refuse.Column("outcome-lost", column.Field, column.Name, "%s. Dropping them would give a wrong fit. %s "+
			`To fit the rest even so, set "filter" to not missing(%s).`, finding, c.lossAdvice(column), say.Name(inExpression(column.Name)))
	case differClearly(worse, other):
		c.Warn("dropped-differ", "The dropped rows differ from the rest in their outcome, which may bias the fit: %s. %s",
			finding, c.lossAdvice(column))
	}
	return nil
}

// differClearly is the likelihood-ratio test of a 2 × 2 table, for a difference that is large enough to matter.
func differClearly(worse, other loss) bool {
	logLik := func(lost, rows int) float64 {
		if lost == 0 || lost == rows {
			return 0
		}
		p := float64(lost) / float64(rows)
		return float64(rows) * (p*math.Log(p) + (1-p)*math.Log1p(-p))
	}
	apart := logLik(worse.lost, worse.rows) + logLik(other.lost, other.rows)
	together := logLik(worse.lost+other.lost, worse.rows+other.rows)
	return 2*(apart-together) > clearStatistic && worse.share()*(1-other.share()) > clearOdds*other.share()*(1-worse.share())
}

func (c *Frame) isExit(column *table.Column) bool {
	return column == c.job.Role("time") || column == c.job.Role("duration")
}

// lossAdvice says how to fill a column.
func (c *Frame) lossAdvice(column *table.Column) say.Message {
	if !c.isExit(column) {
		return say.Text("Fill the column in, or leave it out of the fit.")
	}
	name, closing := inExpression(column.Name), "date('2020-12-31')"
	switch birth := c.job.Role("birth"); {
	case column.Dates:
	case column == c.job.Role("duration"):
		closing = "YEARS_TO_CLOSE"
	case slices.ContainsFunc(column.Values, isYear) && birth != nil:
		closing = "2021"
	case birth == nil:
		closing = "TIME_AT_CLOSE"
	case birth.Dates:
		closing = "(date('2020-12-31') - " + inExpression(birth.Name) + ") / 365.25"
	default:
		closing = "2021 - " + inExpression(birth.Name)
	}
	return say.Text(`If only the dead have an exit, give the living the study's closing date, as in `+
		`"derive": {"end": "if(missing(%s), %s, %s)"}, and use "end" in place of %q.`,
		say.Name(name), say.Setting(closing), say.Name(name), say.Name(column.Name))
}

// inExpression writes a column's name as an expression needs it.
func inExpression(name string) string {
	for i, c := range name {
		if letter := c == '_' || (c|0x20 >= 'a' && c|0x20 <= 'z'); !letter && (i == 0 || c < '0' || c > '9') {
			return "`" + name + "`"
		}
	}
	return name
}
