package audit_test

import (
	"bytes"
	"encoding/csv"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/db"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func TestTrailIsForAuditorsAndOfTheirOwnOrganisation(t *testing.T) {
	t.Parallel()
	north := apptest.New(t).NewOrg("north")
	south := north.NewOrg("south")
	created := event.Filter{Org: south.Org.ID, Types: []event.Type{account.PersonCreated}, Limit: 10}
	issuer := north.Issuer("ines")
	_, err := north.Audit.Trail(north.Ctx, issuer, created)
	apptest.RequireFault(t, err, fault.KindForbidden)
	apptest.RequireFault(t, north.Audit.Export(north.Ctx, issuer, created, io.Discard), fault.KindForbidden)

	auditor := north.Person("audrey", account.Auditor)
	entries := apptest.Must(north.Audit.Trail(north.Ctx, auditor, created))(t)
	require.Equal(t, []id.Person{auditor.Person, issuer.Person, north.Admin.Person}, slice.Map(entries, func(e event.Entry) id.Person { return e.Person }))
}

func TestIssuerSeesOnlyTheEventsOfTheirTypes(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	aid, tools := o.Type("first_aid"), o.Type("power_tools")
	ada, ines := o.Person("ada", account.Improver), o.Issuer("ines", aid)
	inScope, outside := o.Grant(ada, aid, nil), o.Grant(ada, tools, nil)

	timeline := apptest.Must(o.Audit.Timeline(o.Ctx, ines, ada.Person, paging.Window{Limit: 50}))(t).Items
	require.NotEmpty(t, timeline)
	for _, e := range timeline {
		require.Equal(t, aid.ID, e.CredentialType, e.Type)
	}
	require.NotEmpty(t, apptest.Must(o.Audit.OfGrant(o.Ctx, ines, inScope))(t))
	require.Empty(t, apptest.Must(o.Audit.OfGrant(o.Ctx, ines, outside))(t))
}

func TestExportHasEveryEventOnceAcrossItsChunks(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	const many = 2001
	events := slices.Repeat([]event.Event{{Type: account.SignedIn, Person: o.Admin.Person}}, many)
	require.NoError(t, db.Do(o.Ctx, o.DB, func(tx bun.Tx) error { return o.Events.Record(o.Ctx, tx, o.Admin.Source(), events...) }))

	var file bytes.Buffer
	require.NoError(t, o.Audit.Export(o.Ctx, o.Admin, event.Filter{Types: []event.Type{account.SignedIn}}, &file))
	rows := apptest.Must(csv.NewReader(&file).ReadAll())(t)
	require.Equal(t, "Time (UTC)", rows[0][1])
	require.Len(t, rows[1:], many)
	require.Len(t, slices.Compact(slice.Map(rows[1:], func(row []string) string { return row[0] })), many)
}
