package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/message"
)

func TestKeysAreCollectedWholeAndMisuseIsReported(t *testing.T) {
	t.Parallel()
	found, err := collect("./testdata/sample")
	require.NoError(t, err)

	sample := found.byFolder()["app/platform/message/extract/testdata/sample"]
	require.Contains(t, sample, message.Key("Hello, %s."))
	require.Contains(t, sample, message.Key("Enter the crew's name."))
	require.Equal(t, message.Forms{"one": "%[2]s has a day left.", "other": "%[2]s has %[1]d days left."}, sample["%[2]s has %[1]d days left."])
	require.NotContains(t, sample, message.Key("%[2]s has a day left."))
	require.NotContains(t, found.sentences, message.Key("%s"))

	problems := []string{"must be a constant", "%s has no argument", "argument 1 has no place", "%d does not suit a string", "%s does not suit a int"}
	require.Len(t, found.problems, len(problems))
	for i, want := range problems {
		require.ErrorContains(t, found.problems[i], want)
	}
}
