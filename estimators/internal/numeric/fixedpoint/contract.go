package fixedpoint

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// ErrUnsettled says that an iteration found no fixed point.
var ErrUnsettled = errors.New("the iteration did not settle")

// Contract is [Solver.Solve] for an iteration that climbs no function, but shrinks its own steps.
// It ends where the root mean square of a step is under tolerance, and its last call of step is there.
//
// A mixed point that fails, or does worse than the one before, is dropped for the plain
// step. If plain steps grow too, they overshoot, and are damped from then on.
func (s *Solver) Contract(x []float64, tolerance float64, step func(x, next []float64) error) error {
	const mostSteps = 300
	s.prepare(len(x))
	last, mixed, damping := math.Inf(1), false, 1.0
	for n := range mostSteps {
		err := step(x, s.image)
		if err != nil && !mixed {
			return err
		}
		floats.SubTo(s.residual, s.image, x)
		size := math.Sqrt(floats.Dot(s.residual, s.residual) / float64(len(x)))
		switch {
		case mixed && (err != nil || !(size < 2*last)):
			copy(x, s.lastImage)
			s.stored, mixed = 0, false
			continue
		case size < tolerance:
			return nil
		case math.IsNaN(size) || math.IsInf(size, 0):
			return ErrUnsettled
		case size > 2*last:
			s.stored, damping = 0, max(damping/2, 0.1)
		}
		floats.AddScaledTo(s.image, x, damping, s.residual)
		if n > 0 && size <= 2*last {
			s.remember()
		}
		last = size
		mixed = s.advance(x)
	}
	return ErrUnsettled
}
