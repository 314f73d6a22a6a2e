package main

import (
	"io"
	"os"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/kinfrail/kinfrail/estimators"
)

// progressBar draws on a terminal, and nowhere else.
type progressBar struct {
	terminal io.Writer
	bar      *progressbar.ProgressBar
	stage    string
}

func newProgressBar(w io.Writer) *progressBar {
	if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		return &progressBar{terminal: w}
	}
	return &progressBar{}
}

func (b *progressBar) show(p estimators.Progress) {
	if b.terminal == nil {
		return
	}
	if b.bar == nil || p.Stage != b.stage {
		b.clear()
		total := p.Total
		if total == 0 {
			total = -1 // a spinner
		}
		b.stage = p.Stage
		b.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(b.terminal), progressbar.OptionSetDescription(p.Stage),
			progressbar.OptionClearOnFinish(), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	_ = b.bar.Set(p.Done) // a bar that cannot be drawn is no reason to stop
}

func (b *progressBar) clear() {
	if b.bar != nil {
		_ = b.bar.Finish()
		b.bar = nil
	}
}
