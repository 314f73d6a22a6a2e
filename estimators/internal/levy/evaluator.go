package levy

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/frailty"
)

// evaluator computes clusters' terms at one x, for one goroutine.
type evaluator struct {
	*Model
	*People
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

	// The rest is scratch space for the members of one cluster.
	members    []member
	byBaseline []float64
	exponents  []frailty.Exponent
	hazardBy   []float64
	spans      [][]member // of each nested group
}

type run struct {
	from, to int
	place    Place
}

func (m *Model) evaluator(people *People, x []float64) *evaluator {
	e := &evaluator{Model: m, People: people, x: x, steps: len(m.Own), accelerated: slices.Contains(m.Places, OnTime)}
	e.laws, e.at = m.Laws(x)
	for j, place := range m.Places {
		if j == 0 || place != m.Places[j-1] {
			e.runs = append(e.runs, run{from: j, place: place})
		}
		e.runs[len(e.runs)-1].to = j + 1
	}
	if m.Baseline != nil {
		e.width = m.Baseline.Len()
		e.hazardBy = make([]float64, e.width)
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

func (e *evaluator) term(c int, score []float64) float64 {
	from, to := e.Cluster(c)
	n := to - from
	if n > cap(e.members) {
		e.members, e.byBaseline, e.exponents = make([]member, 2*n), make([]float64, 2*n*e.width), make([]frailty.Exponent, 2*n*e.steps)
	}
	e.members = e.members[:n]
	for k := range e.members {
		e.predict(&e.members[k], from+k)
	}
	log := e.pass(from, e.Exit, e.Event, 1, score)
	if e.Entry != nil && slices.ContainsFunc(e.Entry[from:to], func(t baseline.Time) bool { return t.T > 0 }) {
		log -= e.pass(from, e.Entry, nil, -1, score)
	}
	p := len(e.Places)
	for k := range e.members {
		row := e.X[(from+k)*p:]
		for _, r := range e.runs {
			by, into := e.members[k].byEta[r.place], score[r.from:r.to]
			for j, value := range row[r.from:r.to][:len(into)] {
				into[j] += by * value
			}
		}
	}
	return log
}

// predict sets a member's linear predictors.
func (e *evaluator) predict(m *member, person int) {
	m.eta, m.byEta = [places]float64{}, [places]float64{}
	row := e.X[person*len(e.Places):]
	for _, r := range e.runs {
		sum, beta := 0.0, e.x[r.from:r.to]
		for j, value := range row[r.from:r.to][:len(beta)] {
			sum += value * beta[j]
		}
		m.eta[r.place] += sum
	}
	if m.theta = e.at[len(e.laws)]; e.Stratum != nil {
		m.theta += int(e.Stratum[person]) * e.width
	}
}

// pass gives the log probability that the members reach those times and have
// those events there, and adds sign times its gradient to the score.
func (e *evaluator) pass(from int, times []baseline.Time, events []bool, sign float64, score []float64) float64 {
	log := 0.0
	for k := range e.members {
		e.members[k].event = events != nil && events[from+k]
		log += e.expose(k, from+k, times[from+k], score)
	}
	switch {
	case e.Parents:
		log += e.family(from, sign, score)
	case e.shared != nil:
		log += e.sharing(sign, score)
	case e.nested != nil:
		log += e.nesting(from, sign, score)
	default:
		for k := range e.members {
			log -= e.members[k].exposure
			e.members[k].pull = -1
		}
	}
	for k := range e.members {
		e.pullBack(k, sign, score)
	}
	return log
}
