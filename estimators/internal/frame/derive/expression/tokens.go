package expression

import (
	"slices"
	"strings"
	"unicode"

	"github.com/kinfrail/kinfrail/internal/say"
)

type tokenKind int

const (
	endToken tokenKind = iota
	numberToken
	textToken
	nameToken
	quotedNameToken
	// symbolToken is an operator, a bracket or a comma. The words and, or, not and in are symbols too.
	symbolToken
)

type token struct {
	kind tokenKind
	text string
	at   int
}

// symbols has the longer ones first.
var symbols = []string{"==", "!=", "<=", ">=", "<", ">", "+", "-", "*", "/", "^", "(", ")", ","}

// foreign pairs the operators of R, Stata and SQL with ours.
var foreign = [][2]string{
	{"%in%", "in"}, {"&&", "and"}, {"||", "or"}, {"<>", "!="}, {"~=", "!="}, {"**", "^"}, {"=>", ">="}, {"=<", "<="},
	{"&", "and"}, {"|", "or"}, {"!", "not"}, {"=", "=="}, {"−", "-"}, {"≤", "<="}, {"≥", ">="},
	{"‘", "'"}, {"’", "'"}, {"“", "'"}, {"”", "'"},
}

func fault(at int, format string, args ...any) *Error {
	return &Error{At: at, Message: say.Text(format, args...)}
}

// tokenise splits an expression. The last token is its end.
func tokenise(source []rune) ([]token, *Error) {
	var tokens []token
	for at := 0; at < len(source); {
		if unicode.IsSpace(source[at]) {
			at++
			continue
		}
		t, next, err := scan(source, at)
		if err != nil {
			return nil, err
		}
		tokens, at = append(tokens, t), next
	}
	return append(tokens, token{kind: endToken, at: len(source)}), nil
}

// scan reads the token at a place, and gives the place after it.
func scan(source []rune, at int) (token, int, *Error) {
	switch c := source[at]; {
	case c == '\'' || c == '"' || c == '`':
		return scanQuoted(source, at)
	case isDigit(c) || c == '.':
		end := endOfWord(source, at)
		signedPower := end+1 < len(source) && strings.ContainsRune("eE", source[end-1]) && strings.ContainsRune("+-", source[end])
		if signedPower {
			end = endOfWord(source, end+1)
		}
		return token{numberToken, string(source[at:end]), at}, end, nil
	case unicode.IsLetter(c) || c == '_':
		end := endOfWord(source, at)
		word := string(source[at:end])
		if lower := strings.ToLower(word); slices.Contains([]string{"and", "or", "not", "in"}, lower) {
			return token{symbolToken, lower, at}, end, nil
		}
		return token{nameToken, word, at}, end, nil
	}
	return scanSymbol(source, at)
}

func isDigit(c rune) bool { return c >= '0' && c <= '9' }

func endOfWord(source []rune, at int) int {
	for at < len(source) && (unicode.In(source[at], unicode.L, unicode.M, unicode.Nd) || source[at] == '_' || source[at] == '.') {
		at++
	}
	return at
}

// scanQuoted reads up to the closing quote. A doubled quote stands for one.
func scanQuoted(source []rune, at int) (token, int, *Error) {
	quote, kind := source[at], textToken
	if quote == '`' {
		kind = quotedNameToken
	}
	var text []rune
	for i := at + 1; i < len(source); i++ {
		if source[i] == quote {
			if i+1 == len(source) || source[i+1] != quote {
				return token{kind, string(text), at}, i + 1, nil
			}
			i++
		}
		text = append(text, source[i])
	}
	return token{}, 0, fault(at, "this quote is never closed. Add a second %s.", say.Name(string(quote)))
}

func scanSymbol(source []rune, at int) (token, int, *Error) {
	ahead := string(source[at:min(at+4, len(source))])
	var ours string
	if i := slices.IndexFunc(symbols, func(s string) bool { return strings.HasPrefix(ahead, s) }); i >= 0 {
		ours = symbols[i]
	}
	for _, pair := range foreign {
		if len(pair[0]) > len(ours) && strings.HasPrefix(ahead, pair[0]) {
			return token{}, 0, fault(at, "write %q in place of %q.", say.Setting(pair[1]), say.Setting(pair[0]))
		}
	}
	if ours == "" {
		return token{}, 0, fault(at, "%q has no meaning here. If it is part of a column's name, put the name in `backticks`.",
			say.Setting(string(source[at])))
	}
	return token{symbolToken, ours, at}, at + len(ours), nil
}
