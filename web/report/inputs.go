package report

import (
	"maps"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"github.com/kinfrail/kinfrail/estimators/result"
	"github.com/kinfrail/kinfrail/internal/present"
	"github.com/kinfrail/kinfrail/internal/words"
)

func (v view) inputs() g.Node {
	if len(v.r.Inputs) == 0 {
		return nil
	}
	return v.section("How the files were read", nil, g.Map(v.r.Inputs, v.input))
}

func (v view) input(in result.Input) g.Node {
	var list g.Group
	add := func(term string, value ...g.Node) { list = append(list, h.Dt(text(term)), h.Dd(value...)) }
	add(present.Capital(strings.ReplaceAll(in.Role, "_", " ")), h.Strong(text(in.Name)),
		g.If(in.Bytes > 0, g.Text(", "+words.Plural(int(in.Bytes), "byte", "bytes"))))
	for _, s := range in.Reading {
		add(s.Label, text(s.Value))
	}
	if columns := present.Columns(in); columns != "" {
		add("Columns used", text(columns))
	}
	if s := v.r.Spec; in.Role == "data" {
		for _, name := range slices.Sorted(maps.Keys(s.Derive)) {
			add("Derived", h.Code(text(name+" = "+s.Derive[name])))
		}
		if s.Filter != "" {
			add("Filter", h.Code(text(s.Filter)))
		}
	}
	for _, d := range in.Dropped {
		add("Left out", text(words.Plural(d.Rows, "row", "rows")+": "+d.Reason))
	}
	if in.SHA256 != "" {
		add("SHA-256", h.Code(text(in.SHA256)))
	}
	return h.Dl(h.Class("report-input"), list)
}
