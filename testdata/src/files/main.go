// Loops and walks over files, at a language version whose loop variables are shared.
package main

import (
	"bufio"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"

	"example.com/files/store"
)

func evolve(state []byte) []byte {
	h := uint32(1)
	for pass := 0; pass < 40; pass++ {
		for _, b := range state {
			h = (h^uint32(b))*16777619 + h>>17
		}
	}
	return []byte(fmt.Sprintf("%08x\n", h))
}

func convert(inputs, outputs []string) error {
	for i, name := range inputs { // want "parallel"
		state, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		if err := os.WriteFile(outputs[i], evolve(state), 0o644); err != nil {
			return err
		}
	}
	return nil
}

func convertOne(from, to string) error {
	state, err := os.ReadFile(from)
	if err != nil {
		return fmt.Errorf("reading: %w", err)
	}
	state = evolve(state)
	f, err := os.Create(to + ".part")
	if err != nil {
		return err
	}
	f.Write(state)
	f.Close()
	return os.Rename(to+".part", to)
}

func convertEach(inputs, outputs []string) error {
	for i := range inputs { // want "parallel"
		if err := convertOne(inputs[i], outputs[i]); err != nil {
			return err
		}
	}
	return nil
}

func numbered(n int) {
	for i := 0; i < n; i++ { // want "parallel"
		state, _ := os.ReadFile(fmt.Sprint("gen", i))
		os.WriteFile(fmt.Sprint("gen", i+1), evolve(state), 0o644)
	}
}

// What is written goes through a file that an earlier iteration has opened.
func journal(n int) {
	var f *os.File
	for i := 0; i < n; i++ {
		state, _ := os.ReadFile("journal")
		next := evolve(state)
		if f == nil {
			f, _ = os.Create("journal")
		}
		f.Write(next)
	}
	f.Close()
}

// Each iteration reads what it has just written.
func roundTrip(n int) {
	for i := 0; i < n; i++ {
		os.WriteFile("tmp", []byte{byte(i)}, 0o644)
		state, _ := os.ReadFile("tmp")
		fmt.Printf("%s", evolve(state))
	}
}

// Another package's writes are not tracked, nor can its reads be checked.
func savedElsewhere(inputs, outputs []string) {
	for i, name := range inputs {
		state, _ := os.ReadFile(name)
		store.Save(outputs[i], evolve(state))
	}
}

func loadedElsewhere(inputs []string) (sum int) {
	for _, name := range inputs {
		sum += int(evolve(store.Load(name))[0])
	}
	return sum
}

func hashOf(name string) (string, error) {
	f, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer f.Close()
	h := sha256.New()
	if _, err := io.Copy(h, bufio.NewReader(f)); err != nil {
		return "", err
	}
	return fmt.Sprintf("%.4x", h.Sum(nil)), nil
}

func manifest(out *os.File, names []string) {
	for _, name := range names { // want "parallel"
		sum, err := hashOf(name)
		if err != nil {
			log.Printf("skipped: %v", err)
			continue
		}
		fmt.Fprintln(out, sum, name)
	}
}

func mustScore(name string, scores []int) []int {
	state, err := os.ReadFile(name)
	if err != nil {
		log.Fatal(err)
	}
	next := evolve(state)
	return append(scores, int(next[0]))
}

func scoreAll(names []string) (scores []int) {
	for _, name := range names { // want "parallel"
		scores = mustScore(name, scores)
		fmt.Print(len(scores), " ")
	}
	return scores
}

var salt []byte

// The start of this reads what its rest writes.
func salted(name string) {
	state, _ := os.ReadFile(name)
	next := evolve(append(state, salt...))
	salt = next
}

func saltAll(names []string) {
	for _, name := range names {
		salted(name)
	}
}

func survey(root, last string) (dirs, size int, err error) {
	err = filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error { // want "parallel"
		if err != nil {
			log.Print(err)
			return nil
		}
		if d.IsDir() {
			if dirs++; d.Name() == "skipped" {
				return fs.SkipDir
			}
			return nil
		}
		state, err := os.ReadFile(path)
		size += len(evolve(state))
		if d.Name() == last {
			return filepath.SkipAll
		}
		return err
	})
	return dirs, size, err
}

