//go:build site

package site

import (
	"embed"
	"io/fs"
)

// built is written by "make build". Behind a build tag, a stale engine never enters a plain "go build".
//
//go:embed built
var built embed.FS

func init() {
	embedded, _ = fs.Sub(built, "built") // the name is valid
}
