package main

import (
	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/schema"
	"github.com/kinfrail/kinfrail/internal/strictjson"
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
	text, _ := strictjson.Encode(schema.Of(models), " ") // a declaration holds only finite numbers
	_, err := c.out.Write(text)
	return err
}
