// Package hunt looks for miscompilations. It has only tests; docs/promise.md gives their
// commands and counts.
//
//	generated_test.go  programs from package gen, against their rewrites
//	programs_test.go   the programs in the toolchain's test folder
//	library_test.go    copies of standard packages, under their own tests
//	targets_test.go    the output on other processors and systems
//	mutants_test.go    detpar with a safety rule switched off, which the tests must notice
package hunt
