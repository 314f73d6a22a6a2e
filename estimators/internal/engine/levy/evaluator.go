package levy

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
)

// evaluator computes a shard's terms at one x, for one goroutine.
type evaluator struct {
	*shard
	x    []float64
	laws []frailty.Law
	at   []int
	// runs divides the coefficients by place.
	runs []run
	// width counts the baseline's parameters, and steps the exponents that a hazard passes through.
	width, steps int
	accelerated  bool
	shared       *frailty.Shared
	nested       *frailty.Nested

	// The rest is scratch space for the members of one batch of clusters.
	first      int // the first member among the intervals
	members    []member
	byBaseline []float64
	exponents  []frailty.Exponent
	scratch    []float64  // one value for each parameter of the baseline
	spans      [][]member // of each nested group
	censorings []censoring
	deltas     []float64 // their hazards
	turn       outcomes  // Given, with one more proband
}

type run struct {
	from, to int
	place    Place
}

func (s *shard) evaluator(x []float64) *evaluator {
	m := &s.Model
	e := &evaluator{shard: s, x: x, steps: len(m.Own), accelerated: slices.Contains(m.Places, OnTime)}
	e.laws, e.at = m.Laws(x)
	for j, place := range m.Places {
		if j == 0 || place != m.Places[j-1] {
			e.runs = append(e.runs, run{from: j, place: place})
		}
		e.runs[len(e.runs)-1].to = j + 1
	}
	if m.Baseline != nil {
		e.width = m.Baseline.Len()
		e.scratch = make([]float64, e.width)
	}
	if m.Marginal {
		e.steps = len(e.laws)
	}
	if levels := e.laws[len(m.Own):]; len(levels) == 1 {
		e.shared = frailty.NewShared(levels[0])
	} else if len(levels) > 1 {
		e.nested = frailty.NewNested(levels)
	}
	return e
}

// batch gives the log-likelihood of the clusters from to to − 1.
func (e *evaluator) batch(from, to int, score []float64) float64 {
	first, _ := e.Start.cluster(from)
	_, last := e.Start.cluster(to - 1)
	e.load(first, last)
	var log float64
	if probands := e.turns(first, last); probands != nil {
		log = e.weinberg(from, probands, score)
	} else {
		log = e.pass(from, to, &e.Observed, 1, score)
		if e.Given.tells(e.first, last) {
			log -= e.pass(from, to, &e.Given, -1, score)
		}
	}
	if e.Sparse != nil {
		for k := range e.members {
			columns, values := e.Sparse.Row(first + k)
			for a, j := range columns {
				score[j] += e.members[k].byEta[e.Places[j]] * values[a]
			}
		}
		return log
	}
	for _, r := range e.runs {
		scoreRun(e.members, e.X[e.first*len(e.Places)+r.from:], len(e.Places), r.place, score[r.from:r.to])
	}
	return log
}

// load makes the intervals from to to − 1 the members, and sets their linear predictors.
func (e *evaluator) load(from, to int) {
	n := to - from
	if n > cap(e.members) {
		room := n + n/4 + 2
		e.members, e.byBaseline = make([]member, room), make([]float64, room*e.width)
		e.exponents = make([]frailty.Exponent, room*e.steps)
	}
	e.first, e.members = from, e.members[:n]
	theta := e.at[len(e.laws)]
	for k := range e.members {
		m := &e.members[k]
		m.eta, m.byEta, m.theta = [places]float64{}, [places]float64{}, theta
		if e.Stratum != nil {
			m.theta += int(e.Stratum[e.first+k]) * e.width
		}
	}
	if e.Sparse != nil {
		for k := range e.members {
			columns, values := e.Sparse.Row(from + k)
			for a, j := range columns {
				e.members[k].eta[e.Places[j]] += e.x[j] * values[a]
			}
		}
		return
	}
	for _, r := range e.runs {
		predictRun(e.members, e.X[e.first*len(e.Places)+r.from:], len(e.Places), r.place, e.x[r.from:r.to])
	}
}

// predictRun and scoreRun take the members' covariates from the starts of rows of that stride, three at a time.
func predictRun(members []member, x []float64, stride int, place Place, beta []float64) {
	for ; len(beta) >= 3; beta, x = beta[3:], x[3:] {
		a, b, c := beta[0], beta[1], beta[2]
		for k := range members {
			row := (*[3]float64)(x[k*stride:])
			members[k].eta[place] += a*row[0] + b*row[1] + c*row[2]
		}
	}
	for j, a := range beta {
		for k := range members {
			members[k].eta[place] += a * x[k*stride+j]
		}
	}
}

func scoreRun(members []member, x []float64, stride int, place Place, score []float64) {
	for ; len(score) >= 3; score, x = score[3:], x[3:] {
		a, b, c := score[0], score[1], score[2]
		for k := range members {
			by, row := members[k].byEta[place], (*[3]float64)(x[k*stride:])
			a, b, c = a+by*row[0], b+by*row[1], c+by*row[2]
		}
		score[0], score[1], score[2] = a, b, c
	}
	for j := range score {
		for k := range members {
			score[j] += members[k].byEta[place] * x[k*stride+j]
		}
	}
}

// pass gives the log probability that the members reach those times and have
// those events there, and adds sign times its gradient to the score.
func (e *evaluator) pass(from, to int, end *outcomes, sign float64, score []float64) float64 {
	log := e.expose(end, sign, score)
	for c := from; c < to; c++ {
		log += e.integrate(c, end, sign, score)
	}
	e.scoreExposures(sign, score)
	return log
}
