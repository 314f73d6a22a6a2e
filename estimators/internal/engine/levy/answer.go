package levy

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/fitting"
	"github.com/kinfrail/kinfrail/estimators/internal/infer/inference"
	"github.com/kinfrail/kinfrail/estimators/internal/report"
	"github.com/kinfrail/kinfrail/estimators/internal/report/risk"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// mostBy is the limit on the relatives whose event is known only to have come by an age. Each is a difference, which loses digits.
const mostBy = 3

// Answer answers a question whose people are that family, in its order. at gives the model's distribution and clock at x.
func Answer(
	q *fitting.Question, e *inference.Estimates, family []Person, at func(x []float64) (*Distribution, Clock),
) (*report.Findings, error) {
	free, by := slices.Clone(family), 0
	for i, p := range family {
		if p.By {
			free[i].By, free[i].Event = false, false
			by++
		}
	}
	if by > mostBy {
		return nil, refuse.Field("too-large", "relatives", `%s relatives have "by", and the limit is %d. `+
			`Give the others a likely age at their event.`, say.Whole(by), mostBy)
	}
	answer, err := risk.Answer(q, risk.Event, e, func(x []float64, people []fitting.Person, ages []float64) []float64 {
		joint, clock := at(x)
		return joint.Risks(family[:len(people)], ages, clock)
	})
	if err != nil || by == 0 {
		return answer, err
	}
	addRelativeRisk(answer, q, e.Band("", q.Ages, inference.AtLeastOne, func(x []float64) []float64 {
		joint, clock := at(x)
		ratios := joint.Risks(family, q.Ages, clock)
		floats.Div(ratios, joint.Risks(free, q.Ages, clock))
		return ratios
	}), e.Level)
	return answer, nil
}

// addRelativeRisk adds Moger's equation 4.2, for any ages, covariates and number of relatives.
func addRelativeRisk(answer *report.Findings, q *fitting.Question, ratios result.Series, level float64) {
	against := say.Text("had the relatives whose event came by an age been free of it at that age")
	if q.OtherCauses != nil {
		say.Add(&against, ", if no other cause acted")
	}
	t := result.Table{
		Name: "relative_risk", Title: "Relative risk", Columns: []string{"age", "relative_risk", "lower", "upper"},
		NoteParts: say.Text("This person's risk over what it would be %s.", against),
	}
	var ratio result.Estimate
	for k, age := range q.Ages {
		ratio = risk.PointOf(ratios, k)
		ratio.Basis = ratios.Basis
		ratio.Basis.Age = result.Of(age)
		report.AddRow(&t, ratio.Basis, report.Setting(age), ratio.Estimate, ratio.Lower, ratio.Upper)
	}
	answer.Tables = append(answer.Tables, t)
	if ratio.Estimate.Valid {
		answer.Say("The risk by %s is %s times what it would be %s.",
			say.Given(q.Ages[len(q.Ages)-1]), say.Interval(ratio, level), against)
	}
}
