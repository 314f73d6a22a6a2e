package main

import (
	"github.com/alecthomas/kong"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/terminal"
)

type fitCommand struct {
	Data      string `arg:"" help:"The data file, or - for standard input."`
	Spec      string `placeholder:"FILE" help:"A spec in JSON. Flags win over it."`
	LifeTable string `placeholder:"FILE" help:"A life table, in place of the built-in United States one."`
	Pedigree  string `placeholder:"FILE" help:"A pedigree, joined to the data by id."`
	JSON      bool   `help:"Print the whole result as JSON."`
	kong.Plugins

	flags *specFlags
}

func newFitCommand() *fitCommand {
	flags := newSpecFlags(estimators.Models())
	return &fitCommand{flags: flags, Plugins: kong.Plugins{flags.values.Addr().Interface()}}
}

func (f *fitCommand) Run(c *console) error {
	var s estimators.Spec
	if f.Spec != "" {
		data, err := readDocument(c, f.Spec, "spec")
		if err != nil {
			return err
		}
		if s, err = estimators.ParseSpec(data); err != nil {
			return err
		}
	}
	s, err := f.flags.apply(s)
	if err != nil {
		return err
	}
	files := &openFiles{console: c}
	defer files.close()
	bar := newProgressBar(c.err)
	in := estimators.Inputs{
		Data: files.open(f.Data, "data"), LifeTable: files.open(f.LifeTable, "life_table"), Pedigree: files.open(f.Pedigree, "pedigree"),
		Progress: bar.show,
	}
	if files.err != nil {
		return files.err
	}
	fit, err := estimators.Fit(c.ctx, s, in)
	bar.clear()
	if err != nil {
		return err
	}
	return printResult(c, fit, f.JSON)
}

func printResult(c *console, r *estimators.Result, asJSON bool) (err error) {
	if asJSON {
		err = writeJSON(c.out, r)
	} else {
		err = terminal.Write(c.out, r)
	}
	if err == nil && !r.Converged {
		return errNotConverged
	}
	return err
}
