package main

import "fmt"

const overview = `detpar makes loops run in parallel without changing any result.

Usage:

	detpar rewrite [flags] [packages]   edit the source in place
	detpar explain [flags] [packages]   say what is parallel, and why the rest is not
	detpar help [rewrite|explain|environment]

Packages are named as for the go command; the default is the one in this folder.
The exit status is 0, or 2 after misuse or bad input.`

const codeFlags = `	-all            also take loops that look too light to gain (for testing)
	-barrier NAME   what keeps tasks in order: summary (the default) or chain`

var topics = map[string]string{
	"rewrite": `Usage: detpar rewrite [-diff] [-all] [-barrier NAME] [packages]

Rewrite puts a short hook before each loop that it can prove safe to split. The
parallel code goes to NAME_detpar.go, and the runtime to internal/detpar in the
module. Nothing is written unless it all type-checks.

Run it again after editing a rewritten loop or anything that the loop calls: the
generated code is a copy, and does not follow edits by itself.

	-diff           print the changes as a patch, and write nothing
` + codeFlags + `

A //detpar:off comment above a loop, a function or the package clause leaves that
loop, function or file alone.`,

	"explain": `Usage: detpar explain [-all] [-barrier NAME] [packages]

Explain gives the verdict that rewrite would reach on every loop: the stages and
guards of a parallel one, or the chain of reasons that keeps it sequential. It
changes no file.

` + codeFlags,

	"environment": `A rewritten program reads these variables:

	DETPAR=auto           split a loop when timing says that it pays (the default)
	DETPAR=off            run the original loops
	DETPAR=force          split every loop whose guards hold, however small
	DETPAR=chaos[:SEED]   force, with seeded task sizes and delays
	DETPAR_WORKERS=N      goroutines at work at once; the default is GOMAXPROCS
	DETPAR_TRACE=FILE     append a line the first time each loop runs in parallel`,
}

func help(args []string) error {
	text := overview
	if len(args) > 0 {
		if text = topics[args[0]]; text == "" {
			return fmt.Errorf("unknown help topic %q; see detpar help", args[0])
		}
	}
	fmt.Println(text)
	return nil
}
