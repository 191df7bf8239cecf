package effects

import (
	"archive/tar"
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/flate"
	"compress/gzip"
	"compress/lzw"
	"compress/zlib"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/sha512"
	"encoding/binary"
	"encoding/csv"
	"encoding/hex"
	"encoding/json"
	"encoding/pem"
	"encoding/xml"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"hash/adler32"
	"hash/crc32"
	"hash/crc64"
	"hash/fnv"
	"hash/maphash"
	"image/draw"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io"
	"io/fs"
	"io/ioutil" //nolint:staticcheck // older programs use it
	"log"
	"maps"
	"math"
	"math/big"
	"math/bits"
	"math/rand"
	randv2 "math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
)

// tableFuncs are the functions of the table.
var tableFuncs = []any{
	fmt.Fscan, fmt.Fscanf, fmt.Fscanln, log.Print, log.Printf, log.Println, ast.Walk, tar.NewWriter, tabwriter.NewWriter,
	os.Chmod, os.Create, os.IsExist, os.IsNotExist, os.IsPermission, os.Lstat, os.Mkdir, os.MkdirAll, os.Open, os.OpenFile,
	os.ReadDir, os.ReadFile, os.Readlink, os.Remove, os.RemoveAll, os.Rename, os.Stat, os.Truncate, os.WriteFile,
	ioutil.ReadAll, ioutil.ReadFile, ioutil.WriteFile,
	path.Base, path.Clean, path.Dir, path.Ext, path.IsAbs, path.Join, path.Match, path.Split,
	filepath.Base, filepath.Clean, filepath.Dir, filepath.Ext, filepath.FromSlash, filepath.IsAbs, filepath.Join, filepath.Match,
	filepath.Rel, filepath.Split, filepath.ToSlash,
	bufio.NewReader, bufio.NewReaderSize, bufio.NewScanner, bufio.NewWriter, bufio.NewWriterSize,
	rand.New, rand.NewSource, rand.ExpFloat64, rand.Float32, rand.Float64, rand.Int, rand.Int31, rand.Int31n, rand.Int63, rand.Int63n,
	rand.Intn, rand.NormFloat64, rand.Uint32, rand.Uint64,
	randv2.New, randv2.NewChaCha8, randv2.NewPCG, randv2.ExpFloat64, randv2.Float32, randv2.Float64, randv2.Int, randv2.Int32, randv2.Int32N,
	randv2.Int64, randv2.Int64N, randv2.IntN, randv2.NormFloat64, randv2.Uint32, randv2.Uint32N, randv2.Uint64, randv2.Uint64N, randv2.UintN,
	bytes.Title, strings.Title, //nolint:staticcheck // deprecated, but still in use
	math.Abs, math.Acos, math.Acosh, math.Asin, math.Asinh, math.Atan, math.Atan2, math.Atanh, math.Cbrt, math.Ceil,
	math.Copysign, math.Cos, math.Cosh, math.Dim, math.Erf, math.Erfc, math.Erfcinv, math.Erfinv, math.Exp, math.Exp2,
	math.Expm1, math.FMA, math.Float32bits, math.Float32frombits, math.Float64bits, math.Float64frombits, math.Floor,
	math.Frexp, math.Gamma, math.Hypot, math.Ilogb, math.Inf, math.IsInf, math.IsNaN, math.J0, math.J1, math.Jn,
	math.Ldexp, math.Lgamma, math.Log, math.Log10, math.Log1p, math.Log2, math.Logb, math.Max, math.Min, math.Mod,
	math.Modf, math.NaN, math.Nextafter, math.Nextafter32, math.Pow, math.Pow10, math.Remainder, math.Round,
	math.RoundToEven, math.Signbit, math.Sin, math.Sincos, math.Sinh, math.Sqrt, math.Tan, math.Tanh, math.Trunc, math.Y0,
	math.Y1, math.Yn,
	bits.Div, bits.Div32, bits.Div64, bits.Rem, bits.Rem32, bits.Rem64,
	big.Jacobi, big.NewFloat, big.NewInt, big.NewRat, big.ParseFloat,
	strings.Clone, strings.Compare, strings.Contains, strings.ContainsAny, strings.ContainsFunc, strings.ContainsRune,
	strings.Count, strings.Cut, strings.CutPrefix, strings.CutSuffix, strings.EqualFold, strings.Fields,
	strings.FieldsFunc, strings.HasPrefix, strings.HasSuffix, strings.Index, strings.IndexAny, strings.IndexByte,
	strings.IndexFunc, strings.IndexRune, strings.Join, strings.LastIndex, strings.LastIndexAny, strings.LastIndexByte,
	strings.LastIndexFunc, strings.Map, strings.NewReplacer, strings.Repeat, strings.Replace, strings.ReplaceAll,
	strings.Split, strings.SplitAfter, strings.SplitAfterN, strings.SplitN, strings.ToLower,
	strings.ToLowerSpecial, strings.ToTitle, strings.ToTitleSpecial, strings.ToUpper, strings.ToUpperSpecial,
	strings.ToValidUTF8, strings.Trim, strings.TrimFunc, strings.TrimLeft, strings.TrimLeftFunc, strings.TrimPrefix,
	strings.TrimRight, strings.TrimRightFunc, strings.TrimSpace, strings.TrimSuffix,
	bytes.Clone, bytes.Compare, bytes.Contains, bytes.ContainsAny, bytes.ContainsFunc, bytes.ContainsRune, bytes.Count,
	bytes.Cut, bytes.CutPrefix, bytes.CutSuffix, bytes.Equal, bytes.EqualFold, bytes.Fields, bytes.FieldsFunc,
	bytes.HasPrefix, bytes.HasSuffix, bytes.Index, bytes.IndexAny, bytes.IndexByte, bytes.IndexFunc, bytes.IndexRune,
	bytes.Join, bytes.LastIndex, bytes.LastIndexAny, bytes.LastIndexByte, bytes.LastIndexFunc, bytes.Map, bytes.Repeat,
	bytes.Replace, bytes.ReplaceAll, bytes.Split, bytes.SplitAfter, bytes.SplitAfterN, bytes.SplitN,
	bytes.ToLower, bytes.ToLowerSpecial, bytes.ToTitle, bytes.ToTitleSpecial, bytes.ToUpper, bytes.ToUpperSpecial,
	bytes.ToValidUTF8, bytes.Trim, bytes.TrimFunc, bytes.TrimLeft, bytes.TrimLeftFunc, bytes.TrimPrefix, bytes.TrimRight,
	bytes.TrimRightFunc, bytes.TrimSpace, bytes.TrimSuffix,
	strconv.AppendBool, strconv.AppendFloat, strconv.AppendInt, strconv.AppendQuote, strconv.AppendQuoteRune,
	strconv.AppendQuoteRuneToASCII, strconv.AppendQuoteRuneToGraphic, strconv.AppendQuoteToASCII,
	strconv.AppendQuoteToGraphic, strconv.AppendUint, strconv.Atoi, strconv.CanBackquote, strconv.FormatBool,
	strconv.FormatComplex, strconv.FormatFloat, strconv.FormatInt, strconv.FormatUint, strconv.IsGraphic, strconv.IsPrint,
	strconv.Itoa, strconv.ParseBool, strconv.ParseComplex, strconv.ParseFloat, strconv.ParseInt, strconv.ParseUint,
	strconv.Quote, strconv.QuoteRune, strconv.QuoteRuneToASCII, strconv.QuoteRuneToGraphic, strconv.QuoteToASCII,
	strconv.QuoteToGraphic, strconv.QuotedPrefix, strconv.Unquote, strconv.UnquoteChar,
	regexp.Compile, regexp.CompilePOSIX, regexp.Match, regexp.MatchString, regexp.MustCompile, regexp.MustCompilePOSIX,
	regexp.QuoteMeta,
	errors.As, errors.Is, errors.Join, errors.New, errors.Unwrap,
	fmt.Append, fmt.Appendf, fmt.Appendln, fmt.Errorf, fmt.Fprint, fmt.Fprintf, fmt.Fprintln, fmt.Print, fmt.Printf,
	fmt.Println, fmt.Sprint, fmt.Sprintf, fmt.Sprintln,
	token.NewFileSet,
	parser.ParseExpr, parser.ParseExprFrom, parser.ParseFile,
	ast.Inspect,
	sort.Find, sort.Float64s, sort.Ints, sort.Search, sort.Slice, sort.SliceIsSorted, sort.SliceStable, sort.Sort,
	sort.Stable, sort.Strings,
	md5.New, md5.Sum,
	sha1.New, sha1.Sum,
	sha256.New, sha256.New224, sha256.Sum224, sha256.Sum256,
	sha512.New, sha512.New384, sha512.New512_224, sha512.New512_256,
	sha512.Sum384, sha512.Sum512, sha512.Sum512_224, sha512.Sum512_256,
	sha3.Sum224, sha3.Sum256, sha3.Sum384, sha3.Sum512, sha3.SumSHAKE128, sha3.SumSHAKE256,
	adler32.New,
	fnv.New32, fnv.New32a, fnv.New64, fnv.New64a, fnv.New128, fnv.New128a,
	crc32.Checksum, crc32.ChecksumIEEE, crc32.MakeTable, crc32.New, crc32.NewIEEE, crc32.Update,
	crc64.Checksum, crc64.MakeTable, crc64.New, crc64.Update,
	maphash.Bytes, maphash.String,
	io.Copy, io.CopyN, io.ReadAll, io.ReadFull, io.WriteString,
	hex.Dump,
	pem.Decode, pem.EncodeToMemory,
	binary.Append, binary.Decode, binary.Encode, binary.Read, binary.ReadUvarint, binary.ReadVarint, binary.Size,
	binary.Write,
	csv.NewReader, csv.NewWriter,
	json.Compact, json.HTMLEscape, json.Indent, json.Marshal, json.MarshalIndent, json.NewDecoder, json.NewEncoder,
	json.Unmarshal, json.Valid,
	xml.EscapeText, xml.Marshal, xml.MarshalIndent, xml.Unmarshal,
	flate.NewReader, flate.NewWriter,
	gzip.NewReader, gzip.NewWriter, gzip.NewWriterLevel,
	zlib.NewReader, zlib.NewWriter, zlib.NewWriterLevel,
	lzw.NewReader,
	bzip2.NewReader,
	png.Decode, png.DecodeConfig, png.Encode,
	jpeg.Decode, jpeg.DecodeConfig, jpeg.Encode,
	gif.Decode, gif.DecodeAll, gif.DecodeConfig, gif.Encode,
	draw.Draw, draw.DrawMask,
}

