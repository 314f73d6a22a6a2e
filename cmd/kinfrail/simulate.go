package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/simulate"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/strictjson"
	"github.com/kinfrail/kinfrail/internal/terminal"
	"github.com/kinfrail/kinfrail/internal/words"
)

// presetFlags choose a simulation.
type presetFlags struct {
	Preset string   `placeholder:"NAME" help:"What to simulate. \"kinfrail simulate --list\" gives the names."`
	Set    []string `placeholder:"NAME=NUMBER" help:"Change parameters of the preset. \"kinfrail simulate --list --preset NAME\" gives them."`
	Seed   *uint64  `placeholder:"N" help:"The same seed gives the same data: 1 by default."`
}

func (p presetFlags) seed() uint64 { return *cmp.Or(p.Seed, new(uint64(1))) }

// values reads --set, and refuses a command with no preset.
func (p presetFlags) values() (map[string]float64, error) {
	if p.Preset == "" {
		return nil, refuse.Field("unknown-preset", "preset", `no --preset is given. "kinfrail simulate --list" gives the names.`)
	}
	values := map[string]float64{}
	for _, pair := range p.Set {
		name, text, _ := strings.Cut(pair, "=")
		name = strings.TrimSpace(name)
		x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || math.IsNaN(x) {
			return nil, refuse.Field("bad-value", "set", "--set takes NAME=NUMBER, with a decimal point if any, not %.80q.", say.Setting(pair))
		}
		if _, twice := values[name]; twice {
			return nil, refuse.Field("bad-value", "set", "--set gives %.80q twice. Keep one.", say.Name(name))
		}
		values[name] = x
	}
	return values, nil
}

type simulateCommand struct {
	Flags   presetFlags `embed:""`
	SpecOut string      `placeholder:"FILE" help:"Write the spec that fits the data to this file."`
	List    bool        `help:"List the presets, or with --preset its parameters and methods."`
}

func (*simulateCommand) Help() string {
	return `Examples:

	kinfrail simulate --list
	kinfrail simulate --list --preset twin-registry
	kinfrail simulate --preset twin-registry --set pairs=500 --seed 7 --spec-out twins.json > twins.csv
	kinfrail fit twins.csv --spec twins.json`
}

func (s *simulateCommand) Run(c *console) error {
	if s.List && s.Flags.Preset == "" {
		return listPresets(c.out)
	}
	values, err := s.Flags.values()
	if err != nil {
		return err
	}
	simulation, err := simulate.New(s.Flags.Preset, values)
	if err != nil {
		return err
	}
	if s.SpecOut != "" {
		if err := s.writeSpec(c, simulation.Methods[0].Spec); err != nil {
			return err
		}
	}
	if s.List {
		return describePreset(c.out, s.Flags.Preset, simulation)
	}
	return simulation.Write(c.ctx, c.out, s.Flags.seed())
}

func (s *simulateCommand) writeSpec(c *console, fits estimators.Spec) error {
	text, err := json.MarshalIndent(fits, "", "  ")
	if err != nil {
		return err
	}
	err = outputFile{path: s.SpecOut, field: "spec-out", isOfKind: isSpec, kind: say.Text("a spec")}.write(c, append(text, '\n'))
	if _, refused := errors.AsType[*estimators.Refusal](err); err != nil && !refused {
		return refuse.Field("unwritable-file", "spec-out", "%s.", say.Error(err))
	}
	return err
}

func isSpec(file io.Reader) bool {
	text, _ := io.ReadAll(io.LimitReader(file, strictjson.MaxBytes+1)) // a part of a spec is none
	s, err := estimators.ParseSpec(text)
	return err == nil && s.Model != ""
}

func listPresets(w io.Writer) error {
	t := result.Table{Title: "Presets", Columns: []string{"name", "model", "title"}, Note: "Add --preset NAME to see its parameters."}
	for _, p := range simulate.Presets() {
		t.Rows = append(t.Rows, []any{p.Name, p.Model, p.Title})
	}
	_, err := io.WriteString(w, terminal.Table(t))
	return err
}

func describePreset(w io.Writer, name string, s *simulate.Simulation) error {
	all := simulate.Presets()
	p := all[slices.IndexFunc(all, func(p simulate.Preset) bool { return p.Name == name })]
	parameters := result.Table{Title: "Parameters, for --set", Columns: []string{"name", "value", "range", "meaning"}}
	for _, q := range p.Parameters {
		parameters.Rows = append(parameters.Rows, []any{
			q.Name, words.Exact(s.Values[q.Name]), words.Exact(q.Min) + " to " + words.Exact(q.Max), q.Label + ". " + q.Help,
		})
	}
	methods := result.Table{Title: "Methods, for kinfrail study", Columns: []string{"name", "meaning"}}
	for _, m := range s.Methods {
		methods.Rows = append(methods.Rows, []any{m.Name, m.Label})
	}
	_, err := fmt.Fprintf(w, "%s\n%s\nAbout %s.\n\n%s\n%s", p.Title, p.Description,
		words.Plural(s.Rows, "row", "rows"), terminal.Table(parameters), terminal.Table(methods))
	return err
}
