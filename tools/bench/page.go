package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// table is one that stands between two markers of the page.
type table struct {
	name    string
	columns []string
}

var (
	peersTable = table{"peers", []string{
		"job", "R", "library", "command", "with profiles", "tab", "first in tab", "largest difference",
	}}
	secondTable  = table{"second", []string{"job", "first fit", "with one more covariate", "share"}}
	growthTable  = table{"growth", []string{"model", "rows", "usual size", "ten times that", "growth in time"}}
	machineTable = table{"machine", []string{"what", "as last measured"}}
)

func row(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

// record prints a row and writes it into the page at once, so that a run which stops loses nothing.
func (b *bench) record(t table, cells ...string) error {
	fmt.Print(row(cells...))
	page, err := os.ReadFile(b.page)
	if err != nil {
		return err
	}
	updated, err := t.put(string(page), cells)
	if err != nil {
		return fmt.Errorf("%s: %w", b.page, err)
	}
	return os.WriteFile(b.page, []byte(updated), 0o644)
}

// put replaces the table's row that has the same first cell, or adds one.
func (t table) put(page string, cells []string) (string, error) {
	start, end := "<!-- make bench: "+t.name+" -->\n", "<!-- end: "+t.name+" -->"
	before, rest, opened := strings.Cut(page, start)
	inside, after, closed := strings.Cut(rest, end)
	if !opened || !closed {
		return "", fmt.Errorf("the page lacks a marker of the table %q", t.name)
	}
	rows := slices.Collect(strings.Lines(inside))
	rows = rows[min(len(rows), 2):]
	at := slices.IndexFunc(rows, func(line string) bool { return strings.HasPrefix(line, "| "+cells[0]+" |") })
	if at < 0 {
		rows = append(rows, row(cells...))
	} else {
		rows[at] = row(cells...)
	}
	heading := row(t.columns...) + strings.Repeat("|---", len(t.columns)) + "|\n"
	return before + start + heading + strings.Join(rows, "") + end + after, nil
}
