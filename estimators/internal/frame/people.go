package frame

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

// First says that a row is a person's first.
func (c *Frame) First(i int) bool { return c.Continues == nil || !c.Continues[i] }

// Reached gives the time that a row's person had to reach for their cluster to
// be seen: the entry of a first row under truncation, and otherwise 0.
func (c *Frame) Reached(i int) float64 {
	if c.Truncated && c.First(i) {
		return c.Entry[i]
	}
	return 0
}

// Since gives the time from which a row's hazard bears on the frailty. That is
// its entry, except that under truncation a first row's covariates hold from 0.
func (c *Frame) Since(i int) float64 { return c.Entry[i] - c.Reached(i) }

// FromEntry says that some people enter late, and that the frailty's distribution is that at entry.
func (c *Frame) FromEntry() bool { return c.Delayed && !c.Truncated }

// Onset gives the time from which the frailty selects the people whom curves are drawn for.
func (c *Frame) Onset() float64 {
	from, _ := c.Span()
	return OnsetOf(c.job.Spec, from)
}

// OnsetOf is [Frame.Onset] for a spec whose data start at from.
func OnsetOf(s spec.Spec, from float64) float64 {
	if s.Truncation == "none" {
		return from
	}
	return 0
}

// Persons divides the rows by person.
func (c *Frame) Persons() *Groups {
	person, count := int32(-1), c.Len()
	if c.Continues != nil {
		count = c.People
	}
	return c.number(c.options.Person, count, func(i int) int32 {
		if c.First(i) {
			person++
		}
		return person
	})
}

// PeopleIn counts the people whose follow-up lies in some rows, which are in order.
func (c *Frame) PeopleIn(rows []int32) (people int) {
	for k, i := range rows {
		if k == 0 || !c.samePerson(rows[k-1], i) {
			people++
		}
	}
	return people
}

// samePerson says whether an earlier and a later row are one person's.
func (c *Frame) samePerson(earlier, later int32) bool {
	return c.Continues != nil && !slices.Contains(c.Continues[earlier+1:later+1], false)
}

// ByPerson gives a frame with one row a person: from their first entry to their last exit, with the event and
// the table's row of the last, and the covariates of the first. It takes over the warnings and the account.
func (c *Frame) ByPerson() *Frame {
	if c.Continues == nil {
		return c
	}
	firsts := c.rowsWhere(c.First)
	lasts := c.rowsWhere(func(i int) bool { return i+1 == c.Len() || c.First(i+1) })
	people := new(*c)
	people.Selection, people.Design = new(*c.Selection), new(*c.Design)
	people.keep(lasts)
	people.Entry, people.Continues, people.joined, people.Design.X = Pick(c.Entry, firsts), nil, nil, nil
	for _, i := range firsts {
		people.Design.X = append(people.Design.X, c.Design.Row(int(i))...)
	}
	return people
}

// UntilFirstEvent marks the rows up to each person's first event. It is nil where that is all of them.
func (c *Frame) UntilFirstEvent() []bool {
	if !c.Repeated {
		return nil
	}
	marked := make([]bool, c.Len())
	for i := range marked {
		marked[i] = c.First(i) || (marked[i-1] && !c.Event[i-1])
	}
	return marked
}
