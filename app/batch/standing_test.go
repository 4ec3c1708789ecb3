package batch_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/sheet"
)

func (o office) problems(b batch.Batch) []batch.Rejection {
	return apptest.Must(o.Batches.Rejections(o.Ctx, o.Admin, b.ID, batch.WithProblems, paging.Window{Limit: 10}))(o.T).Items
}

// collectAll has a wallet collect each link that was mailed to an address.
func (o office) collectAll(email string) {
	for _, m := range o.Inbox(email) {
		o.ScanInvitation(apptest.TokenOf(o.T, m.Links()[0])).Collect()
	}
}

func TestTheFactsAreFoundByTheirHeadingsAndACardThatRanOutIsNotOffered(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	b := o.checked([]byte(`Name,Email,Obtained,Expires,Training body,Licence number
Ada,ada@example.org,26/08/2023,25/08/2099,Example Aid,L-1
Ben,ben@example.org,26/08/2013,25/08/2016,Example Aid,L-2
Cy,cy@example.org,26/08/2098,,,
`), nil)
	problems := slice.Map(o.problems(b), batch.Rejection.Reason)
	require.Len(t, problems, 2)
	require.Contains(t, problems[0], "Expires: Its last day was 25 August 2016")
	require.Equal(t, "Obtained: The day obtained cannot be in the future.", problems[1])
	require.NoError(t, o.send(b))
	o.collectAll("ada@example.org")
	require.Equal(t, 1, o.Count(`grants WHERE (holder_name, obtained_on, last_day, awarded_by, number) = ('Ada', '2023-08-26', '2099-08-25', 'Example Aid', 'L-1')`))
	require.Empty(t, o.Inbox("ben@example.org"))
}

func TestAHeadingMayNameTheCardOrCarryARemark(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	for heading, expired := range map[string]int{
		"Expiry date (dd/mm/yyyy)": 1, "Card expiry date": 1, o.kind.Label + " certificate expiry": 1, "Exp. date": 1, "Passport expiry": 0,
	} {
		require.Len(t, o.problems(o.checked([]byte("Email,"+heading+"\nada@example.org,25/08/2016\n"), nil)), expired, heading)
	}
}

func TestDatesThatReadBothWaysAreAskedAbout(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	run := batch.Run{Type: "course", File: &batch.Upload{Content: strings.NewReader("Email,Valid until\nada@example.org,03/04/2099\n")}}
	_, err := o.Batches.Run(o.Ctx, o.Admin, run)
	apptest.RequireField(t, err, batch.OrderField(batch.LastDay))
	run.Plan.DateOrder = sheet.MonthFirst
	apptest.Must(o.Batches.Run(o.Ctx, o.Admin, run))(t)
	require.Equal(t, 1, o.Count("offers WHERE last_day = '2099-03-04'"))
}

func TestAListGivesNothingBackToSomeoneRevokedOrSuspended(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	ada, ben, cy := o.Person("ada"), o.Person("ben"), o.Person("cy")
	o.Revoke(o.Grant(ada, o.kind, nil).ID)
	o.Rename(ada, ada.Name, "moved@example.org")
	o.Suspend(o.Grant(ben, o.kind, nil).ID)
	held := o.Grant(cy, o.kind, nil)

	b := o.checked([]byte("Email\nADA@example.org\nmoved@example.org\nben@example.org\ncy@example.org\ndi@example.org\n"), nil)
	codes := func() []batch.Code {
		return slice.Map(o.problems(b), func(r batch.Rejection) batch.Code { return r.Code })
	}
	require.Equal(t, []batch.Code{batch.Revoked, batch.Revoked, batch.Suspended}, codes())
	o.Revoke(held.ID) // between the check and the sending
	require.NoError(t, o.Batches.Send(o.Ctx, o.Admin, b.ID, b.Revision, true))
	o.RunJobs()
	require.Equal(t, []batch.Code{batch.Revoked, batch.Revoked, batch.Suspended, batch.Revoked}, codes())
	require.Equal(t, 1, o.Count("offers WHERE blanket"))
}

func TestAKeyLetsAnAddressRepeatOnlyForTheSamePerson(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	for file, rejected := range map[string]int{
		"Id,Email,Full name,Score\n1,family@example.org,Ann,1\n2,Family@example.org,Bo,2\n":  1,
		"Id,Email,Score\n1,family@example.org,1\n2,family@example.org,2\n":                   1,
		"Id,Email,Full name,Score\n1,family@example.org,Ann,1\n2,family@example.org,ANN,2\n": 0,
	} {
		require.Equal(t, rejected, o.checked([]byte(file), func(p *batch.Plan) { p.Keys = []string{"Id"} }).Counts.Rejected, file)
	}
}
