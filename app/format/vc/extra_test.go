package vc_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/format/formattest"
	"github.com/laurel-portal/laurel/app/format/vc"
)

func TestNamesAndExtraTypesAreSignedAndCannotTakeTheMainTypesPlace(t *testing.T) {
	t.Parallel()
	c := credential(t)
	c.ExtraTypes, c.Names = []string{"Surgeon", "https://example.org/Badge"}, []string{"First aid", "Cymorth cyntaf"}
	raw, err := vc.IssueLDP(formattest.Ed25519(1), c)
	require.NoError(t, err)
	got, err := vc.VerifyLDP(raw, formattest.Keys, formattest.Now)
	require.NoError(t, err)
	require.Equal(t, c.ExtraTypes, got.ExtraTypes)
	require.Equal(t, c.Names, got.Names)

	for name, rewrite := range map[string]*strings.Replacer{
		"reorder":             strings.NewReplacer(`"FirstAid","Surgeon"`, `"Surgeon","FirstAid"`),
		"reorder and rewrite": strings.NewReplacer(`"FirstAid","Surgeon"`, `"Surgeon","FirstAid"`, "#extra/Surgeon", "#Surgeon", "#FirstAid", "#extra/FirstAid"),
		"rename":              strings.NewReplacer("Cymorth", "Other"),
	} {
		changed := rewrite.Replace(string(raw))
		require.NotEqual(t, string(raw), changed, name)
		_, err := vc.VerifyLDP([]byte(changed), formattest.Keys, formattest.Now)
		require.Error(t, err, name)
	}
}
