package main

// job is one analysis, timed in kinfrail and in R.
type job struct {
	// name selects it, and names its function in peers.R.
	name, title string
	// outside is a file in the user's folder; otherwise the data are own, or drawn by simulate.
	outside, own string
	simulate     []string
	spec         string
	peer         string
	// stated is the peer's time on the reference machine, in seconds, for when it is not installed.
	stated float64
	// native and tab are how many times faster than the peer kinfrail aims to be.
	native, tab float64
	// peerJob names an earlier job whose peer this one is set against.
	peerJob string
	// agreeing is the spec that R's estimates are compared with, where the peer only has a model near the one timed.
	agreeing string
	// tolerance is the largest difference from R, in standard errors.
	tolerance float64
}

const (
	infantEffect = `"covariates": ["weight", "gestation", "length", "born", {"column": ` +
		`"mother_age", "reference": "0-22"}, {"column": "parity", "reference": "1"}, "girl"]`
)

var cohort = []string{"--preset", "moger-cohort"}

var jobs = []job{{
	name: "kinship", title: "kinship Cox, minnbreast.csv", outside: "minnbreast.csv",
	spec: `{"model": "cox", "columns": {"time": "endage", "event": "cancer", "id": "id", "father": "fatherid", "mother": "motherid"},
		"where": {"sex": ["F"], "proband": [0]}, "covariates": ["parous"], "kinship": true}`,
	peer: "kinship2 and coxme", stated: 1.9, native: 10, tab: 3, tolerance: 0.1,
}, {
	name: "stable", title: "stable Weibull, asthma.csv", outside: "asthma.csv",
	spec: `{"model": "shared", "columns": {"time": "duration", "event": ` +
		`"status", "cluster": "child"}, "covariates": ["drug"], "frailty": "stable"}`,
	peer: "parfm", stated: 7.4, native: 300, tab: 100, tolerance: 0.1,
}, {
	name: "nonparametric", title: "nonparametric gamma, diabetic.csv", own: "testdata/diabetic.csv",
	spec: `{"model": "shared", "columns": {"time": "time", "event": "status", "cluster": ` +
		`"id"}, "covariates": ["trt"], "baseline": "nonparametric"}`,
	peer: "frailtyEM", stated: 0.25, native: 10, tab: 3, tolerance: 0.02,
}, {
	name: "twins", title: "correlated twins, 5,000 pairs", simulate: []string{
		"--preset", "twin-registry", "--set", "pairs=5000,entry.from=0,entry.to=0,follow_up=95",
	},
	spec: `{"model": "twins", "columns": {"time": "age", "event": "dead", "cluster": ` +
		`"pair", "zygosity": "zygosity"}, "covariates": ["female"], "baseline": "gompertz"}`,
	agreeing: `{"model": "twins", "columns": {"time": "age", "event": "dead", "cluster": ` +
		`"pair"}, "dependence": "shared", "margin": "kaplan-meier", "replicates": 50}`,
	peer: "mets", stated: 0.5, native: 10, tab: 3, tolerance: 0.2,
}, {
	name: "cox", title: "plain Cox, moger-cohort", simulate: cohort,
	spec: `{"model": "cox", "columns": {"time": "days", "event": "dead"}, ` + infantEffect + `}`,
	peer: "read.csv and coxph", stated: 23, native: 8, tab: 2, tolerance: 0.001,
}, {
	name: "hierarchical", title: "compound Poisson and gamma, moger-cohort", simulate: cohort,
	spec: `{"model": "hierarchical", "columns": {"time": "days", "event": "dead"}, "origin": 6, ` + infantEffect + `,
		"levels": [{"frailty": "compound-poisson"}, {"frailty": "gamma", "cluster": "mother"}]}`,
	peer: "the same plain Cox", stated: 23, native: 5, tab: 1, peerJob: "cox",
}}

// growth is a model whose time is measured at a usual size and at ten times that.
type growth struct {
	title, preset string
	// size is the preset's parameter that sets it.
	size  string
	usual int
	// spec replaces the preset's own.
	spec string
}

const pedigree = `"columns": {"id": "id", "father": "father", "mother": "mother", "twin": "twin"`

var growths = []growth{
	{"relative, gamma", "relative-gamma", "families", 5000, ""},
	{"shared, stable", "shared-stable", "families", 5000, ""},
	{
		"shared, nonparametric", "shared-gamma", "families", 5000, `{"model": "shared", "columns": {"entry": ` +
			`"entry", "time": "age", "event": "dead", "cluster": "family"}, "baseline": "nonparametric"}`,
	},
	{"hierarchical, three levels", "hierarchical-villages", "villages", 500, ""},
	{"twins", "twin-registry", "pairs", 5000, ""},
	{"multistate", "giard-prostate", "pairs", 4632, ""},
	{"cox, kinship and family", "pedigree", "families", 300, ""},
	{"kinship", "pedigree", "families", 100, `{"model": "kinship", ` + pedigree + `}}`},
	{"excess-longevity", "pedigree", "families", 1000, `{"model": "excess-longevity", ` + pedigree + `, "time": "age", "event": "dead"}}`},
}
