package rewrite

import "github.com/detpar/detpar/internal/load"

func keepInitOrder(*load.Program) {}
