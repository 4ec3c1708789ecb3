package pages_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/demo"
	"github.com/laurel-portal/laurel/web"
	"github.com/laurel-portal/laurel/web/pages"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestDemoSeedsOnceSignsInEachRoleAndAnswersNoOtherHost(t *testing.T) {
	t.Parallel()
	s := webtest.StartWith(t, func(w *apptest.World) web.Options {
		return web.Options{Demo: &pages.Demo{Personas: demo.Personas, MailDir: w.Config.Mail.Dir}}
	})
	for range 2 {
		require.NoError(t, demo.Seed(s.Ctx, s.App, s.Time))
	}
	for _, persona := range demo.Personas {
		c := s.Stranger()
		c.Form("/demo/sign-in", webtest.Values("email", persona.Email)).Expect(303)
		require.Equal(t, persona.Name, c.Get("/my/account").Expect(200).Value("name"))
		home := c.Get("/")
		if home.Status == 303 {
			home = home.Follow()
		}
		home.Shows("What to try first")
		if persona.Role == "Admin" {
			require.Equal(t, 4, home.Find("summary:contains('Show the figures')").Length())
			requireFull(t, c)
		}
	}
	c := s.Stranger()
	c.Form("/demo/sign-in", webtest.Values("email", "ben@example.org")).Expect(404)
	message := c.Get("/demo/mail").Expect(200).Find(".row-link").AttrOr("href", "")
	c.Get(message).Expect(200).Shows("@example.org")
	c.Get(message + "/html").Expect(200)
	c.Get("/demo/mail/..%2Fmaster.key").Expect(404)
	c.With("Host", "rebound.example.org").Get("/sign-in").Expect(403)
	webtest.Start(t).Stranger().Get("/demo/mail").Expect(404)
}

// requireFull holds every list that the navigation and its tabs lead to, to showing something.
func requireFull(t *testing.T, c *webtest.Client) {
	for _, place := range hrefs(c.Get("/").Find("nav[aria-label=Main] a")) {
		for _, page := range append(hrefs(c.Get(place).Find(".tabs a")), place) {
			require.Empty(t, c.Get(page).Expect(200).Find(".empty").Text(), page)
		}
	}
	webhook := c.Get("/manage/webhooks").Shows("Working").Find(".row-link").AttrOr("href", "")
	c.Get(webhook).Shows("grant.created", " attempts", "503 Service Unavailable")
}