// genericFuncs have no names at run time. They work on pointers, so that sharing shows.
var genericFuncs = map[string]any{
	"errors.AsType":           errors.AsType[*strconv.NumError],
	"slices.AppendSeq":        slices.AppendSeq[[]*int],
	"slices.BinarySearchFunc": slices.BinarySearchFunc[[]*int, *int, *int],
	"slices.Collect":          slices.Collect[*int],
	"slices.CompactFunc":      slices.CompactFunc[[]*int],
	"slices.CompareFunc":      slices.CompareFunc[[]*int, []*int],
	"slices.ContainsFunc":     slices.ContainsFunc[[]*int],
	"slices.DeleteFunc":       slices.DeleteFunc[[]*int],
	"slices.EqualFunc":        slices.EqualFunc[[]*int, []*int],
	"slices.IndexFunc":        slices.IndexFunc[[]*int],
	"slices.Insert":           slices.Insert[[]*int],
	"slices.IsSortedFunc":     slices.IsSortedFunc[[]*int],
	"slices.MaxFunc":          slices.MaxFunc[[]*int],
	"slices.MinFunc":          slices.MinFunc[[]*int],
	"slices.Replace":          slices.Replace[[]*int],
	"slices.Sort":             slices.Sort[[]int],
	"slices.SortFunc":         slices.SortFunc[[]*int],
	"slices.SortStableFunc":   slices.SortStableFunc[[]*int],
	"slices.Sorted":           slices.Sorted[int],
	"slices.SortedFunc":       slices.SortedFunc[*int],
	"slices.SortedStableFunc": slices.SortedStableFunc[*int],
	"maps.Clone":              maps.Clone[map[int]*int],
	"maps.Collect":            maps.Collect[int, *int],
	"maps.DeleteFunc":         maps.DeleteFunc[map[int]*int],
	"maps.EqualFunc":          maps.EqualFunc[map[int]*int, map[int]*int],
}

