package main

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/laurel-portal/laurel/app/platform/mail"
)

const holderPrefix = "holder"

// addPeople makes n people, whose external ids and addresses are numbered.
func addPeople(ctx context.Context, s *server, n int) error {
	directory, err := s.apiClient(ctx, "account.person")
	if err != nil {
		return err
	}
	return together(n, func(i int) error {
		name := fmt.Sprint(holderPrefix, i)
		person := object{"first_name": "Sam", "last_name": fmt.Sprint("Sample", i), "email": name + "@example.org", "system_id": name}
		return directory.call(ctx, http.MethodPost, "/api/3/people", person, nil)
	})
}

// codesOfHolders grants each person the credential, and opens the link that they are mailed, as the portal's holders do.
func codesOfHolders(ctx context.Context, s *server, admin *client, n int) ([]string, error) {
	err := together(n, func(i int) error {
		granted := object{"user_id": fmt.Sprint(holderPrefix, i), "credential_type": sampleType, "claims": sampleClaims(i)}
		return admin.call(ctx, http.MethodPost, "/issuers/credentials", granted, nil)
	})
	if err != nil {
		return nil, err
	}
	if err := waitUntil(ctx, func() bool { return s.mailed() >= n }); err != nil {
		return nil, err
	}
	letters, err := mail.ReadDir(filepath.Join(s.dir, "mail"))
	if err != nil {
		return nil, err
	}
	codes := make([]string, n)
	return codes, together(n, func(i int) error {
		link, err := url.Parse(letters[i].Links()[0])
		if err != nil {
			return err
		}
		var opened struct{ CredentialOfferURL string }
		err = s.visitor().call(ctx, http.MethodPost, "/api/invitation/v1/redeem", object{"token": link.Query().Get("t"), "redemptionBaseUrl": s.url}, &opened)
		codes[i] = opened.CredentialOfferURL
		return err
	})
}

// codesOfOffers offers each person the credential, which they do not hold yet, and asks for its QR code.
func codesOfOffers(ctx context.Context, _ *server, admin *client, n int) ([]string, error) {
	offers, err := createOffers(ctx, admin, holderPrefix, n)
	if err != nil {
		return nil, err
	}
	codes := make([]string, n)
	return codes, together(n, func(i int) error {
		var code struct{ URI string }
		err := admin.call(ctx, http.MethodGet, offersAPI+"/"+offers[i]+"/claim", nil, &code)
		codes[i] = code.URI
		return err
	})
}

// listener is a webhook endpoint that only counts its calls.
type listener struct {
	*httptest.Server
	calls atomic.Int64
}

// listen starts an endpoint on loopback, and has it told of one kind of event.
func listen(ctx context.Context, admin *client, kind string) (*listener, error) {
	l := &listener{}
	l.Server = httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { l.calls.Add(1) }))
	if err := admin.call(ctx, http.MethodPost, "/api/v1/webhooks", object{"url": l.URL, "events": []string{kind}}, nil); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

func waitUntil(ctx context.Context, done func() bool) error {
	for !done() {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(100 * time.Millisecond):
		}
	}
	return nil
}
