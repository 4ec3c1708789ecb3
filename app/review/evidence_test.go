package review_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/review"
)

var certificate = upload.Input{Name: "certificate.pdf", Content: []byte("%PDF-1.4\nSample\n%%EOF\n")}

func needsEvidence(in *grant.TypeInput) { in.Evidence = grant.EvidenceRequired }

func TestEvidenceIsAsTheTypeAsksAndAtMostFiveFiles(t *testing.T) {
	s := newScene(t, needsEvidence)
	s.Type("plain")
	for _, in := range []review.Asking{
		{Type: "first_aid"},
		{Type: "first_aid", Evidence: slices.Repeat([]upload.Input{certificate}, review.MaxFiles+1)},
		{Type: "plain", Evidence: []upload.Input{certificate}},
	} {
		_, err := s.Reviews.Ask(s.Ctx, s.ada, in)
		apptest.RequireField(t, err, "evidence")
	}
	require.Zero(t, s.Count("requests")+s.Count("files"))
}

func TestEvidenceOpensOnlyForItsSenderAndTheirReviewers(t *testing.T) {
	s := newScene(t, needsEvidence)
	r := apptest.Must(s.Reviews.Ask(s.Ctx, s.ada, review.Asking{Type: "first_aid", Evidence: []upload.Input{certificate}}))(t)
	file := apptest.Must(s.Reviews.Evidence(s.Ctx, s.ada, r.ID))(t)[0].ID
	for _, allowed := range []account.Actor{s.ada, s.ines, s.Admin} {
		require.Equal(t, certificate.Content, apptest.Must(s.Reviews.EvidenceFile(s.Ctx, allowed, file))(t).Content)
	}
	for _, refused := range []account.Actor{s.Person("ben", account.Improver), s.Issuer("theo"), s.Person("audrey", account.Auditor)} {
		_, err := s.Reviews.EvidenceFile(s.Ctx, refused, file)
		apptest.RequireFault(t, err, fault.KindForbidden)
	}
}
