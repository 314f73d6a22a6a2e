package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
)

//go:embed peers.R
var peers string

// peerRun is what R gave. It is empty where the peer is not installed.
type peerRun struct {
	measure
	installed bool
	versions  string
	estimates map[string]float64
}

// runPeer uses the first R that has the peer.
func (b *bench) runPeer(ctx context.Context, j job, data string, runs int) (peerRun, error) {
	script, err := b.write("peers.R", peers)
	if err != nil {
		return peerRun{}, err
	}
	for _, rscript := range b.rscripts {
		if _, err := exec.LookPath(rscript); err != nil {
			continue
		}
		out, used, err := timed(ctx, rscript, script, j.name, data, strconv.Itoa(runs))
		if err != nil {
			return peerRun{}, err
		}
		if run := parsePeer(string(out)); run.installed {
			run.peak = used.peak
			return run, nil
		}
	}
	return peerRun{}, nil
}

func parsePeer(out string) peerRun {
	run := peerRun{installed: true, estimates: map[string]float64{}}
	for line := range strings.Lines(out) {
		name, text, _ := strings.Cut(strings.TrimSpace(line), "\t")
		switch value, err := strconv.ParseFloat(text, 64); {
		case name == "missing":
			return peerRun{}
		case name == "versions":
			run.versions = text
		case name == "seconds":
			run.seconds = value
		case err == nil:
			run.estimates[name] = value
		}
	}
	return run
}

// agree gives the largest difference from R's estimates, in our standard errors, and an error if it is above the tolerance.
func agree(ours *estimators.Result, theirs map[string]float64, tolerance float64) (float64, error) {
	if len(theirs) == 0 {
		return 0, errors.New("the peer gave no estimates")
	}
	largest := 0.0
	for name, value := range theirs {
		e, ok := ours.Find(name)
		if !ok || !e.SE.Valid || math.IsNaN(value) {
			return 0, fmt.Errorf("%q cannot be compared with R's %v", name, value)
		}
		largest = max(largest, math.Abs(e.Estimate.Value-value)/e.SE.Value)
	}
	if largest > tolerance {
		return largest, fmt.Errorf("the estimates are up to %.2g standard errors from R's, which are %v", largest, theirs)
	}
	return largest, nil
}
