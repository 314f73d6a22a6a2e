package coxph

// Periods groups neighbouring event times within each run.
type Periods struct {
	// Events counts the events of each period.
	Events []float64
	// A person is at risk in the periods From to To − 1.
	From, To []int32

	// end is each period's last time.
	end []int32
}

// Runs counts the stretches of time that share no one: at least one for each stratum with an event.
func (r *RiskSets) Runs() (runs int) {
	for _, starts := range r.StartsRun[:len(r.Time)] {
		if starts {
			runs++
		}
	}
	return runs
}

// Periods divides each run into at most that many periods, which are single times where it has so few.
func (r *RiskSets) Periods(most int) *Periods {
	p, of := &Periods{}, make([]int32, len(r.Time))
	for from, to := 1, 2; from < len(r.Time); from, to = to, to+1 {
		for !r.StartsRun[to] {
			to++
		}
		// Half the periods go by events and half by hazard, because the risk set changes fastest where it is small.
		var events, hazard, reached float64
		for k := from; k < to; k++ {
			events += float64(r.Events[k])
			hazard += float64(r.Events[k]) / float64(r.AtRisk[k])
		}
		previous := -1
		for k := from; k < to; k++ {
			d := float64(r.Events[k])
			share := (d/events + d/float64(r.AtRisk[k])/hazard) / 2
			if period := min(int((reached+share/2)*float64(most)), most-1); period != previous || to-from <= most {
				p.Events, p.end = append(p.Events, 0), append(p.end, 0)
				previous = period
			}
			reached += share
			of[k] = int32(len(p.end) - 1)
			p.Events[of[k]] += d
			p.end[of[k]] = int32(k)
		}
	}
	p.From, p.To = r.Spans()
	for i, last := range p.To {
		if last > 0 {
			p.From[i], p.To[i] = of[p.From[i]], of[last]+1
		}
	}
	return p
}

// Split divides a person's Expected among their periods, in the room of parts.
func (p *Point) Split(periods *Periods, i int, parts []float64) []float64 {
	ends := periods.end[periods.From[i]:periods.To[i]]
	parts = parts[:len(ends)]
	reached, final := p.cumulative[p.Before[i]], p.cumulative[p.Last[i]]
	for b, end := range ends {
		next := p.cumulative[2*end]
		if next > final {
			next = final
		}
		parts[b], reached = p.Risk[i]*(next-reached), next
	}
	return parts
}
