// Package shell writes a spec as a command for a POSIX shell.
package shell

import (
	"fmt"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/present"
)

const width = 80

// Flags writes the roles and options that a spec sets, of those that a model declares.
func Flags(s spec.Spec, d spec.Declaration) ([]string, error) {
	tree, err := options.TreeOf(s)
	if err != nil {
		return nil, err
	}
	var flags []string
	for _, role := range d.Roles {
		if column, given := s.Columns[role.Name]; given {
			flags = append(flags, Flag(role.Name, column))
		}
	}
	for _, o := range d.Options {
		if value := tree.Get(o.Key); value == true {
			flags = append(flags, "--"+present.Flag(o.Key))
		} else if value != nil {
			for _, text := range options.ToTexts(o, value) {
				flags = append(flags, Flag(o.Key, text))
			}
		}
	}
	return flags, nil
}

// Command joins the parts of a command, and continues it on further lines where it is long.
func Command(parts ...string) string {
	lines := []string{parts[0]}
	for _, part := range parts[1:] {
		if last := len(lines) - 1; len(lines[last])+len(part) < width {
			lines[last] += " " + part
		} else {
			lines = append(lines, "  "+part)
		}
	}
	return strings.Join(lines, " \\\n")
}

// Path writes a file's name as one word. It keeps the name from being read as a flag.
func Path(name string) string {
	switch {
	case name == "standard input" || name == "-":
		return "-"
	case strings.HasPrefix(name, "-"):
		return Quote("./" + name)
	}
	return Quote(name)
}

// Flag writes the flag for a key of the spec, with its value.
func Flag(key, value string) string {
	if strings.HasPrefix(value, "-") {
		return "--" + present.Flag(key) + "=" + Quote(value)
	}
	return "--" + present.Flag(key) + " " + Quote(value)
}

// Quote makes one word of a POSIX shell. A character that cannot be shown is written by its bytes, as $'\011'.
func Quote(word string) string {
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
