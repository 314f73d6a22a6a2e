package main

import (
	"fmt"
	"os"
	"runtime"
	"strings"
)

// describeMachine records what the times depend on. The browser and R add their own rows as they run.
func (b *bench) describeMachine() error {
	processor := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // other systems have none
	for line := range strings.Lines(string(info)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			processor = strings.TrimSpace(name)
		}
	}
	if err := b.record(machineTable, "Machine", fmt.Sprintf("%s, %d cores, %s", processor, runtime.NumCPU(), runtime.GOOS)); err != nil {
		return err
	}
	return b.record(machineTable, "Go", runtime.Version())
}
