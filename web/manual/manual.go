// Package manual turns the Markdown of docs/ into the HTML that the page shows.
// It runs when the engine is built, and is no part of the engine's code.
package manual

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

// contents is the file that lists the manual's pages. Only those that it links to are in the page.
const contents = "docs/README.md"

// page is one parsed file.
type page struct {
	source []byte
	root   ast.Node
}

// Pages gives the HTML of each page by its name, from the root of the source.
func Pages(source fs.FS) (map[string]string, error) {
	markdown := goldmark.New(
		goldmark.WithExtensions(extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute))),
		goldmark.WithParserOptions(parser.WithAutoHeadingID()))
	read := func(file string) (page, error) {
		data, err := fs.ReadFile(source, file)
		return page{data, markdown.Parser().Parse(text.NewReader(data))}, err
	}
	list, err := read(contents)
	if err != nil {
		return nil, err
	}
	files := map[string]page{contents: list}
	for _, link := range nodesOf[*ast.Link](list.root) {
		file, _ := target(contents, link)
		if !strings.HasPrefix(file, "docs/") || path.Ext(file) != ".md" {
			continue
		}
		files[file], err = read(file)
		if err != nil {
			return nil, err
		}
	}
	pages := map[string]string{}
	for file, p := range files {
		if pages[nameOf(file)] != "" {
			return nil, fmt.Errorf("two pages of the manual have the name %q", nameOf(file))
		}
		p.adapt(file, files)
		var html bytes.Buffer
		err := markdown.Renderer().Render(&html, p.source, p.root)
		if err != nil {
			return nil, err
		}
		pages[nameOf(file)] = scrolling.Replace(html.String())
	}
	return pages, nil
}

// scrolling lets what is too wide for a phone scroll, by keyboard too.
var scrolling = strings.NewReplacer(
	"<table>", `<div class="scroll" tabindex="0"><table>`, "</table>", "</table></div>", "<pre>", `<pre tabindex="0">`)

// Sections gives the pages as WebAssembly custom sections named "manual/NAME", to append to the engine. They then travel
// and are compressed with it, so the page needs no request after its lock, and the browser neither compiles nor copies them.
func Sections(source fs.FS) ([]byte, error) {
	pages, err := Pages(source)
	var sections []byte
	for _, name := range slices.Sorted(maps.Keys(pages)) {
		body := append(withLength([]byte("manual/"+name)), pages[name]...)
		sections = append(sections, 0) // the id of a custom section
		sections = append(sections, withLength(body)...)
	}
	return sections, err
}

// withLength puts the length first, in LEB128.
func withLength(data []byte) []byte {
	return append(binary.AppendUvarint(nil, uint64(len(data))), data...)
}

// nameOf gives a page's name in an address: "cox" for docs/models/cox.md.
func nameOf(file string) string {
	if file == contents {
		return "contents"
	}
	return strings.TrimSuffix(path.Base(file), ".md")
}

// target gives the file and the heading that a link in a file points to.
func target(from string, link *ast.Link) (file, heading string) {
	file, heading, _ = strings.Cut(string(link.Destination), "#")
	if file == "" {
		return from, heading
	}
	return path.Join(path.Dir(from), file), heading
}

// adapt fits a file to the page. A link within the manual becomes an address of the page, and any other its text alone,
// since following it would end the user's work. Pictures are left out: they show the page that the reader already has.
// A link whose title is an address of the page, such as "#example=kidney", leads there.
func (p page) adapt(file string, files map[string]page) {
	for _, picture := range nodesOf[*ast.Image](p.root) {
		paragraph := picture.Parent()
		paragraph.RemoveChild(paragraph, picture)
		if !paragraph.HasChildren() {
			paragraph.Parent().RemoveChild(paragraph.Parent(), paragraph)
		}
	}
	for _, block := range nodesOf[*ast.HTMLBlock](p.root) {
		if block.HTMLBlockType == ast.HTMLBlockType2 { // a comment
			block.Parent().RemoveChild(block.Parent(), block)
		}
	}
	for _, link := range nodesOf[*ast.Link](p.root) {
		to, heading := target(file, link)
		if bytes.HasPrefix(link.Title, []byte("#")) {
			link.Destination, link.Title = link.Title, nil
			continue
		}
		if files[to].root != nil {
			link.Destination = []byte(strings.TrimSuffix("#manual="+nameOf(to)+"."+heading, "."))
			continue
		}
		for link.HasChildren() {
			link.Parent().InsertBefore(link.Parent(), link, link.FirstChild())
		}
		link.Parent().RemoveChild(link.Parent(), link)
	}
	for _, heading := range nodesOf[*ast.Heading](p.root) {
		id, _ := heading.AttributeString("id")
		heading.SetAttributeString("id", fmt.Appendf(nil, "manual-%s", id))
		heading.SetAttributeString("tabindex", []byte("-1"))
	}
}

func nodesOf[T ast.Node](root ast.Node) (nodes []T) {
	_ = ast.Walk(root, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if node, ok := n.(T); ok && entering {
			nodes = append(nodes, node)
		}
		return ast.WalkContinue, nil
	})
	return nodes
}
