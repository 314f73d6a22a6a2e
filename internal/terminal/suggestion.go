package terminal

import (
	"fmt"
	"strings"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/shell"
	"github.com/kinfrail/kinfrail/internal/words"
)

// Suggestion writes what a file holds, the questions with the flags of each answer, and the command that fits it.
func Suggestion(s *result.Suggestion, path string, models []spec.Declaration) (string, error) {
	all := options.Union(models)
	var b strings.Builder
	b.WriteString(wrap(present.Plain(describeFacts(s.Facts)), ""))
	for i, q := range s.Questions {
		b.WriteString("\n" + wrap(present.Plain(fmt.Sprintf("%d. %s", i+1, q.Message)), "   "))
		if len(q.Answers) == 0 {
			b.WriteString("       " + shell.Flag(q.Field, "COLUMN") + "\n")
		}
		for _, a := range q.Answers {
			flags, err := shell.Flags(a.Change, all)
			if err != nil {
				return "", err
			}
			if flags == nil {
				flags = []string{"(nothing to add)"}
			}
			b.WriteString("   - " + wrapFrom(present.Plain(a.Label), "     ", 5) + "       " + strings.Join(flags, " ") + "\n")
		}
	}
	flags, err := shell.Flags(s.Spec, all)
	if err != nil {
		return "", err
	}
	if len(s.Questions) > 0 {
		b.WriteString("\nRun suggest again with the flags of your answers. What is plain so far:\n")
	}
	start := []string{"kinfrail fit " + shell.Path(path), shell.Flag("model", s.Spec.Model)}
	b.WriteString("\n" + shell.Command(append(start, flags...)...) + "\n")
	model, _ := options.Model(models, s.Spec.Model)
	if left := s.Facts.Covariates; len(left) > 0 && s.Spec.Covariates == nil && options.Takes(model, "covariates") {
		b.WriteString("\n" + wrap(present.Plain("For --covariates the file has "+present.Quoted(left, 20)+"."), ""))
	}
	return b.String(), nil
}

func describeFacts(f result.Facts) string {
	text := "The file has " + words.Plural(f.Rows, "row", "rows")
	if f.SeveralRows {
		text += " of " + words.Plural(f.People, "person", "people")
	}
	switch {
	case f.Pedigree:
		text += ", with fathers and mothers"
	case f.Pairs:
		text += ", in " + words.Plural(f.Clusters, "pair", "pairs")
	case f.Clusters > 0 && f.Clusters != f.People:
		text += ", in " + words.Plural(f.Clusters, "cluster", "clusters")
	}
	if f.RepeatedEvents {
		return text + ". Some have the event more than once."
	}
	return text + "."
}
