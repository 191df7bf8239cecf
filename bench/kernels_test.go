package bench

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

// layouts is how many times each side is linked. Where a function lands can move its speed
// by several percent.
const layouts = 5

func BenchmarkCalls(b *testing.B) {
	compareKernels(b, "testdata/calls",
		"signal", "wait", "print", "append", "record", "chains", "fib40", "leftSpine", "rightSpine", "search",
		"fib10", "sum1000", "tinyCalls", "tinyOrdered")
}

func BenchmarkPipes(b *testing.B) {
	compareKernels(b, "testdata/pipes", "draws", "lines", "firstK", "list", "lightDraws", "lightLines", "tinyLists", "shortLists", "midLists")
}

// compareKernels runs each kernel of a program as written and as rewritten, by turns and
// each time in a new process. A busy neighbour can only add time, so it compares the fastest
// third of the runs on each side.
func compareKernels(b *testing.B, program string, kernels ...string) {
	dir := b.TempDir()
	tool := filepath.Join(dir, "detpar.exe")
	run(b, "..", nil, "go", "build", "-o", tool, "./cmd/detpar")
	var originals, rewritten []string
	for i := range layouts {
		build := func(with, name string) string {
			binary := filepath.Join(dir, fmt.Sprint(name, i, ".exe"))
			run(b, program, nil, with, "build", fmt.Sprint("-ldflags=-w -randlayout=", 1+rand.IntN(1<<30)), "-o", binary, ".")
			return binary
		}
		originals, rewritten = append(originals, build("go", "original")), append(rewritten, build(tool, "rewritten"))
	}

	for _, kernel := range kernels {
		b.Run(kernel, func(b *testing.B) {
			var befores, afters []float64
			for b.Loop() {
				i := len(befores) % layouts
				want, before := timeKernel(b, originals[i], kernel)
				got, after := timeKernel(b, rewritten[i], kernel)
				if !bytes.Equal(got, want) {
					b.Fatal("the output differs")
				}
				befores, afters = append(befores, before), append(afters, after)
			}
			report(b, fastest(befores)/1e6, "original-ms")
			report(b, fastest(befores)/fastest(afters), "speed-up")
		})
	}
}

func fastest(times []float64) (mean float64) {
	best := slices.Sorted(slices.Values(times))[:max(len(times)/3, 1)]
	for _, t := range best {
		mean += t / float64(len(best))
	}
	return mean
}

func timeKernel(b *testing.B, binary, kernel string) (output []byte, ns float64) {
	// Not a pipe, whose reader would take a core.
	file, err := os.Create(binary + ".txt")
	if err != nil {
		b.Fatal(err)
	}
	ns, parseErr := strconv.ParseFloat(run(b, ".", file, binary, kernel), 64)
	output, readErr := os.ReadFile(file.Name())
	if err := errors.Join(parseErr, readErr, file.Close()); err != nil {
		b.Fatal(err)
	}
	return output, ns
}

func run(b *testing.B, dir string, stdout io.Writer, name string, args ...string) (stderr string) {
	var errs bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, stdout, &errs
	if err := cmd.Run(); err != nil {
		b.Fatalf("%s: %v\n%s", name, err, errs.Bytes())
	}
	return errs.String()
}
