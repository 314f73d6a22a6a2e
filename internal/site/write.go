package site

import (
	"bytes"
	"os"
	"path/filepath"

	"github.com/kinfrail/kinfrail/internal/refuse"
	"github.com/kinfrail/kinfrail/internal/say"
)

// WriteStatic writes the site into a folder. An earlier engine there is left, for pages that are still cached.
func WriteStatic(dir string, e *Engine, examples []Example) error {
	files, err := Static(e, examples)
	if err != nil {
		return err
	}
	if err := checkOurs(filepath.Join(dir, Index)); err != nil {
		return err
	}
	for _, f := range files {
		if err := writeFile(filepath.Join(dir, f.Name), f.Data); err != nil {
			return err
		}
	}
	return nil
}

// WriteOffline writes the site as one file.
func WriteOffline(path string, e *Engine, examples []Example) error {
	page, err := Offline(e, examples)
	if err != nil {
		return err
	}
	if err := checkOurs(path); err != nil {
		return err
	}
	return writeFile(path, page)
}

// checkOurs keeps an export from replacing someone's own page.
func checkOurs(path string) error {
	if old, err := os.ReadFile(path); err == nil && len(old) > 0 && !bytes.Contains(old, []byte("kinfrailHost")) {
		return refuse.Field("would-overwrite", "target",
			"%s exists and is not kinfrail's page. Remove it, or export to another place.", say.Name(path))
	}
	return nil
}

func writeFile(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o644)
}
