package levy

import "github.com/kinfrail/kinfrail/estimators/internal/numeric/sparse"

// useSparse takes the covariates from rows, unless that is nil.
func (e *evaluator) useSparse(rows *sparse.Rows) {
	if rows != nil {
		e.sparse, e.runs = rows, nil
	}
}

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
