package pairs

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/internal/say"
)

// IsProband says that a person's pair was found through them.
func (c *Cohort) IsProband(person int) bool { return c.Proband != nil && c.Proband[person] }

// unlessProband gives the weight of a row of Intervals, or 0 for a proband's.
func (c *Cohort) unlessProband(row int) float64 {
	if c.Intervals.Proband != nil && c.Intervals.Proband[row] {
		return 0
	}
	return c.Intervals.WeightOf(row)
}

// atMidpoints gives a copy of a frame in which an event between two visits comes halfway. That serves starts and plots.
func atMidpoints(f *frame.Frame) *frame.Frame {
	if f.LastWell == nil {
		return f
	}
	moved := *f
	moved.Exit = make([]float64, f.Len())
	for i, well := range f.LastWell {
		moved.Exit[i] = (well + f.Exit[i]) / 2
	}
	return &moved
}

// Informative gives the follow-up of those who are not probands, with events between visits at the midpoints.
// people lists those to take them from, or is nil for everyone.
func (c *Cohort) Informative(people []int32) *frame.FollowUp {
	all := &atMidpoints(c.Frame).FollowUp
	if c.Proband == nil && (people == nil || len(people) == c.Len()) {
		return all
	}
	if people == nil {
		for person := range c.Len() {
			people = append(people, int32(person))
		}
	}
	return new(all.Pick(slices.DeleteFunc(slices.Clone(people), func(person int32) bool { return c.IsProband(int(person)) })))
}

// WarnOfTwoProbands says what is lost where both twins of a pair were found on their own.
func (c *Cohort) WarnOfTwoProbands(r *report.Findings) {
	count := 0
	for _, pair := range c.Pairs {
		found := 0
		for _, person := range pair.People {
			if c.IsProband(int(person)) {
				found++
			}
		}
		if found > 1 {
			count++
		}
	}
	if count > 0 {
		r.Warn("several-probands", "In %s both twins are probands, so their likeness does not count in the fit. "+
			"If each was found by their own illness, that leaves out the most alike pairs, and the correlations are too low. "+
			"Use the probandwise method: enter such a pair twice, under two ids, with one twin as the proband each time. "+
			"The intervals are then somewhat too narrow.", say.Plural(count, "pair", "pairs"))
	}
}
