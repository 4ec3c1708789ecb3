package privacy_test

import (
	"archive/zip"
	"bytes"
	"path"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/review"
)

func TestDownloadedFilesStayInTheirFolderAndEndAsTheirContentDoes(t *testing.T) {
	t.Parallel()
	o := apptest.New(t).NewOrg("north")
	ada, kind := o.Person("ada", account.Improver), o.Type("first_aid", func(in *grant.TypeInput) { in.Evidence = grant.EvidenceOptional })
	asking := review.Asking{Type: kind.Value}
	for _, name := range []string{`..\..\run.exe`, "../page.html", "scan\u202e.PDF"} {
		asking.Evidence = append(asking.Evidence, upload.Input{Name: name, Content: []byte("%PDF-1.7")})
	}
	apptest.Must(o.Reviews.Ask(o.Ctx, ada, asking))(t)

	var file bytes.Buffer
	require.NoError(t, apptest.Must(o.Privacy.Export(o.Ctx, ada, ada.Person))(t).WriteZip(o.Ctx, &file))
	var names []string
	for _, entry := range apptest.Must(zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len())))(t).File {
		require.NotContains(t, entry.Name, "..")
		names = append(names, path.Base(entry.Name))
	}
	require.ElementsMatch(t, []string{"data.json", "run.exe.pdf", "page.html.pdf", "scan.PDF"}, names)
}
