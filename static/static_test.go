package static

import (
	"io/fs"
	"regexp"
	"strings"
	"testing"

	"github.com/kinfrail/kinfrail/web/report"
)

// The page's styles come after the report's, so the same name would change the report.
func TestThePageRedefinesNoPropertyOfTheReport(t *testing.T) {
	names, _ := fs.Glob(Files, "css/*.css")
	for _, name := range names {
		css, _ := Files.ReadFile(name)
		for _, property := range regexp.MustCompile(`--[\w-]+:`).FindAllString(string(css), -1) {
			if strings.Contains(report.CSS, property) {
				t.Errorf("%s redefines %s", name, property)
			}
		}
	}
}
