// Package contract holds the tests that every barrier has to pass.
package contract
