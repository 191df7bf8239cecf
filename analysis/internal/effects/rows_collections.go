package effects

// What slices, maps and sort do without callbacks is mostly inferred from their source.
var collectionRows = []row{
	{"sort.", "Float64s Ints Strings", entry{cost: scan, writes: true}},
	{"sort.", "Slice SliceStable", entry{cost: scan, outOfLine: true, roles: roles{filled, called}}},
	{"sort.", "SliceIsSorted", entry{cost: scan, roles: roles{passed, called}}},
	{"sort.", "Find Search", entry{cost: short, roles: roles{1: called}}},
	{"sort.", "Sort Stable", entry{cost: scan, roles: roles{sorted}, methods: []string{"Len", "Less", "Swap"}}},

	{"slices.", "Sort", entry{cost: scan, writes: true}},
	{"slices.", "SortFunc SortStableFunc", entry{cost: scan, outOfLine: true, roles: roles{filled, called}}},
	{"slices.", "ContainsFunc IndexFunc IsSortedFunc", entry{cost: scan, roles: roles{listed, called}}},
	{"slices.", "MaxFunc MinFunc", entry{cost: scan, roles: roles{listed | picked, called}}},
	{"slices.", "CompareFunc EqualFunc", entry{cost: scan, roles: roles{listed, listed, called}}},
	{"slices.", "BinarySearchFunc", entry{cost: short, roles: roles{listed, passed, called}}},
	{"slices.", "CompactFunc DeleteFunc", entry{cost: scan, roles: roles{filled | returned, called}}},
	{"slices.", "Insert", entry{cost: short, roles: roles{appended | returned | copied, 2: listed | copied}}},
	{"slices.", "Replace", entry{cost: short, roles: roles{appended | returned | copied, 3: listed | copied}}},
	{"slices.", "Collect Sorted", entry{cost: scan, roles: roles{iterated | copied}}},
	{"slices.", "SortedFunc SortedStableFunc", entry{cost: scan, outOfLine: true, roles: roles{iterated | copied, called}}},
	{"slices.", "AppendSeq", entry{cost: scan, roles: roles{appended | returned | copied, iterated | copied}}},

	{"maps.", "Clone", entry{cost: scan, roles: roles{listed | copied}}},
	{"maps.", "Collect", entry{cost: scan, roles: roles{iterated | copied}}},
	{"maps.", "DeleteFunc", entry{cost: scan, roles: roles{filled, called}}},
	{"maps.", "EqualFunc", entry{cost: scan, roles: roles{listed, listed, called}}},
}
