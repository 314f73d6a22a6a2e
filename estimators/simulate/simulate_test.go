package simulate

import (
	"context"
	"errors"
	"flag"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/kinfrail/kinfrail/estimators/result"
)

func attempt(name string, changed values, seed uint64) (string, error) {
	s, err := New(name, changed)
	if err != nil {
		return "", err
	}
	var b strings.Builder
	err = s.Write(context.Background(), &b, seed)
	return b.String(), err
}

func written(t *testing.T, name string, changed values, seed uint64) string {
	t.Helper()
	text, err := attempt(name, changed, seed)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// columnsOf reads a data set. A cell that is no number gives NaN.
func columnsOf(text string) map[string][]float64 {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	names, columns := strings.Split(lines[0], ","), map[string][]float64{}
	for _, line := range lines[1:] {
		for j, cell := range strings.Split(line, ",") {
			x, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				x = math.NaN()
			}
			columns[names[j]] = append(columns[names[j]], x)
		}
	}
	return columns
}

func TestEveryParameterChangesTheData(t *testing.T) {
	for _, p := range Presets() {
		// Deaths, entry and censoring must all be common, for their parameters to show.
		base := values{p.Parameters[0].Name: 60}
		for _, q := range p.Parameters {
			if x, ok := (values{"infants": 3000, "follow_up": 45, "individual.variance": 2})[q.Name]; ok {
				base[q.Name] = x
			} else if q.Name == "entry.to" && q.Default == 0 {
				base[q.Name] = 0.5
			}
		}
		if base["entry.to"] > 0 && p.Model == "twins" {
			base["entry.to"] = 30
		}
		before := written(t, p.Name, base, 1)
		for _, q := range p.Parameters {
			x, changed := q.Default, false
			if given, ok := base[q.Name]; ok {
				x = given
			}
			for _, other := range []float64{x * 0.9, x * 1.1, x + 0.1, x + 1, x / 2, x + 0.2} {
				after, err := attempt(p.Name, with(base, values{q.Name: other}), 1)
				changed = changed || err == nil && after != before
			}
			if !changed || q.Label == "" || q.Help == "" {
				t.Errorf("%s: %s changes nothing, or is not described", p.Name, q.Name)
			}
		}
	}
}

func TestRowsAreForetoldAndLargerDataStartWithSmaller(t *testing.T) {
	for _, p := range Presets() {
		size := p.Parameters[0].Name
		s, _ := New(p.Name, values{size: 500})
		small, large := written(t, p.Name, values{size: 20}, 3), written(t, p.Name, values{size: 500}, 3)
		if rows := strings.Count(large, "\n") - 1; math.Abs(float64(rows)/float64(s.Rows)-1) > 0.06 {
			t.Errorf("%s has %d rows, and said %d", p.Name, rows, s.Rows)
		}
		if !strings.HasPrefix(large, small) || small == written(t, p.Name, values{size: 20}, 4) {
			t.Errorf("%s: the first clusters depend on the size, or not on the seed", p.Name)
		}
	}
}

func TestAnyValuesGiveSoundDataOrARefusal(t *testing.T) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		t.Fatal(err)
	}
	for _, p := range Presets() {
		rapid.Check(t, func(t *rapid.T) {
			changed := values{p.Parameters[0].Name: 3}
			for range 3 {
				q := rapid.SampledFrom(p.Parameters[1:]).Draw(t, "parameter")
				if changed[q.Name] = rapid.SampledFrom([]float64{q.Min, q.Max}).Draw(t, q.Name); q.Integer && q.Min < 10 {
					changed[q.Name] = min(changed[q.Name], 4)
				}
			}
			text, err := attempt(p.Name, changed, rapid.Uint64().Draw(t, "seed"))
			if _, refused := errors.AsType[*result.Refusal](err); refused {
				return
			}
			if err != nil || strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
				t.Fatalf("%s: %v\n%s", p.Name, err, text)
			}
			columns := columnsOf(text)
			for i, exit := range append(append(columns["age"], columns["years"]...), columns["days"]...) {
				if !(exit > 0) || columns["entry"] != nil && exit <= columns["entry"][i] ||
					columns["onset"] != nil && columns["onset"][i] >= exit {
					t.Fatalf("%s: the times of row %d are out of order\n%s", p.Name, i+1, text)
				}
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		preset  string
		changed values
		want    string
	}{
		{"song-tabel-2", nil, `Did you mean "song-table-2"?`},
		{"pedigree", values{"familes": 3}, `Did you mean "families"?`},
		{"pedigree", values{"families": 2.5}, "whole number"},
		{"pedigree", values{"children": math.NaN()}, "from 1 to 15"},
		{"pedigree", values{"generations": 20}, `Lower "generations"`},
		{"pedigree", values{"families": 1e8}, `Lower "families"`},
		{"twin-registry", values{"entry.from": 70}, `after "entry.to"`},
		{"twin-registry", values{"share.C": 0.6}, "add up to 1.10"},
		{"twin-registry", values{"entry.from": 200, "entry.to": 200}, "alive at entry"},
		{"giard-prostate", values{"correlation.illness.DZ": 0.042}, "must be from 0.04200"}, // as printed, just outside
		{"giard-prostate", values{"correlation.person": 0.95}, "can be at most"},
		{"giard-prostate", values{"correlation.cross.MZ": 0.7}, "cannot exceed"},
		{"garibotti-table-4", values{"kinship.variance": 0}, "x.covariance"},
	} {
		_, err := attempt(c.preset, c.changed, 1)
		if refusal, ok := errors.AsType[*result.Refusal](err); !ok || !strings.Contains(refusal.Message, c.want) {
			t.Errorf("%s %v: got %v, want %q", c.preset, c.changed, err, c.want)
		}
	}
}

func TestWritingStopsWithItsContextOrItsWriter(t *testing.T) {
	s, _ := New("moger-cohort", nil)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	reader, writer := io.Pipe()
	_ = reader.Close()
	if first, second := s.Write(ctx, io.Discard, 1), s.Write(t.Context(), writer, 1); !errors.Is(first, context.Canceled) ||
		!errors.Is(second, io.ErrClosedPipe) {
		t.Errorf("got %v and %v", first, second)
	}
}

func BenchmarkMogerCohort(b *testing.B) {
	s, _ := New("moger-cohort", nil)
	for b.Loop() {
		if err := s.Write(b.Context(), io.Discard, 1); err != nil {
			b.Fatal(err)
		}
	}
}
