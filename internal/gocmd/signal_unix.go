//go:build unix

package gocmd

import (
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

var relayed = []os.Signal{syscall.SIGINT, syscall.SIGQUIT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGUSR1, syscall.SIGUSR2}

// watchdog leads a process group, and kills it if its input ends without a line.
const watchdog = "trap '' INT QUIT TERM HUP USR1 USR2; echo; read line || kill -s KILL 0"

// prepare arranges for a signal to reach the program once, whether it was sent to this
// process or to its group. The go command itself relays nothing.
func prepare(cmd *exec.Cmd) (relay func(os.Signal), release func()) {
	if tty, err := os.Open("/dev/tty"); err == nil {
		_ = tty.Close()
	} else if group, release := newGroup(); group != 0 {
		cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: group}
		return func(s os.Signal) { _ = syscall.Kill(-group, s.(syscall.Signal)) }, release
	}
	// Job control needs the one group, and the keyboard signals all of it.
	return func(s os.Signal) {
		if s != syscall.SIGINT && s != syscall.SIGQUIT {
			_ = cmd.Process.Signal(s)
		}
	}, func() {}
}

// newGroup returns a process group that dies if this process is killed before it calls
// release, or 0 if there can be none.
func newGroup() (group int, release func()) {
	dog := exec.Command("/bin/sh", "-c", watchdog)
	dog.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	leash, err := dog.StdinPipe()
	if err != nil {
		return 0, nil
	}
	ready, err := dog.StdoutPipe()
	if err != nil || dog.Start() != nil {
		return 0, nil
	}
	_, _ = ready.Read(make([]byte, 1)) // until then a signal would kill it
	return dog.Process.Pid, func() {
		_, _ = io.WriteString(leash, "\n")
		_ = dog.Wait()
	}
}

// Status returns the exit status that passes a command's on. If a signal ended the
// command, it first tries to end this process with the same one.
func Status(state *os.ProcessState) int {
	status, ok := state.Sys().(syscall.WaitStatus)
	if !ok || !status.Signaled() {
		return state.ExitCode()
	}
	switch s := status.Signal(); s {
	case syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGKILL: // others would print a stack dump
		signal.Reset(s)
		_ = syscall.Kill(os.Getpid(), s)
		time.Sleep(time.Second)
	}
	return 128 + int(status.Signal())
}
