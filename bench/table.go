package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"time"
)

// A table is printed as Markdown. Its first row is the head.
type table struct {
	labels int // columns of text, before those of figures
	rows   [][]string
}

func newTable(labels int, head ...string) *table { return &table{labels, [][]string{head}} }

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

func (t *table) String() string {
	var b strings.Builder
	for i, row := range t.rows {
		if fmt.Fprintf(&b, "| %s |\n", strings.Join(row, " | ")); i == 0 {
			fmt.Fprintf(&b, "|%s%s\n", strings.Repeat("---|", t.labels), strings.Repeat("--:|", len(row)-t.labels))
		}
	}
	return b.String()
}

// replaceTable puts a table in place of the one that follows its marker in a page.
func replaceTable(page, name string, t *table) error {
	text, err := os.ReadFile(page)
	if err != nil {
		return err
	}
	marker := fmt.Sprintf("<!-- bench %s -->", name)
	old := regexp.MustCompile(marker + `\r?\n(\|.*\n)*`)
	if !old.Match(text) {
		return fmt.Errorf("%s has no line %s", page, marker)
	}
	return os.WriteFile(page, old.ReplaceAllLiteral(text, []byte(marker+"\n"+t.String())), 0o666)
}

func ratio(x float64) string { return fmt.Sprintf("%.2f", x) }

// span gives a time to about three digits.
func span(ns float64) string {
	for _, unit := range []struct {
		name string
		size time.Duration
	}{{"s", time.Second}, {"ms", time.Millisecond}, {"µs", time.Microsecond}} {
		if ns >= 0.9995*float64(unit.size) {
			return fmt.Sprintf("%.3g %s", ns/float64(unit.size), unit.name)
		}
	}
	return fmt.Sprintf("%.3g ns", ns)
}
