package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestImportPrintsItsAnswerOrItsQuestion(t *testing.T) {
	s := newSite(t)
	s.do("org", "create", "north", "--name", "North")
	file := filepath.Join(t.TempDir(), "grid.csv")
	require.NoError(t, os.WriteFile(file, []byte("Name,Team,Diving\nAna Silva,Park,2098-03-13\n"), 0o600))

	asked := s.try("import", file, "--org", "north", "--create-types")
	require.Equal(t, 1, asked.status)
	require.Contains(t, asked.stderr, "last-day or obtained")

	answered := []string{"import", file, "--org", "north", "--create-types", "--cells", "last-day"}
	require.JSONEq(t, `{"id": null, "people": {"created": 1, "updated": 0, "unchanged": 0}, "grants": {"created": 1, "unchanged": 0, "renewed": 0, "expired": 0},
		"newTypes": ["Diving"], "newTeams": ["Park"], "rejected": [], "warnings": [{"row": 0, "name": "", "column": "",
		"message": "Where the file has no day obtained, it is recorded as today, or as the last day if that has passed."}]}`, s.do(append(answered, "--dry-run")...))
	require.Contains(t, s.do(answered...), `"grants":{"created":1,"unchanged":0`)
	require.Contains(t, s.do(answered...), `"grants":{"created":0,"unchanged":1`)
}
