package terminal

import (
	"fmt"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/words"
)

const detail = "      "

// Models lists the models, with when to choose each.
func Models(models []spec.Declaration) string {
	var b strings.Builder
	for _, d := range models {
		b.WriteString(d.Name + ": " + d.Title + "\n" + indented(strings.TrimSuffix(d.Situation, ".")+".", "  "))
	}
	return b.String() + "\nFor a model's columns and options, run kinfrail help MODEL.\n"
}

// Model explains a model's roles and options, by their flags and by their keys in a spec.
func Model(d spec.Declaration) string {
	var b strings.Builder
	usage := "kinfrail fit DATA --model " + d.Name
	for _, r := range d.Roles {
		if r.Required || r.Name == "time" {
			usage += " --" + present.Flag(r.Name) + " COLUMN"
		}
	}
	for _, file := range d.Files {
		usage += " [--" + present.Flag(file) + " FILE]"
	}
	b.WriteString(d.Name + ": " + d.Title + "\n\n" + wrap(d.Summary, "") + "\n" + wrap("Usage: "+usage+" [flags]", detail))
	b.WriteString("\nColumns:\n")
	for _, r := range d.Roles {
		help := r.Help
		if r.Required {
			help = "Required. " + help
		}
		b.WriteString(entry("columns."+r.Name, "COLUMN", help))
	}
	b.WriteString("\nOptions:\n")
	var reading []string
	for _, o := range d.Options {
		if strings.HasPrefix(o.Key, "read") {
			reading = append(reading, "--"+present.Flag(o.Key))
			continue
		}
		b.WriteString(entry(o.Key, options.Syntax(o.Kind), explain(o)))
		for _, c := range o.Choices {
			b.WriteString(indented(c.Value+": "+c.Label, detail+"  "))
		}
	}
	if len(reading) > 0 {
		b.WriteString("\n" + wrap("If a file is read wrongly, see kinfrail fit --help on "+
			present.List(reading[:min(len(reading), 4)])+", among others.", "  "))
	}
	if d.Citation != "" {
		b.WriteString("\n" + wrap("Source: "+d.Citation, "  "))
	}
	return b.String()
}

func entry(key, syntax, help string) string {
	return fmt.Sprintf("  %-52s  in a spec: %s\n", "--"+present.Flag(key)+" "+syntax, key) + indented(help, detail)
}

func explain(o spec.Option) string {
	text := o.Help
	if o.Min != 0 || o.Max != 0 {
		text += " From " + words.Exact(o.Min) + " to " + words.Exact(o.Max) + "."
	}
	if o.Default != "" {
		text += " The default is " + o.Default + "."
	}
	for _, c := range o.When {
		opening := " Only with --"
		if c.Not {
			opening = " Not with --"
		}
		text += opening + strings.TrimSpace(present.Flag(c.Key)+" "+strings.Join(c.Values, "|")) + "."
	}
	if len(o.Choices) > 0 && o.Kind == spec.KindCovariates {
		text += ` A covariate's "effect" is one of:`
	}
	return text
}

// Calculator says what a question to a fit may hold.
func Calculator(c *result.Calculator) string {
	text := "This fit takes ages or times from " + words.Number(c.From) + " to " + words.Number(c.To) + "."
	var fields []string
	for _, f := range present.Fields(c) {
		takes := "a number"
		if len(f.Levels) > 0 && len(f.Cuts) == 0 {
			takes = "one of " + present.Quoted(f.Levels, 20)
		}
		fields = append(fields, f.Column+" ("+takes+")")
	}
	if len(fields) > 0 {
		text += " With --covariates, give " + present.List(fields) + "."
	}
	for _, f := range present.Fields(c) {
		if len(f.Cuts) == 0 && strings.Contains(f.Column+strings.Join(f.Levels, ""), ",") {
			text += fmt.Sprintf(" Where a name or a value has a comma, write the flag's value as JSON: {%q: %q}.", f.Column, f.Typical)
			break
		}
	}
	if len(c.Relations) > 0 && c.MaxRelatives > 0 {
		onset := ""
		if c.Onset {
			onset = "[,onset=NUMBER]"
		}
		text += fmt.Sprintf(" With --relative, add up to %s, as relation=%s,age=NUMBER,event=yes|no%s.",
			words.Plural(c.MaxRelatives, "relative", "relatives"), strings.Join(options.Values(c.Relations), "|"), onset)
	}
	return present.Plain(wrap(text, ""))
}

func indented(text, indent string) string {
	return indent + wrapFrom(text, indent, len(indent))
}