// The copies go to a folder that the walk comes to later.
func mirror(root string) error {
	return filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error { // want "parallel"
		if err != nil || d.IsDir() {
			return err
		}
		state, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		next := evolve(state)
		fmt.Printf("%s %s", filepath.ToSlash(path), next)
		return os.WriteFile(filepath.Join(root, "z", d.Name()), next, 0o644)
	})
}

func sizes(root string) (total int64) {
	base := int64(1)
	filepath.Walk(func() string { base = 3; return root }(), func(path string, info os.FileInfo, err error) error { // want "parallel"
		if err == nil && !info.IsDir() {
			total = total*base%1009 + int64(evolve([]byte(path))[0]) + info.Size()
		}
		return nil
	})
	return total
}

func hashTree(root string) error {
	return filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error { // want "parallel"
		if err != nil || d.IsDir() {
			return err
		}
		f, err := os.Open(path)
		if err != nil {
			return err
		}
		defer f.Close()
		h := sha256.New()
		if _, err := io.Copy(h, f); err != nil {
			return err
		}
		fmt.Printf("%.2x ", h.Sum(nil))
		return nil
	})
}

func defersOutput(root string) {
	filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error {
		defer fmt.Print(".")
		fmt.Print(evolve([]byte(d.Name()))[0])
		return nil
	})
}

// What is skipped depends on the heavy work.
func prunes(root string) {
	filepath.WalkDir(root, func(path string, d fs.DirEntry, err error) error {
		if evolve([]byte(d.Name()))[0]%4 == 0 {
			return fs.SkipDir
		}
		fmt.Print(d.Name(), " ")
		return nil
	})
}

func names(format string, from, to int) []string {
	if from == to {
		return nil
	}
	return append(names(format, from, to-1), fmt.Sprintf(format, to-1))
}

func put(list []string) {
	//detpar:off
	for _, name := range list {
		os.MkdirAll(filepath.Dir(name), 0o755)
		os.WriteFile(name, []byte(strings.Repeat(name, 9)), 0o644)
	}
}

//detpar:off
func main() {
	log.SetFlags(0)
	dir, _ := os.MkdirTemp("", "files")
	os.Chdir(dir)
	show := func(name string) {
		text, err := os.ReadFile(name)
		fmt.Printf("%s %v\n", text, errors.Is(err, fs.ErrNotExist))
	}

	// Each file is written by the iteration before the one that reads it. Half exist already.
	put(names("gen%d", 0, 15))
	fmt.Println(convert(names("gen%d", 0, 30), names("./gen%d", 1, 31)))
	show("gen30")
	put(names("gen%d", 1, 15))
	fmt.Println(convertEach(names("gen%d", 0, 34), names("./gen%d", 1, 35)))
	show("gen34")
	savedElsewhere(names("gen%d", 0, 9), names("gen%d", 1, 10))
	numbered(12)
	journal(9)
	show("journal")
	roundTrip(3)
	saltAll(names("gen%d", 0, 9))
	fmt.Printf("%d %s", loadedElsewhere(names("gen%d", 0, 10)), salt)

	// Nothing is created past a missing input, or past a write that fails.
	os.Remove("gen20")
	fmt.Println(convert(names("gen%d", 0, 30), names("copy%d", 0, 30)) != nil)
	show("copy19")
	show("copy21")
	os.Mkdir("other9", 0o755)
	fmt.Println(convertEach(names("gen%d", 0, 20), names("other%d", 0, 20)) != nil)
	show("other10.part")

	out, _ := os.Create("gen12")
	manifest(out, names("gen%d", 0, 25))
	out.Close()
	show("gen12")

	put(append(append(names("tree/a/f%d", 0, 12), names("tree/b/skipped/g%d", 0, 3)...), append(names("tree/c/h%d", 0, 12), "tree/z/i")...))
	fmt.Println(survey("tree", ""))
	fmt.Println(survey("tree", "f7"))
	fmt.Println(survey("nowhere", ""))
	fmt.Println(mirror("tree"), sizes("tree"))
	prunes("tree")
	fmt.Println(hashTree("tree"))
	defersOutput("tree")

	fmt.Println(scoreAll(names("gen%d", 0, 20)))
	os.Chdir(os.TempDir())
	os.RemoveAll(dir)
	scoreAll(append(strings.Fields(strings.Repeat(os.DevNull+" ", 9)), "no such file", os.DevNull))
}
