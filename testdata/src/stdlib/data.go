package main

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"go/parser"
	"go/token"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"strconv"
	"strings"
)

type level int

func (l level) MarshalText() ([]byte, error) { return []byte(strings.Repeat("*", int(l))), nil } // want MarshalText:"reads"

func (l *level) UnmarshalText(text []byte) error { // want UnmarshalText:"writes"
	*l = level(len(text))
	return nil
}

type note struct {
	Text  string
	Level level
	Tags  map[string]int
}

func roundTrips(texts []string, tags map[string]int) (out []string) {
	for i, text := range texts { // want "parallel"
		data, _ := json.Marshal(note{text, level(i % 4), tags})
		var back note
		err := json.Unmarshal(data[:len(data)-i%2], &back)
		var loose any
		_ = json.Unmarshal(data, &loose)
		fields, _ := loose.(map[string]any)
		raw, _ := base64.StdEncoding.DecodeString(base64.StdEncoding.EncodeToString(data))
		line := fmt.Sprint(back, err, len(fields), crc32.ChecksumIEEE(raw))
		out = append(out, line)
	}
	return out
}

var serial int

type stamp struct{}

func (*stamp) MarshalJSON() ([]byte, error) { // want MarshalJSON:"writes"
	serial++
	return []byte(strconv.Itoa(serial)), nil
}

func (*stamp) UnmarshalJSON([]byte) error { // want UnmarshalJSON:"writes"
	serial *= 2
	return nil
}

func stamped(out [][]byte) {
	for i := range out {
		out[i], _ = json.Marshal(map[string][]stamp{"s": {{}}})
	}
}

// The decoder fills the map that is there.
func decodesIntoShared(texts []string, tags map[string]int) {
	for i := range texts {
		own := note{Tags: tags}
		_ = json.Unmarshal([]byte(`{"Tags":{"last":`+strconv.Itoa(i)+`}}`), &own)
	}
}

// It also decodes into what an interface holds.
func decodesIntoHeld(n int) {
	for range n {
		var target any = new(stamp)
		_ = json.Unmarshal([]byte("1"), &target)
	}
}

var label = []byte(`"a"`)

type labelled struct{}

func (labelled) MarshalJSON() ([]byte, error) { return label, nil } // want MarshalJSON:"reads"

func relabels(n int) (out []byte) {
	for range n {
		data, _ := json.Marshal(labelled{})
		out = append(out, data...)
		label[1]++
	}
	return out
}

func encodings(texts []string) {
	tags, out := map[string]int{"a": 1}, make([][]byte, len(texts))
	stamped(out)
	decodesIntoShared(texts, tags)
	decodesIntoHeld(5)
	fmt.Printf("%s %s %s %d\n", roundTrips(texts, tags), out, relabels(len(texts)), serial)
}

func packed(texts []string) ([][]byte, error) {
	out := make([][]byte, len(texts))
	for i, text := range texts { // want "parallel"
		var buf bytes.Buffer
		zw, _ := gzip.NewWriterLevel(&buf, gzip.HuffmanOnly)
		zw.Name = "part"
		if err := binary.Write(zw, binary.BigEndian, uint16(i)); err != nil {
			return nil, err
		}
		fmt.Fprintln(zw, text)
		if err := zw.Close(); err != nil {
			return nil, err
		}
		out[i] = buf.Bytes()
	}
	return out, nil
}

func unpack(member []byte) ([]byte, error) {
	zr, err := gzip.NewReader(bytes.NewReader(member))
	if err != nil {
		return nil, fmt.Errorf("header: %w", err)
	}
	defer zr.Close()
	return io.ReadAll(zr)
}

func unpacked(members [][]byte) (all []byte, err error) {
	for _, member := range members { // want "parallel"
		text, err := unpack(member)
		if err != nil {
			return all, err
		}
		all = append(all, text...)
	}
	return all, nil
}

func sharedSink(texts []string, buf *bytes.Buffer) {
	for _, text := range texts {
		zw, _ := gzip.NewWriterLevel(buf, gzip.HuffmanOnly)
		zw.Write([]byte(text))
		zw.Close()
	}
}

func unknownSink(texts []string, w io.Writer) {
	for _, text := range texts {
		zw, _ := gzip.NewWriterLevel(w, gzip.HuffmanOnly)
		zw.Write([]byte(text))
		zw.Close()
	}
}

func overwritten(texts []string, other *gzip.Writer) {
	for _, text := range texts {
		zw := gzip.NewWriter(new(bytes.Buffer))
		*zw = *other
		zw.Write([]byte(text))
	}
}

func redirected(texts []string, w io.Writer) {
	zw, _ := gzip.NewWriterLevel(new(bytes.Buffer), gzip.HuffmanOnly)
	interface{ Reset(io.Writer) }(zw).Reset(w)
	for _, text := range texts { // want "parallel"
		zw.Write([]byte(strconv.Itoa(mix(len(text)))))
	}
}

