// Package link writes and reads the fragment of the page's address. Links are
// kept in papers and course notes, so format 1 must be read for ever.
//
// A fragment is key=value pairs joined by "&". Values are names, numbers,
// hexadecimal or unpadded URL-safe base64. Only a file's path is ever escaped.
package link

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
	"github.com/kinfrail/kinfrail/internal/words"
	"github.com/kinfrail/kinfrail/web/input"
)

const (
	version   = "1"
	maxLength = 100_000
)

// Link is what a fragment says. Only Files can hold rows of data.
type Link struct {
	// At most one of these names what to show: an example, a simulation to
	// fit, a simulation's form, a model's explorer, a screen of the page, or a place in the manual.
	Example, Preset, Simulate, Explore, Show, Manual string
	// Seed and Values are those of a simulation. Values are also an explorer's sliders.
	Seed   uint64
	Values map[string]float64
	Spec   *spec.Spec
	// Hashes are the SHA-256 of the user's own files, by role. A second file of one role is such as "life_table.2".
	Hashes map[string]string
	// Files are an author's public data, by the same slots. Title and Credit go with them.
	Files         map[string]File
	Title, Credit string
	Embed         bool
	// Step is the part of an analysis that is shown, or "".
	Step string
	// Theme is "light", "dark", or "" for the reader's own choice.
	Theme string
}

func (l *Link) names() map[string]*string {
	return map[string]*string{
		"example": &l.Example, "preset": &l.Preset, "simulate": &l.Simulate, "explore": &l.Explore,
		"show": &l.Show, "manual": &l.Manual,
	}
}

// IsName says whether text can stand in a link as a name.
func IsName(text string) bool {
	return text != "" && len(text) <= 80 && !strings.ContainsFunc(text, func(r rune) bool {
		return !strings.ContainsRune("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-", r)
	})
}

// String writes the fragment. The checksum comes first, so that it survives when a link is cut short.
func (l Link) String() string {
	var pairs []string
	for key, name := range l.names() {
		if *name != "" {
			pairs = append(pairs, key+"="+*name)
		}
	}
	slices.Sort(pairs)
	if l.Preset != "" || l.Simulate != "" {
		pairs = append(pairs, "seed="+strconv.FormatUint(l.Seed, 10))
	}
	for _, name := range slices.Sorted(maps.Keys(l.Values)) {
		pairs = append(pairs, "set."+name+"="+strings.Replace(words.Exact(l.Values[name]), "+", "", 1))
	}
	for _, role := range slices.Sorted(maps.Keys(l.Hashes)) {
		pairs = append(pairs, "sha256."+role+"="+l.Hashes[role])
	}
	if l.Title != "" {
		pairs = append(pairs, "title="+encoded(l.Title))
	}
	if l.Credit != "" {
		pairs = append(pairs, "credit="+encoded(l.Credit))
	}
	for _, slot := range slices.Sorted(maps.Keys(l.Files)) {
		pairs = append(pairs, l.Files[slot].pairs(slot)...)
	}
	if l.Spec != nil {
		data, _ := json.Marshal(l.Spec) // a spec that was read or fitted is finite
		pairs = append(pairs, "spec="+base64.RawURLEncoding.EncodeToString(data))
	}
	if l.Step != "" {
		pairs = append(pairs, "step="+l.Step)
	}
	if l.Embed {
		pairs = append(pairs, "embed=1")
	}
	if l.Theme != "" {
		pairs = append(pairs, "theme="+l.Theme)
	}
	whole := url.URL{Fragment: strings.Join(append([]string{"v=" + version, "check=" + checksum(pairs)}, pairs...), "&")}
	return whole.EscapedFragment()
}

// Short writes the fragment for the address bar: one that holds only names needs no version and no checksum.
func (l Link) Short() string {
	whole := l.String()
	if l.Spec != nil || l.Values != nil || l.Files != nil {
		return whole
	}
	return strings.Join(strings.Split(whole, "&")[2:], "&")
}

// checksum leaves out "step", "embed" and "theme", which an author may add by hand.
func checksum(pairs []string) string {
	covered := slices.DeleteFunc(slices.Clone(pairs), func(pair string) bool {
		key, _, _ := strings.Cut(pair, "=")
		return key == "v" || key == "check" || key == "step" || key == "embed" || key == "theme"
	})
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(strings.Join(covered, "&"))))
}

