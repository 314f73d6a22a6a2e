package levy

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/internal/say"
)

// condition is what was known of the clusters when they were found: all that was seen of the probands, and that
// the others reached their entries. The two are one joint event, since both tell of the same frailty.
func (seen *outcomes) condition(reached []baseline.Time, proband []bool) outcomes {
	if proband == nil {
		return outcomes{Until: reached}
	}
	given := outcomes{
		Since: marked(seen.Since, proband), Until: marked(seen.Until, proband), Found: marked(seen.Found, proband),
		Event: marked(seen.Event, proband), Continues: marked(seen.Continues, proband),
	}
	for i, entry := range reached {
		if !proband[i] {
			given.Until[i] = entry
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
func (seen *outcomes) tells(from, to int) bool {
	return seen.Event != nil || slices.ContainsFunc(part(seen.Until, from, to), func(t baseline.Time) bool { return t.T > 0 })
}

// intervals are those of one person: from to to − 1.
type intervals struct{ from, to int }

// turns lists the probands of a cluster that has several, given its intervals. Of any other it gives nil.
func (s *shard) turns(from, to int) (probands []intervals) {
	for i := from; i < to && s.InTurn != nil; i++ {
		if s.InTurn[i] && or(s.Observed.Continues, i) {
			probands[len(probands)-1].to++
		} else if s.InTurn[i] {
			probands = append(probands, intervals{i, i + 1})
		}
	}
	return probands
}

// weinberg gives Σⱼ log P(cluster c | proband j), and adds its gradient to score.
func (e *evaluator) weinberg(c int, probands []intervals, score []float64) float64 {
	if e.turn.Until == nil {
		e.turn = e.Given.clone()
	}
	copies := float64(len(probands))
	log := copies * e.pass(c, c+1, &e.Observed, copies, score)
	for _, proband := range probands {
		e.turn.take(&e.Observed, proband)
		log -= e.pass(c, c+1, &e.turn, -1, score)
		e.turn.take(&e.Given, proband)
	}
	return log
}

func (seen *outcomes) clone() outcomes {
	return outcomes{
		Since: slices.Clone(seen.Since), Until: slices.Clone(seen.Until), Found: slices.Clone(seen.Found),
		Event: slices.Clone(seen.Event), Continues: slices.Clone(seen.Continues),
	}
}

// take replaces one person's outcomes with those in other.
func (seen *outcomes) take(other *outcomes, person intervals) {
	from, to := person.from, person.to
	copy(part(seen.Since, from, to), part(other.Since, from, to))
	copy(part(seen.Until, from, to), part(other.Until, from, to))
	copy(part(seen.Found, from, to), part(other.Found, from, to))
	copy(part(seen.Event, from, to), part(other.Event, from, to))
	copy(part(seen.Continues, from, to), part(other.Continues, from, to))
}

// RelativesEvents is a frame's follow-up without the events of a family's only proband, on which the fit is conditional.
func RelativesEvents(f *frame.Frame) frame.FollowUp {
	followUp := f.FollowUp
	if f.Proband != nil {
		followUp.Event = slices.Clone(f.Event)
		for i, proband := range f.Relatives().Proband {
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
			say.Plural(len(without), "cluster has", "clusters have"), say.ID(clusters.Label(without[0])))
	}
}
