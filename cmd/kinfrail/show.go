package main

import (
	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/web/report"
)

type showCommand struct {
	Result string      `arg:"" help:"A result in JSON, or - for standard input."`
	Output outputFlags `embed:""`
}

func (*showCommand) Help() string {
	return `Examples:

	kinfrail show fit.json --table estimates > estimates.csv
	kinfrail show fit.json --report fit.html`
}

func (s *showCommand) Run(c *console) error {
	if err := s.Output.check(c, s.Result); err != nil {
		return err
	}
	r, err := readResult(c, s.Result)
	if err != nil {
		return err
	}
	return s.Output.give(c, r)
}

func readResult(c *console, path string) (*estimators.Result, error) {
	data, err := readUpTo(c, path, "result", report.MaxBytes)
	if err != nil {
		return nil, err
	}
	return report.Open(data)
}
