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

// censoring is the interval between the two visits that hold a member's event, with the cumulative hazard over it.
type censoring struct {
	member     *member
	hazard     float64
	byBaseline []float64
}

// censored gives those of the members from to to − 1, the least hazard first, and their hazards.
func (e *evaluator) censored(from, to int, end *outcomes) ([]censoring, []float64) {
	if e.censorings == nil {
		e.censorings = make([]censoring, frailty.MostBetweenVisits)
		for j := range e.censorings {
			e.censorings[j].byBaseline = make([]float64, e.width)
		}
	}
	list := e.censorings[:0]
	for i := from; i < to && end.Found != nil; i++ {
		if end.Found[i].T > 0 {
			list = list[:len(list)+1]
			c := &list[len(list)-1]
			c.member = &e.members[i-e.first]
			e.measure(c, end.Until[i], end.Found[i])
		}
	}
	slices.SortFunc(list, func(a, b censoring) int { return cmp.Compare(a.hazard, b.hazard) })
	e.deltas = e.deltas[:0]
	for _, c := range list {
		e.deltas = append(e.deltas, c.hazard)
	}
	return list, e.deltas
}

// shortInterval is the share of the time below which H(found) − H(well) would lose too many digits.
const shortInterval = 1e-4

// measure sets a censoring interval's hazard and its gradient. A short one is integrated by Gauss's rule of two points.
func (e *evaluator) measure(c *censoring, well, found baseline.Time) {
	theta, eta := e.x[c.member.theta:], c.member.eta[OnBaseline]
	if found.T-well.T > shortInterval*found.T {
		c.hazard = e.Baseline.Cumulative(theta, found, eta, c.byBaseline) - e.Baseline.Cumulative(theta, well, eta, e.scratch)
		floats.Sub(c.byBaseline, e.scratch)
		return
	}
	c.hazard = 0
	clear(c.byBaseline)
	integrate := func(from, to float64) {
		half := (to - from) / 2
		for _, node := range [2]float64{1 - 1/math.Sqrt(3), 1 + 1/math.Sqrt(3)} {
			logHazard, _ := e.Baseline.LogHazard(theta, baseline.At(from+node*half), e.scratch)
			part := half * elementary.Exp(logHazard+eta)
			c.hazard += part
			floats.AddScaled(c.byBaseline, part, e.scratch)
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
func (e *evaluator) betweenVisits(from, to int, end *outcomes, sign float64, score []float64) float64 {
	members := e.members[from-e.first : to-e.first]
	events, exposure := total(members)
	list, hazards := e.censored(from, to, end)
	moment := e.shared.Between(events, exposure, hazards)
	for k := range members {
		members[k].byExposure = moment.By.S
	}
	for j, c := range list {
		byHazard := sign * moment.ByDelta[j]
		c.member.byEta[OnBaseline] += byHazard * c.hazard
		floats.AddScaled(score[c.member.theta:][:e.width], byHazard, c.byBaseline)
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
				say.ID(clusters.Label(c)), say.Count(events), frailty.MostBetweenVisits)
		}
	}
	return nil
}

// Posterior gives the mean and standard deviation of each cluster's frailty at x, given its
// members' fates, for a model of one shared frailty on a parametric baseline.
func (m *Model) Posterior(people *People, x []float64) func(cluster int) (mean, sd float64) {
	e, unused := m.shard(people, 0, people.Clusters()).evaluator(x), make([]float64, len(x))
	return func(c int) (mean, sd float64) {
		from, to := people.Cluster(c)
		e.load(from, to)
		e.expose(&e.Observed, 0, unused)
		events, exposure := total(e.members)
		_, hazards := e.censored(from, to, &e.Observed)
		return e.shared.Posterior(events, exposure, hazards)
	}
}
