package importer_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/importer"
)

// card is a list with Ana's first aid.
func card(obtained, lastDay string) string {
	return "Name,Email,Qualification,Obtained,Expires\nAna Silva,ana@example.org,First aid," + obtained + "," + lastDay + "\n"
}

func TestANewerDateRenewsAndAnOlderOneDoesNot(t *testing.T) {
	o := newOffice(t)
	o.run(card("2025-01-01", "2027-12-31"), creating)
	require.Equal(t, importer.Grants{Unchanged: 1}, o.run(card("2024-06-01", "2027-05-31"), creating).Grants)
	require.Equal(t, importer.Grants{Created: 1, Renewed: 1}, o.run(card("2026-12-01", "2029-11-30"), creating).Grants)
	require.Equal(t, importer.Grants{Unchanged: 1}, o.run(card("2025-01-01", "2027-12-31"), creating).Grants)
	require.Equal(t, []string{"Ana Silva, First aid, active, 2026-12-01, 2029-11-30", "Ana Silva, First aid, superseded, 2025-01-01, 2027-12-31"}, o.grants())
}

func TestOfSeveralCardsInOneFileTheNewestHoldsThePlace(t *testing.T) {
	o := newOffice(t)
	o.run("Name,Qualification,Obtained,Expires\nAna,First aid,2024-06-01,2027-05-31\nAna,First aid,2026-12-01,2029-11-30\nAna,First aid,2021-06-01,2024-05-31\n", creating)
	require.Equal(t, []string{"Ana, First aid, active, 2026-12-01, 2029-11-30", "Ana, First aid, expired, 2021-06-01, 2024-05-31",
		"Ana, First aid, superseded, 2024-06-01, 2027-05-31"}, o.grants())
}

func TestAnImportNeverUndoesARevocationOrASuspension(t *testing.T) {
	for status, act := range map[string]func(office){
		"revoked":   func(o office) { o.Revoke(o.grantOf("Ana Silva")) },
		"suspended": func(o office) { o.Suspend(o.grantOf("Ana Silva")) },
	} {
		t.Run(status, func(t *testing.T) {
			o := newOffice(t)
			o.run(card("2025-01-01", "2027-12-31"), creating)
			act(o)

			require.Contains(t, messages(o.run(card("2025-01-01", "2027-12-31"), creating).Warnings), "is "+status+" here, and stays so")
			newer := o.run(card("2026-12-01", "2029-11-30"), creating)
			require.Equal(t, []string{"2 Ana Silva: Qualification"}, places(newer.Rejected))
			require.Equal(t, []string{"Ana Silva, First aid, " + status + ", 2025-01-01, 2027-12-31"}, o.grants())
		})
	}
}

func TestAnImportSetsOffNoFloodOfReminders(t *testing.T) {
	o := newOffice(t)
	o.run("Email,Qualification,Expires\nover@example.org,Diving,2026-12-22\ntoday@example.org,Diving,2026-12-23\nnear@example.org,Diving,2027-01-12\n", creating)
	subjects := map[string][]string{}
	for day := range 25 {
		require.NoError(t, o.Grants.SweepExpiry(o.Ctx))
		o.RunJobs()
		if day <= 1 {
			require.Zero(t, o.Count("mail_messages"))
		}
		o.Time.Advance(24 * time.Hour)
	}
	for _, who := range []string{"over", "today", "near"} {
		for _, m := range o.Inbox(who + "@example.org") {
			subjects[who] = append(subjects[who], m.Subject)
		}
	}
	require.Equal(t, map[string][]string{"near": {"Your Diving credential has expired", "Your Diving credential expires on 12 January 2027"}}, subjects)
}

func TestAfterwardsThoseWhoHoldSomethingAreInvitedOnce(t *testing.T) {
	o := newOffice(t)
	done := o.run(card("2025-01-01", "2027-12-31")+"Bo Berg,bo@example.org,First aid,2020-01-01,2022-12-31\nCy Okafor,,First aid,2025-01-01,2027-12-31\n", creating)
	reach, err := o.Imports.Reach(o.Ctx, o.Admin, *done.ID)
	require.NoError(t, err)
	require.Equal(t, 1, reach)

	require.NoError(t, o.Imports.Invite(o.Ctx, o.Admin, *done.ID))
	require.Len(t, o.Inbox("ana@example.org"), 1)
	require.Empty(t, o.Inbox("bo@example.org"))
	o.ScanInvitation(o.LastToken("ana@example.org")).Collect()
	require.Len(t, o.grants(), 3, "collecting makes no second grant")

	mails := o.Count("mail_messages")
	require.NoError(t, o.Imports.Invite(o.Ctx, o.Admin, *done.ID))
	o.RunJobs()
	require.Equal(t, mails, o.Count("mail_messages"), "she has collected it")
}
