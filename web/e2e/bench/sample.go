package main

import (
	"context"
	"fmt"
	"net/http"
)

const (
	mostAtOnce = 10_000
	sampleType = "first_aid"
	offersAPI  = "/api/v1/credential-offers"
)

// found makes the organisation, its admin and a type with five claims, and returns the admin's API client.
func (s *server) found(ctx context.Context) (*client, error) {
	for _, line := range []string{
		"org create " + slug + " --name Sample",
		"person create --org " + slug + " --email admin@example.org --name Admin --role admin --role improver",
	} {
		if _, err := s.cli(ctx, line); err != nil {
			return nil, err
		}
	}
	admin, err := s.apiClient(ctx)
	if err != nil {
		return nil, err
	}
	var claims []object
	for _, name := range []string{"given_name", "family_name", "course", "grade", "number"} {
		claims = append(claims, object{"name": name, "label": name, "type": "string"})
	}
	return admin, admin.call(ctx, http.MethodPost, "/admin/credential-types",
		object{"value": sampleType, "label": "First aid", "format": "dc+sd-jwt", "valid_for_days": 365, "claims": claims}, nil)
}

// createOffers makes n offers in one call, to numbered addresses.
func createOffers(ctx context.Context, admin *client, prefix string, n int) ([]string, error) {
	var profiles struct{ Data []struct{ ID string } }
	if err := admin.call(ctx, http.MethodGet, "/api/v1/organisation-profiles", nil, &profiles); err != nil {
		return nil, err
	}
	items := make([]object, n)
	for i := range items {
		items[i] = object{"credentialId": sampleType, "email": fmt.Sprintf("%s%d@example.org", prefix, i), "claims": sampleClaims(i)}
	}
	var made []struct{ ID string }
	err := admin.call(ctx, http.MethodPost, offersAPI,
		object{"correlationId": slug, "organisationProfileId": profiles.Data[0].ID, "credentialOffers": items}, &made)
	ids := make([]string, len(made))
	for i, o := range made {
		ids[i] = o.ID
	}
	return ids, err
}

func sampleClaims(i int) object {
	return object{"given_name": "Sam", "family_name": fmt.Sprint("Sample", i), "course": "First aid at work", "grade": "Pass", "number": fmt.Sprint("FA-", i)}
}
