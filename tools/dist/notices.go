package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// shipped maps each module that is linked into the program or the engine to its folder.
func shipped() (map[string]string, error) {
	folders := map[string]string{}
	for _, target := range []string{"linux/amd64", "darwin/arm64", "windows/amd64", "js/wasm"} {
		packages := module + "/cmd/kinfrail"
		if target == "js/wasm" {
			packages = module + "/wasm/..."
		}
		list, err := command(platform(target), "go", "list", "-deps", "-f",
			"{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}", packages)
		if err != nil {
			return nil, err
		}
		for line := range strings.SplitSeq(list, "\n") {
			if name, folder, ok := strings.Cut(line, "\t"); ok {
				folders[name] = folder
			}
		}
	}
	return folders, nil
}

// notices joins the licences of Go, of the shipped modules and of the scripts vendored under root.
func notices(root string) ([]byte, error) {
	folders, err := shipped()
	if err != nil {
		return nil, err
	}
	if folders["Go and its standard library"], err = command(nil, "go", "env", "GOROOT"); err != nil {
		return nil, err
	}
	folders["Scripts of the page"] = filepath.Join(root, "static", "vendor")
	text := []byte("kinfrail contains the work of others, under these licences.\n")
	for _, name := range slices.Sorted(maps.Keys(folders)) {
		found, err := licences(folders[name])
		if err != nil || len(found) == 0 {
			return nil, fmt.Errorf("no licence of %s could be read in %s", name, folders[name])
		}
		for _, file := range found.names() {
			text = fmt.Appendf(text, "\n%s\n%s: %s\n\n%s", strings.Repeat("=", 78), name, file, found[file])
		}
	}
	return text, nil
}

// licences reads a folder's licences and notices, and its folders of further ones, as gonum has.
func licences(folder string) (files, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	found := files{}
	for _, entry := range entries {
		name := strings.ToUpper(entry.Name())
		if !slices.ContainsFunc([]string{"LICEN", "COPYING", "NOTICE", "PATENTS"},
			func(word string) bool { return strings.Contains(name, word) }) {
			continue
		}
		path, inner := filepath.Join(folder, entry.Name()), files{}
		if entry.IsDir() {
			inner, err = readFiles(os.DirFS(path))
		} else {
			inner[""], err = os.ReadFile(path)
		}
		if err != nil {
			return nil, err
		}
		for file, data := range inner {
			found[strings.TrimSuffix(entry.Name()+"/"+file, "/")] = data
		}
	}
	return found, nil
}
