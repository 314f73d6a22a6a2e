package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators"
)

const kidneyFile = "../../testdata/kidney.csv"

// outcome is what one run of the program gave.
type outcome struct {
	status   int
	out, err string
}

func runWith(t *testing.T, input string, args ...string) outcome {
	t.Helper()
	var out, complaints strings.Builder
	status := run(&console{ctx: t.Context(), in: strings.NewReader(input), out: &out, err: &complaints}, args)
	return outcome{status, out.String(), complaints.String()}
}

// fitKidney is a quick fit, with more flags.
func fitKidney(data string, more ...string) []string {
	return append(append([]string{"fit", data},
		strings.Fields("--model shared --time time --event status --cluster id --baseline weibull --intervals wald")...), more...)
}

// done checks for success, and that the output holds all the parts.
func (o outcome) done(t *testing.T, parts ...string) outcome {
	t.Helper()
	if o.status != exitDone {
		t.Fatalf("status %d: %s", o.status, o.err)
	}
	for _, part := range parts {
		if !strings.Contains(o.out, part) {
			t.Errorf("%q is not in:\n%.3000s", part, o.out)
		}
	}
	return o
}

func (o outcome) result(t *testing.T) *estimators.Result {
	t.Helper()
	r := &estimators.Result{}
	if err := json.Unmarshal([]byte(o.done(t).out), r); err != nil {
		t.Fatal(err)
	}
	return r
}

func scratchFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
