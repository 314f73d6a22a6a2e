// Command bench times each job natively, in Chromium and in R, checks that the
// estimates agree, and measures how each model grows. It prints Markdown.
package main

import (
	"context"
	"flag"
	"fmt"
	"net/http/httptest"
	"os"
	"os/signal"
	"path/filepath"
	"strings"

	"github.com/kinfrail/kinfrail/internal/words"
)

type bench struct {
	kinfrail, outside, only string
	scratch                 string
	page                    *httptest.Server
	// drawn holds the arguments of the data last simulated.
	drawn []string
	peers map[string]peerRun
}

func main() {
	b := &bench{peers: map[string]peerRun{}}
	flag.StringVar(&b.kinfrail, "kinfrail", "bin/kinfrail", "the command line to time")
	flag.StringVar(&b.outside, "data", "", "a folder with minnbreast.csv and asthma.csv")
	flag.StringVar(&b.only, "only", "", `run only the jobs whose names hold this text; "growth" runs that table alone`)
	flag.Parse()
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
	if b.page, err = servePage(ctx); err != nil {
		return err
	}
	defer b.page.Close()
	heading("job", "R", "library", "command", "with profiles", "tab", "first in tab", "largest difference")
	for _, j := range jobs {
		if strings.Contains(j.name, b.only) {
			if err := b.compare(ctx, j); err != nil {
				return fmt.Errorf("%s: %w", j.title, err)
			}
		}
	}
	if b.only != "" && b.only != "growth" {
		return nil
	}
	fmt.Println()
	heading("model", "rows", "usual size", "ten times that", "growth in time")
	for _, g := range growths {
		if err := b.grow(ctx, g); err != nil {
			return fmt.Errorf("%s: %w", g.title, err)
		}
	}
	return nil
}

func (b *bench) compare(ctx context.Context, j job) (err error) {
	data := j.own
	if j.outside != "" {
		data = filepath.Join(b.outside, j.outside)
		if _, err := os.Stat(data); err != nil {
			row(j.title, "left out: name a folder that has "+j.outside+" in DATA", "", "", "", "", "", "")
			return nil //nolint:nilerr // the row says so
		}
	} else if j.simulate != nil {
		if data, _, err = b.simulate(ctx, j.simulate...); err != nil {
			return err
		}
	}
	runs, peerRuns := 21, 3
	if j.stated > 10 {
		runs, peerRuns = 3, 1
	}
	_, profiled, err := b.fit(ctx, data, j.spec, "profile", runs)
	if err != nil {
		return err
	}
	fit, native, err := b.fit(ctx, data, j.spec, "wald", runs)
	if err != nil {
		return err
	}
	library, err := inProcess(ctx, data, fit.Spec, runs)
	if err != nil {
		return err
	}
	tab, first, err := b.inTab(ctx, data, filepath.Join(b.scratch, "spec.json"), min(runs, 7), fit)
	if err != nil {
		return err
	}
	peer, difference := b.peers[j.peerJob], "no peer has this model"
	if j.peerJob == "" {
		if peer, err = b.runPeer(ctx, j, data, peerRuns); err != nil {
			return err
		}
		b.peers[j.name], difference = peer, "not checked"
	}
	theirs := peer.String()
	if peer.estimates == nil {
		peer.seconds, theirs = j.stated, fmt.Sprintf("not installed (stated: %v s)", j.stated)
	} else if j.peerJob == "" {
		if j.agreeing != "" {
			if fit, _, err = b.fit(ctx, data, j.agreeing, "wald", 1); err != nil {
				return err
			}
		}
		apart, err := agree(fit, peer.estimates, j.tolerance)
		if err != nil {
			return err
		}
		difference = words.Digits(apart, 1) + " se"
	}
	faster := func(m measure, aim float64) string {
		text := fmt.Sprintf("%v: %s× of %v×", m, words.Digits(peer.seconds/m.seconds, 2), aim)
		if peer.seconds/m.seconds < aim {
			text += ", **missed**"
		}
		return text
	}
	row(j.title, j.peer+": "+theirs, faster(library, j.native),
		faster(native, j.native), words.Digits(profiled.seconds/native.seconds, 2)+"×",
		faster(tab, j.tab), words.Digits(first, 2)+" s", difference)
	return nil
}

func (b *bench) grow(ctx context.Context, g growth) error {
	var sizes [2]measure
	rows := 0
	for k, n := range []int{10 * g.usual, g.usual} {
		data, spec, err := b.simulate(ctx, "--preset", g.preset, "--set", fmt.Sprint(g.size, "=", n))
		if err != nil {
			return err
		}
		if g.spec != "" {
			spec = g.spec
		}
		fit, m, err := b.fit(ctx, data, spec, "wald", 3)
		if err != nil {
			return err
		}
		sizes[k], rows = m, fit.Counts.Rows
	}
	row(g.title, words.Count(rows), sizes[1].String(), sizes[0].String(), words.Digits(sizes[0].seconds/sizes[1].seconds, 2)+"×")
	return nil
}

func (m measure) String() string {
	text := words.Digits(m.seconds, 2) + " s"
	if m.peak > 0 {
		text += ", " + words.Count(int(m.peak/1e6)) + " MB"
	}
	return text
}

func heading(names ...string) {
	row(names...)
	fmt.Println(strings.Repeat("|---", len(names)) + "|")
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
