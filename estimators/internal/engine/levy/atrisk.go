package levy

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// atRisk is the model's counterpart of the Kaplan-Meier curve, which estimates the mean hazard of whoever is
// at risk. With late entry they are other people at each time, and each is known to have relatives who reached
// their entries, or a proband. So over each span (a, b] between two times, log S falls by the mean of
//
//	log P(well at a | the cluster's condition) − log P(well at b | the cluster's condition)
//
// over a sample of the people at risk in the span.
type atRisk struct {
	*Drawing
	times    []float64
	clusters []sampledCluster
	basis    result.Basis
}

// sampledCluster is a cluster with its intervals that are in the sample of some span.
type sampledCluster struct {
	*shard
	spells []spell
}

// spell is an interval's time at risk in a span, from start to the span's end. Its weight is its part in the span's mean.
type spell struct {
	drawn
	span  int
	start float64
}

func (d *Drawing) atRisk(times []float64, weight func(row int) float64) *atRisk {
	a, spells := &atRisk{Drawing: d, times: times}, d.drawSpells(times, weight)
	slices.SortStableFunc(spells, func(p, q spell) int { return p.row - q.row })
	rows := make([]drawn, len(spells))
	for k, s := range spells {
		if k == 0 || s.cluster != spells[k-1].cluster {
			a.clusters = append(a.clusters, sampledCluster{shard: d.centredCluster(s.cluster)})
		}
		rows[k] = s.drawn
		first, _ := d.People.Cluster(s.cluster)
		s.row -= first
		last := &a.clusters[len(a.clusters)-1]
		last.spells = append(last.spells, s)
	}
	if d.People.Copies != nil {
		a.clusters = inTurn(a.clusters)
	}
	a.basis = d.People.basisOf(rows, true)
	return a
}

// inTurn gives a copy of each cluster for each of its probands. A spell's weight is divided among the copies in which it is a relative's.
func inTurn(clusters []sampledCluster) (copies []sampledCluster) {
	for _, c := range clusters {
		probands := c.turns(0, len(c.Observed.Until))
		if probands == nil {
			copies = append(copies, c)
		}
		for _, proband := range probands {
			own := sampledCluster{shard: new(*c.shard)}
			own.Given = c.Given.clone()
			own.Given.take(&c.Observed, proband)
			for _, s := range c.spells {
				others := len(probands)
				if c.InTurn[s.row] {
					others--
				}
				if s.weight /= float64(others); s.row < proband.from || s.row >= proband.to {
					own.spells = append(own.spells, s)
				}
			}
			copies = append(copies, own)
		}
	}
	return copies
}

// centredCluster gives one cluster, with its covariates as the model takes them.
func (d *Drawing) centredCluster(c int) *shard {
	s := d.Model.shard(d.People, c, c+1)
	s.X = nil
	for i, end := d.People.Cluster(c); i < end; i++ {
		s.X = append(s.X, d.centred(d.Frame.Design.Row(i))...)
	}
	s.Sparse = sparse.RowsOf(s.X, len(s.Places))
	if s.Given.Until == nil {
		s.Given.Until = make([]baseline.Time, len(s.Observed.Until))
	}
	return s
}

// drawSpells takes a systematic sample in each span, with chances in proportion to the weighted time at risk in it.
func (d *Drawing) drawSpells(times []float64, weight func(row int) float64) (spells []spell) {
	rows, f := d.ranked(weight), d.Frame
	size := float64(min(max(100*bands*d.People.Clusters()/f.Len(), 8), bands)) // a spell costs as much as its cluster is large
	mass := make([]float64, len(rows))
	for span, end := range times[1:] {
		start := times[span]
		for k, r := range rows {
			exit := f.Exit[r.row]
			if f.LastWell != nil {
				exit = (f.LastWell[r.row] + exit) / 2
			}
			mass[k] = r.weight * max(0, min(end, exit)-max(start, f.Entry[r.row]))
		}
		total := floats.Sum(mass)
		_, passed := math.Modf(float64(span+1) * math.Phi) // the offset differs from span to span
		for k := 0; k < len(rows) && total > 0; k++ {
			var hits float64
			hits, passed = math.Modf(passed + size*mass[k]/total)
			if hits > 0 {
				s := spell{rows[k], span, max(start, f.Entry[rows[k].row])}
				s.weight = hits / size * (end - start) / (end - s.start)
				spells = append(spells, s)
			}
		}
	}
	return spells
}

