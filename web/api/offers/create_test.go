package offers_test

import (
	"bytes"
	"image"
	"image/jpeg"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/offer"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestCreateAnswersInOrderAndShowsReferenceAndCodeOnce(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	require.Equal(t, `["north"]`, f.api.Get(base+"/correlation-ids").At("correlationIds"))
	body := f.body(object{"email": "zoe@example.org", "referenceId": "row-1", "internalId": "hr-7", "txCode": true, "claims": object{"level": 2}}, object{})
	body["credentialOfferCollectionId"] = f.api.Post("/api/v1/credential-offer-collections", object{"name": "Spring"}).Expect(201).At("id")
	made := f.api.Post(base, body).Expect(200)
	for path, want := range map[string]string{
		"#": "2", "0.email": "zoe@example.org", "0.referenceId": "row-1", "0.status": "ready_to_claim", "0.createdBy": string(f.Admin.Person),
		"1.credentialNames": `["First aid"]`, "1.credentialTypes": `["VerifiableCredential","FirstAidCredential"]`, "1.credentialOfferCollection.name": "Spring",
	} {
		require.Equal(t, want, made.At(path), path)
	}
	require.Regexp(t, `^\d{6}$`, made.At("0.txCodeValue"))
	again := f.get(made.At("0.id"))
	require.NotRegexp(t, "referenceId|txCodeValue", again.Body)
	require.Equal(t, made.At("0.createdAt"), again.At("createdAt"))
	require.Equal(t, "hr-7", again.At("internalId"))
	require.Empty(t, f.Inbox("zoe@example.org"))
}

func TestOneBadItemIsNamedAndNothingIsStored(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	f.Type("team_leader")
	for want, item := range map[string]object{
		"level must be a number":     {"claims": object{"level": "high"}},
		`claim "age"`:                {"claims": object{"age": 3}},
		"email address":              {"email": "nobody"},
		"email must be a string":     {"email": 7},
		"no credential type":         {"credentialId": "juggling"},
		"today or later":             {"expirationDate": "2020-01-01"},
		"must look like":             {"expirationDate": "soon"},
		"another of your credential": {"credentialTypes": []string{"TeamLeaderCredential"}},
		"name of a claim":            {"credentialTypes": []string{"level"}},
		"reserve":                    {"credentialTypes": []string{"BitstringStatusListCredential"}},
	} {
		message := f.create(object{}, item).Expect(400).At("message")
		require.Contains(t, message, "credentialOffers[1]: ")
		require.Contains(t, message, want)
	}
	for _, field := range []string{"correlationId", "organisationProfileId", "credentialOfferCollectionId"} {
		body := f.body(object{})
		body[field] = "01900000-0000-7000-8000-000000000000"
		f.api.Post(base, body).Expect(400)
	}
	f.create().Expect(400)
	f.create(slices.Repeat([]object{{}}, offer.MaxAtOnce+1)...).Expect(422)
	require.Zero(t, f.Count("offers"))
}

func TestIssuersKeepToTheirScopesAndNeverServeThemselves(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	f.Type("team_leader")
	issuer := f.server.API(f.Issuer("ines", f.aid))
	other, own, theirs := f.create(object{"credentialId": "team_leader"}).At("0.id"), f.offer("ines@example.org"), f.offer("zoe@example.org")
	issuer.Post(base, f.body(object{}, object{"credentialId": "team_leader"})).Expect(403)
	issuer.Post(base, f.body(object{"email": "INES@example.org"})).Expect(403)
	issuer.JSON("PATCH", base+"/"+theirs, object{"email": "ines@example.org"}).Expect(403)
	issuer.Get(base + "/" + other).Expect(403)
	issuer.Get(base + "/" + other + "/activity").Expect(403)
	for _, id := range []string{other, own} {
		issuer.Get(base + "/" + id + "/claim").Expect(403)
		issuer.JSON("DELETE", base+"/"+id, nil).Expect(403)
		issuer.JSON("PATCH", base+"/revoke", object{"credentialOfferIds": []string{theirs, id}, "revocationReason": "x"}).Expect(403)
	}
	require.Equal(t, "2", issuer.Get(base).At("meta.totalItems"))
	require.Equal(t, "1", issuer.Get(base+"/type-usage").At("#"))
	require.Equal(t, f.get(theirs).At("createdAt"), f.api.Get(base+"/type-usage").At("0.latestCreatedAt"))
}

