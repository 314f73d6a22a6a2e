package link

import (
	"net/url"
	"slices"
	"strings"
)

// No value holds "%", "&", "?" or ";" of its own, so undoing what mail programs, editors and trackers do has one outcome.
var entities = strings.NewReplacer("&amp;", "&", "&#38;", "&", "&#038;", "&", "&#x26;", "&",
	"&#61;", "=", "&#x3D;", "=", "&#x3d;", "=")

// closers are what a sentence, a quotation or a bracket may leave at a link's end.
const closers = ".,;:!)]}>\"'*#/”’»… \t\r\n\u00a0"

// mended undoes escaping, however many times it was done, and drops what a tracker added.
func mended(fragment string) string {
	for range 4 {
		if unescaped, err := url.PathUnescape(fragment); err == nil {
			fragment = unescaped
		}
		fragment = entities.Replace(fragment)
	}
	fragment, _, _ = strings.Cut(fragment, "?")
	return strings.Join(slices.DeleteFunc(strings.Split(fragment, "&"), isTracker), "&")
}

func isTracker(pair string) bool {
	key, _, _ := strings.Cut(pair, "=")
	return strings.HasPrefix(key, "utm_") || slices.Contains([]string{"fbclid", "gclid", "msclkid", "mc_cid", "mc_eid"}, key)
}

// readings lists what a fragment may have been, the likeliest first. Only a checksum can tell whether
// a last bracket belongs to a file's path, or a space came from a wrapped line, so a link without one has one reading.
func readings(fragment string) []string {
	whole := mended(fragment)
	bare := strings.TrimRight(whole, closers)
	all := []string{bare}
	if !strings.Contains("&"+whole, "&check=") {
		return all
	}
	for end := len(bare) + 1; end <= min(len(whole), len(bare)+8); end++ {
		all = append(all, whole[:end])
	}
	return append(all, strings.Join(strings.Fields(bare), ""))
}

// Page gives the address of the page, from the one in the address bar. It drops all that may hold
// a token of whoever shares it: the query, a name and password, and a session after ";" in the path.
func Page(address string) string {
	if end := strings.IndexAny(address, "?#"); end >= 0 {
		address = address[:end]
	}
	scheme, rest, _ := strings.Cut(address, "://")
	if scheme != "http" && scheme != "https" {
		return address
	}
	parts := strings.Split(rest, "/")
	parts[0] = parts[0][strings.LastIndex(parts[0], "@")+1:]
	for i, part := range parts {
		if name, parameter, _ := strings.Cut(part, ";"); strings.Contains(parameter, "=") {
			parts[i] = name
		}
	}
	return scheme + "://" + strings.Join(parts, "/")
}
