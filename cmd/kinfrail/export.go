package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/site"
)

type exportCommand struct {
	Target string `arg:"" help:"A folder for the site, or a name that ends in .html for one file that works from disk."`
	Demo   string `placeholder:"FILE" help:"Open at the result of this JSON file, as for --example. Needs --public."`
	Public bool   `help:"Confirm that the demo's data are public: its files are published whole."`
	siteFlags
}

func (e *exportCommand) Run(c *console) error {
	switch {
	case e.Demo != "" && !e.Public:
		return refuse.Field("bad-flags", "public",
			"a demo publishes its files whole, with every row and column. If they are public, add --public.")
	case e.Demo == "" && e.Public:
		return refuse.Field("bad-flags", "public",
			"--public confirms the data of a demo, and there is none. Add --demo FILE, or leave it out.")
	case e.Demo != "":
		e.Example = append([]string{e.Demo}, e.Example...)
	}
	engine, examples, err := e.parts(c)
	if err != nil {
		return err
	}
	if e.Demo != "" {
		examples[0].Opens = true
	}
	write, advice := site.WriteStatic, "Copy the folder to any static host."
	if strings.EqualFold(filepath.Ext(e.Target), ".html") {
		write, advice = site.WriteOffline, "Open it in a browser. It needs no network."
	}
	if err := write(e.Target, engine, examples); err != nil {
		return err
	}
	_, _ = fmt.Fprintf(c.out, "Wrote %s. %s\n", e.Target, advice)
	return nil
}
