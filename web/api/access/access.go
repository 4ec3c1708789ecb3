package access

import (
	"encoding/json"
	"net/http"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/web/route"
)

type handlers struct{ *app.App }

// Table returns the routes.
func Table(a *app.App) route.Table {
	const (
		root   = "/api/3"
		person = root + "/people/:person_number"
	)
	h := handlers{a}
	read, write := route.Scopes(account.ScopePeople, account.ScopePeopleRead), route.Scopes(account.ScopePeople)
	return route.Table{
		Name:     "access",
		Prefixes: []string{root + "/"},
		Identify: route.Bearer(a.Bearer),
		Refuse:   refuse,
		Routes: []route.Route{
			route.Get(root+"/credential_types", read, h.listKinds),
			route.Put(root+"/credential_types/:kind_number", write, h.updateKind),
			route.Post(root+"/access_checks", route.Scopes(account.ScopePeople, account.ScopeDoorCheck), h.check),

			route.Get(root+"/people", read, h.listPeople),
			route.Post(root+"/people", write, h.createPerson),
			route.Get(person, read, h.getPerson),
			route.Put(person, write, h.updatePerson),
			route.Delete(person, write, h.disablePerson),

			route.Get(person+"/credentials", read, h.listCredentials),
			route.Post(person+"/credentials", write, h.createForPerson),
			route.Get(person+"/credentials/:access_id", read, h.getCredential),
			route.Put(person+"/credentials/:access_id", write, h.updateCredential),
			route.Delete(person+"/credentials/:access_id", write, h.deleteCredential),
			route.Post(root+"/credentials", write, h.createCredential),
			route.Get(root+"/credentials/:access_id", read, h.getCredential),
			route.Put(root+"/credentials/:access_id", write, h.updateCredential),
			route.Delete(root+"/credentials/:access_id", write, h.deleteCredential),
			route.Delete(root+"/credential/:access_id", write, h.deleteCredential),
		},
	}
}

type apiError struct {
	Error       fault.Kind          `json:"error"`
	Description string              `json:"error_description"`
	Errors      map[string][]string `json:"errors,omitzero"`
}

func refuse(c *route.Call, r route.Refusal) {
	body := apiError{Error: r.Kind, Description: r.Message.String()}
	if r.Kind == fault.KindInvalid && len(r.Fields) > 0 {
		r.Status = http.StatusUnprocessableEntity
	}
	if r.Status == http.StatusUnprocessableEntity {
		body.Errors = map[string][]string{}
		for _, f := range r.Fields {
			name := f.Field[strings.LastIndexByte(f.Field, '.')+1:] // without the body's wrapper
			if name == "external_id" {
				name = "system_id"
			}
			body.Errors[name] = append(body.Errors[name], f.Message.String())
		}
	}
	_ = c.WriteJSON(r.Status, body) // strings always encode
}

const maxPerPage = 500

// readWindow reads page and per_page, and lowers a per_page that is past the most.
func readWindow(c *route.Call, usual, most int) (paging.Window, error) {
	page, err := c.QueryInt("page", 1, 1, 1_000_000)
	if err != nil {
		return paging.Window{}, err
	}
	size, err := c.QueryInt("per_page", usual, 1, 1_000_000)
	size = min(size, most)
	return paging.Window{Offset: (page - 1) * size, Limit: size, Count: true}, err
}

// within is the part of a short list that a window shows.
func within[T any](w paging.Window, all []T) []T {
	return all[min(w.Offset, len(all)):min(w.Offset+w.Limit, len(all))]
}

func writeList[T, U any](c *route.Call, w paging.Window, total int, items []T, wire func(T) U) error {
	c.Header("Total", strconv.Itoa(total))
	c.Header("Per-Page", strconv.Itoa(w.Limit))
	return c.OK(slice.Map(items, wire))
}

// pathNumber reads a path parameter. Anything but a number is 0, which names no row.
func pathNumber(c *route.Call, name string) int64 {
	n, _ := strconv.ParseInt(c.Param(name), 10, 64)
	return n
}

// loose is a string that clients also send as a number, such as a PIN or an id.
type loose string

// UnmarshalJSON implements json.Unmarshaler.
func (l *loose) UnmarshalJSON(raw []byte) error {
	if raw[0] >= '0' && raw[0] <= '9' {
		*l = loose(raw)
		return nil
	}
	return json.Unmarshal(raw, (*string)(l))
}

func (l loose) number(field string) (int64, error) {
	n, err := strconv.ParseInt(string(l), 10, 64)
	if err != nil {
		return 0, fault.Field(field, "%s must be given, as a whole number.", field)
	}
	return n, nil
}
