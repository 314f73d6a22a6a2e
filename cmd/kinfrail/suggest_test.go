package main

import (
	"strings"
	"testing"
)

func TestSuggestAsksAndItsCommandFits(t *testing.T) {
	runWith(t, "", "suggest", kidneyFile).done(t, `1. The file has 76 rows for 38 values of "id"`, "--cluster id")
	runWith(t, "", "suggest", kidneyFile, "--json").done(t, `"field":"columns.id"`, `"time":"time"`)

	answered := runWith(t, "", "suggest", kidneyFile, "--cluster", "id").done(t, "38 pairs").out
	_, command, _ := strings.Cut(strings.ReplaceAll(answered, "\\\n", ""), "\nkinfrail ")
	command, _, _ = strings.Cut(command, "\n")
	runWith(t, "", strings.Fields(command)...).done(t, "Model shared", "38 clusters")
}

func TestSuggestKeepsAnEmptiedRoleEmpty(t *testing.T) {
	const data = "entry,time,dead\n1,5,1\n2,7,0\n3,4,1\n"
	runWith(t, data, "suggest", "-").done(t, "--entry entry")
	if out := runWith(t, data, "suggest", "-", "--entry", "").done(t).out; strings.Contains(out, "--entry") {
		t.Error(out)
	}
}
