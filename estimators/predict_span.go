package estimators

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/kinfrail/kinfrail/estimators/internal/rates"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// span is the ages or times over which a fit knows someone's hazard.
type span struct {
	from, to float64
	// data names what starts and ends there: "the data", or those of a stratum.
	data string
	// guessed says that the result does not record it.
	guessed bool
}

// spanOf gives the follow-up of a level of the model's own field, such as a stratum, or else that of all the data.
func spanOf(fit *Result, own []result.Field, level int) span {
	c := fit.Calculator
	whole := span{from: c.From, to: c.To, data: "the data"}
	if len(own) == 0 || len(own[0].Levels) < 2 || own[0].Column == rates.Field {
		return whole
	}
	f := own[0]
	data := fmt.Sprintf("the data of %s %q", f.Column, f.Levels[level])
	if len(f.Spans) == len(f.Levels) {
		return span{from: f.Spans[level][0], to: f.Spans[level][1], data: data}
	}
	// A result without spans may have a Kaplan-Meier margin, which runs to the last exit, or the times of the level's events.
	if times := c.State["margin.time."+f.Levels[level]]; len(times) > 0 {
		return span{from: c.From, to: times[len(times)-1], data: data}
	}
	whole.guessed = true
	number := strconv.Itoa(level)
	times := slices.Concat(c.State["time."+number], c.State["times."+number])
	if len(times) == 0 {
		return whole
	}
	// Follow-up may well reach as far beyond the events as the longest wait between two of them.
	wait := (c.To - c.From) / 20
	for k := 1; k < len(times); k++ {
		wait = max(wait, times[k]-times[k-1])
	}
	guess := span{c.From, min(c.To, times[len(times)-1]+wait), data + " seem to", true}
	if fit.Spec.Columns["entry"] != "" {
		guess.from = max(c.From, times[0]-wait)
	}
	return guess
}
