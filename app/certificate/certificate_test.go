package certificate_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"image/color"
	"io/fs"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/artwork"
	"github.com/laurel-portal/laurel/app/certificate"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/pdf/pdftest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/verification"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// school has a red profile with a logo, and a type whose certificate is signed and prints one of three claims.
type school struct {
	*apptest.Org
	kind grant.Type
}

var claims = grant.Claims{"grade": []byte(`"Merit"`), "tutor": []byte(`"Unprinted"`), "pin": []byte(`"Secret"`)}

func picture(seed string) upload.ImageChange {
	return upload.ImageChange{Upload: &upload.Input{Name: "sample.png", Content: artwork.Of(seed).PNG()}}
}

func newSchool(t testing.TB) *school {
	s := &school{Org: apptest.New(t).NewOrg("north")}
	profile := apptest.Must(s.Accounts.Profile(s.Ctx, s.Org.Org.ID, ""))(t)
	apptest.Must(s.Accounts.SaveProfile(s.Ctx, s.Admin, profile.ID, account.ProfileInput{Name: profile.Name, Colour: "#c8102e", Logo: picture("logo")}))(t)
	s.kind = s.Type("first_aid", apptest.ValidFor(365), apptest.WithClaims(
		grant.Definition{Name: "grade", Label: "Grade"}, grant.Definition{Name: "tutor", Label: "Tutor"}, grant.Definition{Name: "pin", Hidden: true}))
	s.kind = apptest.Must(s.Grants.SaveDesign(s.Ctx, s.Admin, s.kind.Value, picture("signature"), func(d *grant.Design) {
		d.Certificate = grant.CertificateDesign{Title: "Award", Note: "With {grade}", Claims: []string{"grade"}, SignerName: "Ines Sample", SignerTitle: "Trainer"}
	}))(t)
	return s
}

func (s *school) design(edit func(*grant.CertificateDesign)) {
	apptest.Must(s.Grants.SaveDesign(s.Ctx, s.Admin, s.kind.Value, upload.ImageChange{}, func(d *grant.Design) { edit(&d.Certificate) }))(s.T)
}

func (s *school) try(grantID id.Grant) (grant.File, error) {
	return s.Certificates.PDF(s.Ctx, s.Admin.Source(), apptest.Must(s.Grants.Grant(s.Ctx, s.Admin, grantID))(s.T))
}

func (s *school) open(link string) verification.Shared {
	return apptest.Must(s.Certificates.Open(s.Ctx, secret.Token(path.Base(link))))(s.T)
}

func TestEachLayoutSaysAllOfItOnOnePageInTheProfilesColour(t *testing.T) {
	t.Parallel()
	s := newSchool(t)
	g := s.Grant(s.Person("ada"), s.kind, claims)
	link := apptest.Must(s.Certificates.Link(s.Ctx, s.Admin.Source(), g))(t)
	for n, layout := range grant.Layouts {
		paper := []pdf.Paper{pdf.A4, pdf.Letter}[n%2]
		s.design(func(d *grant.CertificateDesign) { d.Layout, d.Paper = layout, paper })
		file := apptest.Must(s.try(g.ID))(t)
		require.Equal(t, "Ada Sample - First aid.pdf", file.Name)
		require.Regexp(t, `(?si)Pages: +1\n.*\(`+string(paper)+`\)`, string(pdftest.Run(t, file.Content, "pdfinfo", "-")))
		text := pdftest.Text(t, file.Content)
		for _, said := range []string{"North Works", "Award", "Ada Sample", "First aid", "With Merit", "Grade", "Ines Sample", "Trainer", g.LastDay.In(s.Language)} {
			require.Contains(t, text, said, layout)
		}
		require.NotRegexp(t, "Unprinted|Secret", text)
		require.Equal(t, []string{link}, pdftest.Codes(t, file.Content), layout)

		page, red := pdftest.Picture(t, file.Content), 0
		for y := range page.Bounds().Dy() {
			if color.RGBAModel.Convert(page.At(75, y)) == (color.RGBA{0xc8, 0x10, 0x2e, 0xff}) {
				red++
			}
		}
		require.Greater(t, red, 100, layout)
	}
}

