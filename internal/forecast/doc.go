// Package forecast projects what a program would gain on more cores, from the times of its tasks.
//
// The runtime records those under DETPAR_TIMES. Each execution of a site becomes a graph of
// steps, cut as the runtime would cut it for the cores in question. The graph is then played on a
// model of the scheduler: helpers take time to wake, and claims share one lock.
//
// A step is taken to last as long as it did. So the model knows nothing of memory bandwidth or the
// garbage collector, and a site within another is counted as a part of that one's task.
package forecast
