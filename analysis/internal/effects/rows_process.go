package effects

const logPrints, logExits = "Print Printf Println", "Fatal Fatalf Fatalln Panic Panicf Panicln"

// Files, logs, buffered streams and the end of the process.
var processRows = []row{
	{"os.", "Exit", entry{noReturn: true}},
	{"runtime.", "Goexit", entry{noReturn: true, fence: true}},
	{"log.", logPrints, entry{cost: long, formats: true, logs: true}},
	{"log.", logExits, entry{noReturn: true, formats: true, logs: true}},
	{"log.Logger.", logPrints, entry{cost: long, formats: true, sink: true}},
	{"log.Logger.", logExits, entry{noReturn: true, formats: true, sink: true}},

	{"os.", "ReadFile", entry{cost: bulk, roles: roles{opened}}},
	{"io/ioutil.", "ReadFile", entry{cost: bulk, roles: roles{opened}}},
	{"os.", "Open", entry{cost: long, roles: roles{opened}, opens: true}},
	{"os.", "Lstat ReadDir Readlink Stat", entry{cost: short, lists: true}},
	{"os.", "Chmod Create Mkdir MkdirAll OpenFile Remove RemoveAll Truncate WriteFile", entry{cost: long, roles: roles{saved}}},
	{"io/ioutil.", "WriteFile", entry{cost: long, roles: roles{saved}}},
	{"os.", "Rename", entry{cost: long, roles: roles{saved, saved}}},
	{"os.", "IsExist IsNotExist IsPermission", entry{cost: quick, roles: roles{passed}, needs: needs{plainChain}}},
	{"os.File.", "Sync Write WriteString", entry{cost: long, sink: true}},
	{"os.File.", "Read", entry{cost: long, roles: roles{reader, filled}}},
	{"os.File.", "Stat", entry{cost: short, roles: roles{reader}}},
	{"os.File.", "Close", entry{cost: short, roles: roles{closed}}},
	{"os.File.", "Name", entry{cost: quick, roles: roles{passed}}},
	{"io/fs.FileMode.", "IsDir IsRegular Perm String Type", entry{cost: quick}},
	{"io/ioutil.", "ReadAll", entry{cost: scan, roles: roles{reader}}},
	{"path.", "Base Clean Dir Ext IsAbs Join Match Split", entry{cost: Cost{Ops: 15}}},
	{"path/filepath.", "Base Clean Dir Ext FromSlash IsAbs Join Match Rel Split ToSlash", entry{cost: Cost{Ops: 15}}},

	// Reset is left out, as are ReadSlice and ReadLine, whose results the next read overwrites.
	{"bufio.", "NewReader NewScanner NewWriter", entry{cost: short, wraps: true, roles: roles{passed}}},
	{"bufio.", "NewReaderSize NewWriterSize", entry{cost: short, wraps: true, sized: true, roles: roles{passed}}},
	{"bufio.Writer.", "Flush Write WriteByte WriteRune WriteString", entry{cost: Cost{Ops: 10}, sink: true}},
	{"bufio.Reader.", "ReadByte ReadBytes ReadRune ReadString UnreadByte UnreadRune", entry{cost: short, roles: roles{reader}}},
	{"bufio.Reader.", "Read", entry{cost: short, roles: roles{reader, filled}}},
	{"bufio.Scanner.", "Scan", entry{cost: short, roles: roles{reader}}},
	{"bufio.Scanner.", "Text", entry{cost: Cost{Ops: 10}, total: true, roles: roles{peeked}}},
	{"bufio.Scanner.", "Bytes", entry{cost: quick, total: true, roles: roles{peeked | returned}}},
	{"bufio.Scanner.", "Err", entry{cost: quick, roles: roles{reader}}},
	{"bufio.Scanner.", "Buffer", entry{cost: quick, roles: roles{reader, appended | returned}}},
	{"bufio.Scanner.", "Split", entry{cost: quick, roles: roles{reader, passed}, needs: needs{1: standardSplit}}},
	{"archive/tar.", "NewWriter", entry{cost: short, wraps: true, roles: roles{passed}}},
	{"archive/tar.Writer.", "Close Flush Write", entry{cost: long, sink: true}},
	{"archive/tar.Writer.", "WriteHeader", entry{cost: long, sink: true, roles: roles{1: kept}}},
	{"text/tabwriter.", "NewWriter", entry{cost: short, wraps: true, roles: roles{passed}}},
	{"text/tabwriter.Writer.", "Flush Write", entry{cost: long, sink: true}},
}

const (
	drawsV1   = "ExpFloat64 Float32 Float64 Int Int31 Int63 NormFloat64 Uint32 Uint64"
	drawsV2   = "ExpFloat64 Float32 Float64 Int Int32 Int64 NormFloat64 Uint32 Uint64"
	boundedV1 = "Int31n Int63n Intn"
	boundedV2 = "Int32N Int64N IntN Uint32N Uint64N UintN"
)

var drawing = Cost{Ops: 10}

var randomRows = []row{
	{"math/rand.", "NewSource", entry{cost: long}},
	{"math/rand/v2.", "NewChaCha8 NewPCG", entry{cost: short}},
	{"math/rand.", "New", entry{cost: short, roles: roles{passed | kept}}},
	{"math/rand/v2.", "New", entry{cost: short, roles: roles{passed | kept}}},
	{"math/rand.Rand.", drawsV1, entry{cost: drawing, total: true, roles: roles{drawn}}},
	{"math/rand.Rand.", boundedV1 + " Seed", entry{cost: drawing, roles: roles{drawn}}},
	{"math/rand.Rand.", "Perm", entry{cost: short, sized: true, roles: roles{drawn}}},
	{"math/rand.Rand.", "Shuffle", entry{cost: short, sized: true, outOfLine: true, roles: roles{drawn, 2: called}}},
	{"math/rand.Rand.", "Read", entry{cost: short, roles: roles{drawn, filled}}},
	{"math/rand/v2.Rand.", drawsV2, entry{cost: drawing, total: true, roles: roles{drawn}}},
	{"math/rand/v2.Rand.", boundedV2, entry{cost: drawing, roles: roles{drawn}}},
	{"math/rand/v2.Rand.", "Perm", entry{cost: short, sized: true, roles: roles{drawn}}},
	{"math/rand/v2.Rand.", "Shuffle", entry{cost: short, sized: true, outOfLine: true, roles: roles{drawn, 2: called}}},

	// The program may have seeded the first package's own generator, but not the second's.
	{"math/rand.", drawsV1, entry{cost: drawing, total: true, seeded: true}},
	{"math/rand.", boundedV1, entry{cost: drawing, seeded: true}},
	{"math/rand/v2.", drawsV2, entry{cost: drawing, total: true, random: true}},
	{"math/rand/v2.", boundedV2, entry{cost: drawing, random: true}},
}
