package main

import (
	"fmt"
	"os"
	"runtime"
	"strings"
	"syscall"
	"time"
)

// This file is also copied into each workload.

// untimed is what a kernel has spent on something that is not to count.
var untimed time.Duration

// meter starts measuring. stop prints the figures as the last line of stderr.
//
//detpar:off
func meter() (stop func()) {
	_ = os.Remove(os.Getenv("DETPAR_TIMES")) // any so far are not the kernel's
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	cpu, start := processorTime(), time.Now()
	return func() {
		wall, cpu := time.Since(start)-untimed, processorTime()-cpu-untimed
		runtime.ReadMemStats(&after)
		fmt.Fprintf(os.Stderr, `{"Wall":%d,"CPU":%d,"Allocs":%d,"PeakKiB":%d,"Idle":%d}`+"\n",
			wall, cpu, after.Mallocs-before.Mallocs, peakKiB(), idleCost())
	}
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // its arguments are valid
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// peakKiB returns the most memory that has been resident. Getrusage would count the parent's.
func peakKiB() (n int) {
	status, _ := os.ReadFile("/proc/self/status")
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	_, _ = fmt.Sscan(line, &n) // 0 where there is no such file
	return n
}

// idleCost returns the processor time of a pause as long as BENCH_IDLE says.
func idleCost() time.Duration {
	pause, err := time.ParseDuration(os.Getenv("BENCH_IDLE"))
	if err != nil {
		return 0
	}
	runtime.GC() // or one might still be going on
	before := processorTime()
	time.Sleep(pause)
	return processorTime() - before
}
