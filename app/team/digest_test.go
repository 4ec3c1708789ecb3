package team_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/team"
)

func TestAManagerGetsOneDigestAWeekUntilTheyTurnItOff(t *testing.T) {
	d := newDepot(t)
	aid := d.Type("first_aid")
	ada, ben, cy, di := d.Person("ada"), d.Person("ben"), d.Person("cy"), d.Person("di")
	d.GrantWith(ben, aid, grant.Facts{LastDay: d.Day(20)})
	d.Grant(cy, aid, nil)
	required := []grant.Type{aid}
	mo := d.manager("mo", d.team("Crew A", required, ada, cy), d.team("Crew B", required, ben))
	calm := d.manager("nia", d.team("Crew C", required, cy))
	d.team("Crew D", required, di)

	var sentOn []string
	for n := range 22 {
		if n == 14 {
			require.NoError(t, d.Teams.ChooseDigest(d.Ctx, mo, false))
		}
		before := len(d.Inbox(mo.Email))
		for _, err := range apptest.Race(2, func(int) error { return d.Teams.SendDigests(d.Ctx) }) {
			require.NoError(t, err)
		}
		for range len(d.Inbox(mo.Email)) - before {
			sentOn = append(sentOn, d.Now().Format("Mon 2"))
		}
		d.Time.Advance(day)
	}
	require.Equal(t, []string{"Wed 2", "Mon 7", "Mon 14"}, sentOn)
	require.Empty(t, d.Inbox(calm.Email), "there is nothing to tell")

	text := d.LastMail(mo.Email).Text
	for _, said := range []string{"1 person in your teams is not ready", "Ada Sample", "First aid is missing", "Ben Sample", "First aid expires on 22 Jan 2030"} {
		require.Contains(t, text, said)
	}
	require.NotContains(t, text, "Cy Sample")
	require.NotContains(t, text, "Di Sample")
	require.Equal(t, d.Site.URL("/manage/matrix"), d.LastLink(mo.Email))
}

func TestADigestNamesOnlyTheFirstOfMany(t *testing.T) {
	d := newDepot(t)
	crew := d.team("Crew", []grant.Type{d.Type("first_aid")})
	for letter := 'a'; letter <= 'z'; letter++ {
		apptest.Must(d.Teams.Add(d.Ctx, d.Admin, crew.ID, team.Member, idsOf(d.Person(string(letter)))))(t)
	}
	mo := d.manager("mo", crew)
	require.NoError(t, d.Teams.SendDigests(d.Ctx))
	text := d.LastMail(mo.Email).Text
	require.Contains(t, text, "26 people in your teams are not ready")
	require.Contains(t, text, "Y Sample")
	require.NotContains(t, text, "Z Sample")
}
