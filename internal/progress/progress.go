// Package progress shows one line of status on a terminal while work takes long.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	patience = time.Second
	refresh  = 100 * time.Millisecond
)

// A Line is the status. A nil Line shows nothing.
type Line struct {
	out   io.Writer
	width int
	start time.Time

	mu    sync.Mutex
	text  string
	shown int // columns in use
	timer *time.Timer
}

// Start returns a Line on a file, or nil if that is no terminal.
func Start(f *os.File) *Line {
	if !term.IsTerminal(int(f.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	width, _, err := term.GetSize(int(f.Fd()))
	if err != nil || width < 2 {
		width = 80
	}
	return start(f, width)
}

func start(out io.Writer, width int) *Line { return &Line{out: out, width: width, start: time.Now()} }

// Set says what is being done. Nothing shows in the first second.
func (l *Line) Set(text string) {
	if l == nil {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.text = text; l.timer == nil {
		l.timer = time.AfterFunc(patience-time.Since(l.start), l.draw)
	}
}

func (l *Line) draw() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer == nil {
		return
	}
	// Padding, not an escape sequence, which some consoles would print.
	text := []rune(fmt.Sprintf("detpar: %s (%ds)", l.text, int(time.Since(l.start).Seconds())))
	text = text[:min(len(text), l.width-1)]
	l.shown = max(l.shown, len(text))
	_, _ = fmt.Fprintf(l.out, "\r%-*s", l.shown, string(text))
	l.timer.Reset(refresh)
}

// Clear takes the line away until the next Set, so that something else can be printed.
func (l *Line) Clear() {
	if l == nil {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.timer != nil {
		l.timer.Stop()
	}
	if l.shown > 0 {
		_, _ = fmt.Fprintf(l.out, "\r%*s\r", l.shown, "")
	}
	l.timer, l.shown = nil, 0
}
