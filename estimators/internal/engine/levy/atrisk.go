package levy

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"
)

// Kaplan-Meier estimates the mean hazard of whoever is at risk. With late entry they are other people at
// each time, and each is known to have relatives who reached their entries, or a proband. So the model's
// counterpart falls, over each short span, by the mean hazard of a sample of those at risk in it, given that.

// atRisk is such a sample.
type atRisk struct {
	*Drawing
	model *Model
	times []float64
	// sample holds the clusters of the picks, and given what they are conditioned on. The times are ages.
	sample *People
	given  ending
	rows   *sparse.Rows
	// picks has one list for each cluster of the sample.
	picks [][]pick
}

// pick is an interval that stands for some of those at risk in a span.
type pick struct {
	row, span int
	// Its hazard from start to the span's end, times weight, is its part in the span's mean.
	start, weight float64
}

func (d *Drawing) atRisk(times []float64, weight func(row int) float64) *atRisk {
	a, people := &atRisk{Drawing: d, model: d.Model, times: times}, d.People
	if people.Repeated && len(d.Model.Own) > 0 {
		a.model, people = d.Model.ownAsLevel(people)
	}
	picks := a.draw(weight)
	slices.SortStableFunc(picks, func(p, q pick) int { return p.row - q.row })
	a.sample = &People{Start: slices.Repeat([][]int32{nil}, max(1, len(people.Start)))}
	end, shift := 0, 0
	for _, p := range picks {
		if p.row >= end {
			var from int
			from, end = people.Cluster(people.clusterOf(p.row))
			shift = len(a.sample.Exit) - from
			a.addCluster(people, from, end)
			a.picks = append(a.picks, nil)
		}
		p.row += shift
		a.picks[len(a.picks)-1] = append(a.picks[len(a.picks)-1], p)
	}
	for l := range a.sample.Start {
		a.sample.Start[l] = append(a.sample.Start[l], int32(len(a.sample.Exit)))
	}
	a.given, a.rows = a.sample.condition(), sparse.RowsOf(a.sample.X, len(a.model.Places))
	return a
}

// draw picks intervals at even steps of the time at risk in each span, in the order of their strata, linear predictors and times.
func (a *atRisk) draw(weight func(row int) float64) (picks []pick) {
	f := a.Frame
	var rows []ranked
	for i := 0; i < f.Len(); i++ {
		if weight(i) > 0 && inSample(i, f.Len()) {
			rows = append(rows, ranked{i, floats.Dot(a.X[:f.Design.Width()], f.Design.Row(i))})
		}
	}
	slices.SortStableFunc(rows, func(p, q ranked) int {
		return cmp.Or(a.People.stratum(p.row)-a.People.stratum(q.row), cmp.Compare(p.eta, q.eta),
			cmp.Compare(f.Entry[p.row], f.Entry[q.row]), cmp.Compare(f.Exit[p.row], f.Exit[q.row]))
	})
	count := min(max(100*bands*a.People.Clusters()/f.Len(), 8), bands) // a pick costs as much as its cluster is large
	for span, end := range a.times[1:] {
		start := a.times[span]
		mass := func(i int) float64 {
			exit := f.Exit[i]
			if f.LastWell != nil {
				exit = (f.LastWell[i] + exit) / 2
			}
			return weight(i) * max(0, min(end, exit)-max(start, f.Entry[i]))
		}
		total := 0.0
		for _, r := range rows {
			total += mass(r.row)
		}
		_, passed := math.Modf(float64(span+1) * math.Phi) // the offset differs from span to span
		for k := 0; k < len(rows) && total > 0; k++ {
			i := rows[k].row
			var hits float64
			hits, passed = math.Modf(passed + float64(count)*mass(i)/total)
			if from := max(start, f.Entry[i]); hits > 0 {
				picks = append(picks, pick{i, span, from, hits / float64(count) * (end - start) / (end - from)})
			}
		}
	}
	return picks
}

// addCluster copies the intervals from to to − 1 into the sample.
func (a *atRisk) addCluster(p *People, from, to int) {
	s, f := a.sample, a.Frame
	first := int32(len(s.Exit))
	for l := range s.Start {
		s.Start[l] = append(s.Start[l], first)
	}
	for l, start := range p.Start {
		k, _ := slices.BinarySearch(start, int32(from))
		for k++; int(start[k]) < to; k++ {
			s.Start[l] = append(s.Start[l], first+start[k]-int32(from))
		}
	}
	for i := from; i < to; i++ {
		exit, found := f.Exit[i], 0.0
		if p.Found != nil && p.Found[i].T > 0 {
			exit, found = f.LastWell[i], f.Exit[i]
		}
		s.Since, s.Reached = append(s.Since, baseline.Time{T: f.Since(i)}), append(s.Reached, baseline.Time{T: f.Reached(i)})
		s.Exit = append(s.Exit, baseline.Time{T: exit})
		s.Event, s.Continues = append(s.Event, p.Event[i]), append(s.Continues, !f.First(i))
		s.Proband = append(s.Proband, p.Proband != nil && p.Proband[i])
		s.X, s.Stratum = append(s.X, a.centred(f.Design.Row(i))...), append(s.Stratum, int32(p.stratum(i)))
		if p.Found != nil {
			s.Found = append(s.Found, baseline.Time{T: found})
		}
		if p.Role != nil {
			s.Role = append(s.Role, p.Role[i])
		}
	}
}

// survival gives the model's counterpart of the Kaplan-Meier curve at x.
func (a *atRisk) survival(x []float64) []float64 {
	clock := a.Clock(x)
	at := func(i int, age float64) baseline.Time {
		if age == 0 {
			return baseline.At(0)
		}
		return baseline.At(max(0, clock(int(a.sample.Stratum[i]), age)))
	}
	timed := func(ages []baseline.Time) (times []baseline.Time) {
		for i, age := range ages {
			times = append(times, at(i, age.T))
		}
		return times
	}
	given := a.given
	given.since, given.until, given.found = timed(given.since), timed(given.until), timed(given.found)
	well := ending{since: timed(a.sample.Since), until: timed(a.sample.Exit), continues: a.sample.Continues}

	cluster, person, unused := a.model.evaluator(a.sample, x), a.model.evaluator(a.sample, x), make([]float64, len(x))
	cluster.useSparse(a.rows)
	person.useSparse(a.rows)
	// logWell gives the log chance of the cluster's condition, and that the person of row i is well at an age in that row.
	logWell := func(c, i int, age float64) float64 {
		first := i
		for a.sample.Continues[first] {
			first--
		}
		exit, own := well.until[i], &cluster.members[first-cluster.first]
		atEntry := own.exposure
		well.until[i] = at(i, age)
		person.load(first, i+1)
		person.expose(well, 0, unused)
		_, own.exposure = person.total(person.members)
		log := cluster.integrate(c, given, 0, unused)
		well.until[i], own.exposure = exit, atEntry
		return log
	}
	hazards := make([]float64, len(a.times))
	for c, picks := range a.picks {
		cluster.load(a.sample.Cluster(c))
		cluster.expose(given, 0, unused)
		for _, p := range picks {
			hazards[p.span+1] += p.weight * (logWell(c, p.row, p.start) - logWell(c, p.row, a.times[p.span+1]))
		}
	}
	survival := floats.CumSum(hazards, hazards)
	for k, hazard := range survival {
		survival[k] = math.Exp(-hazard)
	}
	return survival
}