func TestImagesAreJudgedByContentAndSize(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	send := func(content []byte) *webtest.Response {
		return f.api.Upload(base+"/image-upload", nil, webtest.File{Field: "image", Name: "logo.png", Content: content})
	}
	png := webtest.PNG(t)
	largest := append(png, bytes.Repeat([]byte{0}, upload.MaxAPIBytes-len(png))...)
	stored := send(largest).Expect(200)
	require.Equal(t, "image/png", f.server.Stranger().Get(stored.At("url")).Expect(200).Header.Get("Content-Type"))
	send(append(largest, 0)).Expect(413)
	send([]byte("<svg/>")).Expect(400)
	f.api.Post(base+"/image-upload", object{}).Expect(400)

	profile := f.api.Post("/api/v1/organisation-profiles", object{"name": "Academy", "colour": "#8a3b12", "logoId": stored.At("id")}).Expect(201)
	f.profile = profile.At("id")
	f.share(f.offer("zoe@example.org")).Expect(200)
	invite := f.server.Stranger().Get(f.LastLink("zoe@example.org")).Expect(200).Shows("Academy")
	require.Contains(t, invite.Body, "/images/"+stored.At("id"))
	var metadata struct {
		Configurations map[string]struct {
			Metadata struct {
				Display []struct {
					Background string `json:"background_color"`
					Logo       struct{ URI string }
				}
			} `json:"credential_metadata"`
		} `json:"credential_configurations_supported"`
	}
	f.server.Stranger().Get("/.well-known/openid-credential-issuer/o/north").Into(&metadata)
	look := metadata.Configurations[f.ScanInvitation(f.LastToken("zoe@example.org")).Offer.Configuration].Metadata.Display[0]
	require.Equal(t, []string{"#8a3b12", stored.At("url")}, []string{look.Background, look.Logo.URI})
}

func TestJPEGAndWebPImagesServeATypeOrAClaim(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	var photo bytes.Buffer
	require.NoError(t, jpeg.Encode(&photo, image.NewGray(image.Rect(0, 0, 1, 1)), nil))
	const webp = "RIFF\x12\x00\x00\x00WEBPVP8L\x05\x00\x00\x00\x2f\x00\x00\x00\x00\x00" // the header of one pixel
	for kind, content := range map[string][]byte{"image/jpeg": photo.Bytes(), "image/webp": []byte(webp)} {
		stored := f.api.Upload(base+"/image-upload", nil, webtest.File{Field: "image", Name: "picture", Content: content}).Expect(200)
		require.Equal(t, kind, f.server.Stranger().Get(stored.At("url")).Header.Get("Content-Type"))
		require.Equal(t, stored.At("url"), f.api.JSON("PUT", "/admin/credential-types/first_aid", object{"image_id": stored.At("id")}).At("image_url"))
		require.Equal(t, stored.At("url"), f.create(object{"claims": object{"full_name": stored.At("url")}}).At("0.claims.full_name"))
	}
}

func TestACollectionsNameHasFromOneToFiftyCharacters(t *testing.T) {
	t.Parallel()
	f := setUp(t)
	const collections = "/api/v1/credential-offer-collections"
	for length, status := range map[int]int{0: 400, 1: 201, 50: 201, 51: 400} {
		f.api.Post(collections, object{"name": strings.Repeat("é", length)}).Expect(status)
	}
	require.Equal(t, "2", f.api.Get(collections).At("meta.totalItems"))
	require.Equal(t, "1", f.api.Get("/api/v1/organisation-profiles").At("meta.totalItems"))
}
