package pairs

import (
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/engine/baseline"
	"github.com/kinfrail/kinfrail/estimators/internal/engine/margin"
	"github.com/kinfrail/kinfrail/estimators/internal/frame"
)

// pathsOf gives the path of each person whose hazard does not accumulate from 0 with one set of covariates. It is nil if none has one.
func pathsOf(f *frame.Frame) (paths []*margin.Path) {
	if f.Continues == nil && !f.FromEntry() {
		return nil
	}
	people := f.Persons()
	for person := range people.Len() {
		var path margin.Path
		for _, row := range people.Rows(person) {
			i := int(row)
			spell := margin.Spell{From: baseline.At(f.Since(i)), To: baseline.At(f.Exit[i]), Covariates: f.Design.Row(i)}
			if last := len(path) - 1; last >= 0 && path[last].To == spell.From && slices.Equal(path[last].Covariates, spell.Covariates) {
				path[last].To = spell.To
			} else {
				path = append(path, spell)
			}
		}
		if len(path) == 1 && path[0].From.T == 0 {
			continue
		}
		if paths == nil {
			paths = make([]*margin.Path, people.Len())
		}
		paths[person] = &path
	}
	return paths
}

// At gives a time in a person's own follow-up.
func (c *Cohort) At(person int, t float64) margin.Time {
	at := margin.At(t)
	if c.paths != nil {
		at.Path = c.paths[person]
	}
	return at
}
