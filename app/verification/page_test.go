package verification_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/grant/granttest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestAPublicPageShowsWhatWasChosenForAsLongAsItIsOn(t *testing.T) {
	t.Parallel()
	s := start(t)
	ada := s.Person("ada")
	g := s.Grant(ada, s.Type("first_aid", granttest.Sample(format.SDJWT)), granttest.Claims)
	holder, anyone, form := s.server.SignedIn(ada), s.server.Stranger(), "/my/credentials/"+string(g.ID)+"/page"
	turnOn := func() string {
		link := holder.Form(form, webtest.Values("claims", "course")).Follow().Find("#public-link").AttrOr("value", "")
		return strings.TrimPrefix(link, s.server.URL)
	}
	holder.Form(form, webtest.Values("claims", "medical")).Expect(422)
	s.server.SignedIn(s.Admin).Form(form, nil).Expect(404)
	link := turnOn()
	require.Equal(t, link, turnOn())
	for _, path := range []string{link, link + "/certificate"} {
		page := anyone.Get(path).Expect(200).Shows("Ada Sample", "First aid", "Basics <b>& more</b>")
		require.NotRegexp(t, `97\.25|Private remark|ada@example.org`, page.Body)
		require.Equal(t, "First aid: Ada Sample", page.Find(`meta[property="og:title"]`).AttrOr("content", ""))
	}
	require.Contains(t, anyone.Get(link).Find(`a[href^="https://www.linkedin.com/profile/add"]`).AttrOr("href", ""), "name=First+aid")
	require.NotContains(t, fmt.Sprint(s.Snapshot())+s.Logs(), strings.TrimPrefix(link, "/verify/"))

	holder.Form(form+"/off", nil).Expect(303)
	again := turnOn()
	anyone.Get(link).Expect(404)
	heading := func() string { return anyone.Get(again).Expect(200).Find("h1").Text() }
	require.Equal(t, "Valid", heading())
	apptest.Must(s.Grants.UpdateType(s.Ctx, s.Admin, "first_aid", func(in *grant.TypeInput) { in.Claims[0].Hidden = true }))(t)
	require.NotContains(t, anyone.Get(again).Body, "Basics")
	s.Time.Set(time.Now().AddDate(0, 0, 367))
	require.Equal(t, "Expired", heading())
	s.Time.Reset()
	s.Revoke(g.ID)
	require.Equal(t, "Revoked", heading())
	require.NotContains(t, anyone.Get(again+"/certificate").Shows("no longer holds").Body, "Sample reason")
}

func TestAGrantThatHasEndedCannotBeGivenAPageButKeepsOne(t *testing.T) {
	t.Parallel()
	s := start(t)
	ada := s.Person("ada")
	shared, unshared := s.Grant(ada, s.Type("first_aid"), nil), s.Grant(ada, s.Type("forklift"), nil)
	page := apptest.Must(s.Verifier.Share(s.Ctx, ada, shared.ID, nil))(t)
	s.Revoke(shared.ID)
	s.Revoke(unshared.ID)
	require.Equal(t, s.Verifier.Link(page), s.Verifier.Link(apptest.Must(s.Verifier.Share(s.Ctx, ada, shared.ID, nil))(t)))
	_, err := s.Verifier.Share(s.Ctx, ada, unshared.ID, nil)
	apptest.RequireFault(t, err, fault.KindConflict)
	require.True(t, apptest.Must(s.Verifier.HasPage(s.Ctx, s.Admin, shared))(t))
	require.False(t, apptest.Must(s.Verifier.HasPage(s.Ctx, s.Admin, unshared))(t))
}
