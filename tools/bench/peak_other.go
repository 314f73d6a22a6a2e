//go:build !linux

package main

import "os"

// Peak memory is measured on Linux alone.

func peakOf(*os.ProcessState) int64 { return 0 }

func peakSoFar(int64) int64 { return 0 }
