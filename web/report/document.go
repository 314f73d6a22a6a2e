package report

import (
	"crypto/sha256"
	"encoding/base64"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators"
	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/estimators/spec"
	"github.com/kinfrail/kinfrail/internal/options"
	"github.com/kinfrail/kinfrail/internal/present"
)

// document is the self-contained report. It runs nothing and fetches nothing.
func document(r *result.Result) g.Node {
	public := *r
	public.Tables = nil
	var withheld []string
	for _, t := range r.Tables {
		if t.Individual {
			withheld = append(withheld, t.Name)
		} else {
			public.Tables = append(public.Tables, t)
		}
	}
	privacy := "This report holds no rows about individuals."
	if r.Counts.Rows == 0 && slices.ContainsFunc(r.Tables, func(t result.Table) bool { return t.Name == "risk" }) {
		privacy = "This report is about one person: it gives their predicted risk."
	}
	switch {
	case len(withheld) == 1:
		privacy += " It leaves out the table " + present.Quoted(withheld, 1) + "."
	case len(withheld) > 1:
		privacy += " It leaves out the tables " + present.Quoted(withheld, 10) + "."
	}
	d := declared(r.Model)
	title := Title(r)
	if data := dataName(r); data != "" {
		title += ": " + data
	}
	style := sha256.Sum256([]byte(CSS))
	return h.Doctype(h.HTML(h.Lang("en-GB"), g.Attr("translate", "no"), // a browser may translate on a server
		h.Head(h.Meta(h.Charset("utf-8")), h.Meta(h.Name("viewport"), h.Content("width=device-width, initial-scale=1")),
			h.Meta(g.Attr("http-equiv", "Content-Security-Policy"),
				h.Content("default-src 'none'; base-uri 'none'; form-action 'none'; "+
					"style-src 'sha256-"+base64.StdEncoding.EncodeToString(style[:])+"'")),
			h.TitleEl(text(title)), h.StyleEl(g.Raw(CSS))),
		h.Body(h.Class("report-document"), h.Main(
			h.H1(text(title)), note("Made with kinfrail "+r.Version+". "+privacy+
				" A warning can name people by id, and curves and small counts can show single events: check them before you share it."),
			h.H2(g.Text("Result")), ViewWith(&public, "result", Options{NoControls: true}),
			repeating(r, d),
			h.H2(g.Text("Citation")), g.If(d.Citation != "", h.P(h.Class("report-prose"), text("The model: "+d.Citation))),
			h.P(h.Class("report-prose"), text("The program: kinfrail, version "+r.Version+". Survival analysis for relatives."))))))
}

// declared gives a model's declaration, or only a title for a model that this program lacks.
func declared(model string) spec.Declaration {
	if d, known := options.Model(estimators.Models(), model); known {
		return d
	}
	return spec.Declaration{Title: present.Capital(strings.ReplaceAll(model, "-", " "))}
}

func isCox(r *result.Result) bool {
	return declared(r.Model).Traits.Likelihood == spec.PartialLikelihood
}

// Title names the model that was fitted. That of a Cox fit names only the random effects that it has.
func Title(r *result.Result) string {
	if !isCox(r) {
		return declared(r.Model).Title
	}
	const plain = "Cox regression"
	switch shared := len(r.Spec.Shared); {
	case shared > 0 && r.Spec.Kinship:
		return plain + ", with shared and kinship effects"
	case shared > 1:
		return plain + ", with shared effects"
	case shared == 1:
		return plain + ", with a shared effect"
	case r.Spec.Kinship:
		return plain + ", with a kinship effect"
	}
	return plain
}

func repeating(r *result.Result, d spec.Declaration) g.Node {
	command := commandLine(r, d)
	if command == "" {
		return nil
	}
	return g.Group{h.H2(g.Text("To repeat this analysis")), h.Pre(h.Class("report-command"), h.Code(g.Text(command))),
		note("The command is quoted for a POSIX shell, such as bash or zsh. " +
			"The SHA-256 of each file, above, shows whether you have the same one.")}
}
