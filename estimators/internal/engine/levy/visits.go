package levy

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/elementary"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// endAtLastWell moves each exit whose event came between visits to Found. The origin must be 0.
func (p *People) endAtLastWell(lastWell []float64) {
	p.Event, p.Found = slices.Clone(p.Event), make([]baseline.Time, len(p.Exit))
	for i, well := range lastWell {
		if well < p.Exit[i].T {
			p.Found[i], p.Exit[i], p.Event[i] = p.Exit[i], baseline.At(well), false
		}
	}
}

// gap is a member's cumulative hazard between the two visits that hold their event.
type gap struct {
	member     *member
	hazard     float64
	byBaseline []float64
}

// findGaps gives the gaps of the intervals from to to − 1, the smallest first, and their hazards.
func (e *evaluator) findGaps(from, to int, end ending) ([]gap, []float64) {
	if e.gaps == nil {
		e.gaps = make([]gap, frailty.MostBetweenVisits)
		for j := range e.gaps {
			e.gaps[j].byBaseline = make([]float64, e.width)
		}
	}
	count := 0
	for i := from; i < to && end.found != nil; i++ {
		if end.found[i].T > 0 {
			g := &e.gaps[count]
			g.member = &e.members[i-e.first]
			e.measure(g, end.until[i], end.found[i])
			count++
		}
	}
	gaps := e.gaps[:count]
	slices.SortFunc(gaps, func(a, b gap) int { return cmp.Compare(a.hazard, b.hazard) })
	e.gapHazards = e.gapHazards[:0]
	for _, g := range gaps {
		e.gapHazards = append(e.gapHazards, g.hazard)
	}
	return gaps, e.gapHazards
}

// shortGap is the share of the time below which H(found) − H(well) would lose too many digits.
const shortGap = 1e-4

// measure sets a gap's hazard and its gradient. A short one is integrated by Gauss's rule of two points.
func (e *evaluator) measure(g *gap, well, found baseline.Time) {
	theta, eta := e.x[g.member.theta:], g.member.eta[OnBaseline]
	if found.T-well.T > shortGap*found.T {
		g.hazard = e.Baseline.Cumulative(theta, found, eta, g.byBaseline) - e.Baseline.Cumulative(theta, well, eta, e.scratch)
		floats.Sub(g.byBaseline, e.scratch)
		return
	}
	g.hazard = 0
	clear(g.byBaseline)
	integrate := func(from, to float64) {
		half := (to - from) / 2
		for _, node := range [2]float64{1 - 1/math.Sqrt(3), 1 + 1/math.Sqrt(3)} {
			logHazard, _ := e.Baseline.LogHazard(theta, baseline.At(from+node*half), e.scratch)
			part := half * elementary.Exp(logHazard+eta)
			g.hazard += part
			floats.AddScaled(g.byBaseline, part, e.scratch)
		}
	}
	from := well.T
	for _, step := range e.Baseline.Breaks {
		if from < step && step < found.T {
			integrate(from, step)
			from = step
		}
	}
	integrate(from, found.T)
}

// betweenVisits is [evaluator.sharing] for a cluster that may have events between visits.
func (e *evaluator) betweenVisits(from, to int, end ending, sign float64, score []float64) float64 {
	members := e.members[from-e.first : to-e.first]
	events, exposure := e.total(members)
	gaps, hazards := e.findGaps(from, to, end)
	moment := e.shared.Between(events, exposure, hazards)
	for k := range members {
		members[k].byExposure = moment.By.S
	}
	for j, g := range gaps {
		byGap := sign * moment.ByGap[j]
		g.member.byEta[OnBaseline] += byGap * g.hazard
		floats.AddScaled(score[g.member.theta:][:e.width], byGap, g.byBaseline)
	}
	e.Levels[0].AddScore(score[e.at[0]:], sign, &moment.By)
	return moment.Log
}

// CheckVisits refuses a cluster with too many events between visits.
func CheckVisits(f *frame.Frame, clusters *frame.Groups) error {
	if f.BetweenVisits() <= frailty.MostBetweenVisits {
		return nil
	}
	for c := range clusters.Len() {
		events := 0
		for _, i := range clusters.Rows(c) {
			if f.LastWell[i] < f.Exit[i] {
				events++
			}
		}
		if events > frailty.MostBetweenVisits {
			return refuse.Field("too-large", "columns.last_well", `the cluster %q has %s events that are known only to come `+
				`after "last_well", and the limit is %d. Use smaller clusters, or give the events with the shortest `+
				`intervals their midpoint as an exact time, with "last_well" empty.`,
				clusters.Label(c), say.Count(events), frailty.MostBetweenVisits)
		}
	}
	return nil
}

// Posterior gives the mean and standard deviation of each cluster's frailty at x, given its
// members' fates, for a model of one shared frailty on a parametric baseline.
func (m *Model) Posterior(people *People, x []float64) func(cluster int) (mean, sd float64) {
	e, unused := m.evaluator(people, x), make([]float64, len(x))
	return func(c int) (mean, sd float64) {
		from, to := people.Cluster(c)
		e.load(from, to)
		e.expose(people.observed(), 0, unused)
		events, exposure := e.total(e.members)
		_, gaps := e.findGaps(from, to, people.observed())
		return e.shared.Posterior(events, exposure, gaps)
	}
}
