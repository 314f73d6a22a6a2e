package lifetable

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
)

// usualNames lists each role's names, likeliest first, as [plain] writes them.
var usualNames = map[string][]string{
	"age": strings.Fields("age x agegrpstart agestart agefrom agegroup agegrp ageinterval ageyears exactage agex ages " +
		"exactageyears exactagex ageinyears agegroupyears ageclass ageband agelastbirthday attainedage attainedageyears " +
		"agelabels agecodes agegroupdisplay agegroupcode dim2 " +
		"alter vollendetesalter genauesalter genauesalteramxtengeburtstaginjahren alterinjahren alterx altersjahr altersjahre " +
		"vollendetesalterinjahren vollendetesalterx altersgruppe altersgruppen"),
	"age_start": nil,
	"midpoint":  strings.Fields("midpoint agemidpoint midpointage midage agemid"),
	"sex":       strings.Fields("sex gender sexlabels sexcodes sexdisplay sexcode dim1 geschlecht"),
	"year": strings.Fields("year period calendaryear years timeperiod time yeardisplay yearcode timedim refdate " +
		"referenceperiod jahr kalenderjahr berichtsjahr zeit zeitraum"),
	"cohort":    strings.Fields("cohort birthcohort birthyear yearofbirth yob born geburtsjahr geburtsjahrgang"),
	"indicator": nil,
	// The WHO rounds its "Value", so its numeric columns come first.
	"value": strings.Fields("obsvalue factvaluenumeric numericvalue numeric value displayvalue observationvalue " +
		"val estimate wert"),
	"rate": strings.Fields("rate mx nmx mxn hazard deathrate mortalityrate hazardrate rates mu mux life0000000029"),
	"qx": strings.Fields("qx nqx qxn q deathprobability probabilityofdying probabilityofdeath probdeath " +
		"life0000000030"),
	"px":       strings.Fields("px npx pxn survivalprobability probsurv"),
	"lx":       strings.Fields("lx survivors life0000000031"),
	"deaths":   strings.Fields("deaths death dx"),
	"exposure": strings.Fields("exposure exposures personyears pyrs population pop"),
}

// measures are in order of preference: a rate is what the models need.
var measures = []string{"rate", "qx", "px", "deaths", "lx"}

// figureRoles are the measures, and the exposure that goes with deaths.
var figureRoles = append(slices.Clone(measures), "exposure")

// otherMeasure stands for the functions of a life table from which no rate is taken, such as the expectation of life.
const otherMeasure = "other"

// symbols gives the measure of each symbol that may stand inside a longer name.
var symbols = map[string]string{
	"mx": "rate", "nmx": "rate", "qx": "qx", "nqx": "qx", "px": "px", "npx": "px", "lx": "lx",
	"ex": otherMeasure, "tx": otherMeasure, "ax": otherMeasure, "nax": otherMeasure, "sx": otherMeasure,
	"ndx": otherMeasure, "nlx": otherMeasure, "llx": otherMeasure, "lifexp": otherMeasure, "pylived": otherMeasure,
	"totpylived": otherMeasure,
}

// phrases describe a measure in words. The first that a name holds counts.
var phrases = []struct {
	measure string
	any     []string
}{
	{"qx", []string{"probability of dying", "probabilities of dying", "probability of death", "probabilities of death",
		"death prob", "mortality prob", "dies within", "sterbewahrscheinlichkeit"}},
	{"px", []string{"probability of surviv", "probabilities of surviv", "survival prob", "lives another year",
		"überlebenswahrscheinlichkeit"}},
	{"rate", []string{"death rate", "mortality rate", "rate of mortality", "rate per", "rates per", "sterberate", "sterbeziffer"}},
	{otherMeasure, []string{"lebenserwartung", "von den überlebenden"}},
	{"lx", []string{"überlebende", "survivors", "number surviving", "number of lives", "left alive", "alive at exact age"}},
	{otherMeasure, []string{"expectancy", "expectation of life", "years lived", "number dying"}},
}

// derived are the words of a figure that is about a measure, and is not the measure itself.
var derived = strings.Fields("error se sd ci lower upper low high variance log ln cumulative infant change ratio")

// The ranks of names that are less sure than any usual one.
const (
	rankBySymbol = 100
	rankByPhrase = 200
)

var noBrackets = strings.NewReplacer("(", "", ")", "", ",", "")

func plain(name string) string { return noBrackets.Replace(table.Loose(code(name))) }

// code gives "Y1" of "Y1: 1 year", as SDMX writes a code with its label.
func code(text string) string {
	if first, _, found := strings.Cut(text, ":"); found && first != "" && !strings.Contains(first, " ") {
		return first
	}
	return text
}

