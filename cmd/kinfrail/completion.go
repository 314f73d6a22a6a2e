package main

import (
	"io"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/kinfrail/kinfrail/internal/completion"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCommand) Help() string {
	return `Put the line for your shell in its start-up file:

	eval "$(kinfrail completion bash)"    # ~/.bashrc
	eval "$(kinfrail completion zsh)"     # ~/.zshrc, after compinit
	kinfrail completion fish | source     # ~/.config/fish/config.fish`
}

func (cmd *completionCommand) Run(c *console, parsed *kong.Context) error {
	write := map[string]func(string, []completion.Command) string{
		"bash": completion.Bash, "zsh": completion.Zsh, "fish": completion.Fish,
	}[cmd.Shell]
	_, err := io.WriteString(c.out, write("kinfrail", completions(parsed.Model.Children)))
	return err
}

func completions(nodes []*kong.Node) []completion.Command {
	var all []completion.Command
	for _, n := range nodes {
		command := completion.Command{Name: n.Name, Help: n.Help, Flags: []completion.Flag{{Name: "help", Help: "Show help."}}}
		for _, argument := range n.Positional {
			command.Words = append(choicesOf(argument),
				map[string][]string{"model": modelNames(), "topic": slices.Concat(commandNames(nodes), modelNames())}[argument.Name]...)
		}
		for _, f := range n.Flags {
			isPath := strings.HasPrefix(f.PlaceHolder, "FILE") || strings.HasPrefix(f.PlaceHolder, "DIR")
			command.Flags = append(command.Flags, completion.Flag{
				Name: f.Name, Help: f.Help, Value: !f.IsBool(), File: isPath, Choices: choicesOf(f.Value),
			})
		}
		all = append(all, command)
	}
	return all
}

// choicesOf reads kong's tag "enum", and the tag "choices" of a value that the spec's own checks refuse.
func choicesOf(v *kong.Value) []string {
	return strings.FieldsFunc(v.Enum+","+v.Tag.Get("choices"), func(r rune) bool { return r == ',' })
}
