package lifetable

import (
	"bytes"
	"compress/gzip"
	"context"
	_ "embed"
	"sync"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// The hazards per year of the US National Center for Health Statistics, 1940
// to 2014, as compiled for R's survival package.
//
//go:embed united-states.csv.gz
var unitedStates []byte

// UnitedStates gives the built-in table. Callers share it, and must not change it.
var UnitedStates = sync.OnceValues(func() (*Table, error) {
	text, err := gzip.NewReader(bytes.NewReader(unitedStates))
	if err != nil {
		return nil, err
	}
	src := table.Source{Role: "life_table", Name: "United States, 1940 to 2014 (built in)", Reader: text}
	t, err := Read(context.Background(), src, spec.Reading{}, nil)
	if err == nil {
		t.Input.BuiltIn, t.Inputs[0].BuiltIn = true, true
	}
	return t, err
})
