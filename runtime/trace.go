package detpar

import (
	"errors"
	"fmt"
	"os"
	"sync"
)

var traced sync.Map // of site names

// trace appends a site's name to the file, the first time it is given.
func trace(file, name string) {
	if _, seen := traced.LoadOrStore(name, true); seen {
		return
	}
	f, err := os.OpenFile(file, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err == nil {
		_, err = f.WriteString(name + "\n")
		err = errors.Join(err, f.Close())
	}
	if err != nil {
		fmt.Fprintf(os.Stderr, "detpar: DETPAR_TRACE: %v\n", err)
	}
}
