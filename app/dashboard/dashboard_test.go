package dashboard_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/dashboard"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func TestMailIsForAdminsAndJobsForOperators(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	auditor := o.Person("audrey", account.Auditor)
	_, checklist := o.Dashboard.Checklist(o.Ctx, auditor)
	_, report := o.Dashboard.MailReport(o.Ctx, auditor)
	_, figures := o.Dashboard.Figures(o.Ctx, o.Issuer("ines"))
	_, jobs := o.Dashboard.JobReport(o.Ctx, o.Admin)
	for _, err := range []error{
		checklist, report, figures, jobs,
		o.Dashboard.SendTest(o.Ctx, auditor), o.Dashboard.RetryMail(o.Ctx, auditor), o.Dashboard.RetryJobs(o.Ctx, o.Admin, "mail.deliver"),
	} {
		apptest.RequireFault(t, err, fault.KindForbidden)
	}
}

func TestMailReportForgetsWhatWasSentBeforeItsWindow(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	report := func() dashboard.Mail { return apptest.Must(o.Dashboard.MailReport(o.Ctx, o.Admin))(t) }
	require.Zero(t, report().LastTest)
	require.NoError(t, o.Dashboard.SendTest(o.Ctx, o.Admin))
	o.RunJobs()
	require.Equal(t, map[mail.State]int{mail.Sent: 1}, report().Counts)
	o.Time.Advance(dashboard.Window + time.Hour)
	require.Empty(t, report().Counts)
	require.Equal(t, mail.Sent, report().LastTest.State)
}

func TestFiguresCountByMonthAndLeaveRevokedGrantsOutOfExpiries(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	kind := o.Type("first_aid", apptest.ValidFor(70))
	o.Time.Set(time.Date(2030, 4, 10, 12, 0, 0, 0, time.UTC))
	o.Grant(o.Person("ada", account.Improver), kind, nil)
	o.Revoke(o.Grant(o.Person("ben", account.Improver), kind, nil).ID)
	o.Time.Set(time.Date(2030, 5, 10, 12, 0, 0, 0, time.UTC))

	figures := apptest.Must(o.Dashboard.Figures(o.Ctx, o.Admin))(t)
	values := func(months []dashboard.Month) []int {
		return slice.Map(months, func(m dashboard.Month) int { return m.Value })
	}
	require.Equal(t, []int{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0}, values(figures.Grants))
	require.Equal(t, []int{0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}, values(figures.Expiries))
	require.NotContains(t, values(apptest.Must(o.Dashboard.Figures(o.Ctx, o.NewOrg("south").Admin))(t).Grants), 2)
}

func TestALargeOrganisationsFiguresAreKeptAndSayWhenTheyWereCounted(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	kind, ada := o.Type("first_aid"), o.Person("ada", account.Improver)
	first := o.Grant(ada, kind, nil)
	figures := func() dashboard.Figures { return apptest.Must(o.Dashboard.Figures(o.Ctx, o.Admin))(t) }
	require.Zero(t, figures().CountedAt)

	apptest.Must(o.DB.Exec(`INSERT INTO grants (id, org_id, person_id, type_id, profile_id, status, source, granted_at, obtained_on, holder_name, claims, revocation_reason)
		SELECT gen_random_uuid(), org_id, person_id, type_id, profile_id, 'superseded', source, granted_at, obtained_on, holder_name, claims, revocation_reason
		FROM grants, generate_series(1, 10000) WHERE id = ?`, first.ID))(t)
	require.Equal(t, 10001, figures().Grants[11].Value)
	o.Grant(o.Person("ben", account.Improver), kind, nil)
	require.Equal(t, 10001, figures().Grants[11].Value)
	require.NotZero(t, figures().CountedAt)
}
