// Command panics uses each part of the runtime that reads the tables of functions.
package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// sum grows the stack, and collects while only the stack holds its numbers.
func sum(n int) int {
	if n == 0 {
		runtime.GC()
		return 0
	}
	held := new(n)
	escaped = held
	return sum(n-1) + *held
}

var escaped *int

//go:noinline
func pick(from []int, i int) int { return inlined(from, i) }

func inlined(from []int, i int) int { return from[i] }

func report() { fmt.Printf("recovered: %v\n%s", recover(), debug.Stack()) }

// tooDeep is inlined in the wrapper of its defer. A recover that it calls must see no panic.
func tooDeep(name string) { tryRecover(name) }

func tryRecover(name string) { fmt.Println(name, recover()) }

func main() {
	fmt.Println("sum:", sum(10_000))
	defer report()
	defer tooDeep("too deep:")
	pick([]int{1}, 3)
}
