// Package static holds the page's shell, its stylesheet and the JavaScript
// that loads the engine and joins it to the browser.
package static

import "embed"

// Files are put together into one document by the site builder.
//
//go:embed index.html css/*.css js/*.js vendor/*
var Files embed.FS
