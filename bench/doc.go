// Package bench measures detpar beside its peers. It is a module of its own, so that
// they are no dependency of the tool.
//
// Each benchmark runs both sides of its comparison, and reports its own metrics.
package bench
