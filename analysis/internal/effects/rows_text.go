package effects

// The functions that strings and bytes have in common.
const (
	textTests    = "Compare Contains ContainsAny ContainsRune EqualFold HasPrefix HasSuffix Index IndexAny IndexByte IndexRune LastIndex LastIndexAny LastIndexByte"
	textParts    = "Cut CutPrefix CutSuffix Trim TrimLeft TrimPrefix TrimRight TrimSpace TrimSuffix"
	textSplits   = "Fields Split SplitAfter SplitAfterN SplitN"
	textCopies   = "Clone Join Title ToLower ToLowerSpecial ToTitle ToTitleSpecial ToUpper ToUpperSpecial ToValidUTF8"
	textScans    = "Count Replace ReplaceAll"
	textSearches = "ContainsFunc IndexFunc LastIndexFunc"
	textTrims    = "TrimFunc TrimLeftFunc TrimRightFunc"
)

var textRows = []row{
	{"strings.", textTests + " " + textParts + " " + textCopies + " NewReplacer", entry{cost: short}},
	{"strings.", textSplits + " " + textScans, entry{cost: scan}},
	{"strings.", "Repeat", entry{cost: short, sized: true}},
	{"strings.", textSearches + " " + textTrims, entry{cost: short, roles: roles{1: called}}},
	{"strings.", "FieldsFunc", entry{cost: scan, roles: roles{1: called}}},
	{"strings.", "Map", entry{cost: scan, roles: roles{called}}},
	{"strings.Builder.", "Write WriteByte WriteRune WriteString", entry{cost: Cost{Ops: 10}, sink: true}},
	{"strings.Builder.", "Reset", entry{cost: Cost{Ops: 10}, sink: true, resets: true}},
	{"strings.Builder.", "Grow", entry{cost: short, sink: true, sized: true}},
	{"strings.Builder.", "Cap Len String", entry{cost: quick}},
	{"strings.Reader.", "WriteTo", entry{cost: short, roles: roles{reader, writer}}},
	// A Replacer builds its tables on first use, under a sync.Once.
	{"strings.Replacer.", "Replace", entry{cost: scan}},
	{"strings.Replacer.", "WriteString", entry{cost: scan, roles: roles{1: writer}}},

	{"bytes.", textTests + " Equal " + textCopies, entry{cost: short}},
	{"bytes.", textParts, entry{cost: short, slices: true}},
	{"bytes.", textSplits, entry{cost: scan, slices: true}},
	{"bytes.", textScans, entry{cost: scan}},
	{"bytes.", "Repeat", entry{cost: short, sized: true}},
	{"bytes.", textSearches, entry{cost: short, roles: roles{1: called}}},
	{"bytes.", textTrims, entry{cost: short, slices: true, roles: roles{1: called}}},
	{"bytes.", "FieldsFunc", entry{cost: scan, slices: true, roles: roles{1: called}}},
	{"bytes.", "Map", entry{cost: scan, roles: roles{called}}},
	{"bytes.Buffer.", "Write WriteByte WriteRune WriteString", entry{cost: Cost{Ops: 10}, sink: true}},
	{"bytes.Buffer.", "Reset", entry{cost: quick, sink: true, resets: true}},
	{"bytes.Buffer.", "Grow", entry{cost: short, sink: true, sized: true}},
	{"bytes.Buffer.", "ReadFrom", entry{cost: scan, sink: true, roles: roles{1: reader}}},
	{"bytes.Buffer.", "WriteTo", entry{cost: short, roles: roles{reader, writer}}},
	{"bytes.Reader.", "WriteTo", entry{cost: short, roles: roles{reader, writer}}},

	{"strconv.", "Atoi CanBackquote FormatBool FormatInt FormatUint IsGraphic IsPrint Itoa ParseBool ParseComplex ParseFloat ParseInt ParseUint " +
		"Quote QuoteRune QuoteRuneToASCII QuoteRuneToGraphic QuoteToASCII QuoteToGraphic QuotedPrefix Unquote UnquoteChar", entry{cost: short}},
	{"strconv.", "FormatComplex FormatFloat", entry{cost: long}},
	{"strconv.", "AppendBool AppendFloat AppendInt AppendQuote AppendQuoteRune AppendQuoteRuneToASCII AppendQuoteRuneToGraphic " +
		"AppendQuoteToASCII AppendQuoteToGraphic AppendUint", entry{cost: short, writes: true, slices: true}},

	// Matching takes its state from a pool. Only Longest and UnmarshalText change a Regexp.
	{"regexp.", "Compile CompilePOSIX MustCompile MustCompilePOSIX QuoteMeta", entry{cost: long}},
	{"regexp.", "Match MatchString", entry{cost: bulk}},
	{"regexp.Regexp.", "LiteralPrefix MarshalText NumSubexp String SubexpIndex", entry{cost: Cost{Ops: 10}}},
	{"regexp.Regexp.", "SubexpNames", entry{cost: quick, roles: roles{exposed}}},
	{"regexp.Regexp.", "FindAllIndex FindAllString FindAllStringIndex FindAllStringSubmatch FindAllStringSubmatchIndex FindAllSubmatchIndex " +
		"FindIndex FindString FindStringIndex FindStringSubmatch FindStringSubmatchIndex FindSubmatchIndex Match MatchString " +
		"ReplaceAll ReplaceAllLiteral ReplaceAllLiteralString ReplaceAllString Split", entry{cost: scan}},
	{"regexp.Regexp.", "Find FindAll FindAllSubmatch FindSubmatch", entry{cost: scan, roles: roles{1: returned}}},
	{"regexp.Regexp.", "ReplaceAllStringFunc", entry{cost: scan, roles: roles{2: called}}},
	{"regexp.Regexp.", "AppendText ExpandString", entry{cost: short, roles: roles{1: appended | returned}}},
	{"regexp.Regexp.", "Longest UnmarshalText", entry{cost: short, roles: roles{updated}}},

	{"errors.", "New", entry{cost: short, failure: true}},
	{"errors.", "Join", entry{cost: short, joins: true, roles: roles{listed}}},
	{"errors.", "Is", entry{cost: short, roles: roles{passed, passed}, needs: needs{plainChain}}},
	{"errors.", "As", entry{cost: short, roles: roles{passed, assigned}, needs: needs{plainChain}}},
	{"errors.", "AsType Unwrap", entry{cost: short, roles: roles{passed | exposed}, needs: needs{plainChain}}},

	{"fmt.", "Errorf", entry{cost: long, formats: true, failure: true}},
	{"fmt.", "Sprint Sprintf Sprintln", entry{cost: long, formats: true}},
	{"fmt.", "Append Appendf Appendln", entry{cost: long, formats: true, writes: true, slices: true}},
	{"fmt.", "Print Printf Println", entry{cost: long, formats: true, prints: true}},
	{"fmt.", "Fprint Fprintf Fprintln", entry{cost: long, formats: true, sink: true}},

	{"fmt.", "Fscan Fscanf Fscanln", entry{cost: short, scans: true, roles: roles{reader}}},

	{"go/token.", "NewFileSet", entry{cost: short}},
	{"go/token.FileSet.", "Position PositionFor", entry{cost: short}},
	// The positions in a file depend on the files that the set was given before.
	{"go/parser.", "ParseFile ParseExprFrom", entry{cost: bulk, roles: roles{updated, opened}, needs: needs{2: sourceText, 3: quietMode}}},
	{"go/parser.", "ParseExpr", entry{cost: bulk}},
	// The callback may add to the tree.
	{"go/ast.", "Walk", entry{cost: scan, outOfLine: true, roles: roles{visitor, walked}, unbounded: true}},
	{"go/ast.", "Inspect", entry{cost: scan, outOfLine: true, roles: roles{walked, called}, unbounded: true}},
}
