package gallery

import (
	_ "embed" // for the data

	"github.com/kinfrail/kinfrail/estimators/spec"
)

var (
	//go:embed data/psych.csv
	psychData []byte
	//go:embed data/kidney.csv
	kidneyData []byte
	//go:embed data/diabetic.csv
	eyesData []byte
	//go:embed data/attacks.csv
	attacksData []byte
)

// Examples gives the examples that every copy of the page has. A test fits each, and checks the figures that its lesson quotes.
func Examples() []Example {
	return []Example{
		psych(), eyes(), kidney(), repeated(), siblings(), infants(), concordance(), twins(), heritability(), prostate(), kindreds(),
	}
}

func try(text, change, meaning string) Try {
	return Try{Text: text, Meaning: meaning, Change: []byte(change)}
}

func psych() Example {
	return Example{
		Name: "psych", Title: "Psychiatric patients", Credit: "Woolson, Biometrics 1981",
		About: "Did 26 patients in Iowa die sooner than the United States population of their age and sex?",
		Files: []File{{Role: "data", Name: "psych.csv", Data: psychData}},
		Spec: spec.Spec{Model: "relative", TableYear: new(1960.0),
			Columns: map[string]string{"entry": "admitted", "duration": "years", "event": "dead", "sex": "sex"}},
		Meaning: "Yes. The SMR says that they died at 2.5 times the population's rate. With so few deaths its interval is wide, " +
			"but all of it lies above 1. That does not tell why they died sooner.",
		Try: []Try{
			try("Compare them with the population of 2010", `{"table_year": 2010}`,
				"The same deaths now give an SMR of 4.6, because the population's mortality has fallen. "+
					"An SMR says as much about its life table as about the cohort, so take the table of the cohort's own time."),
			try("Ask whether men and women differ", `{"covariates": ["sex"]}`,
				"The men's relative mortality is 0.32 times the women's. Each sex is compared with its own population, "+
					"so this does not say that the men lived longer. The interval is very wide."),
		},
	}
}

func eyes() Example {
	return Example{
		Name: "eyes", Title: "Laser treatment of eyes", Credit: "Huster, Brookmeyer and Self, Biometrics 1989",
		About: "Each of 197 patients with diabetes had one eye treated. Does that delay the loss of sight?",
		Files: []File{{Role: "data", Name: "diabetic.csv", Data: eyesData}},
		Spec: spec.Spec{Model: "cox", Covariates: []spec.Covariate{{Column: "trt"}},
			Columns: map[string]string{"time": "time", "event": "status", "cluster": "id"}},
		Meaning: "Yes. The hazard ratio says that treated eyes lose their sight at 0.46 times the rate of the others. " +
			"The eye was chosen at random, so the treatment is the cause. The robust errors allow for two eyes being one patient's.",
		Try: []Try{
			try("Take the eyes as unrelated", `{"columns": {"time": "time", "event": "status"}}`,
				"The hazard ratio is still 0.46, but its interval is wider. Each patient is their own control, so here it is "+
					"precision that is lost. Where a whole family shares the exposure, ignoring it makes the interval too narrow."),
			try("Ask whether the age at diagnosis matters",
				`{"derive": {"adult": "age >= 20"}, "covariates": ["trt", "adult", {"interaction": ["trt", "adult"]}]}`,
				"The interaction gives each group its own hazard ratio: 0.65 where diabetes began before 20, and 0.28 where it "+
					"began later. Treatment helps both, and the second group more."),
		},
	}
}

func kidney() Example {
	return Example{
		Name: "kidney", Title: "Catheter infections", Credit: "McGilchrist and Aisbett, Biometrics 1991",
		About: "Two times to infection for each of 38 kidney patients. Are some patients more prone than others?",
		Files: []File{{Role: "data", Name: "kidney.csv", Data: kidneyData}},
		Spec: spec.Spec{Model: "shared", Frailty: "gamma", Baseline: "weibull",
			Columns:    map[string]string{"time": "time", "event": "status", "cluster": "id"},
			Covariates: []spec.Covariate{{Column: "female"}, {Column: "age"}}},
		Meaning: "It seems so. The frailty variance is 0.51, and its interval leaves out 0: patients of the same age and sex " +
			"differ in their hazard. At the same frailty, a woman has 0.15 times a man's hazard.",
		Try: []Try{
			try("Leave out patient 21", `{"filter": "id != 21"}`,
				"Without this one man, who stayed free of infection for unusually long, the frailty variance falls to 0.16 "+
					"and its interval reaches 0. In a small study, the evidence for a frailty can rest on one cluster."),
			try("Take the frailty away", `{"fixed": {"frailty.variance": 0}}`,
				"The women's hazard ratio moves from 0.15 to 0.42. A model that ignores frailty compares those who are left, "+
					"and the frailest men leave first, so its ratio lies nearer to 1."),
		},
	}
}

