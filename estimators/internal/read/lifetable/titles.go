package lifetable

import (
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/kinfrail/kinfrail/estimators/internal/read/table"
)

// labels are what a name or a title says of the figures below it.
type labels struct {
	// With hasSex, table.UnknownSex is both sexes together.
	sex              table.Sex
	years            span
	hasSex, hasYears bool
	measure, unit    string
	rank             int
}

// or fills in what the labels leave open.
func (l labels) or(wider labels) labels {
	if !l.hasSex {
		l.sex, l.hasSex = wider.sex, wider.hasSex
	}
	if !l.hasYears {
		l.years, l.hasYears = wider.years, wider.hasYears
	}
	if l.measure == "" {
		l.measure, l.rank, l.unit = wider.measure, wider.rank, wider.unit
	}
	return l
}

func (l labels) sameYears(other labels) bool {
	return l.hasYears == other.hasYears && l.years.String() == other.years.String()
}

// wordsForBoth name both sexes even in running text, as "all" does not.
var wordsForBoth = strings.Fields("total both persons insgesamt zusammen unisex")

// sexIn gives the one sex that a text names in a whole word.
func sexIn(text string) (table.Sex, bool) {
	var named [3]bool
	for _, word := range lowerTokens(text) {
		sex, ok := table.SexOf(word)
		switch {
		case !ok || len(word) < 3 || word == "man": // as in the Isle of Man
		case sex != table.UnknownSex, slices.Contains(wordsForBoth, word):
			named[sex] = true
		}
	}
	switch {
	case named[table.Male] && named[table.Female]:
		return table.UnknownSex, strings.Contains(strings.ToLower(text), "unisex")
	case named[table.Male]:
		return table.Male, true
	case named[table.Female]:
		return table.Female, true
	}
	return table.UnknownSex, named[table.UnknownSex]
}

// cutYears finds the one year or span of years in a text, and gives the text without it.
func cutYears(text string) (years span, rest string, ok bool) {
	isDigit := func(i int) bool { return i < len(text) && text[i]-'0' <= 9 }
	digitsFrom := func(i int) int {
		for isDigit(i) {
			i++
		}
		return i
	}
	for i := 0; i < len(text); i++ {
		end := digitsFrom(i)
		if year := text[i:end]; len(year) != 4 || year < "1600" || year > "2200" {
			i = end
			continue
		}
		if ok {
			return span{}, text, false
		}
		written := text[i:end]
		for _, dash := range []string{"-", "–", "—", "/", "_", " - ", " – ", " to "} {
			if start := end + len(dash); strings.HasPrefix(text[end:], dash) {
				if n := digitsFrom(start) - start; n == 2 || n == 4 {
					written, end = written+"-"+text[start:start+n], start+n
					break
				}
			}
		}
		years, _ = parseSpan(written)
		if years.to < years.from || (len(written) == 7 && years.to > years.from+10) { // a date, such as 2021-03
			return span{}, text, false
		}
		rest, ok, i = text[:i]+text[end:], true, end
	}
	return years, rest, ok
}

// isYear says that a text is a year or a span of years, and nothing else.
func isYear(text string) bool {
	_, rest, ok := cutYears(text)
	return ok && strings.TrimSpace(rest) == ""
}

// isAside knows a line that tells of the publication, whose years and words are not those of the figures.
func isAside(title string) bool {
	all := lowerTokens(title)
	return len(all) > 0 && slices.Contains(strings.Fields(
		"source sources note notes published publication released release updated last data copyright contact quelle stand erstellt"), all[0]) &&
		!strings.HasPrefix(strings.ToLower(title), "data for")
}

// titled reads lines of text above a table. Where they differ, the nearest to the table counts.
// But two years in running text are left alone, since either may be the table's.
func titled(titles []string) labels {
	var l, total labels
	doubtful := false
	for _, title := range slices.Backward(titles) {
		if isAside(title) {
			continue
		}
		var said labels
		said.sex, said.hasSex = sexIn(title)
		if said.hasSex && said.sex == table.UnknownSex { // "Total population" may stand below "Males"
			total.hasSex, said.hasSex = true, false
		}
		if !holdsAny(strings.ToLower(title), "report", "publish", "release", "modified", "updated", "extracted", "©") {
			said.years, _, said.hasYears = cutYears(title)
		}
		if isYear(title) && !l.hasYears {
			total.years, total.hasYears = said.years, true
		}
		doubtful = doubtful || (said.hasYears && l.hasYears && !l.sameYears(said))
		l = l.or(said).or(measureTitled(title))
	}
	if doubtful {
		l.years, l.hasYears = span{}, false
	}
	if l.measure != "" && l.unit == "" {
		l.unit = unitOf(strings.ReplaceAll(strings.Join(titles, " "), ":", " "))
	}
	return l.or(total)
}

// measureTitled gives the measure that a title names. To the ONS a "mortality rate" is qx, so that says nothing.
func measureTitled(title string) labels {
	measure, rank := measureOf(strings.ReplaceAll(title, ":", " "))
	if measure == "rate" && rank != rankBySymbol && plain(title) != "mx" && !strings.Contains(plain(title), "deathrate") {
		return labels{}
	}
	return labels{measure: measure, rank: rank, unit: unitOf(title)}
}

// named reads the name of a sheet or a file, in which M and F are sexes too.
func named(name string) labels {
	l := measureTitled(name)
	l.sex, l.hasSex = sexIn(name)
	if !strings.Contains(name, "_TR") { // the year of the US Social Security's Trustees Report
		l.years, _, l.hasYears = cutYears(name)
	}
	var short []table.Sex
	for _, word := range strings.FieldsFunc(strings.ToLower(name), func(c rune) bool { return !unicode.IsLetter(c) && c != '\'' }) {
		switch word {
		case "m", "mltper", "mltcoh":
			short = append(short, table.Male)
		case "f", "fltper", "fltcoh":
			short = append(short, table.Female)
		}
	}
	if len(short) == 1 && l.sex == table.UnknownSex {
		l.sex, l.hasSex = short[0], true
	}
	return l
}

// stem gives a file's name without its folders and its ending.
func stem(name string) string {
	name = path.Base(strings.ReplaceAll(name, `\`, "/"))
	name = strings.TrimSuffix(name, ".gz")
	return strings.TrimSuffix(name, path.Ext(name))
}

// saysCohort finds whether the first of the texts that speaks of it says that the years are those of birth.
// Against a column named "year", only the name of the kind of table counts.
func saysCohort(hasYearColumn bool, texts ...string) bool {
	for _, text := range texts {
		text = strings.ToLower(text)
		cohort := holdsAny(text, "(cohort", "cohort life", "cohort-life", "cohort qx", "cohort mx", "cohort death", "cohlifetable",
			"kohortensterbetafel", "generationensterbetafel")
		cohort = cohort || (!hasYearColumn && holdsAny(text, "birth cohort", "year of birth", "born in 1", "born in 2"))
		if period := strings.Contains(text, "period"); cohort != period {
			return cohort
		}
	}
	return false
}
