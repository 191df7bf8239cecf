package hunt

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/detpar/detpar/internal/hunt/gen"
	"github.com/detpar/detpar/internal/plan"
)

// A tree is rewritten on one machine and built for others.
func TestSlowOtherTargets(t *testing.T) {
	need(t, slow, "slow")
	m, program := newModule(t, "targets", "1.24"), gen.Program{Module: modulePath, Version: "1.24"}
	for seed := 1; seed <= 50; seed++ {
		program.Cases = append(program.Cases, gen.Cases(program.Version).Example(seed))
	}
	require.NoError(t, m.writeAll(program.Files()))
	_, err := m.rewrite(plan.SummaryBarrier)
	require.NoError(t, err)
	require.DirExists(t, m.path("internal/detpar"))
	for _, target := range []string{"linux/386", "linux/arm64", "windows/amd64", "wasip1/wasm"} {
		system, processor, _ := strings.Cut(target, "/")
		require.NoError(t, m.with("GOOS="+system, "GOARCH="+processor).build("_"+processor, "."), target)
	}
}
