package multistate

import (
	"cmp"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/gammasum"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/genetic"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/pairs"
	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/frame/terms"
	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// data is the twins, with what is known of their illness.
type data struct {
	*pairs.Cohort
	// fates holds, for each pair, the two illnesses and then the two deaths.
	fates      [][4]gammasum.Fate
	likelihood *pairs.Likelihood
	bases      [2]func(zygosity, group int) result.Basis // by transition
	// illDesign counts illnesses where Design counts deaths.
	illDesign *terms.Design
	// onsets has one value a person. For a current status it is a rough guess, for starting values.
	onsets        frame.FollowUp
	ill           int
	currentStatus bool
	everyone      []int32
	// missed says that a diagnosis before entry is not in the data.
	missed bool
	// fixed holds the spec's fixed values.
	fixed map[string]float64
}

func read(job *fitting.Job) (*data, error) {
	c, err := pairs.Read(job, frame.Options{Optional: []*table.Column{job.Role("onset")}, SoleCause: true}, false)
	if err != nil {
		return nil, err
	}
	s := job.Spec
	for _, err := range []error{
		c.CheckComplete(job), c.CheckWeights(job), c.CheckMargin(s.Death, "death."), c.CheckTruncation(s.Illness, "illness."),
		genetic.Check("illness.genetic", s.Illness.Genetic, c.Zygosities), genetic.Check("death.genetic", s.Death.Genetic, c.Zygosities),
	} {
		if err != nil {
			return nil, err
		}
	}
	d := &data{Cohort: c, everyone: c.Levels(nil).Members, currentStatus: job.Role("ill") != nil, missed: s.BeforeEntry == "unknown"}
	d.fixed = s.Fixed
	column, readIllness := job.Role("onset"), d.readOnsets
	if d.currentStatus {
		column, readIllness = job.Role("ill"), d.readStatuses
	}
	illnesses, err := readIllness(column)
	if err != nil {
		return nil, err
	}
	d.arrange(illnesses)
	if d.ill == 0 {
		return nil, refuse.Column("no-events", column.Field, column.Name, `nobody in the fit is ill according `+
			`to the column %q. Check it, or use the model "twins" for the deaths alone.`, say.Name(column.Name))
	}
	return d, nil
}

// during gives a fate that spans the time in which a diagnosis would have been seen.
func (d *data) during(person int, kind gammasum.Kind) gammasum.Fate {
	f := gammasum.Fate{Kind: kind, To: d.At(person, d.Exit[person]), Covariates: d.Design.Row(person)}
	if d.missed && d.Reached(person) > 0 {
		f.From = d.At(person, d.Reached(person))
	} else if kind == gammasum.Outside {
		f.Kind = gammasum.After
	}
	return f
}

// readOnsets takes death as censoring the illness: the two are independent, given the frailties.
func (d *data) readOnsets(column *table.Column) ([]gammasum.Fate, error) {
	onsets, err := d.TimeColumn("onset")
	if err != nil {
		return nil, err
	}
	fates, early, people := make([]gammasum.Fate, d.Len()), 0, d.Intervals.Persons()
	for person := range fates {
		row, err := onsetRow(column, frame.Pick(d.Intervals.Rows, people.Rows(person)))
		if err != nil {
			return nil, err
		}
		onset := onsets.At(int32(row))
		at := d.At(person, onset)
		switch {
		case math.IsNaN(onset):
			fates[person] = d.during(person, gammasum.Outside)
			continue
		case onset <= 0:
			return nil, column.Refuse(row, "onset-at-zero", "the onset %s is not after birth. "+
				"Leave the cell empty if there was no diagnosis, or else give an age above 0.", column.Cell(row))
		case onset > d.Exit[person]+1e-9: // entry + duration is rounded
			return nil, column.Refuse(row, "onset-after-exit", "the onset at %s is after the exit at age %s. Mend one of "+
				"them, or leave the cell empty if there was no diagnosis by then.", column.Cell(row), say.Value(d.Exit[person], 4))
		case at.Path != nil && !at.Path.Covers(onset):
			return nil, column.Refuse(row, "onset-not-at-risk", `the onset at %s is at a time when the twin is not at risk: `+
				`in a gap between their rows, or before entry where "truncation" is "none". `+
				`Mend it, or leave the twin out.`, column.Cell(row))
		case onset < d.Entry[person]:
			early++
		}
		fates[person] = gammasum.Seen(at, true, d.Design.Row(person))
	}
	if d.missed && early > 0 {
		d.Warn("onset-before-entry", `"before_entry" is "unknown", yet the data hold %s before entry, which the fit uses. `+
			`If all such diagnoses are in the data, set it to "known".`, say.Plural(early, "onset", "onsets"))
	}
	return fates, nil
}

// onsetRow gives the one of a twin's rows of the table that has their onset, if any has.
func onsetRow(column *table.Column, rows []int32) (int, error) {
	found := int(rows[0])
	for _, row := range rows[1:] {
		switch row := int(row); {
		case column.Missing(found):
			found = row
		case !column.Missing(row) && column.Values[row] != column.Values[found]:
			return 0, column.Refuse(row, "varies-in-person", "the twin has the onset %s here, but %s on another row, "+
				"and can have only one. Mend one of them.", column.Cell(row), column.Cell(found))
		}
	}
	return found, nil
}

// readStatuses takes the status on a twin's last row. It knows nothing of the illness of the dead.
func (d *data) readStatuses(column *table.Column) ([]gammasum.Fate, error) {
	truths, err := table.Truths(d.Among(column, func(person int) bool { return !d.Event[person] }))
	if err != nil {
		return nil, err
	}
	fates, dead, blank := make([]gammasum.Fate, d.Len()), 0, 0
	for person, r := range d.Rows {
		switch row := int(r); {
		case d.Event[person] && !column.Missing(row):
			dead++
		case d.Event[person]:
		case column.Missing(row):
			blank++
		case !truths[column.Codes[row]]:
			fates[person] = d.during(person, gammasum.Outside)
		default:
			fates[person] = d.during(person, gammasum.Between)
			if fates[person].From.T == d.Exit[person] {
				return nil, column.Refuse(row, "onset-at-zero",
					"the twin is ill with no time in which to have been diagnosed. Mend the status, or the exit.")
			}
		}
	}
	if dead > 0 {
		d.Warn("status-of-dead", `The column %q gives a status for %s who had died, which the fit does not use: `+
			`a current status is for the living. If you know when the illness began, use the role "onset".`,
			say.Name(column.Name), say.Plural(dead, "twin", "twins"))
	}
	if blank > 0 {
		d.Warn("status-missing", "The column %q has no status for %s. They count for survival alone, "+
			"which assumes that illness is not why it is missing.", say.Name(column.Name), say.Plural(blank, "living twin", "living twins"))
	}
	return fates, nil
}

func isIll(f *gammasum.Fate) bool { return f.Kind == gammasum.At || f.Kind == gammasum.Between }

func (d *data) arrange(illnesses []gammasum.Fate) {
	d.onsets = frame.FollowUp{Entry: make([]float64, d.Len()), Exit: make([]float64, d.Len()), Event: make([]bool, d.Len())}
	for person := range illnesses {
		f := &illnesses[person]
		d.onsets.Entry[person], d.onsets.Exit[person], d.onsets.Event[person] = f.From.T, f.To.T, isIll(f)
		if d.FromEntry() && f.Kind != gammasum.Unknown {
			d.onsets.Entry[person] = d.Entry[person]
		}
		if isIll(f) {
			d.ill++
		}
	}
	d.illDesign = d.Design.Counting(d.illRows(illnesses))
	d.guessOnsets(illnesses)
	d.fates = make([][4]gammasum.Fate, len(d.Pairs))
	for k := range d.Pairs {
		for i, person := range d.Pairs[k].People {
			d.fates[k][i], d.fates[k][2+i] = illnesses[person], d.Death(int(person))
		}
	}
	d.layOut()
}

// guessOnsets spreads the onsets of a current status evenly over the last quarter of their spans, whatever the order of the rows.
func (d *data) guessOnsets(illnesses []gammasum.Fate) {
	o, count := &d.onsets, 0
	for _, pair := range d.Pairs {
		var room [2]int32
		twins := append(room[:0], pair.People...)
		slices.SortFunc(twins, func(a, b int32) int {
			return cmp.Or(cmp.Compare(o.Exit[a], o.Exit[b]), cmp.Compare(o.Entry[a], o.Entry[b]))
		})
		for _, person := range twins {
			if illnesses[person].Kind == gammasum.Between {
				o.Exit[person] -= (o.Exit[person] - o.Entry[person]) * float64(count%10) / 40
				count++
			}
		}
	}
}

// layOut sets what follows from the pairs and their fates. The laws are those of [layout.structures]:
// entry needs only that both twins are alive, ill or not.
func (d *data) layOut() {
	d.likelihood = d.Likelihood(func(pair int) (law, entryLaw int, illnesses []gammasum.Fate) {
		law = 2 * d.Pairs[pair].Zygosity
		return law, law + 1, d.fates[pair][:2]
	})
	for t := range transitions {
		d.bases[t] = d.Bases(d.followUp(t).Event, nil, nil)
	}
}

// only gives the pairs of one zygosity, for a likelihood. Starting values and knots stay those of everyone.
func (d *data) only(zygosity int) *data {
	own := *d
	own.Cohort = new(*d.Cohort)
	own.Zygosities, own.Pairs, own.fates = d.Zygosities[zygosity:zygosity+1], nil, nil
	for k, pair := range d.Pairs {
		if pair.Zygosity != zygosity {
			continue
		}
		pair.Zygosity = 0
		own.Pairs, own.fates = append(own.Pairs, pair), append(own.fates, d.fates[k])
	}
	own.layOut()
	return &own
}

// basis is the twins of one zygosity, or of any for −1, with the events of one transition. With no data it is empty.
func (d *data) basis(transition, zygosity int) result.Basis {
	if d == nil {
		return result.Basis{}
	}
	if len(d.Zygosities) == 1 { // it has that zygosity's name
		zygosity = 0
	}
	return d.bases[transition](zygosity, -1)
}

// jointBasis is that of a figure about both transitions. It counts the events of the rarer.
func (d *data) jointBasis(zygosity int) result.Basis {
	b := d.basis(illness, zygosity)
	b.Events = min(b.Events, d.basis(death, zygosity).Events)
	return b
}

// illRows marks the row of each ill twin's follow-up by whose end the illness was known.
func (d *data) illRows(illnesses []gammasum.Fate) []bool {
	marked, people := make([]bool, d.Intervals.Len()), d.Intervals.Persons()
	for person := range illnesses {
		f, rows := &illnesses[person], people.Rows(person)
		for len(rows) > 1 && d.Intervals.Exit[rows[0]] < f.To.T {
			rows = rows[1:]
		}
		marked[rows[0]] = isIll(f)
	}
	return marked
}

func (d *data) followUp(transition int) *frame.FollowUp {
	if transition == illness {
		return &d.onsets
	}
	return &d.FollowUp
}
