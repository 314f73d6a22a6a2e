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

// peerRun is what R gave. It has no estimates where the peer is not installed.
type peerRun struct {
	measure
	estimates map[string]float64
}

func (b *bench) runPeer(ctx context.Context, j job, data string, runs int) (peerRun, error) {
	stated := peerRun{measure: measure{seconds: j.stated}}
	if _, err := exec.LookPath("Rscript"); err != nil {
		return stated, nil //nolint:nilerr // no R is the same as no package
	}
	script, err := b.write("peers.R", peers)
	if err != nil {
		return stated, err
	}
	out, used, err := timed(ctx, "Rscript", script, j.name, data, strconv.Itoa(runs))
	if err != nil {
		return stated, err
	}
	run, installed := parsePeer(string(out))
	if run.peak = used.peak; !installed {
		return stated, nil
	}
	return run, nil
}

func parsePeer(out string) (run peerRun, installed bool) {
	run.estimates = map[string]float64{}
	for line := range strings.Lines(out) {
		name, text, _ := strings.Cut(strings.TrimSpace(line), "\t")
		switch value, err := strconv.ParseFloat(text, 64); {
		case name == "missing":
			return run, false
		case name == "seconds":
			run.seconds = value
		case err == nil:
			run.estimates[name] = value
		}
	}
	return run, true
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
