package e2e_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/web/e2e/browser"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestACertificateWithTheLongestTextsIsOnePageAndScans(t *testing.T) {
	t.Parallel()
	page := browser.New(t)
	o := webtest.Start(t).NewOrg("north")
	long := strings.Repeat("Wolfeschlegelstein Maximiliana ", 7)[:199]
	holder := o.Person("ada")
	require.NoError(t, o.Accounts.UpdatePerson(o.Ctx, o.Admin, holder.Person, account.Details{Name: long, Email: holder.Email}))
	claims, names := grant.Claims{}, []string{}
	kind := o.Type("first_aid", apptest.ValidFor(365), func(in *grant.TypeInput) {
		in.Label, in.Description = long, strings.Repeat(long, 5)
		for i := range grant.MaxClaims {
			name := fmt.Sprint("claim", i)
			in.Claims, names = append(in.Claims, grant.Definition{Name: name, Label: long[:100]}), append(names, name)
			claims[name] = []byte(`"` + long + `"`)
		}
	})
	link := o.Verifier.Link(apptest.Must(o.Verifier.Share(o.Ctx, holder, o.Grant(holder, kind, claims).ID, names))(t))

	page.Go(link + "/certificate")
	require.Equal(t, link, page.ScanQR())
	for _, paper := range []chromedp.PaperSize{chromedp.PaperA4, chromedp.PaperLetter} {
		pdf := page.PDF(chromedp.PDFPaper(paper))
		require.Len(t, regexp.MustCompile(`/Type\s*/Page\b`).FindAll(pdf, -1), 1, paper)
	}
}
