package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/strictjson"
	"github.com/kinfrail/kinfrail/internal/terminal"
	"github.com/kinfrail/kinfrail/web/report"
)

// outputFlags say how a result is given.
type outputFlags struct {
	JSON   bool   `xor:"format" help:"Print the whole result as JSON."`
	Table  string `xor:"format" placeholder:"NAME" choices:"estimates,tests" help:"Print one table as CSV: estimates, tests, a table of the result, or curve:NAME."`
	Report string `placeholder:"FILE.html" help:"Also write a self-contained report, with no rows about individuals."`

	report outputFile
}

// check refuses a report that could not be written, or would replace one of the command's inputs, before any long work.
func (o *outputFlags) check(c *console, inputs ...string) error {
	if o.Report == "" {
		return nil
	}
	if ending := strings.ToLower(filepath.Ext(o.Report)); ending != ".html" && ending != ".htm" {
		return refuse.Field("bad-flags", "report", "--report would write HTML to %q. Give a name that ends in .html.", say.Name(o.Report))
	}
	if folder, err := os.Stat(filepath.Dir(o.Report)); err != nil || !folder.IsDir() {
		return refuse.Field("bad-flags", "report", "there is no folder %q for the report. Make it, or name another.",
			say.Name(filepath.Dir(o.Report)))
	}
	o.report = outputFile{path: o.Report, field: "report", inputs: inputs}
	return o.report.check(c)
}

// give prints a result and writes its report. If one fails, the other is still done.
func (o *outputFlags) give(c *console, r *estimators.Result) error {
	reportErr := o.writeReport(c, r)
	var err error
	switch {
	case o.Table != "":
		err = printTable(c, r, o.Table)
	case o.JSON:
		err = writeJSON(c.out, r)
	default:
		err = terminal.Write(c.out, r)
	}
	if err == nil && !r.Converged {
		err = errNotConverged
	}
	return cmp.Or(reportErr, err)
}

func (o *outputFlags) writeReport(c *console, r *estimators.Result) error {
	if o.Report == "" {
		return nil
	}
	file, err := report.Export(r, "html", "")
	if err != nil {
		return err
	}
	if err := o.report.write(c, file.Data); err != nil {
		return fmt.Errorf("the report was not written: %w", err)
	}
	return nil
}

// printTable sends the warnings to standard error, since a CSV has no place for them.
func printTable(c *console, r *estimators.Result, name string) error {
	file, err := report.Export(r, "csv", name)
	if err != nil {
		return err
	}
	for _, w := range r.Warnings {
		_, _ = fmt.Fprintln(c.err, "kinfrail: warning:", present.Plain(w.Message))
	}
	if file.Individual {
		_, _ = fmt.Fprintln(c.err, "kinfrail: this table holds rows about individuals.")
	}
	_, err = c.out.Write(file.Data)
	return err
}

func writeJSON(w io.Writer, value any) error {
	text, err := strictjson.Encode(value, "")
	if err == nil {
		_, err = w.Write(terminal.PlainJSON(text))
	}
	return err
}
