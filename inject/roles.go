package inject

import "fmt"

// roles holds the identifiers that one piece of generated code declares, by what each is for.
type roles struct {
	names namer
	given map[string]string
}

func newRoles(runtime string) roles {
	return roles{names: namer{runtime: true}, given: map[string]string{}}
}

// id returns the identifier for a role, such as "task".
func (r roles) id(role string) string {
	if r.given[role] == "" {
		r.given[role] = r.names.fresh(role)
	}
	return r.given[role]
}

// nth is id for a role that several identifiers have.
func (r roles) nth(role string, n int) string {
	key := fmt.Sprint(role, " ", n)
	if r.given[key] == "" {
		r.given[key] = r.names.fresh(role)
	}
	return r.given[key]
}
