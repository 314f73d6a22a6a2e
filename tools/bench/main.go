// Command bench times each job natively, in Chromium and in R, checks that the estimates agree, and
// measures how each model grows. It writes the tables of docs/performance.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"net/http/httptest"
	"os"
	"os/signal"
	"strings"
)

type bench struct {
	kinfrail, outside, only, page string
	// rscripts are the installations of R in which a peer is looked for.
	rscripts []string
	once     bool
	scratch  string
	server   *httptest.Server
	// drawn holds the arguments of the data last simulated.
	drawn []string
	// opened counts the files that have been opened in a tab.
	opened int
	peers  map[string]peerRun
}

func main() {
	b := &bench{peers: map[string]peerRun{}}
	flag.StringVar(&b.kinfrail, "kinfrail", "bin/kinfrail", "the command line to time")
	flag.StringVar(&b.outside, "data", "", "a folder with minnbreast.csv and asthma.csv")
	flag.StringVar(&b.only, "only", "", `run only the jobs whose names start so; those of the growth table are "growth MODEL"`)
	flag.StringVar(&b.page, "page", "docs/performance.md", "the page whose tables are written")
	flag.BoolVar(&b.once, "once", false, "time each job once, to try the tool")
	rscripts := flag.String("rscript", "Rscript", "the Rscript programs to look for a peer in, with spaces between them")
	flag.Parse()
	b.rscripts = strings.Fields(*rscripts)
	run := b.run
	if flag.Arg(0) == stopwatchMode {
		run = func() error { return stopwatch(flag.Args()[1:]) }
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func (b *bench) run() (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if b.scratch, err = os.MkdirTemp("", "kinfrail-bench"); err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(b.scratch) }()
	defer b.closeServer()
	tasks := b.chosen()
	if len(tasks) == 0 {
		return fmt.Errorf("no job's name starts with %q", b.only)
	}
	if err := b.describeMachine(); err != nil {
		return err
	}
	for _, t := range tasks {
		if err := t.run(ctx); err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
	}
	return nil
}

type task struct {
	name string
	run  func(context.Context) error
}

func (b *bench) chosen() (tasks []task) {
	add := func(name string, run func(context.Context) error) {
		if strings.HasPrefix(name, b.only) {
			tasks = append(tasks, task{name, run})
		}
	}
	for _, j := range jobs {
		add(j.name, func(ctx context.Context) error { return b.compare(ctx, j) })
	}
	for _, g := range growths {
		add("growth "+g.title, func(ctx context.Context) error { return b.grow(ctx, g) })
	}
	return tasks
}

// runs gives how often to repeat a measurement.
func (b *bench) runs(usual int) int {
	if b.once {
		return 1
	}
	return usual
}
