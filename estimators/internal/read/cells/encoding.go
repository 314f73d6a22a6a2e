package cells

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/kinfrail/kinfrail/estimators/internal/read/codepage"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// encoding is a text's encoding. Unless a mark or the spec gives it, the first
// line that is not ASCII decides it, and every later one must agree.
type encoding struct {
	name string
	// page is nil where the scanner's bytes are UTF-8.
	page  *codepage.Page
	given bool
	// multibyte says that the bytes were made UTF-8 from an East Asian encoding.
	multibyte bool
	// line is the line that decided it.
	line    int
	scratch []byte
}

// decode drops a byte-order mark, and makes UTF-8 of the encodings in which a separator's byte may be part of another character.
func decode(content *bufio.Reader, name string) (io.Reader, encoding) {
	start, _ := content.Peek(512) // a failure comes again with the next read
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(start, []byte("\ufeff")):
		_, _ = content.Discard(3) // they are in the buffer
		name = cmp.Or(name, "utf-8")
	case name != "":
	case bytes.HasPrefix(start, []byte("\xff\xfe")), zeros[1] > len(start)/8 && zeros[0] < zeros[1]/4:
		name = "utf-16le"
	case bytes.HasPrefix(start, []byte("\xfe\xff")), zeros[0] > len(start)/8 && zeros[1] < zeros[0]/4:
		name = "utf-16be"
	}
	e := encoding{name: name, given: name != ""}
	switch name {
	case "utf-16le":
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(content), e
	case "utf-16be":
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(content), e
	}
	page := codepage.Named(name)
	if page != nil && page.Multibyte() {
		e.multibyte = true
		return page.Reader(content), e
	}
	e.page = page
	return content, e
}

// convert makes UTF-8 of a row that is not ASCII. raw is the row as the file has it, and ahead the same with what follows it.
func (e *encoding) convert(src Source, row *Row, raw, ahead []byte) error {
	valid := utf8.Valid(raw)
	switch {
	case e.name == "" && valid:
		e.name, e.line = "utf-8", row.Line
	case e.name == "":
		e.page = codepage.Guess(ahead)
		e.name, e.line = e.page.Name, row.Line
	case e.multibyte && bytes.ContainsRune(raw, utf8.RuneError):
		return refuse.Line("bad-encoding", src.Key("encoding"), row.Line, "the text is not valid %s. Set %q to its encoding.",
			say.Name(e.name), src.Setting("encoding"))
	case e.given && e.page == nil && !valid:
		return refuse.Line("bad-encoding", src.Key("encoding"), row.Line,
			"the text is not valid UTF-8. Set %q to its encoding, such as \"windows-1252\".", src.Setting("encoding"))
	case !e.given && valid != (e.page == nil):
		return refuse.Line("bad-encoding", src.Key("encoding"), row.Line, "the text is in another encoding than line %s, "+
			"which was read as %s. Save the whole file as UTF-8, or set %q to \"windows-1252\", which reads any bytes.",
			say.Line(e.line), say.Name(e.name), src.Setting("encoding"))
	}
	if e.page == nil {
		return nil
	}
	text := e.scratch[:0]
	for i, s := range row.spans {
		row.spans[i].from = int32(len(text))
		text = e.page.Append(text, row.text[s.from:s.to])
		row.spans[i].to = int32(len(text))
	}
	e.scratch, row.text = text, text
	return nil
}
