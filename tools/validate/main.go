// Command validate runs the simulation studies and the comparison with R, and
// writes the tables of docs/validation.md. Run it from the repository's root.
package main

import (
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/kinfrail/kinfrail/internal/study"
)

func main() {
	page := flag.String("page", "docs/validation.md", "the page whose tables are written")
	folder := flag.String("records", "bin/validate", "the folder of records, from which a later run resumes")
	only := flag.String("only", "", "run the studies whose names start so; only \"integration\" then writes its tables")
	quick := flag.Bool("quick", false, "run a few replicates of each study, judge them together, and leave the page as it is")
	flag.Parse()
	log.SetFlags(log.Ltime)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := validate(ctx, *page, *folder, *only, *quick)
	if stop(); err != nil {
		log.Fatal("validate: ", err)
	}
}

func validate(ctx context.Context, page, folder, only string, quick bool) error {
	_, err := os.Stat(page)
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var all outcomes
	list := trials()
	if quick {
		list = shortened(list)
	}
	for _, t := range list {
		if strings.HasPrefix(t.name, only) {
			o, err := t.run(ctx, folder)
			if err != nil {
				return fmt.Errorf("%s: %w", t.name, err)
			}
			all = append(all, o)
		}
	}
	if quick {
		summary, err := judgeTogether(all)
		fmt.Print(summary)
		return err
	}
	if only == integration {
		return write(page, integrationTables(all))
	}
	if only != "" {
		fmt.Print(coverageTable(all), "\n", missesTable(all), "\n", smallTable(all))
		return nil
	}
	tables := map[string]string{
		"verdict": verdict(all), "coverage": coverageTable(all), "misses": missesTable(all), "sizes": sizesTable(all),
		"small": smallTable(all), "misfit": misfitTable(all),
		"song": songTable(all), "yashin": yashinTable(all), "moger": mogerTable(all), "garibotti": garibottiTable(all),
		"garibotti-covariate": garibottiCovariateTable(all), "giard": giardTable(all),
	}
	if !hasR(ctx) {
		log.Print("R with survival and mets is not installed, so its table stays as it is.")
	} else if tables["r"], err = agreementTable(ctx, "testdata"); err != nil {
		return err
	}
	maps.Copy(tables, integrationTables(all))
	return write(page, tables)
}

func write(page string, tables map[string]string) error {
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	filled, err := fill(string(text), tables)
	if err != nil {
		return err
	}
	return os.WriteFile(page, []byte(filled), 0o666)
}

// run resumes a trial from its file. The file's name holds a hash of the plan
// and of the code that fits it, so that a change to either starts it afresh.
func (t trial) run(ctx context.Context, folder string) (outcome, error) {
	s, err := study.New(t.plan)
	if err != nil {
		return outcome{}, err
	}
	code, err := fingerprint(ctx, s.Simulation.Methods[0].Spec.Model)
	if err != nil {
		return outcome{}, err
	}
	plan := s.Plan
	plan.Replicates = 0
	path := filepath.Join(folder, fmt.Sprintf("%s-%.6x.jsonl", t.name, sha256.Sum256(fmt.Append(code, plan))))
	log.Printf("%s: %d replicates, in %s", t.name, s.Plan.Replicates, path)
	records, err := s.RunBatch(ctx, study.Batch{File: path})
	return outcome{t, s.Performances(records)}, err
}

// fingerprint hashes our source files on which a model's study depends.
func fingerprint(ctx context.Context, model string) ([]byte, error) {
	const files = `{{if and .Module .Module.Main}}{{range .GoFiles}}{{$.Dir}}/{{.}}{{"\n"}}{{end}}{{end}}`
	list, err := exec.CommandContext(ctx, "go", "list", "-deps", "-f", files, "./estimators/"+model, "./estimators/simulate").Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	hash := sha256.New()
	for _, path := range append(strings.FieldsFunc(string(list), func(r rune) bool { return r == '\n' }), "internal/study/study.go") {
		source, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		hash.Write(source)
	}
	return hash.Sum(nil), nil
}

// fill puts each table between its two markers.
func fill(page string, tables map[string]string) (string, error) {
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		start, end := "<!-- make validate: "+name+" -->\n", "<!-- end: "+name+" -->"
		before, rest, opened := strings.Cut(page, start)
		_, after, closed := strings.Cut(rest, end)
		if !opened || !closed {
			return "", fmt.Errorf("the page lacks a marker of the table %q", name)
		}
		page = before + start + tables[name] + end + after
	}
	return page, nil
}
