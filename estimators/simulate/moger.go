package simulate

import (
	"math"
	"slices"

	"github.com/kinfrail/kinfrail/estimators/internal/numeric/draw"
	"github.com/kinfrail/kinfrail/estimators/internal/numeric/portable"
	"github.com/kinfrail/kinfrail/estimators/spec"
)

// firstWeek is the last day before an infant is at risk.
const firstWeek = 6

// infantEffects are the coefficients of the column Cond2 in Moger's Table 4: the logarithms of its ratios.
var infantEffects = [...]struct {
	parameter, coefficient, label string
	value                         float64
}{
	{"weight", "weight", "500 g of birth weight", -0.635},
	{"gestation", "gestation", "30 days of gestation", -0.051},
	{"length", "length", "1 cm of length", 0.068},
	{"born", "born", "birth 5 years later", -0.128},
	{"mother_age.2", "mother_age=23-36", "a mother aged 23 to 36", -0.431},
	{"mother_age.3", "mother_age=37+", "a mother aged 37 or more", -0.301},
	{"parity.2", "parity=2-3", "being the second or third child", 0.451},
	{"parity.3", "parity=4+", "being the fourth child or later", 0.658},
	{"girl", "girl", "being a girl", -0.301},
}

func mogerPreset() preset {
	parameters := slices.Concat([]Parameter{size("infants", 1814188)},
		lawParameters("individual", "the infant's frailty", draw.Law{Name: "compound-poisson", Variance: 460, Index: -1}),
		[]Parameter{variance("mother", "the sibship's frailty", 2.27)}, weibull{2e-4, 0.81}.parameters())
	for _, e := range infantEffects {
		parameters = append(parameters, beta(e.parameter, e.label, e.value))
	}
	return preset{Preset{
		Name: "moger-cohort", Model: "hierarchical", Title: "Infant deaths in a whole country's sibships (Moger, Table 4)",
		Description: "A birth registry like Norway's from 1967 to 1998, with a compound Poisson " +
			"frailty for each infant within a gamma one for the sibship, as in Moger and Aalen (2006).",
		Parameters: append(parameters,
			number("horizon", "Last day of follow-up", "Infants are at risk from the end of day 6 to this day.", 364, 7, 1e5)),
	}, mogerDesign}
}

func mogerDesign(v values) (design, error) {
	own, common, baseline := v.law("individual", "compound-poisson"), v.law("mother", "gamma"), v.weibull()
	infants, horizon := int(v["infants"]), v["horizon"]
	var betas [len(infantEffects)]float64
	coefficients := values{}
	for i, e := range infantEffects {
		betas[i], coefficients[e.coefficient] = v["beta."+e.parameter], v["beta."+e.parameter]
	}
	return design{
		header: "mother,weight,gestation,length,born,mother_age,parity,girl,days,dead", members: 1, exact: true,
		methods: mogerMethods(v, coefficients),
		draw: func(r *draw.Stream, mother int, out *sheet) {
			frailty, family := r.Frailty(common, 1), newSibship(r)
			for parity := 1; parity <= family.size && out.rows < infants; parity++ {
				out.whole(mother + 1)
				logRatio := 0.0
				for i, x := range family.infant(r, out, parity) {
					logRatio += float64(betas[i] * x)
				}
				death := math.Inf(1)
				if z := r.Frailty(own, float64(frailty*portable.Exp(logRatio))); z > 0 {
					death = firstWeek + baseline.age(endurance(r, z, 0))
				}
				out.exit(firstWeek, death, horizon)
				out.endRow()
			}
		},
	}, nil
}

