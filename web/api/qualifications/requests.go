package qualifications

import (
	"cmp"
	"net/http"
	"time"

	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
	"github.com/laurel-portal/laurel/app/review"
	"github.com/laurel-portal/laurel/web/route"
)

type request struct {
	ID             id.Request    `json:"id"`
	UserID         string        `json:"user_id"`
	CredentialType string        `json:"credential_type"`
	Status         review.Status `json:"status"`
	RequesterName  string        `json:"requester_name"`
	RequesterEmail string        `json:"requester_email"`
	RequestedAt    time.Time     `json:"requested_at"`
	ResolvedAt     *time.Time    `json:"resolved_at"`
	ResolvedBy     *string       `json:"resolved_by"`
	Comment        *string       `json:"resolution_comment"`
	Note           string        `json:"note"`
	Claims         grant.Claims  `json:"claims"`
	Renewal        bool          `json:"renewal"`
	factsJSON
	WaitingOn  *string   `json:"waiting_on"`
	Withdrawn  bool      `json:"withdrawn"`
	Corrects   *id.Grant `json:"corrects"`
	HolderName *string   `json:"holder_name"`
}

func wireRequest(r review.Request) request {
	return request{
		ID: r.ID, UserID: r.Person.UserID(), CredentialType: r.Type.Value, Status: r.Status,
		RequesterName: r.Person.Name, RequesterEmail: r.Person.Email, RequestedAt: r.RequestedAt,
		ResolvedAt: route.NullableTime(r.ResolvedAt), ResolvedBy: route.Nullable(r.ResolvedBy.UserID()), Comment: route.Nullable(r.Comment),
		Note: r.Note, Claims: r.Claims, Renewal: r.Renewal, factsJSON: wireFacts(r.Facts),
		WaitingOn: route.Nullable(r.WaitingOn()), Withdrawn: r.Withdrawn, Corrects: route.Nullable(r.Corrects), HolderName: route.Nullable(r.HolderName),
	}
}

func (h handlers) myRequests(c *route.Call) error {
	requests, err := h.Reviews.History(c.Ctx, c.Actor, c.Actor.Person)
	if err != nil {
		return err
	}
	return c.OK(slice.Map(requests, wireRequest))
}

type requestBody struct {
	Type string `json:"credential_type"`
	Note string `json:"note"`
	factsBody
	Claims grant.Claims `json:"claims"`
}

// readRequest takes JSON or, to carry evidence, a multipart form whose claims field is JSON.
func readRequest(c *route.Call) (review.Asking, error) {
	if c.ContentType() == "multipart/form-data" {
		return readRequestForm(c)
	}
	c.Request.Body = http.MaxBytesReader(c.Writer, c.Request.Body, route.DefaultBody) // the route's larger limit is for evidence
	var body requestBody
	if err := c.ReadJSON(&body); err != nil {
		return review.Asking{}, err
	}
	return review.Asking{Type: body.Type, Note: body.Note, Facts: body.over(grant.Facts{}), Claims: body.Claims}, nil
}

func readRequestForm(c *route.Call) (review.Asking, error) {
	if err := c.ParseForm(); err != nil {
		return review.Asking{}, err
	}
	var claims grant.Claims
	if err := route.DecodeJSON([]byte(c.PostForm("claims")), &claims); err != nil {
		return review.Asking{}, err
	}
	evidence, err := c.Uploads("evidence", upload.AsEvidence, review.MaxFiles)
	if err != nil {
		return review.Asking{}, err
	}
	return review.Asking{
		Type: c.PostForm("credential_type"), Note: c.PostForm("note"), Facts: grant.FactsFromForm(c.PostForm), Claims: claims, Evidence: evidence,
	}, nil
}

func (h handlers) createRequest(c *route.Call) error {
	in, err := readRequest(c)
	if err != nil {
		return err
	}
	if err := grant.CheckValue("credential_type", in.Type); err != nil {
		return err
	}
	r, err := h.Reviews.Ask(c.Ctx, c.Actor, in)
	if err != nil {
		return err
	}
	return c.WriteJSON(http.StatusCreated, wireRequest(r))
}

func (h handlers) queue(c *route.Call) error {
	p, err := readPaging(c)
	if err != nil {
		return err
	}
	filter := review.Filter{Search: c.Query("search"), Status: review.Status(cmp.Or(c.Query("status"), "pending"))}
	switch filter.Status {
	case "all":
		filter.Status = ""
	case review.Pending, review.Approved, review.Denied:
	default:
		return fault.Field("status", "status must be pending, approved, denied or all.")
	}
	if value := c.Query("credential_type"); value != "" {
		types, err := h.Grants.TypeIDs(c.Ctx, c.Actor.Org.ID, "credential_type", []string{value})
		if err != nil {
			return err
		}
		filter.Type = types[0]
	}
	list, err := h.Reviews.Queue(c.Ctx, c.Actor, filter, p.window())
	if err != nil {
		return err
	}
	return c.OK(pageOf(p, list, wireRequest))
}

func (h handlers) decide(c *route.Call) error {
	var body struct {
		Status   review.Status `json:"status"`
		Decision review.Status `json:"decision"`
		Comment  string        `json:"comment"`
		givingBody
	}
	if err := c.ReadJSON(&body); err != nil {
		return err
	}
	if body.Status != "" && body.Decision != "" && body.Status != body.Decision {
		return fault.Field("decision", "status and decision disagree. Send one of them.")
	}
	decision := review.Decision{Status: cmp.Or(body.Status, body.Decision), Comment: body.Comment, Giving: body.giving()}
	r, err := h.Reviews.Decide(c.Ctx, c.Actor, requestID(c), decision)
	return answerRequest(c, r, err)
}
