package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/options"
)

// measure is the median time of some runs, and the most memory that one took.
type measure struct {
	seconds float64
	// peak is in bytes, and 0 where the system does not tell.
	peak int64
}

func repeat(runs int, run func() (measure, error)) (measure, error) {
	all, peak := make([]measure, runs), int64(0)
	for i := range all {
		var err error
		if all[i], err = run(); err != nil {
			return measure{}, err
		}
		peak = max(peak, all[i].peak)
	}
	slices.SortFunc(all, func(a, b measure) int { return cmp.Compare(a.seconds, b.seconds) })
	return measure{all[runs/2].seconds, peak}, nil
}

// timed runs a program from its start to its end. A child's peak memory starts
// from its parent's, so the parent is a fresh copy of this program, in [stopwatch].
func timed(ctx context.Context, program string, args ...string) (out []byte, m measure, err error) {
	self, err := os.Executable()
	if err != nil {
		return nil, m, err
	}
	cmd := exec.CommandContext(ctx, self, append([]string{stopwatchMode, program}, args...)...)
	var complaints bytes.Buffer
	cmd.Stderr = &complaints
	if out, err = cmd.Output(); err != nil {
		return nil, m, fmt.Errorf("%s %s: %w\n%s", program, strings.Join(args, " "), err, &complaints)
	}
	first, out, _ := bytes.Cut(out, []byte("\n"))
	_, err = fmt.Sscan(string(first), &m.seconds, &m.peak)
	return out, m, err
}

const stopwatchMode = "stopwatch"

// stopwatch runs a command, and prints its seconds and peak memory on a line before its output.
func stopwatch(command []string) error {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Stderr = os.Stderr
	start := time.Now()
	out, err := cmd.Output()
	if err == nil {
		_, err = fmt.Printf("%v %d\n%s", time.Since(start).Seconds(), peakOf(cmd.ProcessState), out)
	}
	return err
}

func (b *bench) write(name, text string) (string, error) {
	path := filepath.Join(b.scratch, name)
	return path, os.WriteFile(path, []byte(text), 0o600)
}

// writeSpec saves a spec with a kind of interval, if its model has any.
func (b *bench) writeSpec(text, intervals string) (string, error) {
	s, err := estimators.ParseSpec([]byte(text))
	if err != nil {
		return "", err
	}
	d, _ := options.Model(estimators.Models(), s.Model)
	o, _ := options.Find(d, "intervals")
	if slices.Contains(options.Values(o.Choices), "profile") && (s.Kinship || !options.Takes(d, "kinship")) {
		s.Intervals = intervals
	}
	return b.saveSpec("spec.json", s)
}

func (b *bench) saveSpec(name string, s estimators.Spec) (string, error) {
	data, err := json.Marshal(s)
	if err != nil {
		return "", err
	}
	return b.write(name, string(data))
}

// fit times the whole command, which reads the file and prints the result.
func (b *bench) fit(ctx context.Context, data, spec, intervals string, runs int) (*estimators.Result, measure, error) {
	path, err := b.writeSpec(spec, intervals)
	if err != nil {
		return nil, measure{}, err
	}
	var out []byte
	m, err := repeat(runs, func() (m measure, err error) {
		out, m, err = timed(ctx, b.kinfrail, "fit", data, "--spec", path, "--json")
		return m, err
	})
	if err != nil {
		return nil, m, err
	}
	r := &estimators.Result{}
	return r, m, json.Unmarshal(out, r)
}

// simulate draws a data set, and gives its path and the spec that fits it.
func (b *bench) simulate(ctx context.Context, args ...string) (data, spec string, err error) {
	data, specPath := filepath.Join(b.scratch, "simulated.csv"), filepath.Join(b.scratch, "simulated.json")
	if !slices.Equal(args, b.drawn) {
		file, err := os.Create(data)
		if err != nil {
			return "", "", err
		}
		cmd := exec.CommandContext(ctx, b.kinfrail, append([]string{"simulate", "--seed", "1", "--spec-out", specPath}, args...)...)
		cmd.Stdout, cmd.Stderr, b.drawn = file, os.Stderr, args
		if err := cmp.Or(cmd.Run(), file.Close()); err != nil {
			return "", "", err
		}
	}
	text, err := os.ReadFile(specPath)
	return data, string(text), err
}

// inProcess times the library on R's clock: from opening the file to the result, in a program that has started.
func inProcess(ctx context.Context, data string, s estimators.Spec, runs int) (measure, error) {
	return repeat(runs, func() (measure, error) {
		start := time.Now()
		file, err := os.Open(data)
		if err != nil {
			return measure{}, err
		}
		_, err = estimators.Fit(ctx, s, estimators.Inputs{Data: estimators.File{Name: data, Reader: file}})
		return measure{seconds: time.Since(start).Seconds()}, cmp.Or(err, file.Close())
	})
}
