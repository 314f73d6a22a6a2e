package main

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kinfrail/kinfrail/internal/words"
)

// The quick form runs one replicate in quickShare.
const quickShare = 25

// shortened keeps the judged trials, each with its first few replicates.
func shortened(list []trial) (short []trial) {
	for _, t := range list {
		if t.judged {
			t.plan.Replicates = max(2, t.plan.Replicates/quickShare)
			short = append(short, t)
		}
	}
	return short
}

// judgeTogether pools the coverages, which singly are too rough to judge. It fails where all together are outside 92 to 98%,
// where one alone is so low that chance would give it less than once in 10,000, or where over 1% of the fits failed.
func judgeTogether(all outcomes) (summary string, err error) {
	var intervals, covered float64
	var fits, failed int
	for o, p := range all.judged() {
		fits, failed = fits+o.plan.Replicates, failed+len(p.Failures)
		for _, b := range covering(p) {
			if b.Intervals == 0 {
				continue
			}
			n := float64(b.Intervals)
			held := math.Round(b.Coverage.Value * n)
			intervals, covered = intervals+n, covered+held
			if (distuv.Binomial{N: n, P: 0.92}).CDF(held) < 1e-4 {
				err = errors.Join(err, fmt.Errorf("%s with %s: %s is covered in %g of %g", o.name, p.Name, b.Name, held, n))
			}
		}
	}
	summary = fmt.Sprintf("%s%% of %s intervals hold the truth. Of %s fits, %d failed.\n",
		percent(covered/intervals), words.Count(int(intervals)), words.Count(fits), failed)
	if !(math.Abs(covered/intervals-0.95) <= 0.03) {
		err = errors.Join(err, errors.New("the coverage is outside 92 to 98%"))
	}
	if 100*failed > fits {
		err = errors.Join(err, errors.New("over 1% of the fits failed"))
	}
	return summary, err
}
