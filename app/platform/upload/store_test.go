package upload_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func TestAPictureStoredWithItsMetadataIsServedUprightWithout(t *testing.T) {
	o := apptest.New(t).NewOrg("north")
	sent := testdata(t, "portrait-with-gps.jpg")
	for purpose, rowsWithMetadata := range map[upload.Purpose]int{upload.Image: 0, upload.Evidence: 1} {
		fileID := id.New[id.File]()
		apptest.Must(o.DB.ExecContext(o.Ctx, `INSERT INTO files (id, org_id, purpose, name, content_type, size, content, created_at)
			VALUES (?, ?, ?, ?, 'image/jpeg', ?, ?, now())`, fileID, o.Admin.Org.ID, purpose, sent.Name, len(sent.Content), sent.Content))(t)

		for range 2 {
			requirePortrait(t, apptest.Must(upload.Load(o.Ctx, o.DB, purpose, fileID))(t))
		}
		unchanged := o.DB.NewSelect().Table("files").Where("id = ? AND content = ?", fileID, sent.Content)
		require.EqualValues(t, rowsWithMetadata, apptest.Must(unchanged.Count(o.Ctx))(t), purpose)
	}
}
