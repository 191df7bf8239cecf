package detpar

import (
	"errors"
	"fmt"
	"reflect"
)

// PlainError reports whether err is nil or was made by errors.New or fmt.Errorf,
// so that formatting it runs no code of the user's.
func PlainError(err error) bool {
	base := errors.New("")
	for _, plain := range []error{nil, base, fmt.Errorf("%w", base), fmt.Errorf("%w%w", base, base)} {
		if reflect.TypeOf(err) == reflect.TypeOf(plain) {
			return true
		}
	}
	return false
}
