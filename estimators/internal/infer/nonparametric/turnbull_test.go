package nonparametric

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/kinfrail/kinfrail/estimators/internal/frame"
	"github.com/kinfrail/kinfrail/estimators/result"
)

// visits makes a frame of rows: the entry, the last time well, and the time at which the event was found, or 0.
func visits(rows ...[3]float64) *frame.Frame {
	f := &frame.Frame{}
	for _, row := range rows {
		f.Entry, f.LastWell = append(f.Entry, row[0]), append(f.LastWell, row[1])
		f.Exit, f.Event = append(f.Exit, max(row[1], row[2])), append(f.Event, row[2] > 0)
	}
	return f
}

func once(int) float64 { return 1 }

func checkLine(t *testing.T, line result.Series, tolerance float64, want ...float64) {
	t.Helper()
	var got []float64
	for _, y := range line.Y {
		got = append(got, y.Or(-1))
	}
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s at %v is %v, want %v", line.Name, line.X, got, want)
	}
}

func TestTurnbullByHand(t *testing.T) {
	// The innermost intervals are (1, 2] and (3, 4]. With their masses p and 1 − p the likelihood is p·1·(1 − p)², so p = 1/3.
	// The last row has no weight.
	f := visits([3]float64{0, 0, 2}, [3]float64{0, 1, 4}, [3]float64{0, 3, 5}, [3]float64{0, 2.5, 0}, [3]float64{0, 0, 1})
	line := Turnbull(f, []float64{0, 1, 1.25, 2, 3, 3.5, 4, 5}, func(row int) float64 { return min(1, float64(4-row)) })
	checkLine(t, line, 1e-6, 1, 1, 11./12, 2./3, 2./3, 1./3, 0, 0)
	if line.Name != "Turnbull's estimate" || line.Basis.People != 4 || line.Basis.Events != 3 {
		t.Errorf("%q rests on %+v", line.Name, line.Basis)
	}

	// An entry at 2 cuts (1, 3] to (1, 2], where one of two survives. Without Frydman's correction it would be two of three.
	f = visits([3]float64{0, 1, 3}, [3]float64{0, 4, 0}, [3]float64{2, 4, 0})
	checkLine(t, Turnbull(f, []float64{1, 2, 4}, once), 1e-6, 1, 0.5, 0.5)

	checkLine(t, Turnbull(visits([3]float64{0, 4, 0}), []float64{0, 4}, once), 0, 1, 1)
}

// testdata/scripts/turnbull.R prints the values. R's EM stops early, so the tolerance is wide.
func TestTurnbullAgainstR(t *testing.T) {
	var rows [][3]float64
	for i := 1; i <= 60; i++ {
		well := 7 * i % 23
		found := well + 1 + 3*i%7
		if i%5 == 0 {
			found = well
		}
		if i%4 == 0 {
			found = 0
		}
		rows = append(rows, [3]float64{0, float64(well), float64(found)})
	}
	line := Turnbull(visits(rows...), []float64{2, 5, 8, 11, 14, 17, 20}, func(row int) float64 { return float64(1 + (row+1)%3) })
	checkLine(t, line, 2e-3, 0.97872, 0.84008, 0.77820, 0.67725, 0.50107, 0.35555, 0.26657)
}

// visitStudy draws exponential times of mean 10, with visits about 2 apart. A share of the events have exact times.
func visitStudy(n int, seed uint64, latestEntry, exact float64) *frame.Frame {
	random, rows := rand.New(rand.NewPCG(seed, 1)), [][3]float64{}
	for range n {
		entry := latestEntry * random.Float64()
		onset, end := entry+10*random.ExpFloat64(), entry+20*random.Float64()
		well, visit := entry, entry
		for visit < min(onset, end) {
			well, visit = visit, visit+1+2*random.Float64()
		}
		switch {
		case visit < onset:
			well, visit = visit, 0
		case random.Float64() < exact:
			well, visit = onset, onset
		}
		rows = append(rows, [3]float64{entry, well, visit})
	}
	return visits(rows...)
}

func TestTurnbullOfExactTimesIsKaplanMeier(t *testing.T) {
	f, weight := visitStudy(40, 1, 2, 1), func(row int) float64 { return float64(1 + row%3) }
	want := KaplanMeier(f.FollowUp, f.EventTimes(), weight)
	checkLine(t, Turnbull(f, want.Time, weight), 1e-5, want.Survival...)
}

func TestTurnbullFindsTheTrueCurve(t *testing.T) {
	line := Turnbull(visitStudy(10_000, 1, 0, 0.01), []float64{5, 10}, once)
	checkLine(t, line, 0.02, math.Exp(-0.5), math.Exp(-1))
	if line.Name != "Turnbull's estimate" {
		t.Error(line.Name)
	}
}

// Alone at first, the first row takes the estimate to 0 by 1. Of the 80 who enter then, 20 have the event.
func TestTurnbullStartsAfterAFallAmongFew(t *testing.T) {
	rows := slices.Concat([][3]float64{{0, 0, 2}}, slices.Repeat([][3]float64{{1, 2, 3}, {1, 4, 0}, {1, 4, 0}, {1, 4, 0}}, 20))
	line := Turnbull(visits(rows...), []float64{0, 1, 3}, once)
	checkLine(t, line, 1e-6, -1, 1, 0.75)
	if !strings.Contains(line.Name, "enough had entered") {
		t.Error(line.Name)
	}
}

func TestIntervalLikelihood(t *testing.T) {
	f := visitStudy(80, 2, 3, 0.2)
	l := newIntervalLikelihood(f.FollowUp, f.LastWell, func(row int) float64 { return float64(1 + row%2) })
	if _, converged := l.maximise(2); converged {
		t.Error("two rounds pass for the maximum")
	}
	if _, converged := l.maximise(40); !converged {
		t.Error("forty rounds do not reach the maximum")
	}
	// at gives l with one Λ moved, or with it and all the later ones.
	hazard := slices.Repeat([]float64{0.05}, len(l.survivors))
	at := func(j int, change float64, alone bool) float64 {
		moved := slices.Clone(hazard)
		moved[j] += change
		if alone && j+1 < len(moved) {
			moved[j+1] -= change
		}
		sum := -floats.Dot(moved, l.survivors)
		for _, e := range l.events {
			sum += e.weight * math.Log(1-math.Exp(-floats.Sum(moved[e.from:e.to])))
		}
		return sum
	}
	slope, curvature := l.derivatives(hazard)
	for j := range hazard {
		const h = 1e-4
		first := (at(j, h, false) - at(j, -h, false)) / (2 * h)
		second := (2*at(j, 0, true) - at(j, h, true) - at(j, -h, true)) / (h * h)
		if !floats.EqualApprox([]float64{slope[j], curvature[j]}, []float64{first, second}, 1e-3) {
			t.Errorf("interval %d has the derivatives %v and %v, want %v and %v", j, slope[j], curvature[j], first, second)
		}
	}
}
