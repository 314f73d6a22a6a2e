package pairs

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
)

// IsProband says that a person's pair was found through them.
func (c *Cohort) IsProband(person int) bool { return c.Proband != nil && c.Proband[person] }

// IsRelative says that a person's fate informs the fit: they are not their pair's only proband.
func (c *Cohort) IsRelative(person int) bool {
	return !c.IsProband(person) || (c.copies != nil && c.copies[person] > 1)
}

// nobody stands for the proband of a pair that has none.
const nobody = -1

// probands fills an empty list with those of a pair, or else nobody. The pair enters the fit once for each.
func (c *Cohort) probands(list []int, pair int) []int {
	for _, person := range c.Pairs[pair].People {
		if c.IsProband(int(person)) {
			list = append(list, int(person))
		}
	}
	if len(list) == 0 {
		return append(list, nobody)
	}
	return list
}

// unlessProband gives the weight of a row of Intervals as a relative's, which is 0 for a pair's only proband.
func (c *Cohort) unlessProband(row int) float64 {
	if c.relatives.Proband != nil && c.relatives.Proband[row] {
		return 0
	}
	return c.relatives.WeightOf(row)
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

// Informative gives the follow-up of the relatives, with events between visits at the midpoints.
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
	return new(all.Pick(slices.DeleteFunc(slices.Clone(people), func(person int32) bool { return !c.IsRelative(int(person)) })))
}
