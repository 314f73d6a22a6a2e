// Package version names this build.
package version

// release may be set by the linker, to name a commit.
var release = "0.1.0"

// String gives the program's version.
func String() string { return release }
