package simulate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
)

func expectMean(t *testing.T, name string, want float64, n int, value func(i int) float64) {
	t.Helper()
	x := make([]float64, n)
	for i := range x {
		x[i] = value(i)
	}
	if mean, sd := stat.MeanStdDev(x, nil); !(math.Abs(mean-want) <= 4*sd/math.Sqrt(float64(n))) {
		t.Errorf("%s: the mean is %v, want %v", name, mean, want)
	}
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// The expected values are from Yashin's equation 4, divided by the pair's survival at entry.
func TestTwinsEnterAsPairs(t *testing.T) {
	const v, rho = 2, 0.6
	joint := func(x, y float64) float64 {
		h := func(age float64) float64 { return v * (9.9e-6/0.121*math.Expm1(0.121*age) + 0.003*age) }
		return math.Pow((1+h(x))*(1+h(y)), -(1-rho)/v) * math.Pow(1+h(x)+h(y), -rho/v)
	}
	age := columnsOf(written(t, "yashin-example-1", values{
		"pairs": 30000, "frailty.variance": v, "correlation": rho, "entry.from": 70, "entry.to": 70,
	}, 1))["age"]
	for _, c := range [][2]float64{{80, 70}, {85, 85}, {100, 75}} {
		expectMean(t, "joint survival", joint(c[0], c[1])/joint(70, 70), 30000,
			func(i int) float64 { return indicator(age[2*i] > c[0] && age[2*i+1] > c[1]) })
	}
}

// With β = 0, the population follows the life table whatever the frailty. The
// expected values are from the 1940 rows of the built-in table, summed here.
func TestSongKeepsTheLifeTable(t *testing.T) {
	sexes, _ := unitedStates()
	want := 0.0
	for _, people := range sexes {
		sum := 0.0
		for _, rate := range people.years[0].Rates[:70] {
			sum += rate
		}
		want += math.Exp(-sum) / 2
	}
	for _, name := range []string{"song-table-2", "song-table-3", "song-table-4"} {
		age := columnsOf(written(t, name, values{"families": 20000, "members": 1, "beta": 0, "censoring": 1e6}, 1))["age"]
		expectMean(t, name, want, len(age), func(i int) float64 { return indicator(age[i] > 70) })
	}
}

// Someone born in the middle of 1950 spends half of their first year at that year's rate, and half at the next's.
func TestACohortMovesThroughTheYears(t *testing.T) {
	sexes, _ := unitedStates()
	years := sexes[0].years
	h := (years[10].Rates[0]+years[11].Rates[0])/2 + years[11].Rates[1]/2 + years[12].Rates[1]/4
	if got := sexes[0].age(h, 1950.5, true); math.Abs(got-1.75) > 1e-9 {
		t.Errorf("the age is %v, want 1.75", got)
	}
}

// The expected values are twice the kinship coefficients, and the covariances that Garibotti states.
func TestKindredsHaveTheirCovariances(t *testing.T) {
	const n = 30000
	kindreds, parts := make([][]relative, n), make([][]float64, n)
	for i := range kindreds {
		r := draw.New(1, uint64(i))
		kindreds[i] = descent{generations: 3, children: 1, variance: 0.5}.grow(&r) // a couple, a child, a spouse and a grandchild
		parts[i], _ = confounding(kindreds[i], 0.5, 0.2)
	}
	for j, relationship := range map[int]float64{1: 0.25, 2: 0.25, 3: 0.5, 4: 0.5, 5: 1} {
		expectMean(t, "genes", 0.5*relationship, n, func(i int) float64 { return kindreds[i][j].genes * kindreds[i][5].genes })
		expectMean(t, "covariate", 0.2*indicator(j == 3), n, func(i int) float64 { return kindreds[i][j].genes * parts[i][3] })
	}
	_, spent := confounding(kindreds[0], 0.5, 0.2)
	expectMean(t, "the covariate's variance", spent[3], n, func(i int) float64 { return parts[i][3] * parts[i][3] })
}

func TestIdenticalTwinsShareTheirGenesAndSex(t *testing.T) {
	r := draw.New(1, 1)
	people, twins := descent{generations: 4, children: 3, twins: 0.5, variance: 1}.grow(&r), 0
	for i, p := range people {
		if p.twin == i-1 && i > 1 {
			if twins++; p != people[i-1] {
				t.Errorf("%+v is not like %+v", p, people[i-1])
			}
		}
	}
	if twins < 5 {
		t.Errorf("there are %d pairs", twins)
	}
}

// The expected figures are the papers' own.
func TestPresetsResembleTheirRegistries(t *testing.T) {
	infants := columnsOf(written(t, "moger-cohort", values{"infants": 150000}, 1))
	expectMean(t, "infant deaths", 6551.0/1814188, 150000, func(i int) float64 { return infants["dead"][i] })
	twins := columnsOf(written(t, "giard-prostate", nil, 1))
	expectMean(t, "diagnoses", 624.0/9264, 9264, func(i int) float64 { return indicator(twins["onset"][i] > 0) })
	siblings := columnsOf(written(t, "song-table-4", values{"families": 1000}, 1))
	expectMean(t, "censoring", 0.1, 4000, func(i int) float64 { return 1 - siblings["dead"][i] })
}