func repeated() Example {
	const asCox = `"model": "cox", "baseline": null, "columns": {"entry": "start", "time": "stop", "event": "attack", "id": "child"`
	return Example{
		Name: "repeated", Title: "Repeated attacks of asthma", Credit: "An invented trial of 120 children",
		About: "Each child has a row for each interval between attacks. Does treatment help, and are some children more prone?",
		Files: []File{{Role: "data", Name: "attacks.csv", Data: attacksData}},
		Spec: spec.Spec{Model: "shared", Baseline: "nonparametric", Simulated: true,
			Columns:    map[string]string{"entry": "start", "time": "stop", "event": "attack", "id": "child", "cluster": "child"},
			Covariates: []spec.Covariate{{Column: "treated"}}},
		Meaning: "Children differ: the frailty variance is 0.71. Treated children have attacks at 0.69 times the rate, but the " +
			"interval reaches 1, so this trial is too small to be sure. The data were drawn with a real effect.",
		Try: []Try{
			try("Take every attack as independent", "{"+asCox+"}}",
				"The hazard ratio is again 0.69, but its interval is narrower and leaves out 1. That confidence is false: "+
					"five attacks in one child say less than one each in five children."),
			try("Fit a Cox regression with robust errors", "{"+asCox+`, "cluster": "child"}}`,
				"This is Andersen and Gill's model, with errors by child. The hazard ratio is 0.69, and its interval reaches 1, "+
					"as the frailty model's does. It assumes no distribution of frailty, and so cannot say how much children differ."),
		},
	}
}

func siblings() Example {
	return Example{
		Name: "siblings", Title: "Siblings against the population", Preset: "song-table-4",
		Credit: "After Song, Wassell and Kapadia 2004",
		About:  "A hundred sibships are compared with a life table. How alike are siblings' deaths?",
		Meaning: "Clearly alike: Kendall's τ between their ages at death is 0.30. The SMR is 0.84, and its interval allows " +
			"for the fact that these are a hundred families, and not four hundred unrelated people.",
		Try: []Try{
			try("Treat the siblings as unrelated", `{"frailty": "none", "standard_errors": "model"}`,
				"The SMR is still 0.84, but its interval is narrower than it should be. Relatives partly repeat each other's "+
					"information, and an analysis that ignores this is too sure of itself."),
			try("Let them be alike early in life, not late", `{"frailty": "stable"}`,
				"The positive stable frailty fits far worse: its AIC is higher by over 50. The data were drawn with a gamma frailty, "+
					"and here there are enough deaths to tell."),
		},
	}
}

func infants() Example {
	return Example{
		Name: "infants", Title: "Infant deaths in sibships", Preset: "moger-cohort", Values: map[string]float64{"infants": 100_000},
		Credit: "After Moger and Aalen 2006",
		Spec:   spec.Spec{Intervals: "wald"}, // profiles take four times as long
		About:  "A birth registry of 100,000. How much higher is the risk for an infant whose sibling died?",
		Meaning: "The frailty relative risk is 1.7, but its interval is wide and reaches down to 1. Deaths are so rare that hardly any family " +
			"has two. The data were drawn with a real likeness of siblings, which it takes a whole country's births to measure.",
		Try: []Try{
			try("Keep only 5% of the families with no death", `{"sample": {"share": 0.05}}`,
				"This case-cohort sample has under 6,000 infants, yet the hazard ratio for weight is 0.56, against 0.54 from all "+
					"of them. When an event is rare, nearly all the information lies in the families that have it."),
			try("Suppose that siblings share nothing", `{"fixed": {"mother.variance": 0}}`,
				"A sibling's death now tells nothing, and the AIC is no worse. These data cannot rule that out, though it is false: "+
					"finding no evidence of a likeness is not finding that there is none."),
		},
	}
}

func concordance() Example {
	return Example{
		Name: "concordance", Title: "Concordance of twins", Preset: "twin-disease", Credit: "An invented registry of 4,000 pairs",
		About: "Most of these twins die of something else. If one has had the disease, how often has the other?",
		Meaning: "By 85 the casewise concordance is 0.50 in MZ pairs and 0.36 in DZ pairs, where any twin's risk is 0.27. " +
			"So the disease runs in pairs, and more in those who share all their genes. No model of frailty was needed to see it.",
		Try: []Try{
			try("Treat death as mere censoring", `{"competing_values": null}`,
				"The casewise concordance of MZ pairs rises from 0.50 to 0.62. That is a risk in a world where nobody dies of "+
					"anything else. For real people, death must count as a competing cause."),
			try("Fit a model of correlated frailty", `{"model": "twins", "genetic": "AE", "times": null}`,
				"The heritability of frailty is 0.79, though only half of the MZ co-twins fall ill. That of liability, which twin papers "+
					"report, also counts chance and is far lower. The fitted concordance is drawn over the one with no model, which checks the fit."),
		},
	}
}

