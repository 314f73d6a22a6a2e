package main

import (
	"io"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/terminal"
)

type modelsCommand struct {
	Model string `arg:"" optional:"" help:"The model to explain."`
	JSON  bool   `help:"Print the declarations as JSON."`
}

func (m *modelsCommand) Run(c *console) error {
	var declared any = estimators.Models()
	text := terminal.Models(estimators.Models())
	if m.Model != "" {
		d, err := findModel(m.Model)
		if err != nil {
			return err
		}
		declared, text = d, terminal.Model(d)
	}
	if m.JSON {
		return writeJSON(c.out, declared)
	}
	_, err := io.WriteString(c.out, text)
	return err
}

type helpCommand struct {
	Topic string `arg:"" optional:"" help:"A command or a model."`
}

func (h *helpCommand) Run(c *console, parsed *kong.Context) error {
	names := commandNames(parsed.Model.Children)
	switch {
	case h.Topic == "":
		return dispatch(c, []string{"--help"})
	case slices.Contains(names, h.Topic):
		return dispatch(c, []string{h.Topic, "--help"})
	case slices.Contains(modelNames(), h.Topic):
		return (&modelsCommand{Model: h.Topic}).Run(c)
	}
	return refuse.Field("bad-flags", "", "there is no command or model %.80q. %s",
		say.Setting(h.Topic), say.Suggest(say.Name, h.Topic, append(names, modelNames()...)))
}

func commandNames(nodes []*kong.Node) (names []string) {
	for _, n := range nodes {
		names = append(names, n.Name)
	}
	return names
}

func modelNames() []string {
	var names []string
	for _, d := range estimators.Models() {
		names = append(names, d.Name)
	}
	return names
}

func findModel(name string) (spec.Declaration, error) {
	if d, known := options.Model(estimators.Models(), name); known {
		return d, nil
	}
	return spec.Declaration{}, refuse.Field("unknown-model", "model",
		"there is no model %.80q. %s", say.Setting(name), say.Suggest(say.Name, name, modelNames()))
}
