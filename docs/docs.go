// Package docs hands the glossary to the page. It is no part of the library's API.
package docs

import _ "embed" // for the glossary

// Glossary is the text of glossary.md.
//
//go:embed glossary.md
var Glossary string
