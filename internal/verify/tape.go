package verify

import (
	"io"
	"os/exec"
	"sync"
)

// A tape gives every run the same input. It reads only as far as some run does, so a
// pipe that never closes holds up nothing.
type tape struct {
	source io.Reader

	mu      sync.Mutex
	grew    *sync.Cond
	chunks  [][]byte
	reading bool
	ended   bool
}

func newTape(source io.Reader) *tape {
	t := &tape{source: source}
	t.grew = sync.NewCond(&t.mu)
	return t
}

// play feeds a command that has yet to start.
func (t *tape) play(cmd *exec.Cmd) error {
	if t.source == nil {
		return nil
	}
	pipe, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	go func() {
		defer func() { _ = pipe.Close() }()
		for i := 0; ; i++ {
			chunk, ok := t.chunk(i)
			if !ok {
				return
			}
			if _, err := pipe.Write(chunk); err != nil {
				return // the run is over
			}
		}
	}()
	return nil
}

func (t *tape) chunk(i int) ([]byte, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i >= len(t.chunks) && !t.ended {
		if t.reading {
			t.grew.Wait()
			continue
		}
		t.reading = true
		t.mu.Unlock()
		buffer := make([]byte, 64<<10)
		n, err := t.source.Read(buffer)
		t.mu.Lock()
		t.chunks, t.ended, t.reading = append(t.chunks, append([]byte(nil), buffer[:n]...)), err != nil, false
		t.grew.Broadcast()
	}
	if i >= len(t.chunks) {
		return nil, false
	}
	return t.chunks[i], true
}
