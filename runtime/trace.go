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
	if _, seen := traced.LoadOrStore(name, true); !seen {
		appendLine("DETPAR_TRACE", file, name)
	}
}

var failed sync.Map // of variables whose file could not be written

func appendLine(variable, file, line string) {
	f, err := os.OpenFile(file, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err == nil {
		_, err = f.WriteString(line + "\n")
		err = errors.Join(err, f.Close())
	}
	if err == nil {
		return
	} else if _, told := failed.LoadOrStore(variable, true); !told {
		fmt.Fprintf(os.Stderr, "detpar: %s: %v\n", variable, err)
	}
}
