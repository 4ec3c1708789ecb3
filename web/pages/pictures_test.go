package pages_test

import (
	"net/http"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestALogoIsServedAsABitmapWithoutMetadata(t *testing.T) {
	t.Parallel()
	s := webtest.Start(t)
	admin := s.SignedIn(s.NewOrg("north").Admin)
	const form = "/manage/profiles/new"
	send := func(name string) *webtest.Response {
		content := apptest.Must(os.ReadFile("../../app/platform/upload/testdata/" + name))(t)
		return admin.Upload(form, webtest.Values("name", name), webtest.File{Field: "logo", Name: name, Content: content})
	}
	accepted := admin.Get(form).Find("input[name=logo]").AttrOr("accept", "")
	require.Equal(t, "image/png,image/jpeg,image/webp,image/svg+xml", accepted, "an iPhone converts its photos only if HEIC is not accepted")
	send("iphone-photo.heic").Expect(422).Shows("export it as a JPEG")

	for name, contentType := range map[string]string{"logo.svg": "image/png", "portrait-with-gps.jpg": "image/jpeg"} {
		send(name).Expect(303)
		var logo string
		require.NoError(t, s.DB.NewRaw("SELECT id FROM files WHERE content_type = ?", contentType).Scan(s.Ctx, &logo))
		served := s.Stranger().Get("/images/" + logo).Expect(200)
		require.Equal(t, contentType, http.DetectContentType([]byte(served.Body)))
		require.NotContains(t, served.Body, "Exif")
	}
}
