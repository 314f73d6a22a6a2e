package sample

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

func TestWholeNumberIDsKeepTheirOrder(t *testing.T) {
	var keys Keys
	for _, id := range []string{"F1", "100", "9", "0", "10"} {
		keys = append(keys, OfID(id))
	}
	if got := keys.Order(); !slices.Equal(got, []int32{3, 2, 4, 1, 0}) {
		t.Errorf("the order is %v", got)
	}
	if OfID("007") == OfID("7") || OfID("") == OfID("0") {
		t.Error("different ids have one key")
	}
}

func TestTheSampleDoesNotDependOnTheOrderOfTheUnits(t *testing.T) {
	const n = 5000
	for name, key := range map[string]func(unit int) uint64{
		"numbers":  func(unit int) uint64 { return OfID(strconv.Itoa(unit)) },
		"texts":    func(unit int) uint64 { return OfID("F" + strconv.Itoa(unit)) },
		"contents": func(unit int) uint64 { return OfValues(0, float64(unit/50), float64(unit%50)) },
	} {
		draw := func(units []int) []float64 {
			var keys Keys
			for _, unit := range units {
				keys = append(keys, key(unit))
			}
			byUnit := make([]float64, n)
			for place, weight := range keys.Weights(func(place int) int { return units[place] % 3 }, 100, 200, n) {
				byUnit[units[place]] = weight
			}
			return byUnit
		}
		random := rand.New(rand.NewPCG(1, 2))
		if !slices.Equal(draw(random.Perm(n)), draw(random.Perm(n))) {
			t.Errorf("%s: two orders give different samples", name)
		}
	}
}

// Every tenth unit would hold only even ids, and a threshold on a digest would take all copies of a row or none.
func TestTheSampleStandsForEveryKindOfUnit(t *testing.T) {
	const n = 20_000
	for name, key := range map[string]func(unit int) uint64{
		"alternating ids": func(unit int) uint64 { return OfID(strconv.Itoa(unit)) },
		"copies":          func(unit int) uint64 { return OfValues(0, float64(unit%10)) },
	} {
		keys := make(Keys, n)
		for unit := range keys {
			keys[unit] = key(unit)
		}
		sums, drawn := make([]float64, 10), 0
		for unit, weight := range keys.Weights(nil, n/10) {
			sums[unit%10] += weight
			drawn += int(math.Min(weight, 1))
		}
		if math.Abs(float64(drawn)-n/10) > 5 || slices.Min(sums) < 0.95*n/10 || slices.Max(sums) > 1.05*n/10 {
			t.Errorf("%s: %d drawn, which stand for %v", name, drawn, sums)
		}
	}
}

func TestAUnitThatIsLeftOutHasNoWeight(t *testing.T) {
	got := Keys{1, 2, 3}.Weights(func(unit int) int { return unit%2 - 1 }, 5)
	if !slices.Equal(got, []float64{0, 1, 0}) {
		t.Errorf("the weights are %v", got)
	}
}
