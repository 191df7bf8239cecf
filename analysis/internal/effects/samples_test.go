package effects

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"hash/crc32"
	"hash/crc64"
	"hash/maphash"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"iter"
	"log"
	"maps"
	"math/big"
	"math/rand"
	randv2 "math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"
)

// Each function is called on this many sets of arguments, which take different paths:
// small and positive, large and negative, and so on.
const variants = 3

// samples makes valid arguments for one function, new ones each time.
type samples struct {
	name    string
	variant int
	file    *os.File
	dir     string
}

type record struct {
	Name  string
	Marks []int32
	Big   *big.Int
	When  time.Time
	Next  *record
}

func (s samples) args(e *entry, fn reflect.Type) []reflect.Value {
	args := make([]reflect.Value, fn.NumIn())
	for i := range args {
		t := fn.In(i)
		v := s.particular(i)
		if v == nil {
			v = s.ofType(t, i, e.role(i))
		}
		args[i] = reflect.ValueOf(v).Convert(t)
	}
	return args
}

func pick[T any](s samples, choices ...T) T { return choices[s.variant%len(choices)] }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// particular returns argument i if the function does not take any value of its type.
func (s samples) particular(i int) any {
	is := func(at int, pattern string) bool { return i == at && compiled(pattern).MatchString(s.name) }
	switch {
	case is(0, `^os\.(Mkdir|MkdirAll)$`), is(1, `^os\.Rename`):
		return filepath.Join(must(os.MkdirTemp(s.dir, "")), "new")
	case is(0, `^fmt\.Fscan`):
		return strings.NewReader("12 words\n")
	case is(1, `^fmt\.Fscanf`):
		return "%d %s"
	case is(1, `^fmt\.Fscan`), is(2, `^fmt\.Fscanf`):
		return []any{new(int), new(string)}
	case is(0, `^os\.ReadDir`):
		return s.dir
	case is(0, `^os\.Readlink`):
		link := filepath.Join(must(os.MkdirTemp(s.dir, "")), "link")
		return must(link, os.Symlink("target", link))
	case is(0, `^(os|io/ioutil)\.(Chmod|Create|Lstat|Open|OpenFile|ReadFile|Remove|RemoveAll|Rename|Stat|Truncate|WriteFile)$`):
		return s.newFile()
	case is(0, `^os\.File\.(Close|Read)`):
		return must(os.Open(s.newFile()))
	case is(1, `^os\.OpenFile`):
		return os.O_RDONLY
	case is(1, `^os\.Chmod`):
		return 0o600
	case is(1, `^archive/tar\.Writer\.Write$`):
		return []byte{}
	case is(0, `^bufio\.Scanner\.(Bytes|Text)`):
		sc := bufio.NewScanner(strings.NewReader("one line"))
		sc.Scan()
		return sc
	case is(1, `^bufio\.Scanner\.Split`):
		return bufio.ScanWords
	case is(1, `^bufio\.Reader\.Read(Bytes|String)`):
		return ' '
	case is(0, `^math/bits\.Div`):
		return 1
	case is(0, `^strconv\.ParseBool`):
		return "true"
	case is(0, `^strconv\.(Atoi|Parse)|^math/big\.ParseFloat|json\.Number`), is(1, `^math/big.*\.(SetString|Parse$|Unmarshal)`):
		return "101"
	case is(0, `^strconv\.(Unquote|QuotedPrefix)`):
		return `"a\tb"`
	case is(1, `^strconv\.Parse(Float|Complex)`), is(3, `^strconv\.Format(Float|Complex)`), is(4, `^strconv\.AppendFloat`):
		return 64
	case is(2, `^strconv\.Parse`):
		return 32
	case is(1, `^math/big\.ParseFloat`), is(2, `^math/big\.Float\.Parse`):
		return 10
	case is(1, `^math/big\.Float\.Text`), is(2, `^math/big\.Float\.Append$`), is(2, `^math/big.*\.Format`):
		return pick(s, 'g', 'x', 'b')
	case is(3, `^math/big\.Int\.SetBit`):
		return 1
	case is(1, `^math/big\.Int\.FillBytes`):
		return make([]byte, 2000)
	case is(1, `^math/big\.Jacobi`), is(2, `^math/big\.Int\.ModSqrt`):
		return big.NewInt(pick[int64](s, 1019, 1013, 1009))
	case is(2, `^math/big\.Int\.Exp`):
		return big.NewInt(pick[int64](s, 1, 17, -3))
	case is(0, `^math/big\.Int\.ProbablyPrime`):
		return big.NewInt(1<<61 - 1)
	case is(1, `^math/big\.Int\.Sqrt`):
		return new(big.Int).Abs(s.integer(i))
	case is(1, `^math/big\.Float\.Sqrt`):
		return new(big.Float).Abs(s.float(i))
	case is(1, `^math/big\.Int\.GobDecode`):
		return must(s.integer(i).GobEncode())
	case is(1, `^math/big\.Rat\.GobDecode`):
		return must(big.NewRat(2, 3).GobEncode())
	case is(1, `^math/big\.Float\.GobDecode`):
		return must(s.float(i).GobEncode())
	case is(3, `^regexp\.Regexp\.ExpandString`):
		return "ab"
	case is(4, `^regexp\.Regexp\.ExpandString`):
		return []int{0, 2, 0, 1, 1, 2}
	case is(0, `^strings\.NewReplacer`):
		return []string{"a", "b"}
	case is(1, `^slices\.(Insert|Replace)`), is(2, `^slices\.Replace`):
		return i
	case is(0, `^slices\.Sorted$`):
		return slices.Values([]int{3, 1, 2})
	case is(0, `^sort\.Slice`):
		return []int{3, 1, 2}
	case is(1, `^errors\.As$`):
		return new(*strconv.NumError)
	case is(2, `^go/parser\.ParseFile`):
		return pick[any](s, goFile, []byte(goFile))
	case is(0, `^go/parser\.ParseExpr$`), is(2, `^go/parser\.ParseExprFrom`):
		return "f(x) + 1"
	case is(3, `^go/parser\.`):
		return parser.ParseComments
	case is(0, `^encoding/pem\.Decode`):
		return append(pem.EncodeToMemory(&pem.Block{Type: "T", Bytes: s.text(0)}), "rest"...)
	case is(2, `^encoding/binary\.`), is(0, `^encoding/binary\.Size`):
		return pick[any](s, []uint16{1, 2}, &struct{ A, B int16 }{1, 2})
	case is(0, `^encoding/json\.(Valid|Unmarshal)`), is(1, `^encoding/json\.(Compact|Indent|RawMessage)`):
		return must(json.Marshal(s.record()))
	case is(0, `^encoding/xml\.Unmarshal`):
		return "<r><Name>n</Name><Marks>1</Marks><Big>5</Big><Next><Marks>2</Marks></Next></r>"
	case is(1, `^time\.Time\.UnmarshalJSON`):
		return `"2001-02-03T04:05:06+01:00"`
	case is(1, `^time\.Time\.UnmarshalText`):
		return "2001-02-03T04:05:06Z"
	case is(1, `^compress/.*NewWriter`):
		return flate.BestSpeed
	case is(0, `^compress/gzip\.NewReader`):
		return s.compressed(func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })
	case is(0, `^compress/zlib\.NewReader`):
		return s.compressed(func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) })
	case is(1, `^compress/gzip\.Reader\.Read`), is(1, `^io\.ReadFull`):
		return make([]byte, 4)
	case is(0, `^image/png\.Decode`):
		return s.picture(png.Encode)
	case is(0, `^image/jpeg\.Decode`):
		return s.picture(func(w io.Writer, m image.Image) error { return jpeg.Encode(w, m, nil) })
	case is(0, `^image/gif\.Decode`):
		return s.picture(func(w io.Writer, m image.Image) error { return gif.Encode(w, m, nil) })
	}
	return nil
}

