package main

import (
	"context"
	"io"
	"os"
)

// await gives up on a call that may wait for ever, once the command is interrupted. The call is left to end with the program.
func await[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// interruptible makes a terminal or a pipe stop waiting at an interrupt. A file on disk never waits, and may need to seek.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return r
		}
	}
	return &waitingReader{ctx: ctx, source: r, buffer: make([]byte, 1<<16)}
}

type waitingReader struct {
	ctx    context.Context
	source io.Reader
	// buffer is its own, since a read that was given up may still fill it.
	buffer []byte
}

func (w *waitingReader) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	part := w.buffer[:min(len(p), len(w.buffer))]
	n, err := await(w.ctx, func() (int, error) { return w.source.Read(part) })
	return copy(p, part[:n]), err
}