func firstFields(texts []string) (out []string) {
	for _, text := range texts { // want "parallel"
		r := csv.NewReader(strings.NewReader(text))
		r.Comma = ' '
		record, _ := r.Read()
		out = append(out, record[0])
	}
	return out
}

func reusedRecords(texts []string) (out []string) {
	r := csv.NewReader(strings.NewReader(strings.Join(texts, "\n")))
	r.ReuseRecord = true
	for range texts {
		record, _ := r.Read()
		out = append(out, record[0])
	}
	return out
}

func sharedSource(n int, members *bytes.Reader) (size int) {
	for range n {
		zr, _ := gzip.NewReader(members)
		zr.Multistream(false)
		text, _ := io.ReadAll(zr)
		size = size*3 + len(text)
	}
	return size
}

func streams(texts []string) {
	members, err := packed(texts)
	members[len(members)-3][0]++
	all, failure := unpacked(members)
	var buf bytes.Buffer
	sharedSink(texts[:4], &buf)
	unknownSink(texts[:4], &buf)
	other, _ := gzip.NewWriterLevel(&buf, gzip.HuffmanOnly)
	overwritten(texts[:4], other)
	redirected(texts[:4], &buf)
	fmt.Println(firstFields(texts), reusedRecords(texts))
	fmt.Printf("%v %q %v %d %d\n", err, all, failure, buf.Len(), sharedSource(8, bytes.NewReader(buf.Bytes())))
}

func tinted(n int, sheet *image.RGBA) (sizes []int) {
	for i := range n { // want "parallel"
		tile := image.NewNRGBA(image.Rect(0, 0, 4, 4))
		draw.Draw(tile, tile.Rect, sheet, image.Pt(i, 0), draw.Src)
		draw.Draw(tile, tile.Rect, &image.Uniform{C: color.RGBA{R: uint8(i), A: 99}}, image.Point{}, draw.Over)
		var first, second bytes.Buffer
		_ = png.Encode(&first, tile)
		back, _ := png.Decode(&first)
		_ = png.Encode(&second, back)
		sizes = append(sizes, second.Len())
	}
	return sizes
}

func sharedCanvas(n int, sheet *image.RGBA) {
	for i := range n {
		draw.Draw(sheet, image.Rect(i, 0, i+3, 3), image.NewUniform(color.RGBA{G: uint8(3 * i), A: 99}), image.Point{}, draw.Over)
	}
}

type fading struct{ left *uint32 }

func (f fading) RGBA() (r, g, b, a uint32) { // want RGBA:"writes"
	*f.left -= 100
	return *f.left, 0, 0, 0xffff
}

func ownColours(n int, c fading) (reds []uint8) {
	for range n {
		tile := image.NewRGBA(image.Rect(0, 0, 2, 2))
		draw.Draw(tile, tile.Rect, &image.Uniform{C: c}, image.Point{}, draw.Src)
		reds = append(reds, tile.Pix[0])
	}
	return reds
}

func ownPalette(n int, c fading) (sizes []int) {
	for range n {
		var buf bytes.Buffer
		_ = png.Encode(&buf, image.NewPaletted(image.Rect(0, 0, 2, 2), color.Palette{c}))
		sizes = append(sizes, buf.Len())
	}
	return sizes
}

func pictures(n int) {
	sheet, left := image.NewRGBA(image.Rect(0, 0, n+4, 4)), uint32(0xffff)
	sharedCanvas(n, sheet)
	fmt.Println(tinted(n/2, sheet), ownColours(n, fading{&left}), ownPalette(2, fading{&left}), left)
}

func source(i int) string { return "package p\n" + strings.Repeat("var _ = 1\n", i) + "func"[:i%5] }

func ownFileSets(n int) (out []string) {
	for i := range n { // want "parallel"
		set := token.NewFileSet()
		f, err := parser.ParseFile(set, "p.go", source(i), parser.ParseComments)
		line := fmt.Sprint(len(f.Decls), set.Position(f.FileEnd).Line, err)
		out = append(out, line)
	}
	return out
}

func sharedFileSet(n int, set *token.FileSet) (starts []token.Pos) {
	for i := range n {
		f, _ := parser.ParseFile(set, "p.go", source(i), 0)
		starts = append(starts, f.FileStart)
	}
	return starts
}

func traced(n int) {
	for i := range n {
		_, _ = parser.ParseExprFrom(token.NewFileSet(), "", strconv.Itoa(i), parser.Trace)
	}
}

func fromFiles(n int) (missing int) {
	for i := range n { // want "parallel"
		if _, err := parser.ParseFile(token.NewFileSet(), "missing"+strconv.Itoa(i), nil, 0); err != nil {
			missing++
		}
	}
	return missing
}

func parsing(n int) {
	traced(2)
	fmt.Println(ownFileSets(n), sharedFileSet(n, token.NewFileSet()), fromFiles(2))
}
