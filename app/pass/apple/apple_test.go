package apple_test

import (
	"bytes"
	"encoding/pem"
	"image"
	"image/jpeg"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/pass/apple"
	"github.com/laurel-portal/laurel/app/pass/passtest"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

var (
	nextYear = time.Now().AddDate(1, 0, 0).Truncate(time.Second).UTC()
	sample   = apple.Pass{
		Serial: "1", Organization: "Sample Works", Title: "Workshop door", Holder: "Zoë Müller", Barcode: "sample-code", Expires: nextYear,
		Details: []apple.Field{{Label: "Help", Value: "help@example.org"}}, WebServiceURL: "https://example.org/passes/apple", AuthenticationToken: "0123456789abcdef",
	}
)

func newSigner(t *testing.T, s apple.Settings) *apple.Signer {
	signer, err := apple.NewSigner(s, time.Now())
	require.NoError(t, err)
	return signer
}

func build(t *testing.T, p apple.Pass) (passtest.ApplePass, *passtest.Authority) {
	authority := passtest.NewAuthority()
	file, err := newSigner(t, authority.Settings(nextYear)).Build(p)
	require.NoError(t, err)
	return authority.OpenPass(t, file), authority
}

func TestSettingsAreReadFromP12OrPEM(t *testing.T) {
	t.Parallel()
	authority := passtest.NewAuthority()
	separate := authority.Settings(nextYear)
	joined := apple.Settings{Certificate: slices.Concat([]byte("Bag Attributes\n"), separate.Intermediate, separate.Key, separate.Certificate)}
	for _, settings := range []apple.Settings{separate, joined, authority.P12Settings(nextYear)} {
		signer := newSigner(t, settings)
		require.Equal(t, []any{passtest.PassTypeID, passtest.TeamID, nextYear}, []any{signer.PassTypeID, signer.TeamID, signer.Expires})
	}
}

func TestEachWrongSettingHasItsOwnMessage(t *testing.T) {
	t.Parallel()
	authority := passtest.NewAuthority()
	locked := pem.EncodeToMemory(&pem.Block{Type: "ENCRYPTED PRIVATE KEY", Bytes: []byte("sample")})
	for _, c := range []struct {
		field, message string
		change         func(*apple.Settings)
	}{
		{"certificate", "Choose the", func(s *apple.Settings) { s.Certificate = nil }},
		{"certificate", "cannot be read", func(s *apple.Settings) { s.Certificate = []byte("hello") }},
		{"certificate", "not a Pass Type ID", func(s *apple.Settings) { s.Certificate = s.Intermediate }},
		{"certificate", "expired on", func(s *apple.Settings) { *s = authority.Settings(time.Now().Add(-time.Hour)) }},
		{"password", "does not open", func(s *apple.Settings) { *s = authority.P12Settings(nextYear); s.Password = "wrong" }},
		{"key", "is missing", func(s *apple.Settings) { s.Key = nil }},
		{"key", "does not belong", func(s *apple.Settings) { s.Key = passtest.OtherKey() }},
		{"key", "is encrypted", func(s *apple.Settings) { s.Key = locked }},
		{"intermediate", "missing. Download “Sample Developer Relations G4”", func(s *apple.Settings) { s.Intermediate = nil }},
		{"intermediate", "not the one that issued", func(s *apple.Settings) { s.Intermediate = passtest.NewAuthority().Intermediate.Raw }},
		{"team_id", passtest.TeamID, func(s *apple.Settings) { s.TeamID = "OTHER12345" }},
		{"pass_type_id", passtest.PassTypeID, func(s *apple.Settings) { s.PassTypeID = "pass.org.example.other" }},
	} {
		settings := authority.Settings(nextYear)
		c.change(&settings)
		_, err := apple.NewSigner(settings, time.Now())
		require.ErrorContains(t, err, c.message)
		require.Equal(t, []fault.FieldError{{Field: c.field, Message: fault.As(err).Message}}, fault.As(err).Fields)
	}
	_, err := apple.NewSigner(authority.Settings(nextYear.AddDate(20, 0, 0)), nextYear.AddDate(10, 0, 0))
	require.ErrorContains(t, err, "intermediate certificate expired")
}

func TestOpenSSLVerifiesTheSignature(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("openssl"); err != nil {
		t.Skip("openssl is not installed")
	}
	opened, authority := build(t, sample)
	dir := t.TempDir()
	for name, content := range map[string][]byte{
		"signature": opened.Files["signature"], "manifest": opened.Files["manifest.json"], "changed": append([]byte(" "), opened.Files["manifest.json"]...),
		"root": passtest.PEM(authority.Root), "other": passtest.PEM(passtest.NewAuthority().Root),
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
	}
	cms := func(args ...string) (string, error) {
		command := exec.Command("openssl", append([]string{"cms", "-inform", "DER", "-in", "signature"}, args...)...)
		command.Dir = dir
		output, err := command.CombinedOutput()
		return string(output), err
	}
	verify := func(content, root string) (string, error) {
		return cms("-verify", "-binary", "-purpose", "any", "-content", content, "-CAfile", root)
	}
	output, err := verify("manifest", "root")
	require.NoError(t, err, output)
	_, err = verify("changed", "root")
	require.Error(t, err)
	_, err = verify("manifest", "other")
	require.Error(t, err)

	output, err = cms("-cmsout", "-print")
	require.NoError(t, err)
	require.Regexp(t, `digestAlgorithm:\s+algorithm: sha256`, output)
	require.Contains(t, output, "signingTime")
}

func TestPassCarriesItsCodeUntilVoided(t *testing.T) {
	t.Parallel()
	p := sample
	opened, _ := build(t, p)
	require.Equal(t, []struct{ Format, Message string }{{"PKBarcodeFormatQR", "sample-code"}}, opened.Barcodes)
	require.Equal(t, []any{false, nextYear, "0123456789abcdef", "rgb(255, 255, 255)"}, []any{opened.Voided, opened.ExpirationDate, opened.AuthenticationToken, opened.ForegroundColor})
	icon, err := png.Decode(bytes.NewReader(opened.Files["icon@3x.png"]))
	require.NoError(t, err)
	require.NotEqual(t, icon.At(0, 0), icon.At(38, 38), "the leaf stands out from the ground")

	p.Voided, p.Colour = true, "#FFEE00"
	opened, _ = build(t, p)
	require.Empty(t, opened.Barcodes)
	require.Equal(t, []any{true, "rgb(255, 238, 0)", "rgb(0, 0, 0)"}, []any{opened.Voided, opened.BackgroundColor, opened.ForegroundColor})
}

func TestLogoKeepsItsShape(t *testing.T) {
	t.Parallel()
	var logo bytes.Buffer
	require.NoError(t, jpeg.Encode(&logo, image.NewGray(image.Rect(0, 0, 200, 100)), nil))
	p := sample
	p.Logo = logo.Bytes()
	opened, _ := build(t, p)
	for name, want := range map[string]image.Point{"logo@2x.png": {200, 100}, "logo.png": {100, 50}, "icon.png": {29, 29}} {
		size, err := png.DecodeConfig(bytes.NewReader(opened.Files[name]))
		require.NoError(t, err)
		require.Equal(t, want, image.Pt(size.Width, size.Height), name)
	}
}

func TestPassThatAPhoneWouldRefuseIsNotBuilt(t *testing.T) {
	t.Parallel()
	signer := newSigner(t, passtest.NewAuthority().Settings(nextYear))
	for message, change := range map[string]func(*apple.Pass){
		"serial":        func(p *apple.Pass) { p.Serial = "" },
		"16 characters": func(p *apple.Pass) { p.AuthenticationToken = "short" },
		"colour":        func(p *apple.Pass) { p.Colour = "green" },
		"logo":          func(p *apple.Pass) { p.Logo = []byte("<svg/>") },
	} {
		p := sample
		change(&p)
		_, err := signer.Build(p)
		require.ErrorContains(t, err, message)
	}
}

func TestPushSaysWhatToDoAboutAFailure(t *testing.T) {
	t.Parallel()
	fake := passtest.NewApple(t)
	pusher, err := newSigner(t, fake.Settings).NewPusher(fake.HTTP(), fake.URL)
	require.NoError(t, err)
	defer pusher.Close()
	for status, retry := range map[int]bool{401: false, 429: true, 500: true} {
		fake.Fail(status)
		err := pusher.Push(t.Context(), "abc123")
		require.True(t, pass.HasStatus(err, status), "%v", err)
		require.Equal(t, retry, pass.Retryable(err))
		require.NotContains(t, err.Error(), "abc123")
	}
	require.NoError(t, pusher.Push(t.Context(), "abc123"))
	fake.Unregister("abc123")
	require.ErrorIs(t, pusher.Push(t.Context(), "abc123"), apple.ErrDeviceGone)
	require.ErrorIs(t, pusher.Push(t.Context(), "../other"), apple.ErrDeviceGone)

	stranger, err := newSigner(t, passtest.NewAuthority().Settings(nextYear)).NewPusher(fake.HTTP(), fake.URL)
	require.NoError(t, err)
	err = stranger.Push(t.Context(), "def456")
	require.NotNil(t, pass.As(err))
	require.NotContains(t, err.Error(), "def456")
	require.Equal(t, []string{"abc123"}, fake.Pushes())
}