// tokens splits a text into runs of letters, and parts "LifeMale", though not "nMx". It keeps "q(x)" as "qx".
func tokens(text string) []string {
	var spaced []rune
	lower := 0
	for _, c := range strings.NewReplacer("(x)", "x", "(x,n)", "x", "_x", "x").Replace(text) {
		if unicode.IsUpper(c) && lower > 1 {
			spaced = append(spaced, ' ')
		}
		lower++
		if !unicode.IsLower(c) {
			lower = 0
		}
		spaced = append(spaced, c)
	}
	return strings.FieldsFunc(string(spaced), func(c rune) bool { return !unicode.IsLetter(c) })
}

func lowerTokens(text string) []string {
	return strings.Fields(strings.ToLower(strings.Join(tokens(text), " ")))
}

// usualMeasure gives the measure that has this among its usual names.
func usualMeasure(name string) (measure string, rank int) {
	for _, role := range figureRoles {
		if at := slices.Index(usualNames[role], name); at >= 0 {
			return role, 2 * at
		}
	}
	return "", 0
}

// measureOf gives the measure that a name or a description stands for, or "". The lower the rank, the surer it is.
func measureOf(text string) (measure string, rank int) {
	all := tokens(text)
	if slices.Contains(all, "Lx") || slices.Contains(all, "nLx") { // only its capital tells these person-years from the survivors lx
		return otherMeasure, 0
	}
	if measure, rank = usualMeasure(plain(text)); measure != "" {
		if strings.HasPrefix(text, "M") || strings.HasPrefix(text, "D") { // to an actuary, M(x) is not m(x)
			rank++
		}
		return measure, rank
	}
	for _, token := range all {
		token = strings.ToLower(token)
		if slices.Contains(derived, token) {
			return "", 0
		}
		if measure == "" {
			measure = symbols[token]
		}
	}
	if measure != "" {
		return measure, rankBySymbol
	}
	sentence := strings.ToLower(strings.Join(all, " "))
	for _, p := range phrases {
		if holdsAny(sentence, p.any...) {
			return p.measure, rankByPhrase
		}
	}
	return "", 0
}

func holdsAny(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

// unitOf finds a unit such as "per 1,000" or "1000 qx" in a name.
func unitOf(text string) string {
	text = strings.NewReplacer("je1", "per1", "pro1", "per1").Replace(plain(text))
	switch {
	case holdsAny(text, "per1000000", "per10000p", "per10000e") || strings.HasSuffix(text, "per10000"):
		return ""
	case holdsAny(text, "per100000", "per100k", "100000qx", "100000mx"):
		return "per-100000"
	case holdsAny(text, "per1000", "perthousand", "promille", "‰", "1000qx", "1000mx"):
		return "per-1000"
	case holdsAny(text, "%", "percent", "prozent"):
		return "per-100"
	}
	return ""
}

var whoSexes = map[string]string{"MLE": "male", "FMLE": "female", "BTSX": "total"}

// sexWord puts a word for the WHO's codes and for a code with its label.
func sexWord(cell string) string {
	return cmp.Or(whoSexes[strings.TrimPrefix(code(cell), "SEX_")], code(cell))
}

// labelOf reads the name of a column of figures: a measure, a sex and a year, in any order, such as "qx_male" or "Men 2019".
func labelOf(name string) labels {
	var l labels
	if years, rest, ok := cutYears(name); ok {
		l.years, l.hasYears, name = years, true, strings.Trim(rest, " _.-,()")
		if name == "" || name == "X" || strings.EqualFold(name, "year") { // R writes X2019
			return l
		}
	}
	if sex, ok := table.SexOf(sexWord(name)); ok {
		l.sex, l.hasSex = sex, true
		return l
	}
	l.measure, l.rank = measureOf(name)
	l.unit = unitOf(name)
	if l.measure == otherMeasure || (l.measure != "" && l.rank < rankBySymbol) {
		return l
	}
	joined := plain(name)
	for i := 1; i < min(len(joined), 40); i++ {
		for _, pair := range [][2]string{{joined[:i], joined[i:]}, {joined[i:], joined[:i]}} {
			if measure, rank := usualMeasure(pair[0]); measure != "" {
				if sex, ok := table.SexOf(pair[1]); ok {
					l.measure, l.rank, l.sex, l.hasSex = measure, rank, sex, true
					return l
				}
			}
		}
	}
	if l.measure == "" {
		return labels{}
	}
	l.sex, l.hasSex = sexIn(name)
	return l
}
