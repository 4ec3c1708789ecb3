package qualifications_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/webtest"
)

func TestARequestIsAConversationAndKeepsItsThreeStatuses(t *testing.T) {
	t.Parallel()
	server := webtest.Start(t)
	o := server.NewOrg("north")
	admin, ada := server.API(o.Admin), server.API(o.Person("ada", account.Improver))
	admin.Post("/admin/credential-types", object{"value": "aid", "label": "Aid", "valid_for_days": 5, "valid_for_months": 36}).Expect(400)
	admin.Post("/admin/credential-types", object{"value": "aid", "label": "Aid", "valid_for_days": 5, "evidence": "optional"}).Expect(201)
	require.Equal(t, "null", admin.JSON("PUT", "/admin/credential-types/aid", object{"valid_for_months": 1200}).At("valid_for_days"))

	form := webtest.Values("credential_type", "aid", "obtained_on", "2024-03-14", "number", "L-1")
	asked := ada.Upload("/improvers/credential-requests", form, webtest.File{Field: "evidence", Name: "card.png", Content: webtest.PNG(t)}).Expect(201)
	mine, theirs := "/improvers/credential-requests/"+asked.At("id"), "/issuers/credential-requests/"+asked.At("id")
	waiting := admin.Post(theirs+"/messages", object{"comment": "Who awarded it?"}).Expect(200)
	require.Equal(t, []string{"pending", "requester"}, []string{waiting.At("status"), waiting.At("waiting_on")})
	edited := ada.JSON("PATCH", mine, object{"awarded_by": "Example Aid", "reply": "See the card."}).Expect(200)
	require.Equal(t, []string{"null", "Example Aid", "L-1"}, []string{edited.At("waiting_on"), edited.At("awarded_by"), edited.At("number")})
	require.Equal(t, "See the card.", ada.Get(mine+"/messages").At("1.text"))
	require.Equal(t, 1, o.Count("request_evidence"))

	withdrawn := ada.Post(mine+"/withdraw", nil).Expect(200)
	require.Equal(t, []string{"denied", "true"}, []string{withdrawn.At("status"), withdrawn.At("withdrawn")})
	ada.JSON("PATCH", mine, object{}).Expect(409)

	ada.Post("/improvers/credential-requests", object{"credential_type": "aid", "obtained_on": "2999-01-01"}).Expect(400)
	again := ada.Post("/improvers/credential-requests", object{"credential_type": "aid", "awarded_by": "Myself"}).Expect(201)
	admin.Post("/issuers/credential-requests/"+again.At("id")+"/decision", object{"status": "approved", "obtained_on": "2024-03-14", "number": "L-2"}).Expect(200)
	history := admin.Get("/issuers/credentials/" + again.At("user_id"))
	require.Equal(t, []string{"Ada Sample", "2024-03-14", "2124-03-13", "null", "L-2"},
		slice.Map([]string{"0.holder_name", "0.obtained_on", "0.last_day", "0.awarded_by", "0.number"}, history.At))
}
