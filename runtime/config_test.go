package detpar

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestParseConfig(t *testing.T) {
	for _, tc := range []struct {
		mode, workers string
		want          config
		err           string
	}{
		{"", "", config{}, ""},
		{"auto", "3", config{workers: 3}, ""},
		{"off", "", config{mode: modeOff}, ""},
		{"force ", "", config{mode: modeForce}, ""},
		{"chaos", "", config{mode: modeChaos}, ""},
		{"chaos:17", "", config{mode: modeChaos, seed: 17}, ""},
		{"chaos:x", "", config{}, `DETPAR="chaos:x" is not`},
		{"7", "", config{}, `DETPAR="7" is not`},
		{"", "0", config{}, `DETPAR_WORKERS="0" is not`},
		{"", "-2", config{}, `DETPAR_WORKERS="-2" is not`},
	} {
		t.Run(tc.mode+","+tc.workers, func(t *testing.T) {
			got, err := parseConfig(func(name string) string {
				return map[string]string{"DETPAR": tc.mode, "DETPAR_WORKERS": tc.workers}[name]
			})
			if tc.err != "" {
				assert.ErrorContains(t, err, tc.err)
				return
			}
			require.NoError(t, err)
			assert.Equal(t, tc.want, got)
		})
	}
}
