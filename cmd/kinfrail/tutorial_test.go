package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The tutorial's console blocks hold commands, each after "$ ", and parts of what they print, with "..." between.
func TestTheTutorialsCommandsPrintWhatItShows(t *testing.T) {
	tutorial := contentOf(t, "../../docs/tutorial.md")
	data := contentOf(t, "../../testdata/diabetic.csv")
	t.Chdir(filepath.Dir(scratchFile(t, "diabetic.csv", data)))
	var printed strings.Builder
	for _, block := range regexp.MustCompile("(?s)```console(\n.*?)```").FindAllStringSubmatch(tutorial, -1) {
		for _, step := range strings.Split(strings.ReplaceAll(block[1], "\\\n", ""), "\n$ kinfrail ")[1:] {
			command, shown, _ := strings.Cut(step, "\n")
			out := oneLine(runTutorialCommand(t, command))
			printed.WriteString(out + " ")
			for part := range strings.SplitSeq(shown, "...") {
				_, rest, found := strings.Cut(out, oneLine(part))
				if !found {
					t.Fatalf("kinfrail %s\ndoes not print\n%s\nin\n%s", command, part, out)
				}
				out = rest
			}
		}
	}
	if !strings.Contains(contentOf(t, "report.html"), "To repeat this analysis") {
		t.Error("the report does not say how to repeat the fit")
	}
	checkQuotedFigures(t, regexp.MustCompile(`(?m)^> .*`).FindString(tutorial), printed.String())
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// runTutorialCommand does as a shell would with plain words and "> FILE".
func runTutorialCommand(t *testing.T, command string) string {
	t.Helper()
	command, file, redirected := strings.Cut(command, " > ")
	out := runWith(t, "", strings.Fields(command)...).done(t).out
	if !redirected {
		return out
	}
	err := os.WriteFile(file, []byte(out), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	return ""
}

// checkQuotedFigures finds each figure of the paragraph for a paper among those that were printed, at two decimals.
func checkQuotedFigures(t *testing.T, paragraph, printed string) {
	t.Helper()
	decimal := regexp.MustCompile(`\d+\.\d+`)
	var rounded []string
	for _, figure := range decimal.FindAllString(printed, -1) {
		value, _ := strconv.ParseFloat(figure, 64)
		rounded = append(rounded, fmt.Sprintf("%.2f", value))
	}
	quoted := decimal.FindAllString(paragraph, -1)
	if len(quoted) == 0 {
		t.Error("the tutorial has no paragraph for a paper")
	}
	for _, figure := range quoted {
		if !slices.Contains(rounded, figure) {
			t.Errorf("the paragraph for a paper has %s, which no command printed", figure)
		}
	}
}
