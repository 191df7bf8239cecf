package gocmd

import (
	"errors"
	"os"
	"os/exec"
	"os/signal"
)

// Run runs the go command on this process's own files, and passes signals on to it.
func Run(args []string) (*os.ProcessState, error) {
	cmd := exec.Command("go", args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr

	signals := make(chan os.Signal, 16)
	for _, s := range relayed {
		if !signal.Ignored(s) { // as under nohup, which the child inherits
			signal.Notify(signals, s)
		}
	}
	defer signal.Stop(signals)
	relay, release := prepare(cmd)
	defer release()
	if err := cmd.Start(); errors.Is(err, exec.ErrNotFound) {
		return nil, errNoGo
	} else if err != nil {
		return nil, err
	}

	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for {
		select {
		case s := <-signals:
			relay(s)
		case err := <-done:
			if cmd.ProcessState == nil {
				return nil, err
			}
			return cmd.ProcessState, nil
		}
	}
}
