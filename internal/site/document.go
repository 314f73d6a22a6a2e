package site

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"io/fs"
	"strings"

	"github.com/kinfrail/kinfrail/static"
	"github.com/kinfrail/kinfrail/web/report"
)

// basePolicy names no host, so it allows no request.
const basePolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data: blob:; worker-src blob:; form-action 'none'; base-uri 'none'"

// lockPolicy is added once the engine has loaded, before any file is opened.
const lockPolicy = basePolicy + "; script-src 'wasm-unsafe-eval'"

// settings are what static/js/load.js is told.
type settings struct {
	Engine       string    `json:"engine"`
	EngineScript string    `json:"engineScript"`
	Lock         string    `json:"lock"`
	Examples     []Example `json:"examples"`
}

// document inlines the stylesheet and the scripts, which the first policy allows by their hashes.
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
	s.Lock, s.Examples = lockPolicy, append([]Example{}, s.Examples...)
	given, err := json.Marshal(s) // it escapes "<", so no text can end the element
	if err != nil {
		return nil, err
	}
	scripts := `<script type="application/json" id="settings">` + string(given) + "</script>\n" +
		`<script type="text/plain" id="worker">` + read("js/worker.js") + "</script>\n"
	allowed := "'wasm-unsafe-eval'"
	inline := func(attributes, code string) {
		code = strings.ReplaceAll(code, "\r\n", "\n") // as the browser does before it hashes
		hash := sha256.Sum256([]byte(code))
		allowed += " 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
		scripts += "<script " + attributes + ">" + code + "</script>\n"
	}
	own := " 'self'"
	if s.Engine == "" {
		own = ""
		inline(`id="engine"`, e.script())
	}
	inline(`id="go"`, string(e.Glue))
	inline(`id="idiomorph"`, "/* idiomorph\n"+read("vendor/idiomorph.LICENSE")+"*/\n"+read("vendor/idiomorph.min.js"))
	inline(`type="module"`, withoutImports(read("js/load.js", "js/files.js", "js/dom.js", "js/page.js")))
	page := strings.NewReplacer(
		"{{policy}}", basePolicy+"; connect-src data:"+own+"; script-src "+allowed+own,
		"<!--style-->", "<style>\n"+report.CSS+read("css/base.css", "css/controls.css", "css/screens.css")+"</style>",
		"<!--scripts-->", scripts,
	).Replace(read(Index))
	return []byte(page), failure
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
