package main

import (
	"io"

	"github.com/alecthomas/kong"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/terminal"
)

type suggestCommand struct {
	Data string `arg:"" help:"The data file, or - for standard input."`
	Spec string `placeholder:"FILE" help:"A spec in JSON, to complete."`
	JSON bool   `help:"Print the spec, the questions and the facts about the file as JSON."`
	kong.Plugins

	flags *specFlags
}

func newSuggestCommand(wanted func(flag string) bool) *suggestCommand {
	flags := newSpecFlags(estimators.Models(), wanted, true)
	return &suggestCommand{flags: flags, Plugins: kong.Plugins{flags.values.Addr().Interface()}}
}

func (*suggestCommand) Help() string {
	return `It fills a role only where a column's name and its values make it plain, and asks about the rest.
It takes fit's flags for columns and options, and keeps what they say. So answer a question by adding its flags.

Examples:

	kinfrail suggest lung.csv
	kinfrail suggest lung.csv --event-values 2
	kinfrail suggest lung.csv --event-values 2 --json | jq .spec > lung.json`
}

func (cmd *suggestCommand) Run(c *console) error {
	if err := oneStandardInput(cmd.Data, cmd.Spec); err != nil {
		return err
	}
	s, err := cmd.flags.over(c, cmd.Spec)
	if err != nil {
		return err
	}
	for _, role := range cmd.flags.emptiedRoles() {
		if s.Columns == nil {
			s.Columns = map[string]string{}
		}
		s.Columns[role] = ""
	}
	files := &openFiles{console: c}
	defer files.close()
	data := files.open(cmd.Data, "data")
	if files.err != nil {
		return files.err
	}
	found, err := estimators.Suggest(c.ctx, s, data)
	if err != nil {
		return err
	}
	if cmd.JSON {
		return writeJSON(c.out, found)
	}
	text, err := terminal.Suggestion(found, cmd.Data, estimators.Models())
	if err != nil {
		return err
	}
	_, err = io.WriteString(c.out, text)
	return err
}
