package site

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/kinfrail/kinfrail/static"
	"github.com/kinfrail/kinfrail/web/report"
)

// basePolicy names no host, so it allows no request.
const basePolicy = "default-src 'none'; style-src 'unsafe-inline'; " +
	"img-src data: blob:; worker-src blob:; form-action 'none'; base-uri 'none'"

// lockPolicy is added once the engine has loaded, before any file is opened.
const lockPolicy = basePolicy + "; script-src 'wasm-unsafe-eval'"

// settings are what the loader in static/js is told.
type settings struct {
	Engine       string `json:"engine"`
	EngineScript string `json:"engineScript"`
	// EngineBrotli and Decoder are for a static host, which unpacks nothing.
	EngineBrotli string `json:"engineBrotli"`
	Decoder      string `json:"decoder"`
	Lock         string `json:"lock"`
	// Shell is the offline file with its parts left out. From it, the page saves a demo.
	Shell    string    `json:"shell"`
	Examples []Example `json:"examples"`
	Start    string    `json:"start,omitempty"`
}

// document inlines the stylesheet and the scripts, which the first policy allows by their hashes.
// It is all ASCII, so those hold in whatever encoding a host declares.
func document(e *Engine, s settings) ([]byte, error) {
	var failure error
	read := func(names ...string) string {
		var all strings.Builder
		for _, name := range names {
			data, err := fs.ReadFile(static.Files, name)
			failure = errors.Join(failure, err)
			all.WriteString(string(data) + "\n")
		}
		return all.String()
	}
	modules := read("js/host.js", "js/files.js", "js/load.js", "js/brotli.js", "js/engine.js",
		"js/single.js", "js/pool.js", "js/dom.js", "js/page.js")
	styles := read("css/base.css", "css/controls.css", "css/screens.css", "css/steps.css",
		"css/loading.css", "css/teach.css", "css/embed.css")
	parts := map[string]string{
		"style":     asciiCSS(report.CSS + styles),
		"worker":    inlineScript(read("js/worker.js")),
		"go":        inlineScript(string(e.Glue)),
		"idiomorph": inlineScript("/* idiomorph\n" + read("vendor/idiomorph.LICENSE") + "*/\n" + read("vendor/idiomorph.min.js")),
		"page":      inlineScript(withoutImports(modules)),
	}
	scripts := "script-src 'wasm-unsafe-eval'"
	for _, id := range []string{"go", "idiomorph", "page"} {
		hash := sha256.Sum256([]byte(parts[id]))
		scripts += " 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
	}
	shell := func(policy string) string {
		return strings.Replace(read(Index), "{{policy}}", basePolicy+"; "+policy, 1)
	}
	s.Lock, s.Shell = lockPolicy, shell("connect-src data:; "+scripts)
	page := s.Shell
	if s.Engine == "" {
		parts["engine"] = base64.StdEncoding.EncodeToString(e.Gzip)
	} else {
		// 'strict-dynamic' lets the loader add the engine's script, and no markup add any. 'self' would not do:
		// in WebKit it matches nothing in a sandboxed frame, and a host may redirect a large file to another origin.
		page = shell("connect-src data: 'self'; " + scripts + " 'strict-dynamic'")
	}
	s.Examples = append([]Example{}, s.Examples...)
	for _, example := range s.Examples {
		if example.Opens {
			s.Start = example.Name
		}
	}
	given, err := json.Marshal(s) // it escapes "<", so no text can end the element
	if err != nil {
		return nil, err
	}
	parts["settings"] = asciiScript(string(given))
	page = emptyPart.ReplaceAllStringFunc(page, func(tag string) string { return tag + parts[emptyPart.FindStringSubmatch(tag)[1]] })
	return []byte(page), failure
}

var (
	// emptyPart opens an element that the shell leaves empty. static/js/single.js fills them in the same way.
	emptyPart = regexp.MustCompile(`<(?:script|style) id="(\w+)"[^>]*>`)
	// landmark is a tag at which a host may put its own header or footer, even where it stands in a script's string.
	landmark = regexp.MustCompile(`(?i)<(\\?/?(?:html|head|body)>)`)
)

// inlineScript writes code so that a host has no reason to change it.
func inlineScript(code string) string {
	code = strings.ReplaceAll(code, "\r\n", "\n") // as the browser does before it hashes
	return asciiScript(landmark.ReplaceAllString(code, `\x3c$1`))
}

// asciiScript escapes JavaScript or JSON.
func asciiScript(code string) string {
	var ascii strings.Builder
	for _, r := range code {
		if r <= unicode.MaxASCII {
			ascii.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&ascii, `\u%04x`, unit)
		}
	}
	return ascii.String()
}

func asciiCSS(css string) string {
	var ascii strings.Builder
	for _, r := range css {
		if r <= unicode.MaxASCII {
			ascii.WriteRune(r)
		} else {
			fmt.Fprintf(&ascii, `\%x `, r)
		}
	}
	return ascii.String()
}

// withoutImports makes one module of several that import only each other, each import on one line.
func withoutImports(modules string) string {
	var joined strings.Builder
	for line := range strings.Lines(modules) {
		if !strings.HasPrefix(line, "import ") {
			joined.WriteString(line)
		}
	}
	return joined.String()
}