func damaged(format string, args ...any) error {
	return refuse.Field("bad-link", "link", "this link is damaged: %s Ask for it again, and copy all of it.", say.Text(format, args...))
}

// Parse reads a fragment, also one that was mangled on its way. One written by hand may leave out the version and the checksum.
func Parse(fragment string) (Link, error) {
	if len(fragment) > maxLength {
		return Link{}, damaged("it is longer than %s characters.", say.Whole(maxLength))
	}
	var first error
	for _, reading := range readings(fragment) {
		l, err := parse(reading)
		if err == nil {
			return l, nil
		}
		first = cmp.Or(first, err)
	}
	return Link{}, first
}

func parse(fragment string) (Link, error) {
	pairs := strings.FieldsFunc(fragment, func(r rune) bool { return r == '&' })
	given := map[string]string{}
	for _, pair := range pairs {
		key, value, _ := strings.Cut(pair, "=")
		if _, twice := given[key]; twice {
			return Link{}, damaged("it has %.40q twice.", say.Key(key))
		}
		given[key] = value
	}
	if v, ok := given["v"]; ok && v != version && v != "" {
		return Link{}, refuse.Field("unknown-version", "link",
			"this link has format %.20q, and this page reads format %s. Open it in a newer kinfrail.", say.Setting(v), version)
	}
	if sum, ok := given["check"]; ok && sum != checksum(pairs) {
		return Link{}, damaged(`it was cut short or changed. (If you changed it yourself, remove its "check".)`)
	}
	l := Link{Seed: 1}
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if err := l.read(key, given[key]); err != nil {
			return Link{}, err
		}
	}
	return l, l.check(given)
}

func (l *Link) read(key, value string) error {
	valid := true
	switch group, name, _ := strings.Cut(key, "."); {
	case key == "v" || key == "check":
	case l.names()[key] != nil:
		*l.names()[key], valid = value, IsName(value)
	case key == "step":
		l.Step, valid = value, IsName(value)
	case key == "embed":
		l.Embed, valid = true, value == "1"
	case key == "theme":
		l.Theme, valid = value, value == "light" || value == "dark"
	case key == "title":
		l.Title, valid = decoded(value)
	case key == "credit":
		l.Credit, valid = decoded(value)
	case group == "rows" || group == "file" || group == "file-sha256":
		return l.readFile(group, name, value)
	case key == "seed":
		seed, err := strconv.ParseUint(value, 10, 64)
		l.Seed, valid = seed, err == nil
	case group == "set":
		x, err := strconv.ParseFloat(value, 64)
		l.Values, valid = with(l.Values, name, x), err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
	case group == "sha256":
		l.Hashes, valid = with(l.Hashes, name, value), isHash(value)
	case key == "spec":
		data, err := base64.RawURLEncoding.DecodeString(value)
		if err != nil {
			return damaged("its spec cannot be decoded.")
		}
		s, err := estimators.ParseSpec(data)
		if err != nil {
			return damaged("%s", say.Error(err))
		}
		l.Spec = &s
	default:
		return damaged("it has the unknown part %.40q.", say.Key(key))
	}
	if !valid {
		return damaged("its %.40q cannot be %.40q.", say.Key(key), say.Setting(value))
	}
	return nil
}

func isHash(text string) bool { return len(text) == 64 && strings.Trim(text, "0123456789abcdef") == "" }

// check refuses parts that contradict each other or would be ignored.
func (l *Link) check(given map[string]string) error {
	subjects := min(len(l.Hashes[input.Data]), 1) + min(len(l.Files), 1)
	for _, name := range l.names() {
		subjects += min(len(*name), 1)
	}
	_, seeded := given["seed"]
	simulation := l.Preset != "" || l.Simulate != ""
	switch {
	case subjects > 1:
		return damaged("it names more than one thing to show.")
	case seeded && !simulation, l.Values != nil && !simulation && l.Explore == "":
		return damaged("it has a seed or values, and nothing that takes them.")
	case l.Hashes != nil && l.Spec == nil:
		return damaged("it has a file's hash and no spec.")
	case l.Spec != nil && l.Explore+l.Simulate+l.Show+l.Manual != "":
		return damaged("it has a spec, and nothing that takes it.")
	}
	return l.checkFiles()
}

func with[V any](m map[string]V, key string, value V) map[string]V {
	if m == nil {
		m = map[string]V{}
	}
	m[key] = value
	return m
}
