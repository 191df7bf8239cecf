package gocmd

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
)

type overlayFile struct{ Replace map[string]string }

// ReadOverlay returns the contents that an -overlay file gives, by absolute name. A
// deleted file is nil.
func ReadOverlay(name string) (map[string][]byte, error) {
	if name == "" {
		return nil, nil
	}
	var o overlayFile
	text, err := os.ReadFile(name)
	if err == nil {
		err = json.Unmarshal(text, &o)
	}
	if err != nil {
		return nil, fmt.Errorf("reading the overlay %s: %w", name, err)
	}
	files := map[string][]byte{}
	for from, to := range o.Replace {
		if from, err = filepath.Abs(from); err != nil {
			return nil, err
		}
		if files[from] = nil; to != "" {
			if files[from], err = os.ReadFile(to); err != nil {
				return nil, fmt.Errorf("reading the overlay %s: %w", name, err)
			}
		}
	}
	return files, nil
}

// WriteOverlay puts files in dir, and returns the flag that has them used.
func WriteOverlay(dir string, files map[string][]byte) (flag string, err error) {
	o := overlayFile{map[string]string{}}
	for i, name := range slices.Sorted(maps.Keys(files)) {
		if o.Replace[name] = ""; files[name] != nil {
			o.Replace[name] = filepath.Join(dir, fmt.Sprint(i, "-", filepath.Base(name)))
			if err := os.WriteFile(o.Replace[name], files[name], 0o600); err != nil {
				return "", err
			}
		}
	}
	text, err := json.Marshal(o)
	if err != nil {
		return "", err
	}
	name := filepath.Join(dir, "overlay.json")
	return "-overlay=" + name, os.WriteFile(name, text, 0o600)
}
