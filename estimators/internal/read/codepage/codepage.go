// Package codepage turns text in the encodings that came before Unicode into UTF-8.
package codepage

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Page is one encoding.
type Page struct {
	// Name is the spec's name for it, and Label the form's.
	Name, Label string
	// aliases are the other names and the numbers by which a file may declare it.
	aliases string
	// single is nil where a character may take several bytes.
	single *charmap.Charmap
}

// Pages lists the encodings. The first is taken where nothing speaks for another.
var Pages = []*Page{
	{"windows-1252", "Western European (Windows)", "1252 iso88591 latin1 28591 819", charmap.Windows1252},
	{"windows-1250", "Central European (Windows)", "1250", charmap.Windows1250},
	{"windows-1251", "Cyrillic (Windows)", "1251", charmap.Windows1251},
	{"windows-1253", "Greek (Windows)", "1253", charmap.Windows1253},
	{"windows-1254", "Turkish (Windows)", "1254 iso88599 latin5 28599", charmap.Windows1254},
	{"windows-1255", "Hebrew (Windows)", "1255", charmap.Windows1255},
	{"windows-1256", "Arabic (Windows)", "1256", charmap.Windows1256},
	{"windows-1257", "Baltic (Windows)", "1257", charmap.Windows1257},
	{"windows-1258", "Vietnamese (Windows)", "1258", charmap.Windows1258},
	{"windows-874", "Thai (Windows)", "874 tis620 iso885911", charmap.Windows874},
	{"iso-8859-2", "Central European (ISO)", "latin2 28592", charmap.ISO8859_2},
	{"iso-8859-3", "South European (ISO)", "latin3 28593", charmap.ISO8859_3},
	{"iso-8859-4", "North European (ISO)", "latin4 28594", charmap.ISO8859_4},
	{"iso-8859-5", "Cyrillic (ISO)", "cyrillic 28595", charmap.ISO8859_5},
	{"iso-8859-6", "Arabic (ISO)", "arabic 28596", charmap.ISO8859_6},
	{"iso-8859-7", "Greek (ISO)", "greek 28597", charmap.ISO8859_7},
	{"iso-8859-8", "Hebrew (ISO)", "hebrew iso88598i 28598 38598", charmap.ISO8859_8},
	{"iso-8859-10", "Nordic (ISO)", "latin6 28600", charmap.ISO8859_10},
	{"iso-8859-13", "Baltic (ISO)", "latin7 28603", charmap.ISO8859_13},
	{"iso-8859-15", "Western European (ISO)", "latin9 28605", charmap.ISO8859_15},
	{"iso-8859-16", "South-Eastern European (ISO)", "latin10 28606", charmap.ISO8859_16},
	{"koi8-r", "Cyrillic (KOI8-R)", "20866", charmap.KOI8R},
	{"koi8-u", "Cyrillic (KOI8-U)", "21866", charmap.KOI8U},
	{"ibm437", "United States (DOS)", "", charmap.CodePage437},
	{"ibm850", "Western European (DOS)", "", charmap.CodePage850},
	{"ibm852", "Central European (DOS)", "", charmap.CodePage852},
	{"ibm858", "Western European with € (DOS)", "00858", charmap.CodePage858},
	{"ibm865", "Nordic (DOS)", "", charmap.CodePage865},
	{"ibm866", "Cyrillic (DOS)", "", charmap.CodePage866},
	{"macintosh", "Western European (old Mac)", "macroman 10000", charmap.Macintosh},
	{"shift_jis", "Japanese (Shift JIS)", "932 31j sjis", nil},
	{"euc-jp", "Japanese (EUC)", "51932 20932", nil},
	{"gbk", "Chinese, simplified (GBK, GB 18030)", "936 gb2312 gb18030 54936", nil},
	{"big5", "Chinese, traditional (Big5)", "950", nil},
	{"euc-kr", "Korean", "949 51949 ksc56011987", nil},
}

var decoration = strings.NewReplacer("-", "", "_", "", "windows", "", "cp", "", "ibm", "")

// Named finds an encoding by any of its names, or gives nil.
func Named(name string) *Page {
	name = decoration.Replace(strings.ToLower(name))
	for _, p := range Pages {
		if name == decoration.Replace(p.Name) || slices.Contains(strings.Fields(p.aliases), name) {
			return p
		}
	}
	return nil
}

// Multibyte says that a character may take several bytes, of which the later may look like ASCII.
func (p *Page) Multibyte() bool { return p.single == nil }

// Append appends text as UTF-8. In a multibyte encoding, bytes that are no character become U+FFFD.
func (p *Page) Append(to, text []byte) []byte {
	if p.Multibyte() {
		return appendMultibyte(to, text, p.Name)
	}
	for _, b := range text {
		c := p.single.DecodeByte(b)
		if c == utf8.RuneError { // a byte that the page leaves out must still tell two ids apart
			c = rune(b)
		}
		to = utf8.AppendRune(to, c)
	}
	return to
}

// Reader gives a stream as UTF-8.
func (p *Page) Reader(from io.Reader) io.Reader {
	return &reader{page: p, from: bufio.NewReaderSize(from, 1<<17)}
}

type reader struct {
	page         *Page
	from         *bufio.Reader
	buffer, rest []byte
}

// Read decodes up to a byte below "0", such as a comma or a line's end, which is never part of another character.
func (r *reader) Read(p []byte) (int, error) {
	if len(r.rest) == 0 {
		block, err := r.from.Peek(r.from.Size())
		if len(block) == 0 || (err != nil && !errors.Is(err, io.EOF)) {
			return 0, err
		}
		end := len(block)
		for err == nil && end > 1 && block[end-1] >= '0' {
			end--
		}
		if block[end-1] >= '0' {
			end = len(block)
		}
		r.buffer = r.page.Append(r.buffer[:0], block[:end])
		r.rest = r.buffer
		_, _ = r.from.Discard(end) // they are in the buffer
	}
	n := copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}
