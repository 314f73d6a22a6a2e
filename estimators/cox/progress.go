package cox

import (
	"fmt"
	"math"

	"github.com/kinfrail/kinfrail/internal/words"
)

// pace is about how many of the factor's multiplications one core does in a second.
const pace = 2e9

// ticker reports a stage's steps, whose number is not known beforehand.
func (a *analysis) ticker(stage string) func() {
	steps := 0
	a.job.Progress(stage, 0, 0)
	return func() {
		steps++
		a.job.Progress(stage, steps, 0)
	}
}

// follow reports a stage that usually takes that many values of the likelihood.
// If it will be long, it says so at once, and then reports within each value.
func (e *estimates) follow(stage string, usual int) {
	a, solver := e.analysis, e.solver
	minutes := int(math.Round(e.integrator.Cost() * float64(usual) / pace / 60))
	if minutes < 1 {
		solver.Watch(nil)
		solver.Evaluated = a.ticker(stage)
		return
	}
	step := 1
	report := func(share float64) {
		a.job.Progress(fmt.Sprintf("%s: expect some %s, as the effects are densely linked. Step %d",
			stage, words.Plural(minutes, "minute", "minutes"), step), int(100*share), 100)
	}
	solver.Evaluated = func() { step++ }
	solver.Watch(report)
	report(0)
}