// ranked lists the intervals by stratum, linear predictor and times, over all of which a systematic sample then spreads evenly.
func (d *Drawing) ranked(weight func(row int) float64) []drawn {
	f, p := d.Frame, d.People
	rows, _ := p.drawRows(weight)
	for k, r := range rows {
		rows[k].eta = floats.Dot(d.X[:f.Design.Width()], f.Design.Row(r.row))
	}
	keys := p.keys()
	slices.SortFunc(rows, func(a, b drawn) int {
		order := cmp.Or(cmp.Compare(or(p.Stratum, a.row), or(p.Stratum, b.row)), cmp.Compare(a.eta, b.eta),
			cmp.Compare(f.Entry[a.row], f.Entry[b.row]), cmp.Compare(f.Exit[a.row], f.Exit[b.row]),
			cmp.Compare(keys[a.cluster], keys[b.cluster]))
		if order != 0 {
			return order
		}
		return cmp.Compare(p.contents(a.row), p.contents(b.row))
	})
	return rows
}

// survival gives the curve at x.
func (a *atRisk) survival(x []float64) []float64 {
	curve := make([]float64, len(a.times))
	if len(a.clusters) > 0 {
		clock, whole, person := a.Clock(x), a.clusters[0].evaluator(x), a.clusters[0].evaluator(x)
		unused := make([]float64, len(x))
		for _, c := range a.clusters {
			whole.shard, person.shard = c.shard, c.shard
			logWell := a.logWell(whole, person, clock, unused)
			for _, s := range c.spells {
				curve[s.span+1] += s.weight * (logWell(s.row, s.start) - logWell(s.row, a.times[s.span+1]))
			}
		}
	}
	for k, hazard := range floats.CumSum(curve, curve) {
		curve[k] = math.Exp(-hazard)
	}
	return curve
}

// logWell gives log P(the cluster's condition, and the person of interval i is well at an age in that interval).
// Both evaluators are of that one cluster: whole holds the condition, in which person replaces one exposure. unused takes the score.
func (a *atRisk) logWell(whole, person *evaluator, clock Clock, unused []float64) func(i int, age float64) float64 {
	at := func(i int, age float64) baseline.Time {
		return baseline.At(max(0, clock(int(or(whole.Stratum, i)), age)))
	}
	onClock := func(times []baseline.Time) []baseline.Time {
		times = slices.Clone(times)
		for i, t := range times {
			if t.T > 0 {
				times[i] = at(i, a.Origin+t.T)
			}
		}
		return times
	}
	given, seen := whole.Given, whole.Observed
	given.Since, given.Until, given.Found = onClock(given.Since), onClock(given.Until), onClock(given.Found)
	well := outcomes{Since: onClock(seen.Since), Until: onClock(seen.Until), Continues: seen.Continues}
	whole.load(0, len(seen.Until))
	whole.expose(&given, 0, unused)
	return func(i int, age float64) float64 {
		first := i
		for or(seen.Continues, first) {
			first--
		}
		own := &whole.members[first]
		exit, atEntry := well.Until[i], own.exposure
		well.Until[i] = baseline.Time{}
		if age > 0 {
			well.Until[i] = at(i, age)
		}
		person.load(first, i+1)
		person.expose(&well, 0, unused)
		_, own.exposure = total(person.members)
		log := whole.integrate(0, &given, 0, unused)
		well.Until[i], own.exposure = exit, atEntry
		return log
	}
}
