package main

import (
	"archive/tar"
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strconv"
	"strings"
	"testing/iotest"
)

func digest(b []byte) (h int) {
	for _, c := range b {
		h = mix(h + int(c))
	}
	return h
}

func scan(sc *bufio.Scanner, w io.Writer, stop string) (lines int, err error) {
	for sc.Scan() { // want "parallel"
		lines++
		h := digest(sc.Bytes())
		if h >= 0 && sc.Text() == stop {
			return lines, fmt.Errorf("at %q", sc.Text())
		}
		if _, err := fmt.Fprint(w, h%10); err != nil {
			return lines, err
		}
	}
	return lines, sc.Err()
}

func keepsViews(sc *bufio.Scanner) (kept [][]byte) {
	for sc.Scan() {
		if line := sc.Bytes(); digest(line)%9 == 0 {
			kept = append(kept, line)
		}
	}
	return kept
}

func appendsToView(sc *bufio.Scanner) (sum int) {
	for sc.Scan() {
		sum += digest(append(sc.Bytes(), "!!"...))
	}
	return sum
}

// How much is read depends on the heavy work.
func skipsAfterWork(sc *bufio.Scanner) (sum int) {
	for sc.Scan() {
		if sum += digest(sc.Bytes()); sum%2 == 0 {
			sc.Scan()
		}
	}
	return sum
}

func section(in *bufio.Reader, stop int) (count int) {
	for { // want "parallel"
		line, err := in.ReadString('\n')
		if errors.Is(err, io.EOF) {
			return -count
		}
		if digest([]byte(line))%stop == 0 {
			return count
		}
		count++
	}
}

func records(r *csv.Reader, w *csv.Writer) error {
	for { // want "parallel"
		record, err := r.Read()
		if err == io.EOF {
			return nil
		} else if err != nil {
			log.Print("skipping a record")
			continue
		}
		n, err := strconv.Atoi(record[1])
		if err != nil {
			line, column := r.FieldPos(1)
			return fmt.Errorf("%d:%d: %w", line, column, err)
		}
		y := mix(n)
		w.Write([]string{record[0], strconv.Itoa(y)})
	}
}

func values(dec *json.Decoder, enc *json.Encoder) error {
	for dec.More() { // want "parallel"
		var v struct{ N int }
		if err := dec.Decode(&v); err != nil {
			return err
		}
		if v.N = mix(v.N); v.N%31 == 0 {
			break
		}
		if err := enc.Encode(v); err != nil {
			return err
		}
	}
	return nil
}

func archive(tw *tar.Writer, logger *log.Logger, data []byte) {
	for at := 0; at+4 <= len(data); at += 4 { // want "parallel"
		text := strconv.Itoa(digest(data[at : at+4]))
		tw.WriteHeader(&tar.Header{Name: text, Size: int64(len(text))})
		tw.Write([]byte(text))
		logger.Print(text)
	}
}

func sealAll(w io.Writer, data []byte) {
	for at := 0; at+4 <= len(data); at += 4 { // want "parallel"
		fmt.Fprintf(w, "%05d", digest(data[at:at+4]))
	}
}

type lexer struct {
	sc  *bufio.Scanner
	sum int
}

func (l *lexer) run() {
	for l.sc.Scan() { // want "parallel"
		l.sum += mix(len(l.sc.Text()))
	}
}

func pairs(in *bufio.Reader) (sum int) {
	for { // want "parallel"
		var a, b int
		if _, err := fmt.Fscan(in, &a, &b); err != nil {
			return sum
		}
		sum += mix(a + b)
	}
}

func blocks(r io.Reader, stop int) (count int) {
	for { // want "parallel"
		block := make([]byte, 5)
		if _, err := io.ReadFull(r, block); err != nil {
			return -count
		}
		if digest(block)%stop == 0 {
			return count
		}
		count++
	}
}

func peeksAtItsArray(r io.Reader) (sum int) {
	sc, array := bufio.NewScanner(r), make([]byte, 32)
	sc.Buffer(array, 32)
	for sc.Scan() {
		sum += digest(array[:2])
	}
	return sum
}

func readsItsLog(b *bytes.Buffer, n int) {
	for range n {
		y := mix(b.Len())
		log.Print(y)
	}
}

