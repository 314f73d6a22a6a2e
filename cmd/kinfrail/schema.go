package main

import (
	"encoding/json"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/schema"
)

//go:generate sh -c "go run . schema > ../../docs/spec.schema.json"

type schemaCommand struct {
	Model string `arg:"" optional:"" help:"A model. The default is all of them."`
}

func (*schemaCommand) Help() string {
	return `Save it, and name it in a spec as "$schema": "spec.schema.json". An editor then completes and checks the keys.

Example:

	kinfrail schema > spec.schema.json`
}

func (s *schemaCommand) Run(c *console) error {
	models := estimators.Models()
	if s.Model != "" {
		d, err := findModel(s.Model)
		if err != nil {
			return err
		}
		models = []spec.Declaration{d}
	}
	encoder := json.NewEncoder(c.out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(schema.Of(models))
}
