// Package completion writes the scripts with which shells complete a program's commands and flags.
package completion

import (
	"fmt"
	"strings"
)

// Command is one command of the program.
type Command struct {
	Name, Help string
	// Words are what its argument may be. With none it is a file.
	Words []string
	Flags []Flag
}

// Flag is a long flag, named without its hyphens.
type Flag struct {
	Name, Help string
	// Value says that it takes one: a path if File is set, or one of any Choices.
	Value, File bool
	Choices     []string
}

// Bash gives the script for bash.
func Bash(program string, commands []Command) string {
	var names []string
	var values, flags, arguments strings.Builder
	for _, c := range commands {
		names = append(names, c.Name)
		var all []string
		for _, f := range c.Flags {
			all = append(all, "--"+f.Name)
			if f.File {
				fmt.Fprintf(&values, "    '%s --%s') return ;;\n", c.Name, f.Name)
			} else if f.Value {
				fmt.Fprintf(&values, "    '%s --%s') words=%s ;;\n", c.Name, f.Name, quoted(strings.Join(f.Choices, " ")))
			}
		}
		fmt.Fprintf(&flags, "      '%s -'*) words=%s ;;\n", c.Name, quoted(strings.Join(all, " ")))
		if len(c.Words) > 0 {
			fmt.Fprintf(&arguments, "      '%s '*) words=%s ;;\n", c.Name, quoted(strings.Join(c.Words, " ")))
		}
	}
	return fmt.Sprintf(`_%[1]s() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD-1]} words=
  COMPREPLY=()
  # bash splits --flag=value into three words.
  if [[ $word == = ]]; then word=; elif [[ $before == = ]]; then before=${COMP_WORDS[COMP_CWORD-2]}; fi
  if ((COMP_CWORD == 1)); then
    words=%[2]s
  else case "${COMP_WORDS[1]} $before" in
%[3]s    *) case "${COMP_WORDS[1]} $word" in
%[4]s%[5]s      *) return ;;
    esac ;;
  esac fi
  compopt +o default 2>/dev/null
  COMPREPLY=($(compgen -W "$words" -- "$word"))
}
complete -o default -F _%[1]s %[1]s
`, program, quoted(strings.Join(names, " ")+" --help --version"), &values, &flags, &arguments)
}

// Zsh gives the script for zsh, which works both sourced and as a file on fpath.
func Zsh(program string, commands []Command) string {
	var names, cases strings.Builder
	escape := strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, ":", `\:`)
	for _, c := range commands {
		names.WriteString("      " + quoted(c.Name+":"+firstSentence(c.Help)) + "\n")
		cases.WriteString("    " + c.Name + ") _arguments")
		for _, f := range c.Flags {
			help := "[" + escape.Replace(firstSentence(f.Help)) + "]"
			switch {
			case f.File:
				help = "=" + help + ":file:_files"
			case len(f.Choices) > 0:
				help = "=" + help + ":value:(" + strings.Join(f.Choices, " ") + ")"
			case f.Value:
				help = "=" + help + ":value: "
			}
			cases.WriteString(" \\\n      " + quoted("*--"+f.Name+help))
		}
		argument := "*:file:_files"
		if len(c.Words) > 0 {
			argument = "1:name:(" + strings.Join(c.Words, " ") + ")"
		}
		cases.WriteString(" \\\n      " + quoted(argument) + " ;;\n")
	}
	return fmt.Sprintf(`#compdef %[1]s
_%[1]s() {
  if ((CURRENT == 2)); then
    local -a choices=(
%[2]s    )
    _describe command choices
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
%[3]s  esac
}
if [[ $funcstack[1] == _%[1]s ]]; then _%[1]s "$@"; else compdef _%[1]s %[1]s; fi
`, program, &names, &cases)
}

// Fish gives the script for fish.
func Fish(program string, commands []Command) string {
	quoted := func(text string) string { return "'" + strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace(text) + "'" }
	var b strings.Builder
	for _, c := range commands {
		fmt.Fprintf(&b, "complete -c %s -n 'test (count (commandline -opc)) -eq 1' -f -a %s -d %s\n",
			program, c.Name, quoted(firstSentence(c.Help)))
		start := fmt.Sprintf("complete -c %s -n 'contains -- %s (commandline -opc)[2]'", program, c.Name)
		if len(c.Words) > 0 {
			fmt.Fprintf(&b, "%s -f -a %s\n", start, quoted(strings.Join(c.Words, " ")))
		}
		for _, f := range c.Flags {
			value := ""
			if f.File {
				value = " -r -F"
			} else if f.Value {
				value = " -x -a " + quoted(strings.Join(f.Choices, " "))
			}
			fmt.Fprintf(&b, "%s -l %s%s -d %s\n", start, f.Name, value, quoted(firstSentence(f.Help)))
		}
	}
	return b.String()
}

func quoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

func firstSentence(help string) string {
	first, _, _ := strings.Cut(help, ". ")
	return strings.TrimSuffix(first, ".")
}