// tableTypes are the types with methods in the table.
var tableTypes = []reflect.Type{
	reflect.TypeFor[big.Accuracy](), reflect.TypeFor[big.RoundingMode](), reflect.TypeFor[big.Int](),
	reflect.TypeFor[big.Rat](), reflect.TypeFor[big.Float](), reflect.TypeFor[strings.Builder](),
	reflect.TypeFor[strings.Reader](), reflect.TypeFor[strings.Replacer](), reflect.TypeFor[bytes.Buffer](),
	reflect.TypeFor[bytes.Reader](), reflect.TypeFor[regexp.Regexp](), reflect.TypeFor[token.FileSet](),
	reflect.TypeFor[csv.Reader](), reflect.TypeFor[csv.Writer](), reflect.TypeFor[json.Encoder](),
	reflect.TypeFor[json.Decoder](), reflect.TypeFor[json.Number](), reflect.TypeFor[json.RawMessage](),
	reflect.TypeFor[time.Time](), reflect.TypeFor[flate.Writer](), reflect.TypeFor[gzip.Writer](),
	reflect.TypeFor[zlib.Writer](), reflect.TypeFor[gzip.Reader](), reflect.TypeFor[os.File](),
	reflect.TypeFor[log.Logger](), reflect.TypeFor[fs.FileMode](), reflect.TypeFor[bufio.Reader](), reflect.TypeFor[bufio.Writer](),
	reflect.TypeFor[bufio.Scanner](), reflect.TypeFor[tar.Writer](), reflect.TypeFor[tabwriter.Writer](),
	reflect.TypeFor[rand.Rand](), reflect.TypeFor[randv2.Rand](),
}
