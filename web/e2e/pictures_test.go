package e2e_test

import (
	"bytes"
	"image"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestTheBrowserShrinksAPhotoBeforeSendingIt(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	o := s.NewOrg("north")
	o.Type("first_aid", func(in *grant.TypeInput) { in.Evidence = grant.EvidenceRequired })
	ada := o.Person("ada", account.Improver)
	samples := apptest.Must(filepath.Abs("../../app/platform/upload/testdata"))(t)
	// The server would refuse this for its size, so it is taken only if the browser has shrunk it.
	photo := filepath.Join(t.TempDir(), "card.jpg")
	content := apptest.Must(os.ReadFile(filepath.Join(samples, "phone-50mp.jpg")))(t)
	require.NoError(t, os.WriteFile(photo, append(content, make([]byte, upload.MaxBytes)...), 0o600))

	page := signIn(t, s, ada)
	page.Go(s.URL + "/my/catalogue/first_aid")
	page.Upload("Evidence", photo, filepath.Join(samples, "portrait-with-gps.jpg"))
	page.WaitGone("Getting your pictures ready")
	thumbnails := browser.Eval[[]string](page, `[...document.querySelectorAll("canvas")].map((c) => c.ariaLabel + " " + c.width + "x" + c.height)`)
	require.Equal(t, []string{"card.jpg 96x72", "portrait-with-gps.jpg 72x96"}, thumbnails)

	page.Upload("Evidence", photo)
	page.Click("Send request") // without waiting, as someone in a hurry would
	page.WaitText("has been sent")
	var stored upload.File
	require.NoError(t, s.DB.NewSelect().Model(&stored).Where("name = 'card.jpg'").Scan(s.Ctx))
	config, _, err := image.DecodeConfig(bytes.NewReader(stored.Content))
	require.NoError(t, err)
	require.Equal(t, image.Pt(2560, 1920), image.Pt(config.Width, config.Height))
}
