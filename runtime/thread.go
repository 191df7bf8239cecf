package detpar

import (
	"bytes"
	"runtime"
	"slices"
)

// confined reports whether a loop has to run as written because of where it was entered. No
// timer fires in a bubble while a goroutine works, so nothing there can be nudged.
func confined(mayNeedThread, nudges bool) bool {
	return nudges && inBubble() || mayNeedThread && ownsThread()
}

// ownsThread reports whether the goroutine has locked itself to its thread. Its files, and code
// that detpar cannot see, may then depend on that thread's namespaces, credentials or C state.
//
// Only a stack trace tells. That takes microseconds, so it is asked just before a split.
func ownsThread() bool {
	var trace [128]byte
	header, _, _ := bytes.Cut(trace[:runtime.Stack(trace[:], false)], []byte("\n"))
	return bytes.Contains(header, []byte("locked to thread")) && !initialising()
}

// initialising reports whether the goroutine is initialising packages, for which Go locks it.
func initialising() bool {
	for callers := make([]uintptr, 64); ; callers = make([]uintptr, 4*len(callers)) {
		if n := runtime.Callers(0, callers); n < len(callers) {
			return slices.ContainsFunc(callers[:n], func(pc uintptr) bool { return runtime.FuncForPC(pc-1).Name() == "runtime.doInit1" })
		}
	}
}
