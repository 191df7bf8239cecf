package effects

// The methods that the encoders and decoders look for, with GOEXPERIMENT=jsonv2 too.
var (
	toJSON   = []string{"MarshalJSON", "MarshalJSONTo", "MarshalText", "AppendText", "IsZero"}
	fromJSON = []string{"UnmarshalJSON", "UnmarshalJSONFrom", "UnmarshalText"}
	toXML    = []string{"MarshalXML", "MarshalXMLAttr", "MarshalText"}
	fromXML  = []string{"UnmarshalXML", "UnmarshalXMLAttr", "UnmarshalText"}
)

// Hashes, encodings, compression and images.
var dataRows = []row{
	{"crypto/md5.", "Sum", entry{cost: scan}},
	{"crypto/sha1.", "Sum", entry{cost: scan}},
	{"crypto/sha256.", "Sum224 Sum256", entry{cost: scan}},
	{"crypto/sha512.", "Sum384 Sum512 Sum512_224 Sum512_256", entry{cost: scan}},
	{"crypto/sha3.", "Sum224 Sum256 Sum384 Sum512", entry{cost: scan}},
	{"crypto/sha3.", "SumSHAKE128 SumSHAKE256", entry{cost: scan, sized: true}},
	// A table may be the package's own, but must not be modified.
	{"hash/crc32.", "Checksum ChecksumIEEE MakeTable Update", entry{cost: scan}},
	{"hash/crc64.", "Checksum MakeTable Update", entry{cost: scan}},
	{"hash/maphash.", "Bytes String", entry{cost: short}},

	{"io.", "WriteString", entry{cost: short, sink: true}},
	{"io.", "ReadAll", entry{cost: scan, roles: roles{reader}}},
	{"io.", "ReadFull", entry{cost: scan, roles: roles{reader, filled}}},
	{"io.", "Copy CopyN", entry{cost: scan, sink: true, roles: roles{1: reader}}},

	{"encoding/hex.", "Dump", entry{cost: scan}},
	{"encoding/pem.", "Decode", entry{cost: scan, slices: true}},
	{"encoding/pem.", "EncodeToMemory", entry{cost: scan}},

	{"encoding/binary.", "Size", entry{cost: short}},
	{"encoding/binary.", "Write", entry{cost: short, sink: true, needs: needs{1: standardOrder}}},
	{"encoding/binary.", "Append", entry{cost: short, writes: true, slices: true, needs: needs{1: standardOrder}}},
	{"encoding/binary.", "Encode", entry{cost: short, writes: true, needs: needs{1: standardOrder}}},
	{"encoding/binary.", "Read", entry{cost: short, roles: roles{reader, 2: updated}, needs: needs{1: standardOrder}}},
	{"encoding/binary.", "Decode", entry{cost: short, roles: roles{2: updated}, needs: needs{1: standardOrder}}},
	{"encoding/binary.", "ReadUvarint ReadVarint", entry{cost: short, roles: roles{reader}}},

	{"encoding/csv.", "NewReader NewWriter", entry{cost: short, wraps: true, roles: roles{passed}}},
	{"encoding/csv.Reader.", "Read", entry{cost: long, roles: roles{reader}, needs: needs{freshRecords}}},
	{"encoding/csv.Reader.", "ReadAll", entry{cost: bulk, roles: roles{reader}}},
	{"encoding/csv.Writer.", "Error Flush Write", entry{cost: long, sink: true}},
	{"encoding/csv.Writer.", "WriteAll", entry{cost: scan, sink: true}},

	{"encoding/json.", "Valid", entry{cost: scan}},
	{"encoding/json.", "Compact HTMLEscape Indent", entry{cost: scan, sink: true}},
	{"encoding/json.", "Marshal MarshalIndent", entry{cost: bulk, roles: roles{encoded}, methods: toJSON}},
	{"encoding/json.", "Unmarshal", entry{cost: bulk, roles: roles{1: decoded}, methods: fromJSON}},
	{"encoding/json.", "NewDecoder NewEncoder", entry{cost: short, wraps: true, roles: roles{passed}}},
	{"encoding/json.Encoder.", "Encode", entry{cost: bulk, sink: true, roles: roles{1: encoded}, methods: toJSON}},
	{"encoding/json.Encoder.", "SetEscapeHTML SetIndent", entry{cost: quick, sink: true}},
	{"encoding/json.Decoder.", "Decode", entry{cost: bulk, roles: roles{reader, decoded}, methods: fromJSON}},
	{"encoding/json.Decoder.", "DisallowUnknownFields More UseNumber", entry{cost: short, roles: roles{reader}}},
	{"encoding/json.Number.", "Float64 Int64 String", entry{cost: short}},
	{"encoding/json.RawMessage.", "MarshalJSON", entry{cost: quick, slices: true}},
	{"encoding/json.RawMessage.", "UnmarshalJSON", entry{cost: short, roles: roles{updated}}},
	{"encoding/xml.", "Marshal MarshalIndent", entry{cost: bulk, roles: roles{encoded}, methods: toXML}},
	{"encoding/xml.", "Unmarshal", entry{cost: bulk, roles: roles{1: decoded}, methods: fromXML}},
	{"encoding/xml.", "EscapeText", entry{cost: scan, sink: true}},
	// Records often hold a time.
	{"time.Time.", "IsZero MarshalJSON MarshalText", entry{cost: short}},
	{"time.Time.", "AppendText", entry{cost: short, roles: roles{1: appended | returned}}},
	{"time.Time.", "UnmarshalJSON UnmarshalText", entry{cost: long, roles: roles{updated}}},

	// Reset is left out, so that a wrapper keeps to the stream that it was made around.
	{"compress/flate.", "NewReader NewWriter", entry{cost: long, wraps: true, roles: roles{passed}}},
	{"compress/gzip.", "NewWriter NewWriterLevel", entry{cost: short, wraps: true, roles: roles{passed}}},
	{"compress/zlib.", "NewWriter NewWriterLevel", entry{cost: short, wraps: true, roles: roles{passed}}},
	{"compress/lzw.", "NewReader", entry{cost: long, wraps: true, roles: roles{passed}}},
	{"compress/bzip2.", "NewReader", entry{cost: long, wraps: true, roles: roles{passed}, unbounded: true}},
	{"compress/gzip.", "NewReader", entry{cost: long, wraps: true, roles: roles{reader}}},
	{"compress/zlib.", "NewReader", entry{cost: long, wraps: true, roles: roles{reader}}},
	{"compress/flate.Writer.", "Close Flush Write", entry{cost: bulk, sink: true}},
	{"compress/gzip.Writer.", "Close Flush Write", entry{cost: bulk, sink: true}},
	{"compress/zlib.Writer.", "Close Flush Write", entry{cost: bulk, sink: true}},
	{"compress/gzip.Reader.", "Read", entry{cost: bulk, roles: roles{reader, filled}}},
	{"compress/gzip.Reader.", "Close Multistream", entry{cost: short, roles: roles{reader}}},

	// A header may ask for a huge image.
	{"image/png.", "Decode DecodeConfig", entry{cost: bulk, roles: roles{reader}, unbounded: true}},
	{"image/jpeg.", "Decode DecodeConfig", entry{cost: bulk, roles: roles{reader}, unbounded: true}},
	{"image/gif.", "Decode DecodeAll DecodeConfig", entry{cost: bulk, roles: roles{reader}, unbounded: true}},
	{"image/png.", "Encode", entry{cost: bulk, sink: true, needs: needs{1: standardImage}}},
	{"image/jpeg.", "Encode", entry{cost: bulk, sink: true, needs: needs{1: standardImage}}},
	{"image/gif.", "Encode", entry{cost: bulk, sink: true, needs: needs{1: standardImage, 2: noOptions}}},
	{"image/draw.", "Draw", entry{cost: bulk, roles: roles{updated}, needs: needs{standardImage, 2: standardPaint}}},
	{"image/draw.", "DrawMask", entry{cost: bulk, roles: roles{updated}, needs: needs{standardImage, 2: standardPaint, 4: standardPaint}}},
}
