package levy

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/internal/say"
)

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

// RelativesEvents is a frame's follow-up without the probands' events, on which the fit is conditional.
func RelativesEvents(f *frame.Frame) frame.FollowUp {
	followUp := f.FollowUp
	if f.Proband != nil {
		followUp.Event = slices.Clone(f.Event)
		for i, proband := range f.Proband {
			followUp.Event[i] = f.Event[i] && !proband
		}
	}
	return followUp
}

// WarnOfProbands warns of the clusters that have no proband, where others have one.
func WarnOfProbands(f *frame.Frame, clusters *frame.Groups) {
	if f.Proband == nil {
		return
	}
	var without []int
	for c := range clusters.Len() {
		if !slices.ContainsFunc(clusters.Rows(c), func(i int32) bool { return f.Proband[i] }) {
			without = append(without, c)
		}
	}
	if len(without) > 0 {
		f.Warn("no-proband", "%s no proband, such as %q. Each is taken as found at random. If it was found through "+
			"someone, add that person's row, or the risks will be wrong.",
			say.Plural(len(without), "cluster has", "clusters have"), clusters.Label(without[0]))
	}
}
