package privacy_test

import (
	"fmt"
	"net/url"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/issuance"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/presentation"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestErasureTakesTheValuesOutOfWhatAWalletWasAskedFor(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	o := server.NewOrg("north")
	ada, kind := o.Person("ada"), o.Type("first_aid", apptest.WithClaims(grant.Definition{Name: "full_name"}))
	query := fmt.Appendf(nil, `{"credentials": [{"id": "c", "format": "dc+sd-jwt", "meta": {"vct_values": [%q]},
		"claims": [{"path": ["full_name"], "values": ["Ada Zanzibarine"]}]}]}`, kind.VCT(o.Site, o.Org))
	link := apptest.Must(o.Invitations.Create(o.Ctx, o.Admin, invitation.Item{
		Action: invitation.PresentCredential, Scope: invitation.ScopeType, Target: kind.Value,
		Recipient: invitation.To(ada.Email, ""), Details: &invitation.Details{Query: query},
	}, invitation.Terms{}))(t)
	request := apptest.Must(o.Invitations.Redeem(o.Ctx, link.Token, issuance.Final))(t).Request
	token := path.Base(apptest.Must(url.Parse(request.URI))(t).Query().Get("request_uri"))
	require.NoError(t, o.Presentations.Decline(o.Ctx, "north", secret.Token(token), "access_denied"))
	require.Contains(t, o.Snapshot()["presentation_checks"], "Zanzibarine")

	require.NoError(t, o.Privacy.Erase(o.Ctx, o.Admin, ada.Person))
	for table, rows := range o.Snapshot() {
		require.False(t, strings.Contains(rows, "Zanzibarine"), table)
	}
	check := apptest.Must(o.Presentations.Get(o.Ctx, o.Admin, presentation.CheckID(request.ID)))(t)
	require.Equal(t, []string{"full_name"}, check.Asked())
	server.SignedIn(o.Admin).Get("/manage/invitations/" + string(link.ID)).Expect(200)
}
