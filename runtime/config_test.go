package detpar

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strings"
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

// The oracle is the documented grammar, with numbers of any size.
func FuzzParseConfig(f *testing.F) {
	for _, mode := range []string{"", " force\r\n", "off", "auto", "chaos", "chaos:", "chaos:007", "chaos:-1", "chaos:1_0", "chaos:18446744073709551615", "chaos:18446744073709551616", "12", "\ufeffoff"} {
		f.Add(mode, "")
	}
	for _, workers := range []string{"1", "0", "65535", "65536", " 4\t", "+4", "0x10", "\xff"} {
		f.Add("force", workers)
	}
	modes := regexp.MustCompile(`^(?:(auto|off|force|)|(chaos)(?::([0-9]+))?)$`)
	f.Fuzz(func(t *testing.T, modeText, workersText string) {
		got, err := parseConfig(func(name string) string {
			return map[string]string{"DETPAR": modeText, "DETPAR_WORKERS": workersText, "DETPAR_TRACE": " a file"}[name]
		})
		m, digits := modes.FindStringSubmatch(strings.TrimSpace(modeText)), strings.TrimSpace(workersText)
		number := func(digits string) *big.Int {
			n, _ := new(big.Int).SetString("0"+digits, 10)
			return n
		}
		switch {
		case m == nil || !number(m[3]).IsUint64():
			require.ErrorContains(t, err, fmt.Sprintf("DETPAR=%q", strings.TrimSpace(modeText)))
		case digits != "" && (strings.Trim(digits, "0123456789") != "" || !between(1, number(digits), math.MaxUint16)):
			require.ErrorContains(t, err, fmt.Sprintf("DETPAR_WORKERS=%q", digits))
		default:
			require.NoError(t, err)
			want := map[string]mode{"off": modeOff, "force": modeForce, "chaos": modeChaos}[m[1]+m[2]]
			assert.Equal(t, config{mode: want, seed: number(m[3]).Uint64(), workers: int(number(digits).Int64()), trace: " a file"}, got)
			assert.Positive(t, got.budget())
		}
	})
}
