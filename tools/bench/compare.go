package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/internal/words"
)

// compare times a job in each of the three ways to run it, and in R.
func (b *bench) compare(ctx context.Context, j job) (err error) {
	data := j.own
	if j.outside != "" {
		data = filepath.Join(b.outside, j.outside)
		if _, err := os.Stat(data); err != nil {
			return b.record(peersTable, j.title, "left out: DATA has no "+j.outside, "", "", "", "", "", "")
		}
	} else if j.simulate != nil {
		if data, _, err = b.simulate(ctx, j.simulate...); err != nil {
			return err
		}
	}
	runs, tabRuns := b.runs(21), b.runs(7)
	if j.large {
		runs, tabRuns = b.runs(3), b.runs(3)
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
	tab, err := b.inTab(ctx, j, data, tabRuns, fit)
	if err != nil {
		return err
	}
	peer, err := b.peerOf(ctx, j, data)
	if err != nil {
		return err
	}
	difference, err := b.difference(ctx, j, data, fit, peer)
	if err != nil {
		return err
	}
	if j.added != "" {
		err = b.record(secondTable, j.title, seconds(tab.without), seconds(tab.with), words.Digits(tab.with/tab.without, 2))
	}
	if err != nil {
		return err
	}
	return b.record(peersTable, j.title, peer.describe(j), peer.beside(library), peer.beside(native),
		times(profiled.seconds/native.seconds), peer.beside(tab.usual), seconds(tab.first), difference)
}

// peerOf runs the job's peer, or that of the job which it is set against, unless this run already has.
func (b *bench) peerOf(ctx context.Context, j job, data string) (peerRun, error) {
	if j.peerJob != "" {
		j = jobs[slices.IndexFunc(jobs, func(other job) bool { return other.name == j.peerJob })]
	}
	if peer, ok := b.peers[j.name]; ok {
		return peer, nil
	}
	runs := b.runs(3)
	if j.large {
		runs = 1
	}
	peer, err := b.runPeer(ctx, j, data, runs)
	if err != nil || !peer.installed {
		return peer, err
	}
	b.peers[j.name] = peer
	return peer, b.record(machineTable, j.peer, peer.versions)
}

// difference says how far our estimates are from the peer's. It fails past the job's tolerance.
func (b *bench) difference(ctx context.Context, j job, data string, fit *estimators.Result, peer peerRun) (_ string, err error) {
	switch {
	case j.peerJob != "":
		return "no peer has this model", nil
	case !peer.installed:
		return "", nil
	case j.agreeing != "":
		if fit, _, err = b.fit(ctx, data, j.agreeing, "wald", 1); err != nil {
			return "", err
		}
	}
	apart, err := agree(fit, peer.estimates, j.tolerance)
	return words.Digits(apart, 1) + " se", err
}

func (p peerRun) describe(j job) string {
	if !p.installed {
		return fmt.Sprintf("%s: not installed (%s)", j.peer, j.install)
	}
	return j.peer + ": " + p.String()
}

// beside writes a measure, with how many times faster it is than a peer that ran in this same run.
func (p peerRun) beside(m measure) string {
	if !p.installed {
		return m.String()
	}
	return m.String() + ": " + times(p.seconds/m.seconds)
}

func (m measure) String() string {
	if m.peak == 0 {
		return seconds(m.seconds)
	}
	return seconds(m.seconds) + ", " + words.Count(int(m.peak/1e6)) + " MB"
}

func seconds(s float64) string { return words.Digits(s, 2) + " s" }
