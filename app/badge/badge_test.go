package badge_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format/openbadge"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

type holder struct {
	*apptest.Org
	held grant.Grant
}

func newHolder(t *testing.T, edits ...func(*grant.TypeInput)) holder {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	kind := o.Type("first_aid", append(edits, apptest.ValidFor(365), func(in *grant.TypeInput) { in.Criteria = "Pass the course." })...)
	return holder{o, o.GrantWith(o.Person("ada"), kind, grant.Facts{ObtainedOn: o.Day(-9), AwardedBy: "Sample College", Number: "L-1"})}
}

func (h holder) download(file grant.FileMaker) []byte {
	return apptest.Must(file(h.Ctx, h.Admin.Source(), apptest.Must(h.Grants.Grant(h.Ctx, h.Admin, h.held.ID))(h.T)))(h.T).Content
}

func (h holder) verdict(file []byte) verification.Verdict {
	return apptest.Must(h.Verifier.Verify(h.Ctx, h.Admin, file))(h.T)
}

func TestABadgeStatesItsGrantAndOnlyAHashOfTheAddress(t *testing.T) {
	h := newHolder(t)
	signed := h.download(h.Badges.JSON)
	v := h.verdict(signed)
	require.Equal(t, verification.Valid, v.Outcome)
	require.Equal(t, []any{"First aid", "Ada Sample", grant.Facts{ObtainedOn: h.Day(-9), AwardedBy: "Sample College", Number: "L-1"}}, []any{v.Content.Type.Label, v.Content.HolderName, v.Content.Facts})
	require.True(t, h.held.ExpiresAt.Equal(v.Content.ExpiresAt))

	var b openbadge.Badge
	require.NoError(t, json.Unmarshal(signed, &b))
	require.Equal(t, "Pass the course.", b.Subject.Achievement.Criteria.Narrative)
	address := b.Subject.Identifier[0]
	require.Equal(t, fmt.Sprintf("sha256$%x", sha256.Sum256([]byte("ada@example.org"+address.Salt))), address.Value)
	require.NotContains(t, string(signed), "ada@")
}

func TestABadgeThatHasBeenChangedIsNotValid(t *testing.T) {
	h := newHolder(t)
	signed := string(h.download(h.Badges.JSON))
	for old, changed := range map[string]string{
		"Ada Sample": "Bo Sample", "Sample College": "Other College", `"L-1"`: `"L-2"`, `"validUntil": "2`: `"validUntil": "3`,
		`"hashed": true`: `"hashed": "true"`, `"licenseNumber"`: `"role": "Chief", "licenseNumber"`, `"OpenBadgeCredential"`: `"AchievementCredential"`,
		`"awardedDate"`: `"Name": "Diving", "awardedDate"`,
	} {
		require.Contains(t, signed, old)
		require.Equal(t, verification.Invalid, h.verdict([]byte(strings.Replace(signed, old, changed, 1))).Outcome, changed)
	}
}

func TestItIsTheSameBadgeUntilThatIsRevoked(t *testing.T) {
	h := newHolder(t)
	link := secret.Token(path.Base(h.Badges.Link(h.held)))
	for _, err := range apptest.Race(4, func(int) error { _, err := h.Badges.Open(h.Ctx, link); return err }) {
		require.NoError(t, err)
	}
	first := h.download(h.Badges.JSON)
	require.Equal(t, first, apptest.Must(h.Badges.Open(h.Ctx, link))(t).Content)
	require.Equal(t, 1, h.Count("events WHERE type = 'badge.issued'"))

	h.Suspend(h.held.ID)
	_, err := h.Badges.Open(h.Ctx, link)
	apptest.RequireFault(t, err, fault.KindConflict)
	h.Reinstate(h.held.ID)
	require.Equal(t, verification.Revoked, h.verdict(first).Outcome)
	require.Equal(t, verification.Valid, h.verdict(apptest.Must(h.Badges.Open(h.Ctx, link))(t).Content).Outcome)
}

func TestALinkLastsADay(t *testing.T) {
	h := newHolder(t)
	link := secret.Token(path.Base(h.Badges.Link(h.held)))
	h.Time.Advance(23 * time.Hour)
	apptest.Must(h.Badges.Open(h.Ctx, link))(t)
	h.Time.Advance(time.Hour)
	_, err := h.Badges.Open(h.Ctx, link)
	apptest.RequireFault(t, err, fault.KindNotFound)
}

func TestWhatWasReadBeforeACorrectionIsNeverSignedAfterIt(t *testing.T) {
	h := newHolder(t)
	before := apptest.Must(h.Grants.Grant(h.Ctx, h.Admin, h.held.ID))(t)
	h.Correct(before.ID, func(s *grant.Statement) { s.HolderName = "Ada Corrected" })
	for range 2 { // the first makes the badge, and the second finds it
		signed := apptest.Must(h.Badges.JSON(h.Ctx, h.Admin.Source(), before))(t)
		require.Equal(t, "Ada Corrected", h.verdict(signed.Content).Content.HolderName)
	}
}

func TestABakedBadgeIsStillAPictureAndVerifies(t *testing.T) {
	var photo bytes.Buffer
	require.NoError(t, jpeg.Encode(&photo, image.NewGray(image.Rect(0, 0, 1200, 800)), nil))
	h := newHolder(t, func(in *grant.TypeInput) { in.Image.Upload = &upload.Input{Name: "sample.jpg", Content: photo.Bytes()} })
	baked := h.download(h.Badges.PNG)
	require.Equal(t, image.Pt(600, 400), apptest.Must(png.Decode(bytes.NewReader(baked)))(t).Bounds().Size())
	require.Equal(t, h.download(h.Badges.JSON), apptest.Must(openbadge.Unbake(baked))(t))
	require.Equal(t, verification.Valid, h.verdict(baked).Outcome)

	for why, file := range map[string][]byte{"no badge in it": baked[:60], "more than one": openbadge.Bake(baked, []byte("{}"))} {
		v := h.verdict(file)
		require.Equal(t, verification.Invalid, v.Outcome)
		require.Contains(t, v.Checks[0].Detail, why)
	}
}

func TestAnotherIssuersBakedBadgeIsReadAndNamed(t *testing.T) {
	if os.Getenv("LAUREL_VECTORS") == "" {
		t.Skip("LAUREL_VECTORS is not set")
	}
	h := newHolder(t)
	v := h.verdict(apptest.Must(os.ReadFile(filepath.Join(os.Getenv("LAUREL_VECTORS"), "open-badges", "simple-json.png")))(t))
	require.Equal(t, verification.OtherIssuer, v.Outcome)
	require.NotEmpty(t, v.Issuer)
}
