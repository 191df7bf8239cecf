package bench

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
)

// layouts is how many times each side is linked. Where a function lands can move its speed
// by several percent.
const layouts = 3

// BenchmarkCalls runs each kernel of testdata/calls as written and as rewritten, by turns and
// each time in a new process. It reports the median speed-up.
func BenchmarkCalls(b *testing.B) {
	dir := b.TempDir()
	tool := filepath.Join(dir, "detpar.exe")
	run(b, "..", "go", "build", "-o", tool, "./cmd/detpar")
	var originals, rewritten []string
	for i := range layouts {
		build := func(with, name string) string {
			binary := filepath.Join(dir, fmt.Sprint(name, i, ".exe"))
			run(b, "testdata/calls", with, "build", fmt.Sprint("-ldflags=-w -randlayout=", 1+rand.IntN(1<<30)), "-o", binary, ".")
			return binary
		}
		originals, rewritten = append(originals, build("go", "original")), append(rewritten, build(tool, "rewritten"))
	}

	for _, kernel := range []string{
		"signal", "wait", "print", "append", "record", "fib40", "leftSpine", "rightSpine", "search",
		"fib10", "sum1000", "tinyCalls", "tinyOrdered",
	} {
		b.Run(kernel, func(b *testing.B) {
			var times, ratios []float64
			for b.Loop() {
				i := len(times) % layouts
				want, before := timeKernel(b, originals[i], kernel)
				got, after := timeKernel(b, rewritten[i], kernel)
				if !bytes.Equal(got, want) {
					b.Fatal("the output differs")
				}
				times, ratios = append(times, before/1e6), append(ratios, before/after)
			}
			report(b, median(times), "original-ms")
			report(b, median(ratios), "speed-up")
		})
	}
}

func timeKernel(b *testing.B, binary, kernel string) (output []byte, ns float64) {
	output, stderr := run(b, ".", binary, kernel)
	ns, err := strconv.ParseFloat(string(stderr), 64)
	if err != nil {
		b.Fatal(err)
	}
	return output, ns
}

func run(b *testing.B, dir, name string, args ...string) (stdout, stderr []byte) {
	var errs bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = dir, &errs
	stdout, err := cmd.Output()
	if err != nil {
		b.Fatalf("%s: %v\n%s", name, err, errs.Bytes())
	}
	return stdout, errs.Bytes()
}