func twins() Example {
	return Example{
		Name: "twins", Title: "Twins' life spans", Preset: "yashin-example-1", Credit: "After Yashin, Vaupel and Iachine 1995",
		About: "Each twin has a frailty of their own. How closely are the two correlated?",
		Meaning: "The correlation of frailty is 0.46, but its interval covers almost every possible value. Life spans are much " +
			"less alike than frailties, since chance also decides when each twin dies, so it takes many pairs to learn more.",
		Try: []Try{
			try("Give both twins the same frailty", `{"dependence": "shared"}`,
				"The frailty variance falls from 0.20 to 0.13. A shared frailty misses what each twin has alone, "+
					"and so understates how much people differ."),
			try("Use a wrong baseline: Gompertz, with no constant", `{"baseline": "gompertz"}`,
				"The frailty vanishes, and the AIC is higher by over 250. A tied margin learns the variance from the bend of the "+
					"hazard, so a baseline that misses the early deaths ruins it. Check the fitted curve against Kaplan-Meier."),
		},
	}
}

func heritability() Example {
	return Example{
		Name: "heritability", Title: "Heritability of frailty", Preset: "twin-registry", Method: "genetic",
		Credit: "After Yashin, Vaupel and Iachine 1995",
		About:  "Identical and fraternal twins enter a registry as adults. How much of their frailty is genetic?",
		Meaning: "About half: the heritability of frailty is 0.56, if the twins are alike through additive genes alone. " +
			"It describes how people in this population differ. It does not say that half of one person's risk is inherited, " +
			"and it is higher than the heritability of liability that twin papers report.",
		Try: []Try{
			try("Drop the genetic model", `{"genetic": null}`,
				"The correlation of frailty is 0.55 in MZ pairs and 0.30 in DZ pairs. That the one is about twice the other "+
					"is all the evidence for additive genes."),
			try("Allow a shared environment too", `{"genetic": "ACE"}`,
				"The shared environment takes only 0.04, and the heritability is 0.50, but its interval is twice as wide. "+
					"The narrow one came from assuming that there is no shared environment."),
		},
	}
}

func prostate() Example {
	return Example{
		Name: "prostate", Title: "Prostate cancer in twins", Preset: "giard-prostate",
		Credit: "After Giard, Lichtenstein and Yashin 2002",
		About:  "Twins are healthy, ill or dead. Do illness and death run in the same pairs?",
		Meaning: "Both run in pairs, and more so in MZ than in DZ pairs, which points to genes. One man's frailties for illness " +
			"and for death have a correlation of 0.72. So death is no independent censoring: it takes those most likely to fall ill.",
		Try: []Try{
			try("Divide each frailty between genes and environment",
				`{"illness": {"margin": "free", "genetic": "AE"}, "death": {"margin": "free", "genetic": "AE"}}`,
				"The heritability of frailty is 0.23 for illness and 0.43 for death. "+
					"Most of what the two have in common comes from each man's own environment."),
			try("Tie the margins to the frailties", `{"illness": {"margin": "tied"}, "death": {"margin": "tied"}}`,
				"The correlation of illness and death falls from 0.72 to 0.22, and the AIC is higher by over 400. "+
					"Figures about frailty depend on the margin, so compare the fits before you report one."),
		},
	}
}

func kindreds() Example {
	return Example{
		Name: "kindreds", Title: "Longevity in pedigrees", Preset: "garibotti-table-3", Method: "kinship-ep",
		Credit: "After Garibotti and others 2006",
		About:  "Three generations of a hundred families. Do closer relatives live more alike?",
		Meaning: "Yes. The kinship effect has a variance of 0.48, so someone one standard deviation above the average has twice " +
			"the hazard. Surroundings that relatives share in step with their kinship would look the same as genes.",
		Try: []Try{
			try("Leave out the kinship effect", `{"kinship": null, "integration": null}`,
				"The hazard ratio for x falls from 1.97 to 1.69, and the test of proportional hazards now rejects. The frail die "+
					"first, and sooner where x is high, so the ratio among survivors shrinks with time."),
			try("Add an effect that a whole family shares", `{"shared": ["family"]}`,
				"It takes a variance of only 0.02, and the kinship effect keeps 0.44. Likeness fades with the distance between "+
					"relatives, as the genes' would, and the data were drawn so."),
		},
	}
}
