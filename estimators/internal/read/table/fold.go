package table

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/internal/words"
)

// Fold gives the form in which two category codes are compared: without
// outer spaces, in lower case, and a number in its shortest spelling.
func Fold(code string) string {
	code = strings.ToLower(tidy(code))
	if x, ok := foldedNumber(code); ok {
		return words.Exact(x + 0) // −0 is 0
	}
	return code
}

// foldKeepingCase is like Fold, but AA is not aa.
func foldKeepingCase(code string) string {
	folded := Fold(code)
	if _, isNumber := foldedNumber(folded); isNumber {
		return folded
	}
	return tidy(code)
}

func foldedNumber(code string) (float64, bool) {
	if code == "" || strings.Trim(code, "0123456789.+-e") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(code, 64)
	return x, err == nil && math.Abs(x) < 1e15
}

// tidy removes the differences that the eye does not see: kinds and runs of
// space, curly apostrophes, dashes, full-width letters, and accents stored apart.
func tidy(text string) string {
	if !strings.ContainsFunc(text, func(c rune) bool { return c <= ' ' || c >= utf8.RuneSelf }) {
		return text
	}
	var out []rune
	for _, c := range text {
		switch {
		case c == '\u200b' || c == '\ufeff' || c == '\u00ad':
			continue
		case c == '’' || c == '‘':
			c = '\''
		case c == '−' || c == '–' || c == '‐' || c == '‑':
			c = '-'
		case c >= '！' && c <= '～':
			c -= '！' - '!'
		case unicode.Is(unicode.Mn, c) && len(out) > 0:
			if whole := compose(out[len(out)-1], c); whole != 0 {
				out, c = out[:len(out)-1], whole
			}
		}
		out = append(out, c)
	}
	return strings.Join(strings.Fields(string(out)), " ")
}

// compose joins a European or Vietnamese letter and its accent, or gives 0. Unicode's full
// tables would add too much to the page's download.
func compose(letter, accent rune) rune {
	const accents = "\u0300aàeèiìoòuù \u0301aácćeéiílĺnńoórŕsśuúyýzźαάεέηήιίοόυύωώ \u0302aâeêiîoôuûwŵyŷ \u0303aãnñoõ \u0304aāeēiīoōuū " +
		"\u0306aăgğий \u0307eėzż \u0308aäeëiïoöuüyÿеёії \u030aaåuů \u030boőuű " +
		"\u030ccčdďeělľnňrřsštťzž \u0326sștț \u0327cçgģkķlļnņsştţ \u0328aąeęiįuų " +
		"\u0300ăằâầêềôồơờưừyỳ \u0301ăắâấêếôốơớưứ \u0303ăẵâẫeẽêễiĩôỗơỡuũưữyỹ " +
		"\u0309aảăẳâẩeẻêểiỉoỏôổơởuủưửyỷ \u0323aạăặâậeẹêệiịoọôộơợuụưựyỵ"
	for group := range strings.FieldsSeq(accents) {
		pairs := []rune(group)
		for i := 1; pairs[0] == accent && i < len(pairs); i += 2 {
			if pairs[i] == letter {
				return pairs[i+1]
			} else if pairs[i] == unicode.ToLower(letter) {
				return unicode.ToUpper(pairs[i+1])
			}
		}
	}
	return 0
}

// Loose gives the form in which names of columns are compared when no closer one matches: "Birth Date" is "birth_date".
func Loose(name string) string {
	return strings.Map(func(c rune) rune {
		if strings.ContainsRune(" _-.#", c) {
			return -1
		}
		return c
	}, strings.ToLower(tidy(name)))
}
