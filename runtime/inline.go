package detpar

// Inline calls f. The compiler charges little for a call of a parameter, and has a
// far larger budget for a literal that is called once, so a function whose body is
// wrapped in Inline is still inlined with its hooks.
func Inline(f func()) { f() }
