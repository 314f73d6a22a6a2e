package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/kinfrail/kinfrail/internal/site"
)

type exportCommand struct {
	Target string `arg:"" help:"A folder for the site, or a name that ends in .html for one file that works from disk."`
	siteFlags
}

func (e *exportCommand) Run(c *console) error {
	engine, examples, err := e.parts(c)
	if err != nil {
		return err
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