var patterns = map[string]*regexp.Regexp{}

func compiled(pattern string) *regexp.Regexp {
	if patterns[pattern] == nil {
		patterns[pattern] = regexp.MustCompile(pattern)
	}
	return patterns[pattern]
}

const goFile = "package p\n\n// F is.\nfunc F(x int) int { return x + y }\n"

// ofType returns argument i, as a value that converts to t.
func (s samples) ofType(t reflect.Type, i int, r role) any {
	switch {
	case r.has(encoded):
		return s.record()
	case r.has(decoded):
		return pick(s, new(record), s.record())
	case r.has(called):
		return reflect.MakeFunc(t, func([]reflect.Value) []reflect.Value {
			if t.NumOut() == 0 {
				return nil
			} else if t.Out(0).Kind() == reflect.Bool {
				return []reflect.Value{reflect.ValueOf(s.variant > 0)}
			}
			return []reflect.Value{reflect.ValueOf(s.variant - 1).Convert(t.Out(0))}
		}).Interface()
	}
	if sample, ok := sampleOf[t]; ok {
		return sample(s, i)
	}
	switch {
	case t.Kind() == reflect.String, t.Kind() == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		return s.text(i)
	case t.Kind() == reflect.Bool:
		return s.variant > 0
	case t.Kind() == reflect.Complex128:
		return 1 + 2i
	case t.Kind() == reflect.Slice:
		list := reflect.MakeSlice(t, 0, 8)
		for _, j := range []int{3, 1, 2} {
			list = reflect.Append(list, reflect.ValueOf(s.ofType(t.Elem(), j, 0)).Convert(t.Elem()))
		}
		return list.Interface()
	case t.Kind() == reflect.Struct, t.Kind() == reflect.Pointer: // points and options
		return reflect.Zero(t).Interface()
	}
	return 2 + i
}

