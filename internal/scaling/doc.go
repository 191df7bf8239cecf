// Package scaling holds only tests: of the limits on what is analysed, and of how the work
// grows below them. Each axis is a program that can be written at any size.
package scaling
