package batch_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

func (o office) begin(file string) batch.Batch {
	return apptest.Must(o.Batches.Begin(o.Ctx, o.Admin, batch.Start{Type: "course", File: &batch.Upload{Name: "spring.csv", Content: strings.NewReader(file)}}))(o.T)
}

func TestRecipientsNameIsGuessedFromTheHeadings(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	for headings, want := range map[string][]string{
		"Full name,First name":                   {"Full name"},
		"Surname,First name":                     {"First name", "Surname"},
		"Name,Vorname":                           {"Vorname", "Name"},
		"First name,Town":                        {"First name"},
		"Name,Town":                              {"Name"},
		"Participant Name,Manager name":          {"Participant Name"},
		"Student Name,Town":                      {"Student Name"},
		"Learner,Town":                           {"Learner"},
		"Learner,Your name":                      {"Your name"},
		"Student's surname,Student's first name": {"Student's first name", "Student's surname"},
		"Nom,Prénom":                             {"Prénom", "Nom"},
		"Name,Surname":                           {"Name", "Surname"},
		"Username,Course name":                   nil,
		"Team,Town":                              nil,
	} {
		require.Equal(t, want, o.begin("Email,"+headings+"\nada@example.org,A,B\n").Plan.Mapping.Name, headings)
	}
}

func TestColumnThatCannotFillItsClaimIsRefusedWithTheReason(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	b := o.begin("Email;Points;Day\nada@example.org;1,234;13.03.2024\n")
	name, passed := []string{"full_name"}, []string{"passed"}
	for refusal, columns := range map[string][]batch.Column{
		"must be a path":           {{Source: "Day"}},
		"is not an object":         {{Source: "Day", Target: []string{"full_name", "first"}}},
		`has no column "Town"`:     {{Source: "Town", Target: name}},
		"given by two columns":     {{Source: "Day", Target: name}, {Source: "Points", Target: []string{"credentialSubject", "full_name"}}},
		"decimal mark is a point":  {{Source: "Points", Target: []string{"score"}}},
		"day-first or month-first": {{Source: "Day", Target: passed, DateOrder: "year-first"}},
		"columns to join":          {{Target: name, Transform: batch.Transform{Type: batch.Concat}}},
		"must be made of yyyy":     {{Source: "Day", Target: name, Transform: batch.Transform{Type: batch.DateFormat, SourceFormat: "dd.mm.yyyy"}}},
		"always kept as":           {{Source: "Day", Target: passed, Transform: batch.Transform{Type: batch.DateFormat, TargetFormat: "dd/MM/yyyy"}}},
	} {
		b.Plan.Mapping.Columns = columns
		require.ErrorContains(t, o.Batches.Check(o.Ctx, o.Admin, b.ID, b.Name, b.Plan), refusal)
	}
}

func TestPreviewShowsTransformedClaimsAndOnlyForACheckedDraft(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	b := o.begin("Email;Who;Day\nnobody;A,B;20240301\nada@example.org;Sample, Ada;20240302\n")
	_, err := o.Batches.Preview(o.Ctx, o.Admin, b.ID)
	require.True(t, fault.HasCode(err, batch.CodeUnchecked))

	b.Plan.Mapping.Columns = []batch.Column{
		{Source: "Who", Target: []string{"full_name"}, Transform: batch.Transform{Type: batch.Split, Index: new(-1)}},
		{Source: "Day", Target: []string{"passed"}, Transform: batch.Transform{Type: batch.DateFormat, SourceFormat: "yyyyMMdd"}},
	}
	require.NoError(t, o.Batches.Check(o.Ctx, o.Admin, b.ID, b.Name, b.Plan))
	offers := apptest.Must(o.Batches.Preview(o.Ctx, o.Admin, b.ID))(t).Offers
	require.Len(t, offers, 1)
	require.JSONEq(t, `{"full_name": "Ada", "passed": "2024-03-02"}`, string(apptest.Must(json.Marshal(offers[0].Claims))(t)))
	require.Zero(t, o.Count("offers"))
}

func TestSavedMappingIsAppliedToADraftAndDeletedOnlyByItsIssuers(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	require.NoError(t, o.send(o.checked([]byte("Email;Who\nada@example.org;Ada\n"), func(p *batch.Plan) {
		p.SaveMappingAs = "Register"
		p.Mapping.Name = []string{"Who"}
		p.Mapping.Columns = []batch.Column{{Source: "Who", Target: []string{"full_name"}}}
	})))
	draft := o.begin("E-mail;WHO\nben@example.org;Ben\n")
	require.NoError(t, o.Batches.UseMapping(o.Ctx, o.Admin, draft.ID, "register"))
	want := batch.Mapping{Email: "E-mail", Name: []string{"WHO"}, Columns: []batch.Column{{Source: "WHO", Target: []string{"full_name"}}}}
	require.Equal(t, want, o.get(draft).Plan.Mapping)

	saved := apptest.Must(o.Batches.Mappings(o.Ctx, o.Admin))(t)[0].ID
	apptest.RequireFault(t, o.Batches.DeleteMapping(o.Ctx, o.Issuer("theo", o.Type("other")), saved), fault.KindNotFound)
	apptest.RequireFault(t, o.Batches.DeleteMapping(o.Ctx, o.Person("audrey", account.Auditor), saved), fault.KindForbidden)
	require.NoError(t, o.Batches.DeleteMapping(o.Ctx, o.Issuer("ines", o.kind), saved))
	require.Empty(t, apptest.Must(o.Batches.Mappings(o.Ctx, o.Admin))(t))
}
