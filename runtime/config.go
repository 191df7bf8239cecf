package detpar

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"sync"
)

type mode int

const (
	modeAuto mode = iota
	modeOff
	modeForce
	modeChaos
)

type config struct {
	mode    mode
	seed    uint64
	workers int // 0 follows GOMAXPROCS
	trace   string
	times   string
}

var (
	configOnce sync.Once
	configured config
)

// settings reads the environment on first use. At initialisation, go test would
// not notice the read, and would answer DETPAR=force from its cache.
func settings() *config {
	configOnce.Do(func() {
		var err error
		if configured, err = parseConfig(os.Getenv); err != nil {
			fmt.Fprintf(os.Stderr, "detpar: %v; running sequentially\n", err)
			configured = config{mode: modeOff}
		}
	})
	return &configured
}

func parseConfig(getenv func(string) string) (config, error) {
	c := config{trace: getenv("DETPAR_TRACE"), times: getenv("DETPAR_TIMES")}
	switch text := strings.TrimSpace(getenv("DETPAR")); text {
	case "", "auto":
	case "off":
		c.mode = modeOff
	case "force":
		c.mode = modeForce
	case "chaos":
		c.mode = modeChaos
	default:
		digits, found := strings.CutPrefix(text, "chaos:")
		seed, err := strconv.ParseUint(digits, 10, 64)
		if !found || err != nil {
			return c, fmt.Errorf("DETPAR=%q is not auto, off, force, chaos or chaos:NUMBER", text)
		}
		c.mode, c.seed = modeChaos, seed
	}
	if text := strings.TrimSpace(getenv("DETPAR_WORKERS")); text != "" {
		n, err := strconv.ParseUint(text, 10, 16)
		if err != nil || n == 0 {
			return c, fmt.Errorf("DETPAR_WORKERS=%q is not a number from 1 to 65535", text)
		}
		c.workers = int(n)
	}
	return c, nil
}

// forced reports whether even the smallest loop is to be split.
func (c *config) forced() bool { return c.mode == modeForce || c.mode == modeChaos }

// mostLent bounds the seats that forcing adds for runs of calls.
const mostLent = 16

// budget is the number of goroutines that may work at once, a caller included.
func (c *config) budget() int {
	switch {
	case c.workers > 0:
		return c.workers
	case c.forced():
		// Or calls that are started ahead would keep the sites within them from being tried.
		return max(2, runtime.GOMAXPROCS(0)) + int(min(lenders.Load(), mostLent))
	}
	return runtime.GOMAXPROCS(0)
}
