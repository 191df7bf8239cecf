package main

import (
	"embed"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/detpar/detpar/inject"
)

//go:embed help/*.txt
var topics embed.FS

// topic returns "" if there is no such topic.
func topic(name string) string {
	if name == "run" || name == "test" {
		name = "build"
	}
	text, _ := topics.ReadFile("help/" + name + ".txt")
	return string(text)
}

func help(args []string) error {
	name := "overview"
	if len(args) > 0 && args[0] != "help" {
		name = args[0]
	}
	if topic(name) == "" {
		return fmt.Errorf("unknown help topic %q; see detpar help", name)
	}
	fmt.Print(topic(name))
	return nil
}

func versionCommand(in *invocation, args []string) error {
	if err := in.flags.Parse(args); err != nil {
		return misuse{err}
	} else if len(args) > 0 {
		return misuse{errors.New("version takes no arguments")}
	}
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	fmt.Printf("detpar version %s %s %s/%s, format %d\n", version, runtime.Version(), runtime.GOOS, runtime.GOARCH, inject.Format)
	return nil
}