var sampleOf = map[reflect.Type]func(s samples, i int) any{}

func sample[T any](build func(s samples, i int) T) {
	sampleOf[reflect.TypeFor[T]()] = func(s samples, i int) any { return build(s, i) }
}

func init() {
	sample(func(samples, int) *log.Logger { return log.New(new(bytes.Buffer), "", 0) })
	sample(func(samples, int) *bufio.Writer { return bufio.NewWriter(new(bytes.Buffer)) })
	sample(func(samples, int) *bufio.Scanner { return bufio.NewScanner(strings.NewReader("one line")) })
	sample(func(samples, int) *bufio.Reader {
		r := bufio.NewReader(strings.NewReader("some words to read"))
		_, _, err := r.ReadRune()
		return must(r, err)
	})
	sample(func(samples, int) *tar.Writer { return tar.NewWriter(new(bytes.Buffer)) })
	sample(func(samples, int) *tar.Header { return &tar.Header{Name: "a", PAXRecords: map[string]string{"b": "c"}} })
	sample(func(samples, int) *tabwriter.Writer { return tabwriter.NewWriter(new(bytes.Buffer), 1, 1, 1, ' ', 0) })
	sample(func(samples, int) rand.Source { return rand.NewSource(1) })
	sample(func(samples, int) randv2.Source { return randv2.NewPCG(1, 2) })
	sample(func(samples, int) *rand.Rand { return rand.New(rand.NewSource(1)) })
	sample(func(samples, int) *randv2.Rand { return randv2.New(randv2.NewPCG(1, 2)) })
	sample(func(samples, int) [32]byte { return [32]byte{1} })
	sample(func(samples, int) ast.Visitor { return idleVisitor{} })
	sample(samples.integer)
	sample(samples.float)
	sample(func(s samples, i int) *big.Rat {
		if s.variant == 0 { // with no denominator yet
			r := new(big.Rat)
			r.Num().SetInt64(int64(i + 2))
			return r
		}
		return new(big.Rat).SetFrac(s.integer(i), big.NewInt(1000))
	})
	sample(func(_ samples, i int) *int { return &i })
	sample(func(samples, int) map[int]*int { return map[int]*int{1: new(1), 2: new(2)} })
	sample(func(samples, int) iter.Seq[*int] { return slices.Values([]*int{new(2), new(1)}) })
	sample(func(samples, int) iter.Seq2[int, *int] { return maps.All(map[int]*int{1: new(1)}) })
	sample(func(samples, int) sort.Interface { return sort.IntSlice{3, 1, 2} })
	sample(func(s samples, _ int) any { return s.record() })
	sample(func(samples, int) error {
		return fmt.Errorf("w: %w", &strconv.NumError{Err: errors.New("e")})
	})
	sample(func(samples, int) fmt.State { return new(formatState) })
	sample(func(samples, int) unicode.SpecialCase { return unicode.TurkishCase })
	sample(func(s samples, _ int) *regexp.Regexp {
		return regexp.MustCompile(pick(s, `(a)(?P<n>b+)`, `^(a)(b)`, `(\w+)|(a{2,900})`))
	})
	sample(func(s samples, _ int) *strings.Replacer {
		return strings.NewReplacer(pick(s, []string{"a", "b"}, []string{"ab", "c"}, []string{"ab", "c", "b", "de"})...)
	})
	sample(func(samples, int) *strings.Builder { return new(strings.Builder) })
	sample(func(s samples, i int) *strings.Reader { return strings.NewReader(string(s.text(i))) })
	sample(func(s samples, i int) *bytes.Buffer { return bytes.NewBuffer(s.text(i)) })
	sample(func(s samples, i int) *bytes.Reader { return bytes.NewReader(s.text(i)) })
	sample(func(s samples, _ int) io.Reader { return bytes.NewReader(s.text(0)) })
	sample(func(s samples, _ int) io.ByteReader { return bytes.NewReader(s.text(0)) })
	sample(func(samples, int) io.Writer { return new(bytes.Buffer) })
	sample(func(s samples, _ int) *os.File { return s.file })

	sample(func(samples, int) *token.FileSet {
		set := token.NewFileSet()
		must(parser.ParseFile(set, "a.go", goFile, 0))
		must(parser.ParseFile(set, "b.go", goFile, 0))
		return set
	})
	sample(func(samples, int) ast.Node { return must(parser.ParseFile(token.NewFileSet(), "a.go", goFile, 0)) })
	sample(func(s samples, _ int) *crc32.Table {
		return crc32.MakeTable(pick[uint32](s, crc32.IEEE, crc32.Castagnoli, crc32.Koopman))
	})
	sample(func(samples, int) *crc64.Table { return crc64.MakeTable(crc64.ISO) })
	sample(func(samples, int) maphash.Seed { return maphash.MakeSeed() })
	sample(func(samples, int) binary.ByteOrder { return binary.BigEndian })
	sample(func(s samples, i int) *pem.Block {
		return &pem.Block{Type: "T", Headers: map[string]string{"b": "1", "a": "2"}, Bytes: s.text(i)}
	})
	sample(func(samples, int) *csv.Reader { return csv.NewReader(strings.NewReader("a,b\nc,d\n")) })
	sample(func(samples, int) *csv.Writer { return csv.NewWriter(new(bytes.Buffer)) })
	sample(func(samples, int) *json.Encoder { return json.NewEncoder(new(bytes.Buffer)) })
	sample(func(s samples, _ int) *json.Decoder {
		return json.NewDecoder(bytes.NewReader(must(json.Marshal(s.record()))))
	})
	sample(func(samples, int) *json.RawMessage { return new(json.RawMessage) })
	sample(func(samples, int) time.Time { return time.Unix(1e9, 0) })
	sample(func(samples, int) *time.Time { return new(time.Time) })

	sample(func(samples, int) *flate.Writer { return must(flate.NewWriter(new(bytes.Buffer), flate.HuffmanOnly)) })
	sample(func(samples, int) *gzip.Writer { return gzip.NewWriter(new(bytes.Buffer)) })
	sample(func(samples, int) *zlib.Writer { return zlib.NewWriter(new(bytes.Buffer)) })
	sample(func(s samples, _ int) *gzip.Reader {
		return must(gzip.NewReader(s.compressed(func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) })))
	})
	sample(func(s samples, _ int) image.Image { return s.image() })
	sample(func(samples, int) draw.Image { return image.NewRGBA(square) })
	sample(func(samples, int) image.Rectangle { return square })
	sample(func(s samples, _ int) draw.Op { return pick(s, draw.Over, draw.Src) })
}

