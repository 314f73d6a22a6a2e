package levy

// predictSparse and scoreSparse stand in for predictRun and scoreRun where nearly all covariates are 0.
func (e *evaluator) predictSparse() {
	for k := range e.members {
		columns, values := e.sparse.Row(e.first + k)
		for a, j := range columns {
			e.members[k].eta[e.Places[j]] += e.x[j] * values[a]
		}
	}
}

func (e *evaluator) scoreSparse(score []float64) {
	for k := range e.members {
		columns, values := e.sparse.Row(e.first + k)
		for a, j := range columns {
			score[j] += e.members[k].byEta[e.Places[j]] * values[a]
		}
	}
}
