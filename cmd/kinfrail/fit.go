package main

import (
	"cmp"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/kinfrail/kinfrail/estimators"
)

type fitCommand struct {
	Data         string      `arg:"" help:"The data file, or - for standard input."`
	Spec         string      `placeholder:"FILE" help:"A spec in JSON. Flags win over it."`
	LifeTable    []string    `placeholder:"FILE" sep:"none" help:"A life table, in place of the United States one. It may repeat."`
	Pedigree     string      `placeholder:"FILE" help:"A pedigree, joined to the data by id."`
	Relationship []string    `placeholder:"FILE" sep:"none" help:"Pairs of ids with their kinship, for cox. It may repeat."`
	Output       outputFlags `embed:""`
	kong.Plugins

	flags *specFlags
}

func newFitCommand(wanted func(flag string) bool) *fitCommand {
	flags := newSpecFlags(estimators.Models(), wanted, false)
	return &fitCommand{flags: flags, Plugins: kong.Plugins{flags.values.Addr().Interface()}}
}

func (*fitCommand) Help() string {
	return `The flags below are those of all the models. For one model's, run kinfrail help MODEL.

Examples:

	kinfrail fit kidney.csv --model shared --time time --event status --cluster id --covariates age,female
	kinfrail fit twins.csv --spec twins.json --genetic AE --json > fit.json
	kinfrail fit cohort.csv --spec cohort.json --life-table rates.csv --report cohort.html
	kinfrail fit cohort.csv --spec cohort.json --derive 'old = age >= 65' --covariates old --filter "sex == 'F'"
	kinfrail fit family.fam --model kinship --table kinship > kinship.csv

Exit status: 0 done, 2 refused, 3 no convergence, 1 anything else.`
}

func (f *fitCommand) Run(c *console) error {
	paths := slices.Concat([]string{f.Data, f.Spec, f.Pedigree}, f.LifeTable, f.Relationship)
	if err := cmp.Or(f.Output.check(c, paths...), oneStandardInput(paths...)); err != nil {
		return err
	}
	s, err := f.flags.over(c, f.Spec)
	if err != nil {
		return err
	}
	files := &openFiles{console: c}
	defer files.close()
	bar := newProgressBar(c.err)
	in := estimators.Inputs{Data: files.open(f.Data, "data"), Pedigree: files.open(f.Pedigree, "pedigree"), Progress: bar.show}
	for _, path := range f.LifeTable {
		in.MoreLifeTables = append(in.MoreLifeTables, files.open(path, "life_table"))
	}
	for _, path := range f.Relationship {
		in.Relationships = append(in.Relationships, files.open(path, "relationship"))
	}
	if files.err != nil {
		return files.err
	}
	fit, err := estimators.Fit(c.ctx, s, in)
	bar.clear()
	if err != nil {
		return err
	}
	return f.Output.give(c, fit)
}