func mogerMethods(v, coefficients values) []Method {
	fit := func(effect string) spec.Spec {
		s := spec.Spec{
			Columns: map[string]string{"time": "days", "event": "dead"}, Baseline: "weibull",
			Origin: new(float64(firstWeek)), Horizon: new(v["horizon"]),
			Levels:     []spec.Level{{Frailty: "compound-poisson"}, {Frailty: "gamma", Cluster: "mother"}},
			Covariates: covariates("weight", "gestation", "length", "born", "mother_age", "parity", "girl"),
		}
		for i := range s.Covariates {
			s.Covariates[i].Effect = effect
		}
		s.Covariates[4].Reference, s.Covariates[5].Reference = "0-22", "1"
		return s
	}
	sample := fit("family")
	sample.Sample.Share = new(0.05)
	all, some := with(coefficients, v.truth("individual.", "mother.", "baseline.")), with(coefficients, v.truth("mother."))
	all["frailty_relative_risk"] = recurrence(v)
	return []Method{
		{Name: "family", Label: "Effects within a family (Cond2)", Spec: fit("family"), Truth: all},
		{Name: "case-cohort", Label: "The same, on every sibship with a death and 5% of the others", Spec: sample, Truth: all},
		{Name: "individual", Label: "Effects at equal frailty (Cond1)", Spec: fit("individual"), Truth: some, Misspecified: true},
		{Name: "marginal", Label: "Effects in the population (Marg)", Spec: fit("marginal"), Truth: some, Misspecified: true},
	}
}

// recurrence is Moger's equation 4.2 at covariates of 0. It is only a true value: no draw depends on it.
func recurrence(v values) float64 {
	own, eta := v["individual.variance"], -v["individual.index"]
	exponent := float64(v["baseline.rate"] * portable.Pow(v["horizon"]-firstWeek, v["baseline.shape"]))
	if own > 0 {
		exponent = float64((1 + eta) / (eta * own) * (1 - portable.Pow(1+own*exponent/(1+eta), -eta)))
	}
	// The chances that one infant dies, and that at least one of two does.
	one, either := -portable.Expm1(-inPopulation(exponent, v["mother.variance"])),
		-portable.Expm1(-inPopulation(exponent+exponent, v["mother.variance"]))
	return (one + one - either) / one / ((either - one) / (1 - one))
}

// sibship holds what a mother's infants have in common.
type sibship struct {
	size int
	// year and age are those of the first birth, and gap the years between births.
	year, age, gap float64
	// The mother's part in each measure. It sets the correlations between siblings: 0.4, 0.2 and 0.3.
	weight, gestation, length float64
}

func newSibship(r *draw.Stream) sibship {
	s := sibship{size: 1, gap: r.Between(1.5, 4.5), age: 16 + float64(2.25*r.Gamma(4))}
	u := r.Uniform()
	for _, below := range [...]float64{0.33, 0.76, 0.945, 0.987, 0.997} { // two infants on average
		if u > below {
			s.size++
		}
	}
	s.year = r.Between(1967, 1999-float64(float64(s.size-1)*s.gap))
	s.weight, s.gestation, s.length = r.Normal(0.696), r.Normal(0.134), r.Normal(0.54)
	return s
}

// infant writes one infant's covariates, and gives them in the order of infantEffects.
func (s sibship) infant(r *draw.Stream, out *sheet, parity int) (x [len(infantEffects)]float64) {
	since := float64(float64(parity-1) * s.gap)
	x[0] = out.hundredths(s.weight + r.Normal(0.852))
	x[1] = out.hundredths(float64(0.2*x[0]) + s.gestation + r.Normal(0.35))
	x[2] = out.hundredths(float64(1.7*x[0]) + s.length + r.Normal(1.41))
	x[3] = out.hundredths((math.Floor(s.year+since) - 1982) / 5)
	category := func(value, second, third float64, names [3]string, dummies []float64) {
		level := 0
		if value >= third {
			level, dummies[1] = 2, 1
		} else if value >= second {
			level, dummies[0] = 1, 1
		}
		out.word(names[level])
	}
	category(s.age+since, 23, 37, [3]string{"0-22", "23-36", "37+"}, x[4:6])
	category(float64(parity), 2, 4, [3]string{"1", "2-3", "4+"}, x[6:8])
	x[8] = r.Indicator(0.486)
	out.flag(x[8] == 1)
	return x
}
