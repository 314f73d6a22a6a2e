package levy

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/frailty"
)

// integrate takes the frailties of cluster c out of its members' exposures. It gives
// the log-likelihood, sets its derivatives by the exposures, and scores the laws.
func (e *evaluator) integrate(c int, end *outcomes, sign float64, score []float64) (log float64) {
	first, last := e.Start.cluster(c)
	members := e.members[first-e.first : last-e.first]
	switch {
	case e.Parents:
		return e.family(members, e.Role[first:], sign, score)
	case end.Found != nil:
		return e.betweenVisits(first, last, end, sign, score)
	case e.shared != nil:
		return e.sharing(members, sign, score)
	case e.nested != nil:
		return e.nesting(first, last, sign, score)
	}
	for k := range members {
		log -= members[k].exposure
		members[k].byExposure = -1
	}
	return log
}

func (e *evaluator) sharing(members []member, sign float64, score []float64) float64 {
	events, exposure := total(members)
	first := &members[0]
	moment := e.shared.Moment(events, exposure, first.eta[OnFirstLevel])
	for k := range members {
		members[k].byExposure = moment.By.S
	}
	first.byEta[OnFirstLevel] += sign * moment.ByTilt
	e.Levels[0].AddScore(score[e.at[len(e.Own)]:], sign, &moment.By)
	return moment.Log
}

// total adds up the events and exposures of some members.
func total(members []member) (events int, exposure float64) {
	for k := range members {
		exposure += members[k].exposure
		if members[k].event {
			events++
		}
	}
	return events, exposure
}

// shares gives the part of the father's and of the mother's frailty that each role has.
var shares = [...][2]float64{Father: {1, 0}, Mother: {0, 1}, Child: {0.5, 0.5}}

func (e *evaluator) family(members []member, roles []Role, sign float64, score []float64) float64 {
	var parents [2]frailty.Parent
	childEvents := 0
	for k := range members {
		m, role := &members[k], roles[k]
		parents[0].Exposure += shares[role][0] * m.exposure
		parents[1].Exposure += shares[role][1] * m.exposure
		if m.event && role == Child {
			childEvents++
		} else if m.event {
			parents[role].Events++
		}
	}
	first := &members[0]
	moment := e.shared.Parents(&parents, childEvents, first.eta[OnFirstLevel])
	for k := range members {
		share := shares[roles[k]]
		members[k].byExposure = share[0]*parents[0].Pull + share[1]*parents[1].Pull
	}
	first.byEta[OnFirstLevel] += sign * moment.ByTilt
	e.Levels[0].AddScore(score[e.at[len(e.Own)]:], sign, &moment.By)
	return moment.Log
}

func (e *evaluator) nesting(from, to int, sign float64, score []float64) float64 {
	e.nested.Reset()
	e.spans = e.spans[:0]
	e.addGroup(len(e.Levels)-1, 0, from, to)
	log := e.nested.Evaluate()
	for i := range e.nested.Groups {
		g, members := &e.nested.Groups[i], e.spans[i]
		if g.Level < 2 {
			members[0].byEta[OnFirstLevel+Place(g.Level)] += sign * g.ByTilt
		}
		if g.Level == 0 {
			for k := range members {
				members[k].byExposure = g.Pull
			}
		}
	}
	for l, family := range e.Levels {
		family.AddScore(score[e.at[len(e.Own)+l]:], sign, &e.nested.By[l])
	}
	return log
}

// addGroup adds the people from..to − 1 as a group, and then the groups within it.
func (e *evaluator) addGroup(level, parent, from, to int) {
	members := e.members[from-e.first : to-e.first]
	g := frailty.Group{Level: level, Parent: parent}
	if level < 2 {
		g.Tilt = members[0].eta[OnFirstLevel+Place(level)]
	}
	if level == 0 {
		g.Events, g.Exposure = total(members)
	}
	at := e.nested.Add(g)
	e.spans = append(e.spans, members)
	if level == 0 {
		return
	}
	start := e.Start[level-1]
	for i, _ := slices.BinarySearch(start, start[0]+int32(from)); int(start[i]-start[0]) < to; i++ {
		e.addGroup(level-1, at, int(start[i]-start[0]), int(start[i+1]-start[0]))
	}
}
