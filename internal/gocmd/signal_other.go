//go:build !unix

package gocmd

import (
	"os"
	"os/exec"
)

// An interrupt goes to all of a console's processes, so this one only has to outlast it.
var relayed = []os.Signal{os.Interrupt}

func prepare(*exec.Cmd) (relay func(os.Signal), release func()) { return func(os.Signal) {}, func() {} }

// Status returns the exit status that passes a command's on.
func Status(state *os.ProcessState) int { return state.ExitCode() }
