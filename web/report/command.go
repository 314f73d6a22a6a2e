package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/present"
)

const commandWidth = 80

// commandLine gives the shell command that repeats a fit, or nothing for a result that no file gave.
func commandLine(r *result.Result, d spec.Declaration) string {
	tree, err := options.TreeOf(r.Spec)
	if err != nil || d.Name == "" || dataName(r) == "" {
		return ""
	}
	parts := []string{"kinfrail fit " + quote(path(dataName(r)))}
	for _, in := range r.Inputs {
		if slices.Contains(d.Files, in.Role) && !in.BuiltIn {
			parts = append(parts, flag(in.Role, path(in.Name)))
		}
	}
	parts = append(parts, flag("model", d.Name))
	for _, role := range d.Roles {
		if column := r.Spec.Columns[role.Name]; column != "" {
			parts = append(parts, flag(role.Name, column))
		}
	}
	for _, o := range d.Options {
		if value := tree.Get(o.Key); value == true {
			parts = append(parts, "--"+present.Flag(o.Key))
		} else if value != nil {
			for _, text := range options.ToTexts(o, value) {
				parts = append(parts, flag(o.Key, text))
			}
		}
	}
	lines := parts[:1:1]
	for _, part := range parts[1:] {
		if last := len(lines) - 1; len(lines[last])+len(part) < commandWidth {
			lines[last] += " " + part
		} else {
			lines = append(lines, "  "+part)
		}
	}
	return strings.Join(lines, " \\\n")
}

func dataName(r *result.Result) string {
	for _, in := range r.Inputs {
		if in.Role == "data" {
			return in.Name
		}
	}
	return ""
}

// path keeps a file's name from being read as a flag.
func path(name string) string {
	switch {
	case name == "standard input":
		return "-"
	case strings.HasPrefix(name, "-"):
		return "./" + name
	}
	return name
}

func flag(key, value string) string {
	if strings.HasPrefix(value, "-") {
		return "--" + present.Flag(key) + "=" + quote(value)
	}
	return "--" + present.Flag(key) + " " + quote(value)
}

// quote makes one word of a POSIX shell. A character that cannot be shown is written by its bytes, as $'\011'.
func quote(word string) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.,:/=+"
	if word != "" && word[0] != '=' && strings.Trim(word, safe) == "" {
		return word
	}
	if present.Plain(word) == word && !strings.Contains(word, "\n") {
		// Double quotes keep a filter such as sex == 'F' readable. Within them a shell leaves != alone, but no other !.
		if strings.Contains(word, "'") && !strings.ContainsAny(strings.ReplaceAll(word, " != ", ""), "\"$`\\!") {
			return `"` + word + `"`
		}
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	var b strings.Builder
	for _, c := range []byte(word) {
		if strings.IndexByte(safe, c) >= 0 {
			b.WriteByte(c)
		} else {
			fmt.Fprintf(&b, `\%03o`, c)
		}
	}
	return "$'" + b.String() + "'"
}
