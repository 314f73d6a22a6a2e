package link

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/web/input"
)

// The limits on all the files in one link. Packed, they take 60,000 characters, which every browser opens.
// The limit once unpacked keeps a short link from filling the reader's memory.
const (
	MaxPacked   = 45_000
	MaxUnpacked = 1_000_000
)

// File is a public file of a demo. Either the link carries it, or it lies on the page's site.
type File struct {
	// Name and Packed are those of a file in the link. Packed is raw DEFLATE (RFC 1951).
	Name   string
	Packed []byte
	// Path leads from the page's folder to a file on the site. SHA256, if set, is what the file held when the link was made.
	Path, SHA256 string
}

// Pack compresses a file's bytes for a link.
func Pack(data []byte) []byte {
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, flate.BestCompression) // the level is valid, and memory takes all
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}

// Unpack gives the bytes of the files that the link carries, by slot.
func (l Link) Unpack() (map[string][]byte, error) {
	all, room := map[string][]byte{}, MaxUnpacked
	for slot, f := range l.Files {
		if f.Path != "" {
			continue
		}
		data, err := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(f.Packed)), int64(room)+1))
		if err != nil {
			return nil, damaged("its rows cannot be unpacked.")
		}
		room -= len(data)
		if room < 0 {
			return nil, tooLarge(MaxUnpacked, "unpacked")
		}
		all[slot] = data
	}
	return all, nil
}

func tooLarge(limit int, state string) error {
	return refuse.Field("too-large", "link",
		"the data in this link take more than %s bytes %s, which is the most that a link may carry. "+
			"Ask its author for the demo as one HTML file.", say.Whole(limit), say.Name(state))
}

// PackedSize is the size of all the files that the link carries.
func (l Link) PackedSize() int {
	size := 0
	for _, f := range l.Files {
		size += len(f.Packed)
	}
	return size
}

// Paths lists the files on the site that the link names.
func (l Link) Paths() []string {
	paths := []string{}
	for _, slot := range slices.Sorted(maps.Keys(l.Files)) {
		if path := l.Files[slot].Path; path != "" {
			paths = append(paths, path)
		}
	}
	return paths
}

// PathRule says what [IsPath] asks.
const PathRule = `A link can name only a file on the page's own site, by a path such as data/twins.csv, with none of : ? # & % \`

// IsPath says whether text is a path that cannot lead to another origin, and has no query.
func IsPath(text string) bool {
	switch {
	case text == "", len(text) > 500, !utf8.ValidString(text), text != strings.TrimSpace(text), strings.HasSuffix(text, "/"):
		return false
	case strings.Contains(text, "//"), strings.ContainsAny(text, `:?#&%\`), strings.ContainsFunc(text, unicode.IsControl):
		return false
	}
	return true
}

func (f File) pairs(slot string) []string {
	switch {
	case f.Path == "":
		return []string{"rows." + slot + "=" + encoded(f.Name) + "." + base64.RawURLEncoding.EncodeToString(f.Packed)}
	case f.SHA256 == "":
		return []string{"file." + slot + "=" + f.Path}
	}
	return []string{"file-sha256." + slot + "=" + f.SHA256, "file." + slot + "=" + f.Path}
}

// readFile reads a part about the file in a slot.
func (l *Link) readFile(group, slot, value string) error {
	f, valid := l.Files[slot], true
	switch group {
	case "rows":
		name, rows, _ := strings.Cut(value, ".")
		packed, err := base64.RawURLEncoding.DecodeString(rows)
		f.Name, valid = decoded(name)
		f.Packed, valid = packed, valid && err == nil && len(packed) > 0
	case "file":
		if !IsPath(value) {
			return refuse.Field("bad-link", "link", "this link asks for the file %.80q. %s", say.Name(value), PathRule)
		}
		f.Path = value
	default:
		f.SHA256, valid = value, isHash(value)
	}
	if !valid {
		return damaged("its %.40q cannot be decoded.", say.Key(group+"."+slot))
	}
	l.Files = with(l.Files, slot, f)
	return nil
}

// checkFiles refuses files that no fit would read.
func (l *Link) checkFiles() error {
	for _, slot := range slices.Sorted(maps.Keys(l.Files)) {
		f := l.Files[slot]
		before, known := input.SlotBefore(slot)
		_, follows := l.Files[before]
		switch {
		case !known:
			return damaged("it has a file for %.40q, which no model reads.", say.Key(slot))
		case !follows:
			return damaged("it has a file for %q, and none for %q.", say.Key(slot), say.Key(before))
		case (f.Path == "") == (f.Packed == nil), f.SHA256 != "" && f.Path == "":
			return damaged("for %q it must have either rows or a file on the site.", say.Key(slot))
		}
	}
	switch {
	case l.Files == nil && l.Title+l.Credit != "":
		return damaged("it has a title or a credit, and no data of its own.")
	case l.Files != nil && l.Spec == nil:
		return damaged("it has data and no spec.")
	case l.PackedSize() > MaxPacked:
		return tooLarge(MaxPacked, "packed")
	}
	return nil
}

func encoded(text string) string { return base64.RawURLEncoding.EncodeToString([]byte(text)) }

// MaxText is the most characters of a title, a credit or a file's name.
const MaxText = 300

func decoded(value string) (text string, valid bool) {
	data, err := base64.RawURLEncoding.DecodeString(value)
	return string(data), err == nil && len(data) > 0 && utf8.Valid(data) && utf8.RuneCount(data) <= MaxText
}
