package suggest

import (
	"slices"
	"strings"
	"unicode"
)

// A vocabulary is a list of words with spaces between them.
type vocabulary string

func (v vocabulary) has(word string) bool {
	return word != "" && strings.Contains(" "+string(v)+" ", " "+word+" ")
}

// Qualifiers say what kind of value a column holds. What is left of a name without them is its core.
const (
	ageWords    vocabulary = "age alder alter edad"
	dateWords   vocabulary = "date dt dat dato datum fecha year yr"
	timeWords   vocabulary = "time times tid zeit tiempo temps"
	unitWords   vocabulary = "hours days weeks months years wks mos yrs"
	statusWords vocabulary = "status stat event evt indicator ind flag"
	idWords     vocabulary = "id no nr num number code"
	fillerWords vocabulary = "at of to in is the until since"

	qualifiers = ageWords + " " + dateWords + " " + timeWords + " " + unitWords + " " + statusWords + " " + idWords + " " + fillerWords
)

// The cores of the names that files use for each role.
const (
	exitNames vocabulary = "exit ex end stop tstop out left last lastseen lastcontact lastfollowup lastfu lastvisit dox " +
		"endfollowup endfu fuend followupend studyend endstudy studyexit final attained tend texit"
	lengthNames vocabulary = "fu fup followup followed follow duration dur surv survival tte aval lenfol lexdur " +
		"os pfs dfs rfs efs dss ttp overallsurvival"
	// vagueLengths name a time only beside a word such as "time" or "days".
	vagueLengths vocabulary = "s obs observation observed risk person study failure fail"
	entryNames   vocabulary = "entry enter entered start tstart begin t0 doe admitted admission enrol enroll enrolled " +
		"enrolment enrollment recruited recruitment inclusion accept studyentry startfollowup tentry"
	// diagnosisNames are an entry if everyone has one, and otherwise an onset.
	diagnosisNames vocabulary = "diagnosis diagnosed diag dg dx onset"
	birthNames     vocabulary = "birth born dob yob bth dobth bi b byear bdate geburt fodt foddato"
	lastWellNames  vocabulary = "lastwell lastnegative lastneg lasthealthy lastfree"

	deathNames vocabulary = "dead died death dth deceased mortality mort dod dodth tod tot død doed"
	eventNames vocabulary = deathNames + " failure fail failed uncens uncensored delta vital outcome cause lexxst " +
		"relapse relapsed recur recurrence progression"
	// turnedNames say that 1 is no event, though many files use them the other way.
	turnedNames vocabulary = "cens censor censored censoring cnsr alive survived"
	// diseaseNames may be the event or a covariate.
	diseaseNames vocabulary = "cancer disease affected case ill infection infected rel mi chd cvd stroke dementia diabetes d"
	causeWords   vocabulary = "cause causeofdeath deathcause cod ucod todesursache dødsårsag"

	personNames vocabulary = "person individual indiv subject subj usubj patient pat pt p i participant child lex lopnr pnr eid " +
		"animal mouse rat cow"
	pairNames   vocabulary = "pair twinpair tvpar twinset par"
	familyNames vocabulary = "family fam f familie cluster sibship sib litter herd household hh kindred pedigree ped"
	siteNames   vocabulary = "center centre site inst institution hospital clinic village school region practice community"
	fatherNames vocabulary = "father dad pat fa sire paternal far vater"
	motherNames vocabulary = "mother mom mum mat mo dam maternal mor mutter"
	twinNames   vocabulary = "twin mztwin mz"
	// kindNames tell apart the rows of a person who has one for each outcome.
	kindNames vocabulary = "etype type endpoint outcome paramcd param transition trans"

	zygosityNames vocabulary = "zygosity zyg zygo zygos zygoti zygosit twintype"
	sexNames      vocabulary = "sex gender male female kon køn geschlecht"
	probandNames  vocabulary = "proband index indexcase propositus"

	weightNames   vocabulary = "weight weights w wt wts wgt"
	samplingWords vocabulary = "sampling sample samp sampled survey svy design selection inclusion ipw iptw ipcw " +
		"pw pweight sampwt sampweight"
	probabilityNames vocabulary = "probability prob fraction pr"

	// measureNames are plainly neither a time nor an event.
	measureNames vocabulary = "height weight bmi score sbp dbp chol cholesterol income dose size trt treat treatment rx arm smoker"

	cores = exitNames + " " + lengthNames + " " + vagueLengths + " " + entryNames + " " + diagnosisNames + " " + birthNames + " " +
		lastWellNames + " " + eventNames + " " + turnedNames + " " + personNames + " " + pairNames + " " + familyNames + " " +
		siteNames + " " + fatherNames + " " + motherNames + " " + twinNames + " " + kindNames + " " + zygosityNames + " " +
		sexNames + " " + probandNames + " " + weightNames + " " + samplingWords + " " + probabilityNames
)

// name is a column's name taken apart: "AgeAtExit" and "exitage" both have the word "age" and the core "exit".
type name struct {
	words []string
	core  string
}

func parseName(header string) name {
	var n name
	for _, word := range splitWords(header) {
		n.words = append(n.words, unglue(word)...)
	}
	n.core = strings.Join(slices.DeleteFunc(slices.Clone(n.words), qualifiers.has), "")
	return n
}

// splitWords cuts at each sign, and where a capital follows a small letter.
func splitWords(header string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, c := range header {
		if unicode.IsUpper(c) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(c))
		previous = c
	}
	return strings.FieldsFunc(spaced.String(), func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
}

// unglue splits "endage" and "ptime", but not "stage".
func unglue(word string) []string {
	if cores.has(word) || qualifiers.has(word) {
		return []string{word}
	}
	for affix := range strings.FieldsSeq("time status stat event age date years year days months yr dt id nr no") {
		anyRest := affix == "time" || affix == "status" || affix == "stat"
		if rest, ok := strings.CutSuffix(word, affix); ok && (anyRest || cores.has(rest) || qualifiers.has(rest)) {
			return []string{rest, affix}
		}
		if rest, ok := strings.CutPrefix(word, affix); ok && (affix == "time" || cores.has(rest) || qualifiers.has(rest)) {
			return []string{affix, rest}
		}
	}
	return []string{word}
}

// is looks for the name's core in a vocabulary.
func (n name) is(v vocabulary) bool { return v.has(n.core) }

// says looks for any of its words.
func (n name) says(v vocabulary) bool { return slices.ContainsFunc(n.words, v.has) }

// only says that the name has such a word and no core, as "time" and "Age (years)" do.
func (n name) only(v vocabulary) bool { return n.core == "" && n.says(v) }

// identifies says that the name is that of such an id. "mother_age" is not, and a single letter needs "id" beside it.
func (n name) identifies(v vocabulary) bool {
	return n.is(v) && !n.isOfTime() && !n.says(statusWords) && (len(n.core) > 1 || n.says(idWords))
}

// isOfTime says that the name has a word for an age, a date, a time or its unit.
func (n name) isOfTime() bool {
	return n.says(ageWords) || n.says(dateWords) || n.says(timeWords) || n.says(unitWords)
}

// Matters says that a column's name may be that of a role.
func Matters(header string) bool {
	n := parseName(header)
	return n.is(cores) || n.says(qualifiers) || n.says(samplingWords) || n.says(causeWords) || namesSubcohort(header) ||
		stsetName(header) != ""
}
