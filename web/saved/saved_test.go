package saved

import (
	"bytes"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/kinfrail/kinfrail/estimators/spec"
)

func TestOnlyAFileOfFitsIsTakenForOne(t *testing.T) {
	for text, want := range map[string]bool{
		`{"kinfrail":1,"fits":[`:              true,
		"\ufeff{\r\n  \"fits\": []}":          true,
		`{"kinfrail":1,"model":"cox"}`:        false,
		`{"covariates":["fits"],"model":"x"}`: false,
		`{"filter":"fits"}`:                   false,
		`["fits"]`:                            false,
		"":                                    false,
	} {
		if got := Is(strings.NewReader(text)); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

// Whatever is read can be written, and then reads the same.
func FuzzRead(f *testing.F) {
	stored, err := os.ReadFile("../../testdata/stored/kidney.fits.json")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(stored)
	f.Add([]byte(`{"kinfrail":1,"fits":[{"spec":{"kinfrail":1,"model":"cox"},"result":{}}]}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		fits, err := Read(bytes.NewReader(data))
		if err != nil {
			return
		}
		var specs []spec.Spec
		var results []io.Reader
		for _, fit := range fits {
			specs, results = append(specs, fit.Spec), append(results, bytes.NewReader(fit.Result))
		}
		var written bytes.Buffer
		if err := Write(&written, specs, results); err != nil {
			t.Fatal(err)
		}
		again, err := Read(&written)
		if err != nil || len(again) != len(fits) {
			t.Fatalf("%d fits read back as %d: %v", len(fits), len(again), err)
		}
		for i := range fits {
			if diff := cmp.Diff(string(fits[i].Result), string(again[i].Result)); diff != "" || again[i].Spec.Model != fits[i].Spec.Model {
				t.Errorf("fit %d changed:\n%s", i+1, diff)
			}
		}
	})
}
