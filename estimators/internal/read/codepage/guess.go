package codepage

import (
	"bytes"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// The commonest letters make three quarters of a Russian or Ukrainian text, and the vowels some 42% of it.
	commonCyrillic = "оеаинтсрвлкмі"
	cyrillicVowels = "аеёиоуыэюяієї"
	// A guess needs fewestLetters in distinct words, and looks at no more than mostWords.
	fewestLetters = 12
	mostWords     = 500
)

// Guess gives the encoding of a text that is not UTF-8: a Cyrillic one where its words read as Cyrillic, or else Windows-1252.
func Guess(text []byte) *Page {
	var words [][]byte
	seen := map[string]bool{}
	for word := range wordsOf(text) {
		if !seen[string(word)] && len(words) < mostWords {
			seen[string(word)] = true
			words = append(words, word)
		}
	}
	fitting := slices.DeleteFunc([]*Page{Named("windows-1251"), Named("koi8-r"), Named("ibm866")}, func(p *Page) bool {
		return !p.readsAsCyrillic(words)
	})
	if len(fitting) == 1 {
		return fitting[0]
	}
	return Pages[0]
}

// wordsOf gives the runs of letters that are not all ASCII, taking any byte above ASCII for a letter.
func wordsOf(text []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		from, high := 0, false
		for i := 0; i <= len(text); i++ {
			if i < len(text) && (text[i] >= utf8.RuneSelf || text[i]|0x20-'a' < 26) {
				high = high || text[i] >= utf8.RuneSelf
				continue
			}
			if high && !yield(text[from:i]) {
				return
			}
			from, high = i+1, false
		}
	}
}

// readsAsCyrillic asks for words that are all Cyrillic, have their capitals in place, and use the letters as a language does.
func (p *Page) readsAsCyrillic(words [][]byte) bool {
	var all, sound, common, vowels int
	for _, stored := range words {
		word := []rune(strings.Trim(string(p.Append(nil, stored)), "«»№–—…“”„\u00a0"))
		all += len(word)
		if len(word) == 0 || slices.ContainsFunc(word, func(c rune) bool { return c < 'Ѐ' || c > 'ґ' }) {
			continue
		}
		if slices.ContainsFunc(word[1:], unicode.IsUpper) && slices.ContainsFunc(word, unicode.IsLower) {
			continue
		}
		sound += len(word)
		for _, c := range strings.ToLower(string(word)) {
			if strings.ContainsRune(commonCyrillic, c) {
				common++
			}
			if strings.ContainsRune(cyrillicVowels, c) {
				vowels++
			}
		}
	}
	share := func(n int) float64 { return float64(n) / float64(all) }
	return sound >= fewestLetters && share(sound) >= 0.9 && share(common) >= 0.66 && share(vowels) >= 0.3 && share(vowels) <= 0.55
}

// Stored gives back the bytes of a text that was read as Windows-1252.
func Stored(text string) []byte {
	var stored []byte
	for _, c := range text {
		b, ok := Pages[0].single.EncodeRune(c)
		if !ok {
			b = byte(c)
		}
		stored = append(stored, b)
	}
	return stored
}

// Foreign says that bytes cannot well be Western European text, whose accented letters stand among plain ones.
func Foreign(stored []byte) bool {
	for word := range wordsOf(stored) {
		run, longest, rare := 0, 0, 0
		for _, b := range word {
			run++
			if b < utf8.RuneSelf {
				run = 0
			}
			longest = max(longest, run)
			switch {
			case b == 0x81 || b == 0x8d || b == 0x8f || b == 0x90 || b == 0x9d: // no character in Windows-1252
				return true
			case b == 0xa4 || b == 0xa6 || b == 0xa8: // ¤, ¦ and ¨, with which Big5's commonest characters start
				return true
			case b >= 0x82 && b <= 0x89: // signs such as ƒ and ‰, and the first bytes of Japanese kana
				rare++
			}
		}
		repeated := bytes.Count(word, word[:1]) == len(word) // as in öö and €€€
		if !repeated && (longest >= 4 || longest == len(word) || rare >= 2) {
			return true
		}
	}
	return false
}

// Reading is a text as one encoding reads it.
type Reading struct{ Encoding, Text string }

// Readings shows bytes in the encodings of other scripts than the Latin, leaving out those in which they are no text.
func Readings(stored []byte) []Reading {
	var all []Reading
	for name := range strings.FieldsSeq("windows-1251 shift_jis gbk big5 euc-kr euc-jp windows-1253 koi8-r ibm866") {
		text := string(Named(name).Append(nil, stored))
		odd := strings.ContainsFunc(text, func(c rune) bool {
			halfWidth := c >= 0xff61 && c <= 0xff9f // Shift JIS reads most single bytes as these kana
			return c >= utf8.RuneSelf && (halfWidth || !unicode.IsLetter(c))
		})
		if !odd {
			all = append(all, Reading{name, text})
		}
	}
	return all
}
