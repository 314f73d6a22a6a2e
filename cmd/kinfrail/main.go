// Command kinfrail fits survival models for relatives, and serves the page
// that does the same in a browser.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"reflect"
	"slices"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/version"
)

// The exit statuses.
const (
	exitDone = iota
	exitFailed
	exitRefused
	exitNotConverged
)

var errNotConverged = errors.New("the fit did not converge, so its figures are not to be trusted")

// console is what a command reads and writes.
type console struct {
	ctx      context.Context
	in       io.Reader
	out, err io.Writer
}

// commands declares the command of that name, or with none all of them.
func commands(only string, wanted func(flag string) bool) (declared []kong.Option) {
	add := func(name, help string, command func() any) {
		if only == "" || only == name {
			declared = append(declared, kong.DynamicCommand(name, help, "", command()))
		}
	}
	add("suggest", "Suggest a first spec for a data file, and ask what it leaves open.",
		func() any { return newSuggestCommand(wanted) })
	add("fit", "Fit a model to a data file.", func() any { return newFitCommand(wanted) })
	add("predict", "Give a person's risk by age from a saved result.", func() any { return &predictCommand{} })
	add("show", "Print or export a saved result.", func() any { return &showCommand{} })
	add("simulate", "Write a simulated data set to standard output.", func() any { return &simulateCommand{} })
	add("study", "Repeat simulate and fit, and report bias, spread, coverage and power.",
		func() any { return &studyCommand{} })
	add("serve", "Serve the page, which fits models in the browser.", func() any { return &serveCommand{} })
	add("export", "Write the page for a static host, or as one offline file.", func() any { return &exportCommand{} })
	add("models", "List the models, or one model's columns and options.", func() any { return &modelsCommand{} })
	add("schema", "Print the JSON Schema of a spec.", func() any { return &schemaCommand{} })
	add("completion", "Print a shell's completion script.", func() any { return &completionCommand{} })
	add("help", "Explain a command or a model.", func() any { return &helpCommand{} })
	return declared
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second interrupt ends the program at once
	os.Exit(run(&console{ctx: ctx, in: os.Stdin, out: os.Stdout, err: os.Stderr}, os.Args[1:]))
}

func run(c *console, args []string) int {
	err := dispatch(c, args)
	if err == nil {
		return exitDone
	}
	var refusal *estimators.Refusal
	if errors.Is(err, context.Canceled) || (c.ctx.Err() != nil && errors.As(err, &refusal)) { // a read that was cut short is no bad file
		err = errors.New("interrupted")
	}
	_, _ = fmt.Fprintln(c.err, "kinfrail:", present.Plain(err.Error()))
	switch {
	case errors.As(err, &refusal):
		if wantsJSON(args) {
			_ = writeJSON(c.out, map[string]any{"error": refusal}) // the cause is already on standard error
		}
		return exitRefused
	case errors.Is(err, errNotConverged):
		return exitNotConverged
	}
	return exitFailed
}

func dispatch(c *console, args []string) error {
	if len(args) == 0 {
		args = []string{"--help"}
	}
	// Declaring every command and flag takes as long as a small fit, so a fit first tries with only those that it names.
	if (args[0] == "fit" || args[0] == "suggest") && !slices.Contains(args, "--help") && !slices.Contains(args, "-h") {
		named := func(flag string) bool {
			return slices.ContainsFunc(args, func(arg string) bool {
				name, _, _ := strings.Cut(arg, "=")
				return strings.HasPrefix(name, "--") && name[2:] == flag
			})
		}
		if parsed, err := parse(c, args, args[0], named); err == nil {
			return execute(c, parsed)
		}
	}
	parsed, err := parse(c, args, "", func(string) bool { return true })
	if err != nil {
		return err
	}
	return execute(c, parsed)
}

func execute(c *console, parsed *kong.Context) error {
	if parsed == nil {
		return nil
	}
	warnOfRepeats(c, parsed)
	return parsed.Run(c)
}

// wantsJSON looks for --json by itself, since the flags may be what was refused.
func wantsJSON(args []string) bool {
	wanted := false
	for _, arg := range args {
		if arg == "--" {
			break
		}
		if name, value, valued := strings.Cut(arg, "="); name == "--json" {
			wanted = !valued || slices.Contains([]string{"true", "1", "yes"}, strings.ToLower(value)) // as kong reads them
		}
	}
	return wanted
}

// warnOfRepeats names each flag that takes one value and was given several. The last wins, so that a script can
// override its own defaults.
func warnOfRepeats(c *console, parsed *kong.Context) {
	times := map[*kong.Flag]int{}
	for _, step := range parsed.Path {
		flag := step.Flag
		if flag == nil || flag.IsSlice() {
			continue
		}
		times[flag]++
		if times[flag] == 2 {
			last := fmt.Sprint(reflect.Indirect(flag.Target).Interface())
			_, _ = fmt.Fprintf(c.err,
				"kinfrail: warning: --%s takes one value, and is given more than once. Only the last counts: %.80q.\n",
				flag.Name, last)
		}
	}
}

// parse gives nil where --help or --version has been answered.
func parse(c *console, args []string, command string, wanted func(flag string) bool) (*kong.Context, error) {
	var root struct {
		Version kong.VersionFlag `help:"Print the version."`
	}
	answered := false // by --help or --version
	settings := []kong.Option{
		kong.Name("kinfrail"), kong.Description("Survival analysis for relatives: twins, siblings and pedigrees."),
		kong.Vars{"version": "kinfrail " + version.String()}, kong.Writers(c.out, c.err), kong.Exit(func(int) { answered = true }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 110}),
	}
	parser, err := kong.New(&root, append(settings, commands(command, wanted)...)...)
	if err != nil {
		return nil, err
	}
	parsed, err := parser.Parse(args)
	if answered {
		return nil, nil
	}
	if err != nil {
		return nil, refuse.Field("bad-flags", "", "%s. See kinfrail --help.", say.Error(err))
	}
	return parsed, nil
}
