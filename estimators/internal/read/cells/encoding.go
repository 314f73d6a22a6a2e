package cells

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/kinfrail/kinfrail/internal/refuse"
)

// encoding is a text's encoding. Unless a mark or the spec gives it, the first
// line that is not ASCII decides it, and every later one must agree.
type encoding struct {
	name string
	// page is nil where the scanner's bytes are UTF-8.
	page  *charmap.Charmap
	given bool
	// line is the line that decided it.
	line    int
	scratch []byte
}

func (e *encoding) String() string {
	if e.name == "" {
		return "utf-8"
	}
	return e.name
}

// decode drops a byte-order mark, and turns UTF-16 into UTF-8.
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
		if name == "" {
			name = "utf-8"
		}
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
	case "windows-1250":
		e.page = charmap.Windows1250
	case "windows-1251":
		e.page = charmap.Windows1251
	case "windows-1252":
		e.page = charmap.Windows1252
	case "macintosh":
		e.page = charmap.Macintosh
	}
	return content, e
}

// convert makes UTF-8 of a row that is not ASCII. raw is the row as the file has it.
func (e *encoding) convert(src Source, row *Row, raw []byte) error {
	valid := utf8.Valid(raw)
	switch {
	case e.name == "" && valid:
		e.name, e.line = "utf-8", row.Line
	case e.name == "":
		e.name, e.line, e.page = "windows-1252", row.Line, charmap.Windows1252
	case e.given && e.page == nil && !valid:
		return refuse.Line("bad-encoding", src.Key("encoding"), row.Line, "the text is not valid UTF-8. Set %q to its encoding, such as \"windows-1252\".", src.Key("encoding"))
	case !e.given && valid != (e.page == nil):
		return refuse.Line("bad-encoding", src.Key("encoding"), row.Line, "the text is in another encoding than line %d, which was read as %s. Save the whole file as UTF-8, or set %q to \"windows-1252\", which reads any bytes.", e.line, e.name, src.Key("encoding"))
	}
	if e.page == nil {
		return nil
	}
	text := e.scratch[:0]
	for i, s := range row.spans {
		row.spans[i].from = int32(len(text))
		for _, b := range row.text[s.from:s.to] {
			if c := e.page.DecodeByte(b); c != utf8.RuneError {
				text = utf8.AppendRune(text, c)
			} else { // a byte that the page leaves out must still tell two ids apart
				text = utf8.AppendRune(text, rune(b))
			}
		}
		row.spans[i].to = int32(len(text))
	}
	e.scratch, row.text = text, text
	return nil
}
