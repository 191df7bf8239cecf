package detpar

import (
	"io/fs"
	"os"
	"slices"
)

// maxOpenFiles bounds both the items that are reading files, and the files that items
// hold open between their stages.
const maxOpenFiles = 16

// A fileUse is a path that an item reads or writes, and what it led to.
type fileUse struct {
	path  string
	files []fs.FileInfo
	any   bool // any write may change what a read finds, or the write may change any read
}

func (u *fileUse) meets(w fileUse) bool {
	return u.any || w.any || slices.ContainsFunc(w.files, func(f fs.FileInfo) bool { return os.SameFile(f, u.files[0]) })
}

// Reads returns a path once it may be read. Only a regular file or a folder is read ahead
// of earlier items, and then again if one of those writes it.
func (t *Task) Reads(path string) string {
	b := t.batch
	if b == nil || b.stage == b.line.Stages-1 && b.ordered() {
		return path
	}
	t.Poll()
	p, use := b.line, &fileUse{any: true}
	if p.Writes {
		p.mu.Lock()
		b.reads = append(b.reads, use) // first, so that no write can slip in unnoticed
		p.mu.Unlock()
	}
	info, err := os.Stat(path)
	if err != nil || info.IsDir() {
		return path
	}
	if !info.Mode().IsRegular() || p.loop.isSink(info) {
		t.awaitControl()
	}
	if t.held += int(min(info.Size(), windowBytes)); p.Writes {
		p.mu.Lock()
		use.files, use.any = []fs.FileInfo{info}, false
		p.mu.Unlock()
	}
	return path
}

// Opened passes on the results of os.Open. The file is closed if the item is dropped.
func (t *Task) Opened(f *os.File, err error) (*os.File, error) {
	if t.batch != nil && err == nil {
		t.batch.opened = append(t.batch.opened, f)
	}
	return f, err
}

// Closes stands for "defer f.Close()".
func (t *Task) Closes(f *os.File) { t.batch.deferred = append(t.batch.deferred, f) }

// Writes returns a path that is about to be written, created, renamed or removed.
func (t *Task) Writes(path string) string {
	b := t.batch
	if b == nil || !b.line.Reads {
		return path
	}
	use := fileUse{path: path}
	if info, err := os.Lstat(path); err == nil {
		// Other paths lead through a folder or a link.
		use.files, use.any = []fs.FileInfo{info}, info.IsDir() || info.Mode()&fs.ModeSymlink != 0
	}
	b.writes = append(b.writes, use)
	return path
}

// afterStage looks at the files that a stage has made or left open.
func (b *batch) afterStage(t *Task) {
	for i := range b.writes {
		if info, err := os.Stat(b.writes[i].path); err == nil {
			b.writes[i].files = append(b.writes[i].files, info)
		}
	}
	b.opened = slices.DeleteFunc(b.opened, isClosed)
	t.held += len(b.opened) * (windowBytes / maxOpenFiles)
}

func isClosed(f *os.File) bool {
	conn, err := f.SyscallConn()
	return err != nil || conn.Control(func(uintptr) {}) != nil
}

func (b *batch) closeFiles() {
	closeAll(b.opened)
	closeAll(b.deferred)
	b.opened, b.deferred = nil, nil
}

func closeAll(files []*os.File) {
	for _, f := range files {
		_ = f.Close() // it was only read
	}
}

// invalidate has later items read again what b has written.
func (p *pipeline) invalidate(b *batch) {
	for _, later := range p.open[slices.Index(p.open, b)+1:] {
		switch {
		case later.cancelled || !slices.ContainsFunc(later.reads, func(u *fileUse) bool { return slices.ContainsFunc(b.writes, u.meets) }):
		case later.running:
			later.stale = true
			later.task.cancelled.Store(true)
		default:
			later.reset()
		}
	}
	b.writes = nil
}

// WalkDir returns the callback for filepath.WalkDir, given the user's and its head.
func (f *Feed) WalkDir(written, head fs.WalkDirFunc) fs.WalkDirFunc {
	return func(path string, d fs.DirEntry, err error) error {
		if f.Alone() {
			return written(path, d, err)
		}
		if err = head(path, d, err); f.Writes && d != nil && d.IsDir() {
			f.Flush() // the folder is read next
		}
		return err
	}
}

// Walk is WalkDir for filepath.Walk.
func (f *Feed) Walk(written, head func(string, fs.FileInfo, error) error) func(string, fs.FileInfo, error) error {
	return func(path string, info fs.FileInfo, err error) error {
		if f.Alone() {
			return written(path, info, err)
		}
		return head(path, info, err)
	}
}

// Walked returns what a walk does once its callback has ended it with an error.
func Walked(err error) error {
	if err == fs.SkipAll { //nolint:errorlint // as package filepath tests it
		return nil
	}
	return err
}
