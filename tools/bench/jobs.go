package main

// job is one analysis, timed in kinfrail and in R.
type job struct {
	// name selects it, and names its function in peers.R.
	name, title string
	// outside is a file in the user's folder; otherwise the data are own, or drawn by simulate.
	outside, own string
	simulate     []string
	spec         string
	// peer names what R runs, and install says how to get it.
	peer, install string
	// large says that the job takes long enough to need few runs.
	large bool
	// added is a covariate that a second fit in the tab adds to a first one without it.
	added string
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
	peer: "kinship2 and coxme", install: "conda-forge has r-coxme and r-kinship2", tolerance: 0.1,
}, {
	name: "stable", title: "stable Weibull, asthma.csv", outside: "asthma.csv",
	spec: `{"model": "shared", "columns": {"time": "duration", "event": ` +
		`"status", "cluster": "child"}, "covariates": ["drug"], "frailty": "stable"}`,
	peer: "parfm", install: "CRAN has parfm", tolerance: 0.1,
}, {
	name: "nonparametric", title: "nonparametric gamma, diabetic.csv", own: "testdata/diabetic.csv",
	spec: `{"model": "shared", "columns": {"time": "time", "event": "status", "cluster": ` +
		`"id"}, "covariates": ["trt"], "baseline": "nonparametric"}`,
	peer: "frailtyEM", install: "CRAN has frailtyEM", tolerance: 0.02,
}, {
	name: "twins", title: "correlated twins, 5,000 pairs", simulate: []string{
		"--preset", "twin-registry", "--set", "pairs=5000,entry.from=0,entry.to=0,follow_up=95",
	},
	spec: `{"model": "twins", "columns": {"time": "age", "event": "dead", "cluster": ` +
		`"pair", "zygosity": "zygosity"}, "covariates": ["female"], "baseline": "gompertz"}`,
	agreeing: `{"model": "twins", "columns": {"time": "age", "event": "dead", "cluster": ` +
		`"pair"}, "dependence": "shared", "margin": "kaplan-meier", "replicates": 50}`,
	peer: "mets", install: "CRAN has mets", added: "female", tolerance: 0.2,
}, {
	name: "cox", title: "plain Cox, moger-cohort", simulate: cohort,
	spec: `{"model": "cox", "columns": {"time": "days", "event": "dead"}, ` + infantEffect + `}`,
	peer: "read.csv and coxph", install: "R comes with survival", large: true, added: "girl", tolerance: 0.001,
}, {
	name: "hierarchical", title: "compound Poisson and gamma, moger-cohort", simulate: cohort,
	spec: `{"model": "hierarchical", "columns": {"time": "days", "event": "dead"}, "origin": 6, ` + infantEffect + `,
		"levels": [{"frailty": "compound-poisson"}, {"frailty": "gamma", "cluster": "mother"}]}`,
	peer: "the same plain Cox", install: "R comes with survival", large: true, peerJob: "cox",
}}