// text has spare capacity, where an append would show. Later arguments are short, as
// separators are.
func (s samples) text(i int) []byte {
	text := pick(s, "ab, Ab abb,é ", " b", "ab ab ab")
	if i == 0 || !strings.HasPrefix(s.name, "bytes.") && !strings.HasPrefix(s.name, "strings.") {
		text = pick(s, "abb, Ab ab,é ", "ab plain", strings.Repeat("ab ", 30))
	} else if s.variant == 0 {
		text = "b"
	}
	return append(make([]byte, 0, 200), text...)
}

// integer is at its largest past the lengths where math/big changes its algorithms.
func (s samples) integer(i int) *big.Int {
	n := new(big.Int).Lsh(big.NewInt(int64(2*i+3)), pick[uint](s, 0, 200, 12000/uint(i+1)))
	n.Add(n, big.NewInt(2))
	if s.variant == 1 {
		n.Neg(n)
	}
	return n
}

func (s samples) float(i int) *big.Float {
	return new(big.Float).SetPrec(pick[uint](s, 20, 53, 300)).SetFloat64(pick(s, 1.5, -1e30, 1e-7) * float64(i+1))
}

func (s samples) record() *record {
	return &record{Name: "n", Marks: make([]int32, 2, 4), Big: big.NewInt(7), When: time.Unix(1e9, 0), Next: &record{Big: s.integer(9)}}
}

var square = image.Rect(0, 0, 4, 4)

func (s samples) image() image.Image {
	if s.variant == 2 {
		return image.NewYCbCr(square, image.YCbCrSubsampleRatio420)
	}
	m := pick[draw.Image](s, image.NewRGBA(square), image.NewNRGBA(square))
	m.Set(1, 1, color.NRGBA{200, 100, 50, 128})
	return m
}

func (s samples) picture(encode func(io.Writer, image.Image) error) io.Reader {
	buf := new(bytes.Buffer)
	return must(buf, encode(buf, s.image()))
}

func (s samples) compressed(wrap func(io.Writer) io.WriteCloser) io.Reader {
	buf := new(bytes.Buffer)
	w := wrap(buf)
	must(w.Write(s.text(0)))
	return must(buf, w.Close())
}

// A formatState is what fmt gives to a Format method.
type formatState struct{ bytes.Buffer }

func (*formatState) Width() (int, bool)     { return 0, false }
func (*formatState) Precision() (int, bool) { return 0, false }
func (*formatState) Flag(int) bool          { return false }

type idleVisitor struct{}

func (v idleVisitor) Visit(ast.Node) ast.Visitor { return v }

func (s samples) newFile() string {
	name := filepath.Join(must(os.MkdirTemp(s.dir, "")), "file")
	return must(name, os.WriteFile(name, []byte("some text"), 0o600))
}
