package local

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestADownloadWithAnotherChecksumIsNotUnpacked(t *testing.T) {
	t.Parallel()
	archive := filepath.Join(t.TempDir(), "postgres.tgz")
	require.NoError(t, os.WriteFile(archive, []byte("something else"), 0o600))
	require.ErrorContains(t, unpack(archive, npmBuilds["linux/amd64"].sha512, t.TempDir()), "pinned checksum")
}