// A full writer fails after some writes.
type full struct{ room int }

func (f *full) Write(p []byte) (int, error) { // want Write:"writes"
	if f.room--; f.room < 0 {
		return 0, errors.New("full")
	}
	return os.Stdout.Write(p)
}

// A dialogue makes each line from what has been written so far.
type dialogue struct {
	said  *bytes.Buffer
	turns int
}

func (d *dialogue) Read(p []byte) (int, error) { // want Read:"writes"
	if d.turns++; d.turns > 20 {
		return 0, errors.New("hung up")
	}
	return copy(p, fmt.Sprintf("%d\n%s\n", d.turns, d.said)), nil
}

//detpar:off
func numbered(format string, n int) (text string) {
	for i := range n {
		text += fmt.Sprintf(format, i, i*i)
	}
	return text
}

func small(r io.Reader) *bufio.Scanner {
	sc := bufio.NewScanner(r)
	sc.Buffer(make([]byte, 64), 64)
	return sc
}

//detpar:off
func streams() {
	log.SetFlags(0)
	text := numbered("%d %d\n", 70)

	// After an exit, the scanner and what it reads from are where they would have been.
	input := strings.NewReader(text)
	sc := small(input)
	fmt.Println(scan(sc, os.Stdout, "31 961"))
	fmt.Println(input.Len(), sc.Text())
	fmt.Println(scan(sc, os.Stdout, ""))
	queue := bytes.NewBufferString(text)
	fmt.Println(scan(small(queue), io.Discard, "40 1600"))
	fmt.Println(queue.Len())
	fmt.Println(scan(small(strings.NewReader(text+strings.Repeat("long", 20))), os.Stdout, ""))
	fmt.Println(scan(small(strings.NewReader(text)), &full{25}, ""))
	fmt.Println(scan(small(iotest.TimeoutReader(strings.NewReader(text))), os.Stdout, ""))
	var said bytes.Buffer
	fmt.Println(scan(bufio.NewScanner(&dialogue{said: &said}), &said, ""))
	fmt.Println(&said)
	sc = small(strings.NewReader(text))
	sc.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		fmt.Print(".")
		return bufio.ScanLines(data, atEOF)
	})
	fmt.Println(scan(sc, os.Stdout, "9 81"))
	fmt.Printf("%q\n", keepsViews(small(strings.NewReader(text))))
	fmt.Println(appendsToView(small(strings.NewReader(text))), skipsAfterWork(small(strings.NewReader(text))))

	l := &lexer{sc: small(strings.NewReader(text))}
	l.run()
	input.Reset(text)
	fmt.Println(l.sum, pairs(bufio.NewReader(strings.NewReader(text))), blocks(input, 31), input.Len(), peeksAtItsArray(input))
	log.SetOutput(&said)
	readsItsLog(&said, 20)
	log.SetOutput(os.Stderr)
	fmt.Println(said.Len())

	in := bufio.NewReaderSize(strings.NewReader(text), 32)
	fmt.Println(section(in, 29), in.Buffered(), section(in, 29), section(in, 1<<30))

	table := strings.NewReplacer("k9,", "k9,,", "k44,", "k44,x").Replace(numbered("k%d,%d\n", 60))
	r, w := csv.NewReader(strings.NewReader(table)), csv.NewWriter(os.Stdout)
	fmt.Println(records(r, w), r.InputOffset(), records(r, w))
	w.Flush()
	r = csv.NewReader(strings.NewReader(table))
	r.ReuseRecord = true
	fmt.Println(records(r, w))
	w.Flush()

	dec := json.NewDecoder(strings.NewReader(numbered(`{"M": %d, "N": %d}`, 90) + "{oops"))
	enc := json.NewEncoder(os.Stdout)
	fmt.Println(values(dec, enc), dec.InputOffset(), values(dec, enc), dec.InputOffset())

	h := sha256.New()
	archive(tar.NewWriter(h), log.New(os.Stdout, "", 0), []byte(text[:80]))
	data := append(make([]byte, 0, 200), text[:120]...)
	sealAll(bufio.NewWriterSize(h, 16), data)
	sealAll(bytes.NewBuffer(data[:0]), data)
	fmt.Printf("%x %s\n", h.Sum(nil), data)
}
