package levy

import "github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"

// ending says where and how the intervals of one pass end. Its slices are like those of [People], and may be nil.
type ending struct {
	since, until, found []baseline.Time
	events, continues   []bool
}

// observed is all that was seen of the people.
func (p *People) observed() ending {
	return ending{since: p.Since, until: p.Exit, found: p.Found, events: p.Event, continues: p.Continues}
}

// condition is what was known of the clusters when they were found: all that was seen of the probands, and that
// the others reached their entries. The two are one joint event, since both tell of the same frailty.
func (p *People) condition() ending {
	if p.Proband == nil {
		return ending{until: p.Reached}
	}
	given := ending{
		since: marked(p.Since, p.Proband), until: marked(p.Exit, p.Proband), found: marked(p.Found, p.Proband),
		events: marked(p.Event, p.Proband), continues: marked(p.Continues, p.Proband),
	}
	for i, reached := range p.Reached {
		if !p.Proband[i] {
			given.until[i] = reached
		}
	}
	return given
}

// marked copies the values that have a mark, and leaves the rest zero. Of nil it gives nil.
func marked[T any](values []T, marks []bool) []T {
	if values == nil {
		return nil
	}
	kept := make([]T, len(values))
	for i, mark := range marks {
		if mark {
			kept[i] = values[i]
		}
	}
	return kept
}

// tells says whether anything is known of the intervals from to to − 1.
func (end *ending) tells(from, to int) bool {
	if end.events != nil {
		return true
	}
	for i := from; i < to && end.until != nil; i++ {
		if end.until[i].T > 0 {
			return true
		}
	}
	return false
}
