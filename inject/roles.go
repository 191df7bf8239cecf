package inject

import "fmt"

// roles holds the identifiers that one piece of generated code declares, by what each is for.
type roles struct {
	names namer
	outer namer // which it shares with other pieces, and leaves alone; may be nil
	given map[string]string
}

func newRoles(runtime string) roles {
	return roles{names: namer{runtime: 1}, given: map[string]string{}}
}

func (r roles) fresh(base string) string { return r.names.freshBeside(r.outer, base) }

// id returns the identifier for a role, such as "task".
func (r roles) id(role string) string {
	if r.given[role] == "" {
		r.given[role] = r.fresh(role)
	}
	return r.given[role]
}

// nth is id for a role that several identifiers have.
func (r roles) nth(role string, n int) string {
	key := fmt.Sprint(role, " ", n)
	if r.given[key] == "" {
		r.given[key] = r.fresh(role)
	}
	return r.given[key]
}
