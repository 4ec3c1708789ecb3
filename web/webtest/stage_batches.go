package webtest

import (
	"fmt"
	"strings"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/batch"
)

func init() { dressers = append(dressers, dressBatches) }

func dressBatches(st *Stage) {
	slug := st.Org.Org.Slug
	r := apptest.Must(st.Batches.Run(st.Ctx, st.Admin, batch.Run{
		Name: "batch-" + slug, Type: st.Kind.Value, File: &batch.Upload{Content: strings.NewReader(fmt.Sprintf("email\nrow-%s@example.org\nbad-%[1]s\n", slug))},
		Plan: batch.Plan{Channels: batch.ByEmail(), KeepAs: "list-" + slug, SaveMappingAs: "mapping-" + slug},
	}))(st.T)
	st.Params["batch_id"], st.Params["source_id"], st.Params["mapping_id"] = string(r.ID), string(r.ListID), string(r.Mapping)
	st.Bodies["POST /api/v1/batch-invite/run"] = fmt.Sprintf(`{"emailSubject": "Sample", "tabularSourceId": %q, "credentialConfigurationId": %q}`, r.ListID, st.Kind.Value)
	st.Bodies["POST /api/invitation/v1/invitations/batches"] = fmt.Sprintf(`{"ttlSeconds": 60, "source": {"type": "tabular.batch", "sourceId": %q, "batchId": %q}}`, r.ListID, r.ID)
}
