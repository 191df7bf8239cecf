package directive

import (
	"regexp"
	"strconv"
	"strings"
)

var lookalike = regexp.MustCompile(`^(?://|/\*)\s*(\pL+)\s*:\s*(\pL+)(?:\s*\*/)?`)

// resembles returns the directive that a comment was probably meant to be, and the
// part of the comment that says so, quoted.
func resembles(comment string) (Name, string) {
	m := lookalike.FindStringSubmatch(comment)
	if m == nil || distance(strings.ToLower(m[1]), "detpar") > 1 {
		return mistyped(comment)
	}
	// "// detpar: parallel code is below" is prose.
	if strings.Contains(m[0], ": ") && strings.TrimSpace(comment) != m[0] {
		return "", ""
	}
	for _, r := range rules {
		if distance(strings.ToLower(m[2]), string(r.name)) <= 1+len(r.name)/6 {
			return r.name, strconv.Quote(m[0])
		}
	}
	return mistyped(comment)
}

// mistyped is resembles for a slip that breaks the form, as in "//detpar off".
func mistyped(comment string) (Name, string) {
	words := strings.Fields(comment)
	for n := 1; n <= min(len(words), 2) && words[0] != "//"; n++ { // a blank there starts prose
		for _, r := range rules {
			if text := strings.Join(words[:n], " "); distance(text, prefix+string(r.name)) == 1 {
				return r.name, strconv.Quote(text)
			}
		}
	}
	return "", ""
}

// distance counts the insertions, deletions, changes and swaps that turn a into b.
func distance(a, b string) int {
	var before, last []int
	for i := range len(a) + 1 {
		row := make([]int, len(b)+1)
		for j := range row {
			switch {
			case i == 0 || j == 0:
				row[j] = i + j
			case a[i-1] == b[j-1]:
				row[j] = last[j-1]
			default:
				row[j] = 1 + min(last[j-1], last[j], row[j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					row[j] = min(row[j], 1+before[j-2])
				}
			}
		}
		before, last = last, row
	}
	return last[len(b)]
}
