package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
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
	write, advice := e.writeStatic, "Copy the folder to any static host."
	if strings.EqualFold(filepath.Ext(e.Target), ".html") {
		write, advice = e.writeOffline, "Open it in a browser. It needs no network."
	}
	if err := write(c, engine, examples); err != nil {
		return err
	}
	_, _ = fmt.Fprintf(c.out, "Wrote %s. %s\n", e.Target, advice)
	return nil
}

// writeStatic leaves an earlier engine in the folder, for pages that are still cached.
func (e *exportCommand) writeStatic(c *console, engine *site.Engine, examples []site.Example) error {
	files, err := site.Static(engine, examples)
	if err = cmp.Or(err, e.output(filepath.Join(e.Target, site.Index)).check(c)); err != nil {
		return err
	}
	for _, f := range files {
		if err := e.write(c, filepath.Join(e.Target, f.Name), f.Data); err != nil {
			return err
		}
	}
	return nil
}

func (e *exportCommand) writeOffline(c *console, engine *site.Engine, examples []site.Example) error {
	page, err := site.Offline(engine, examples)
	if err != nil {
		return err
	}
	return e.write(c, e.Target, page)
}

func (e *exportCommand) write(c *console, path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return e.output(path).write(c, data)
}

// output keeps an export from replacing someone's own page.
func (e *exportCommand) output(path string) outputFile {
	o := outputFile{path: path, field: "target", inputs: e.Example, kind: say.Text("kinfrail's page")}
	if path == e.Target || path == filepath.Join(e.Target, site.Index) {
		o.isOfKind = func(old io.Reader) bool {
			page, _ := io.ReadAll(old) // what cannot be read is not ours
			return bytes.Contains(page, []byte("kinfrailHost"))
		}
	}
	return o
}
