package study

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/estimators/result"
)

func small(t *testing.T, change func(*Plan)) *Study {
	t.Helper()
	plan := Plan{
		Preset: "song-table-4", Values: map[string]float64{"families": 25},
		Methods: []string{"gamma", "robust"}, Seed: math.MaxUint64, Replicates: 9,
	}
	if change != nil {
		change(&plan)
	}
	s, err := New(plan)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func runBatch(t *testing.T, s *Study, b Batch) []Record {
	t.Helper()
	records, err := s.RunBatch(t.Context(), b)
	if err != nil {
		t.Fatal(err)
	}
	return records
}

func summary(t *testing.T, s *Study, records []Record) string {
	t.Helper()
	text, err := json.Marshal(s.Summarise(records))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestShardsMergeToTheSingleRun(t *testing.T) {
	s := small(t, nil)
	want := summary(t, s, runBatch(t, s, Batch{Workers: 1}))
	if strings.Contains(want, "fits-failed") || strings.Contains(want, "incomplete") {
		t.Fatal(want)
	}
	if summary(t, s, runBatch(t, s, Batch{Workers: 5})) != want {
		t.Error("the result depends on the number of workers")
	}
	var joined bytes.Buffer
	for _, k := range []int{3, 1, 4, 2, 1} { // out of order, and one twice
		runBatch(t, s, Batch{Shard: k, Shards: 4, Stream: &joined})
	}
	var archive Archive
	if _, err := archive.Read("joined", &joined); err != nil {
		t.Fatal(err)
	}
	merged, err := New(*archive.Plan)
	if err != nil || len(archive.Records) != 12 || summary(t, merged, archive.Records) != want {
		t.Errorf("the %d merged records give another result: %v", len(archive.Records), err)
	}
	if !strings.Contains(summary(t, merged, archive.Records[:2]), "from 2 of its 9 replicates") {
		t.Error("missing shards pass in silence")
	}
}

func TestAStudyResumesWhereverItWasCut(t *testing.T) {
	s, path := small(t, nil), filepath.Join(t.TempDir(), "records")
	want := summary(t, s, runBatch(t, s, Batch{File: path}))
	whole, _ := os.ReadFile(path)
	for _, cut := range []int{0, 5, 60, len(whole) / 2, len(whole) - 1, len(whole)} {
		if err := os.WriteFile(path, whole[:cut], 0o600); err != nil {
			t.Fatal(err)
		}
		made, kept := 0, max(0, bytes.Count(whole[:cut], []byte("\n"))-1)
		count := func(int, int) { made++ }
		if got := summary(t, s, runBatch(t, s, Batch{File: path, Progress: count})); got != want || made != 9-kept {
			t.Errorf("cut at %d: %d replicates were run, and %d kept; the same result: %v", cut, made, kept, got == want)
		}
		if got := summary(t, s, runBatch(t, s, Batch{File: path, Progress: count})); got != want || made != 9-kept {
			t.Errorf("cut at %d: the mended file is not whole", cut)
		}
	}
}

func TestAnInterruptionIsNoFailedFit(t *testing.T) {
	s, path := small(t, func(p *Plan) { p.Replicates = 20 }), filepath.Join(t.TempDir(), "records")
	ctx, cancel := context.WithCancel(t.Context())
	records, err := s.RunBatch(ctx, Batch{File: path, Workers: 3, Progress: func(int, int) { cancel() }})
	if !errors.Is(err, context.Canceled) || len(records) > 3 {
		t.Fatalf("%d records, and %v", len(records), err)
	}
	if summary(t, s, runBatch(t, s, Batch{File: path})) != summary(t, s, runBatch(t, s, Batch{})) {
		t.Error("the resumed study gives another result")
	}
}

func TestAnotherFileIsRefusedAndLeftAlone(t *testing.T) {
	var ours bytes.Buffer
	runBatch(t, small(t, func(p *Plan) { p.Replicates = 1 }), Batch{Stream: &ours})
	for _, c := range []struct {
		content string
		change  func(*Plan)
		want    string
	}{
		{ours.String(), func(p *Plan) { p.Seed = 2 }, "its seed is 18446744073709551615, not 2"},
		{ours.String(), func(p *Plan) { p.Preset = "song-table-3" }, "its preset is"},
		{ours.String(), func(p *Plan) { p.Values["beta"] = 1 }, `its "beta" is -0.2, not 1`},
		{ours.String(), func(p *Plan) { p.Methods = nil }, "its list of methods"},
		{strings.Replace(ours.String(), `"version":"`, `"version":"old-`, 1), nil, "its version"},
		{ours.String() + `{"replicate":2,"fits":[]}` + "\n", nil, "line 3"},
		{`{"replicate":1,"fits":[{},{}]}` + "\n", nil, "line 1"},
		{"id,age\n1,70\n", nil, "line 1"},
		{"notes with no line end", nil, "line 1"},
	} {
		path := filepath.Join(t.TempDir(), "records")
		if err := os.WriteFile(path, []byte(c.content), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := small(t, c.change).RunBatch(t.Context(), Batch{File: path})
		after, _ := os.ReadFile(path)
		if _, refused := errors.AsType[*result.Refusal](err); !refused ||
			!strings.Contains(err.Error(), c.want) || string(after) != c.content {
			t.Errorf("got %v, want %q; the file is as it was: %v", err, c.want, string(after) == c.content)
		}
	}
}

// Worked by hand. The truth is 1. The estimates 0, 1, 2 and 5 have mean 2 and variance 14/3.
func TestPerformanceByHand(t *testing.T) {
	s, nan := small(t, func(p *Plan) { p.Methods, p.Replicates = []string{"gamma"}, 5 }), math.NaN()
	var records []Record
	for i, x := range [][5]float64{{0, nan, nan, nan, 0.5}, {1, 1, 0.5, 2, 0.01}, {2, 2, 0.9, nan, 0.049}, {5, 6, 3, 7, 0.001}} {
		e := Estimate{"frailty.variance", result.Of(x[0]), result.Of(x[1]), result.Of(x[2]), result.Of(x[3]), x[0] == 0}
		records = append(records, Record{i + 1, []Fit{{Estimates: []Estimate{e}, P: map[string]float64{"no-frailty": x[4]}}}})
	}
	records = append(records, Record{5, []Fit{{Failure: "it broke."}}})
	p := s.Performances(records)[0]
	b, _ := p.Find("frailty.variance")
	got := []float64{
		b.Mean.Value, b.Mean.Error, b.Median, b.Spread.Value, b.SE.Value, b.Coverage.Value, b.Coverage.Error, p.Power["no-frailty"].Value,
	}
	want := []float64{2, math.Sqrt(14.0 / 12), 1.5, math.Sqrt(14.0 / 3), 3, 2.0 / 3, math.Sqrt(2.0 / 27), 0.75}
	if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-12 }) ||
		b.OnEdge != 1 || b.Intervals != 3 || p.Fits != 4 {
		t.Errorf("got %v, want %v, in %+v", got, want, p)
	}
	if text := summary(t, s, records); !strings.Contains(text, "1 of 5 fits failed") ||
		!strings.Contains(text, `["(intercept)",-0.2,null`) {
		t.Errorf("a failure or a missing estimate is hidden: %s", text)
	}
	if s.Summarise(records[4:]).Converged || summary(t, s, nil) == "" {
		t.Error("a study with no fit counts as done")
	}
}

func TestARefusedFitIsRecorded(t *testing.T) {
	s, err := New(Plan{Preset: "pedigree", Values: map[string]float64{"families": 3, "follow_up": 1}, Replicates: 1})
	if err != nil {
		t.Fatal(err)
	}
	record, err := s.Run(t.Context(), 1)
	if err != nil || !strings.Contains(record.Fits[0].Failure, "event") {
		t.Errorf("data with no deaths gave %+v, %v", record, err)
	}
}
