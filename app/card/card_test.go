package card_test

import (
	"bytes"
	"fmt"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/artwork"
	"github.com/laurel-portal/laurel/app/card"
	"github.com/laurel-portal/laurel/app/door/provider"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/pass/passtest"
	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/pdf/pdftest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/secret"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/team"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

// gate has Ada, who holds what her crew requires, and a checker.
type gate struct {
	*apptest.Org
	ada, checker account.Actor
	aid          grant.Type
	crew         team.Team
}

func newGate(t *testing.T) gate {
	t.Parallel()
	g := gate{Org: apptest.New(t, apptest.AllowPrivateTargets).NewOrg("north")}
	g.ada, g.checker, g.aid = g.Person("ada", account.Improver), g.Person("casey", account.Checker), g.Type("first_aid")
	g.Grant(g.ada, g.aid, nil)
	g.crew = g.team("Crew", g.aid, g.ada.Person)
	return g
}

func (g gate) team(name string, requires grant.Type, members ...id.Person) team.Team {
	return apptest.Must(g.Teams.Save(g.Ctx, g.Admin, "", team.Input{Name: &name, Required: []id.Type{requires.ID}, Members: members}))(g.T)
}

func (g gate) managerOf(t team.Team, name string) account.Actor {
	who := g.Person(name)
	apptest.Must(g.Teams.Add(g.Ctx, g.Admin, t.ID, team.Manager, []id.Person{who.Person}))(g.T)
	return g.Actor(who.Person)
}

func (g gate) card() card.Card { return apptest.Must(g.Cards.Of(g.Ctx, g.ada, g.ada.Person))(g.T) }

func tokenOf(c card.Card) secret.Token { return secret.Token(path.Base(c.Link)) }

func (g gate) look(by account.Actor, against id.Team) card.Look {
	return apptest.Must(g.Cards.Look(g.Ctx, by, tokenOf(g.card()), against))(g.T)
}

func (g gate) sendPhoto(by account.Actor, of id.Person) {
	require.NoError(g.T, g.Cards.SetPhoto(g.Ctx, by, of, upload.Input{Name: "face.png", Content: artwork.Of(id.New[string]()).PNG()}))
}

func TestOnlyStaffAndHerManagersReadACardUnlessItIsOpenedToAnyone(t *testing.T) {
	g := newGate(t)
	g.sendPhoto(g.Admin, g.ada.Person)
	trusted := []account.Actor{g.checker, g.Admin, g.Issuer("ines"), g.Person("audrey", account.Auditor), g.managerOf(g.crew, "max")}
	unfinished := g.checker
	unfinished.MustAddFactor = true
	strangers := []account.Actor{{}, g.Person("ben", account.Improver), g.managerOf(g.team("Other", g.aid), "olga"), g.NewOrg("south").Admin, unfinished}
	for _, by := range trusted {
		require.True(t, g.look(by, "").Ready, by.Email)
	}
	for _, by := range strangers {
		l := g.look(by, "")
		require.Equal(t, card.Look{Org: l.Org, Profile: l.Profile}, l, by.Email)
		_, err := g.Cards.PhotoOf(g.Ctx, by, tokenOf(g.card()))
		apptest.RequireFault(t, err, fault.KindNotFound)
	}
	require.Equal(t, len(trusted), g.Count("events WHERE type = 'card.read' AND code = 'ready' AND person_id = ?", g.ada.Person))

	apptest.RequireFault(t, g.Cards.SetOpenToAnyone(g.Ctx, g.checker, true), fault.KindForbidden)
	require.NoError(t, g.Cards.SetOpenToAnyone(g.Ctx, g.Admin, true))
	for _, by := range strangers {
		l := g.look(by, g.crew.ID)
		require.True(t, l.Ready && l.HasPhoto, by.Email)
		require.Empty(t, l.Choices)
	}
	require.Equal(t, len(strangers), g.Count("events WHERE type = 'card.read' AND actor_kind = 'visitor' AND org_id = ?", g.Org.Org.ID))
}

func TestACardIsCheckedAgainstAChosenTeamInPlaceOfHerOwn(t *testing.T) {
	g := newGate(t)
	divers := g.team("Divers", g.Type("diving"))
	l := g.look(g.checker, divers.ID)
	require.False(t, l.Ready)
	require.Equal(t, []string{"Diving", "First aid"}, []string{l.Gaps[0].Type.Label, l.Others[0].Type.Label})
	require.True(t, g.look(g.managerOf(g.crew, "max"), divers.ID).Ready, "a manager cannot choose another's team")

	apptest.Must(g.Teams.Add(g.Ctx, g.Admin, divers.ID, team.Member, []id.Person{g.ada.Person}))(t)
	require.False(t, g.look(g.checker, "").Ready)
	require.True(t, g.look(g.checker, g.crew.ID).Ready)
}

func TestANewCardEndsTheOldLinkAndCode(t *testing.T) {
	g := newGate(t)
	old := g.card()
	require.Equal(t, old.Link, g.card().Link)
	_, err := g.Cards.Replace(g.Ctx, g.checker, g.ada.Person)
	apptest.RequireFault(t, err, fault.KindForbidden)
	require.NotEqual(t, old.Link, apptest.Must(g.Cards.Replace(g.Ctx, g.ada, g.ada.Person))(t).Link)

	_, err = g.Cards.Look(g.Ctx, g.checker, tokenOf(old), "")
	apptest.RequireFault(t, err, fault.KindNotFound)
	_, err = g.Cards.Find(g.Ctx, g.checker, old.Code)
	apptest.RequireField(t, err, "code")
	require.Equal(t, "see https://laurel.example.org/cards/[secret]", secret.WithoutLinks("see "+old.Link))
}

func TestAShortCodeForgivesMisreadingAndIsThrottled(t *testing.T) {
	g := newGate(t)
	c := g.card()
	typed := strings.NewReplacer("0", "o", "1", "l", "-", " ").Replace(strings.ToLower(c.Code))
	for range 12 {
		require.Equal(t, c.Link, g.Site.URL(apptest.Must(g.Cards.Find(g.Ctx, g.checker, typed))(t)))
	}
	_, err := g.Cards.Find(g.Ctx, g.ada, c.Code)
	apptest.RequireFault(t, err, fault.KindForbidden)
	for _, outsider := range []account.Actor{g.NewOrg("south").Admin, g.managerOf(g.team("Other", g.aid), "olga")} {
		_, err = g.Cards.Find(g.Ctx, outsider, c.Code)
		apptest.RequireField(t, err, "code")
	}

	for range 10 {
		_, err = g.Cards.Find(g.Ctx, g.checker, "ZZZZ-ZZZZ")
		apptest.RequireField(t, err, "code")
	}
	_, err = g.Cards.Find(g.Ctx, g.checker, c.Code)
	apptest.RequireFault(t, err, fault.KindThrottled)
	g.Time.Advance(11 * time.Minute)
	apptest.Must(g.Cards.Find(g.Ctx, g.checker, c.Code))(t)
}

func TestAPhotoCountsOnlyOnceStaffHaveApprovedThatVeryOne(t *testing.T) {
	g := newGate(t)
	ines := g.Issuer("ines")
	g.sendPhoto(g.ada, g.ada.Person)
	seen := g.card().Photos.Waiting
	require.False(t, g.look(g.checker, "").HasPhoto)
	apptest.RequireFault(t, g.Cards.Approve(g.Ctx, g.ada, seen), fault.KindForbidden)
	g.sendPhoto(g.ada, g.ada.Person)
	apptest.RequireFault(t, g.Cards.Approve(g.Ctx, ines, seen), fault.KindNotFound)

	approved := g.card().Photos.Waiting
	require.NoError(t, g.Cards.Approve(g.Ctx, ines, approved))
	apptest.RequireFault(t, g.Cards.RemovePhoto(g.Ctx, g.ada, approved), fault.KindForbidden)
	g.sendPhoto(g.ada, g.ada.Person)
	require.Equal(t, approved, apptest.Must(g.Cards.PhotoOf(g.Ctx, g.checker, tokenOf(g.card())))(t).ID)
	require.NoError(t, g.Cards.RemovePhoto(g.Ctx, ines, g.card().Photos.Waiting))
	require.Equal(t, "Your photo was not approved", g.LastMail(g.ada.Email).Subject)

	g.sendPhoto(ines, ines.Person)
	require.Zero(t, apptest.Must(g.Cards.CountWaiting(g.Ctx, ines))(t), "an issuer's own waits for someone else")
	require.Equal(t, 1, apptest.Must(g.Cards.CountWaiting(g.Ctx, g.Admin))(t))

	g.Time.Advance(60 * 24 * time.Hour)
	require.NoError(t, g.Privacy.Sweep(g.Ctx))
	require.Equal(t, 2, g.Count("files"), "only those that were replaced or refused are gone")
}

func TestATeamsCardsArePrintedEightToASheet(t *testing.T) {
	g := newGate(t)
	g.sendPhoto(g.Admin, g.ada.Person)
	file := "Name,Team\n王小明,Crew\n"
	for n := range 8 {
		file += fmt.Sprintf("Worker %d,Crew\n", n)
	}
	apptest.Must(g.Imports.Run(g.Ctx, g.Admin, importer.File{Content: strings.NewReader(file)}, importer.Plan{}, false))(t)
	printed := func(onlyWithoutEmail bool) []byte {
		var out bytes.Buffer
		require.NoError(t, apptest.Must(g.Cards.PrintTeam(g.Ctx, g.Admin, g.crew.ID, onlyWithoutEmail, pdf.Letter))(t).Write(g.Ctx, &out))
		return out.Bytes()
	}
	everyone := printed(false)
	require.Regexp(t, `(?s)Pages: +2\n.*\(letter\)`, string(pdftest.Run(t, everyone, "pdfinfo", "-")))
	require.Equal(t, 10, g.Count("cards"))
	require.Contains(t, pdftest.Text(t, everyone), g.card().Code)
	require.Equal(t, 10, strings.Count(pdftest.Text(t, everyone), "North Works"))
	require.NotContains(t, pdftest.Text(t, printed(true)), "Ada Sample")
	require.Equal(t, 10, g.Count("events WHERE type = 'card.made'"), "printing again changes no card")
}

func TestACardGoesIntoAppleAndGoogleWallet(t *testing.T) {
	g := newGate(t)
	_, err := g.Cards.ApplePass(g.Ctx, g.ada)
	require.NotNil(t, fault.As(err), "until it is set up")

	apple, google := passtest.NewApple(t), passtest.NewGoogle(t, g.Time)
	g.Providers.Reach(provider.Endpoints{HTTP: google.HTTP(), ApplePush: apple.URL, Google: google.URLs})
	require.NoError(t, g.Providers.SaveApple(g.Ctx, g.Admin, apple.Settings))
	require.NoError(t, g.Providers.SaveGoogle(g.Ctx, g.Admin, google.Settings))
	for range 2 {
		c := apptest.Must(g.Cards.Replace(g.Ctx, g.ada, g.ada.Person))(t)
		require.Equal(t, c.Link, apple.Authority.OpenPass(t, apptest.Must(g.Cards.ApplePass(g.Ctx, g.ada))(t)).Barcodes[0].Message)
		require.Equal(t, c.Link, google.OpenLink(apptest.Must(g.Cards.GoogleLink(g.Ctx, g.ada))(t)).Barcode.Value)
	}
}
