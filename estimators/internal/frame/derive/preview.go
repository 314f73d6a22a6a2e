package derive

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// firstRows is how many results a preview shows.
const firstRows = 8

// Preview computes each expression on the start of a file. A fault in one leaves the others their results.
func Preview(ctx context.Context, src table.Source, s spec.Spec) ([]result.DerivedPreview, error) {
	program, err := parseEach(s)
	if err != nil {
		return nil, err
	}
	plans, faults := make([]*Plan, len(program.all)), make([]error, len(program.all))
	start, err := table.ReadStart(ctx, src, s.Read, func(header []string) (inputs []table.Request) {
		names := newScope(program.columns, header)
		for i, d := range program.all {
			if faults[i] = names.check(d, nil); faults[i] == nil {
				plans[i] = planAlone(names, d)
				inputs = append(inputs, plans[i].Requests...)
			}
		}
		return inputs
	})
	if err != nil {
		return nil, err
	}
	previews := make([]result.DerivedPreview, len(program.all))
	for i, d := range program.all {
		previews[i].Field, previews[i].Name = d.field, d.name
		fault := faults[i]
		if fault == nil {
			fault = plans[i].preview(ctx, start, &previews[i])
		}
		if fault != nil && !errors.As(fault, &previews[i].Problem) {
			return nil, fault
		}
	}
	return previews, nil
}

// planAlone plans one definition, whose use is not known yet.
func planAlone(names *scope, d *definition) *Plan {
	p, u := newPlan(names), asItIs
	if d.isFilter() {
		u = asTest
	}
	p.outputs = []output{{of: d, term: p.add(d, d.root, u)}}
	p.requestInputs()
	return p
}

func (p *Plan) preview(ctx context.Context, start *table.Start, shown *result.DerivedPreview) error {
	m, err := compile(start.Table, p.terms, func(t *term) (*table.Column, error) {
		c, err := start.Column(t.input)
		if refusal := new(result.Refusal); t.use == asValue && errors.As(err, &refusal) && refusal.Code == "not-a-number" {
			err = explained(*refusal, t)
		}
		return c, err
	})
	if err != nil {
		return err
	}
	o := p.outputs[0]
	if o.of.isFilter() {
		if _, err := m.test(o.term); err != nil {
			return err
		}
	}
	v := m.vectors[o.term]
	var cells []float64
	m.each(func() { cells = append(cells, v.cells[:m.rows()]...) })
	if err := m.run(ctx); err != nil {
		return err
	}
	describe(v, cells, shown)
	for _, doubt := range m.doubts() {
		shown.Doubts = append(shown.Doubts, doubt.String())
	}
	return nil
}

func describe(v *vector, cells []float64, shown *result.DerivedPreview) {
	shown.Type = [...]string{empty: "number", number: "number", date: "date", text: "category"}[v.kind]
	shown.Rows, shown.Missing = len(cells), countOf(cells, math.IsNaN)
	shown.True = countOf(cells, func(x float64) bool { return x == 1 && v.kind == number })
	for row, cell := range cells {
		spelt := ""
		if !math.IsNaN(cell) {
			spelt = v.text(cell)
		}
		if row < firstRows {
			shown.First = append(shown.First, spelt)
		}
		if spelt != "" && len(shown.Values) <= mostListed && !slices.Contains(shown.Values, spelt) {
			shown.Values = append(shown.Values, spelt)
		}
	}
	slices.Sort(shown.Values)
	if len(shown.Values) > mostListed {
		shown.Values = nil
	}
}
