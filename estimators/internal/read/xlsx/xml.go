package xlsx

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/estimators/internal/read/dataset"
)

// maxToken bounds a tag or a text. Excel's own limit on a cell is 32,767 characters.
const maxToken = 1 << 18

var errLongToken = dataset.Fault("it holds a text of more than 256 kB")

// scanner steps through the tags of an XML part. It reads what spreadsheets
// write and checks little, which keeps it small and quick. It expands no declared entity.
type scanner struct {
	r *bufio.Reader
	// text is what stood before the tag, with its escapes.
	text, tag []byte
	// name has no namespace. opens and closes are both true for <a/>.
	name          []byte
	opens, closes bool
	err           error
}

// next moves to the next tag, if there is one.
func (s *scanner) next() bool {
	s.text = s.text[:0]
	for s.err == nil {
		if s.text = s.through('<', s.text); s.err != nil {
			break
		}
		s.text = s.text[:len(s.text)-1]
		s.tag = s.through('>', s.tag[:0])
		for s.err == nil && !s.complete() {
			s.tag = s.through('>', s.tag)
		}
		if errors.Is(s.err, io.EOF) {
			s.err = io.ErrUnexpectedEOF
		}
		if s.err != nil {
			break
		}
		if raw, ok := bytes.CutPrefix(s.tag, []byte("![CDATA[")); ok {
			s.text = append(s.text, bytes.ReplaceAll(raw[:len(raw)-3], []byte("&"), []byte("&amp;"))...)
		} else if s.tag[0] != '!' && s.tag[0] != '?' {
			s.readName()
			return true
		}
	}
	return false
}

func (s *scanner) through(end byte, to []byte) []byte {
	more, err := s.r.ReadSlice(end)
	if s.err = err; errors.Is(err, bufio.ErrBufferFull) || len(to) > maxToken {
		s.err = errLongToken
	}
	return append(to, more...)
}

// complete says that the last > ends the tag, and is not inside a value or a comment.
func (s *scanner) complete() bool {
	if s.tag[0] == '!' {
		return (!bytes.HasPrefix(s.tag, []byte("![CDATA[")) || bytes.HasSuffix(s.tag, []byte("]]>"))) &&
			(!bytes.HasPrefix(s.tag, []byte("!--")) || bytes.HasSuffix(s.tag, []byte("-->")))
	}
	var quote byte
	for _, b := range s.tag {
		if b == quote {
			quote = 0
		} else if quote == 0 && (b == '"' || b == '\'') {
			quote = b
		}
	}
	return quote == 0
}

func (s *scanner) readName() {
	s.opens = s.tag[0] != '/'
	s.closes = !s.opens || (len(s.tag) > 1 && s.tag[len(s.tag)-2] == '/')
	from := 0
	if !s.opens {
		from = 1
	}
	to := from
	for ; s.tag[to] > ' ' && s.tag[to] != '/' && s.tag[to] != '>'; to++ {
		if s.tag[to] == ':' {
			from = to + 1
		}
	}
	s.name = s.tag[from:to]
}

func (s *scanner) starts(name string) bool { return s.opens && string(s.name) == name }

func (s *scanner) ends(name string) bool { return s.closes && string(s.name) == name }

// failure gives the error that stopped the scan, unless that was the end.
func (s *scanner) failure() error {
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// attribute gives a value with its escapes, whatever the name's namespace.
func (s *scanner) attribute(name string) []byte {
	for rest := s.tag; ; {
		at := 0
		for at < len(rest) && rest[at] != '"' && rest[at] != '\'' {
			at++
		}
		if at == len(rest) {
			return nil
		}
		end := at
		for end > 0 && (rest[end-1] <= ' ' || rest[end-1] == '=') {
			end--
		}
		value, after, _ := bytes.Cut(rest[at+1:], rest[at:at+1])
		if start := end - len(name); start > 0 && string(rest[start:end]) == name && (rest[start-1] <= ' ' || rest[start-1] == ':') {
			return value
		}
		rest = after
	}
}

func (s *scanner) attributeText(name string) string { return string(unescape(nil, s.attribute(name))) }

// richText appends the runs of text up to the end of an element, without their phonetic guides.
func (s *scanner) richText(to []byte, element string) []byte {
	start := len(to)
	for phonetic := false; !s.ends(element) && s.next(); {
		if string(s.name) == "rPh" {
			phonetic = !s.closes
		} else if s.ends("t") && !s.opens && !phonetic {
			to = unescape(to, s.text)
		}
		if len(to)-start > maxToken {
			s.err = errLongToken
		}
	}
	return to
}

// unescape appends text without XML's escapes, or the workbook's own, such as _x000D_.
func unescape(to, text []byte) []byte {
	for i := 0; i < len(text); i++ {
		if text[i] != '&' && text[i] != '_' {
			to = append(to, text[i])
			continue
		}
		c, size := escaped(text[i:])
		if utf16.IsSurrogate(c) { // a character past U+FFFF is escaped as two
			low, more := escaped(text[i+size:])
			if pair := utf16.DecodeRune(c, low); pair != utf8.RuneError {
				c, size = pair, size+more
			}
		}
		if c == 0 || utf16.IsSurrogate(c) {
			to = append(to, text[i])
		} else {
			to, i = utf8.AppendRune(to, c), i+size-1
		}
	}
	return to
}

// escaped reads the escape with which a text starts. The character is 0 if there is none.
func escaped(text []byte) (c rune, size int) {
	switch {
	case len(text) > 0 && text[0] == '&':
		size = bytes.IndexByte(text[:min(len(text), 10)], ';') + 1
		return entity(string(text[1:max(1, size-1)])), size
	case len(text) >= 7 && text[0] == '_' && text[1] == 'x' && text[6] == '_':
		return entity("#" + string(text[1:6])), 7
	}
	return 0, 0
}

// entity gives the character that a name stands for, or 0.
func entity(name string) rune {
	if len(name) < 2 || name[0] != '#' {
		return map[string]rune{"amp": '&', "lt": '<', "gt": '>', "quot": '"', "apos": '\''}[name]
	}
	digits, base := name[1:], 10
	if digits[0] == 'x' {
		digits, base = digits[1:], 16
	}
	code, err := strconv.ParseUint(digits, base, 21)
	if err != nil {
		return 0
	}
	return rune(code)
}