func TestTheLongestTextsLeaveTheNameWholeAndTheCodeClear(t *testing.T) {
	t.Parallel()
	s, long := newSchool(t), strings.Repeat("Wolfeschlegelstein Maximiliana ", 7)[:196]
	many, names := grant.Claims{}, []string{}
	s.kind = apptest.Must(s.Grants.UpdateType(s.Ctx, s.Admin, s.kind.Value, func(in *grant.TypeInput) {
		in.Label = long
		for n := range grant.MaxPrinted {
			name := fmt.Sprint("claim", n)
			in.Claims, names, many[name] = append(in.Claims, grant.Definition{Name: name, Label: long[:100]}), append(names, name), []byte(`"`+long+`"`)
		}
	}))(t)
	name := strings.Repeat("María de los Ángeles ", 9) + "Toledo"
	g := s.Correct(s.Grant(s.Person("ada"), s.kind, many).ID, func(said *grant.Statement) { said.HolderName, said.AwardedBy, said.Number = name, long, long })
	for _, layout := range grant.Layouts {
		s.design(func(d *grant.CertificateDesign) {
			*d = grant.CertificateDesign{Layout: layout, Title: long[:80], BeforeName: long[:160], AfterName: long[:160], Note: long + long, Claims: names, SignerName: long[:100]}
		})
		file := apptest.Must(s.try(g.ID))(t).Content
		require.Contains(t, pdftest.Text(t, file), name, layout)
		require.Len(t, pdftest.Codes(t, file), 1, layout)
	}
}

func TestItsPageShowsOnlyWhatThatCertificatePrinted(t *testing.T) {
	t.Parallel()
	s := newSchool(t)
	ada := s.Person("ada")
	g := s.Grant(ada, s.kind, claims)
	link := func() string {
		return apptest.Must(s.Certificates.Link(s.Ctx, s.Admin.Source(), apptest.Must(s.Grants.Grant(s.Ctx, s.Admin, g.ID))(t)))(t)
	}
	shown := func(link string) []string {
		return slice.Map(s.open(link).Claims, func(c grant.Shown) string { return c.Text })
	}
	first := link()
	require.Equal(t, first, link())
	require.Equal(t, 1, s.Count("events WHERE type = 'certificate.made'"))
	require.Zero(t, s.Count("public_pages"))

	s.design(func(d *grant.CertificateDesign) { d.Claims = []string{"grade", "tutor"} })
	require.Equal(t, []string{"Merit", "Unprinted"}, shown(link()))
	require.Equal(t, []string{"Merit"}, shown(first))

	s.design(func(d *grant.CertificateDesign) { d.Claims, d.Note = []string{"grade"}, "Taught by {tutor}" })
	require.Equal(t, "Taught by Unprinted", certificate.WordingOf(s.Language, s.open(link()).Grant).Note)
	require.NotContains(t, certificate.WordingOf(s.Language, s.open(first).Grant).Note, "Unprinted")

	require.NoError(t, s.Privacy.Erase(s.Ctx, s.Admin, ada.Person))
	_, err := s.Certificates.Open(s.Ctx, secret.Token(path.Base(first)))
	apptest.RequireFault(t, err, fault.KindNotFound)
}

func TestAZIPHasOneFileEachAndSaysWhoIsLeftOut(t *testing.T) {
	t.Parallel()
	s := newSchool(t)
	var grants []id.Grant
	for n, name := range []string{"Ada Sample", "ada sample", "../Bo", "王小明", "Cy Sample"} {
		g := s.Grant(s.Person(fmt.Sprint("p", n)), s.kind, claims)
		grants = append(grants, s.Correct(g.ID, func(said *grant.Statement) { said.HolderName = name }).ID)
	}
	s.Revoke(grants[4])
	_, err := s.try(grants[3])
	require.True(t, fault.HasCode(err, certificate.CodeNoFont), "%v", err)
	_, err = s.Certificates.Archive(s.Ctx, s.Issuer("ines"), s.kind, grants, 0)
	apptest.RequireFault(t, err, fault.KindForbidden)

	var file bytes.Buffer
	require.NoError(t, apptest.Must(s.Certificates.Archive(s.Ctx, s.Admin, s.kind, grants, 2))(t).Write(s.Ctx, &file))
	archive := apptest.Must(zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len())))(t)
	require.Equal(t, []string{"Ada Sample - First aid.pdf", "ada sample - First aid (2).pdf", "Bo - First aid.pdf", "Left out.txt"},
		slice.Map(archive.File, func(f *zip.File) string { return f.Name }))
	require.Regexp(t, `accepted have no certificate: 2\..*\r\nP3 Sample: No font.*/certificate instead\.\r\nP4 Sample: Only an active`,
		string(apptest.Must(fs.ReadFile(archive, "Left out.txt"))(t)))
}
