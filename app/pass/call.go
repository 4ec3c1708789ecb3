package pass

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/platform/outbound"
)

// Provider is a service to call.
type Provider struct {
	Name   string
	HTTP   *http.Client
	Header http.Header // sent with every call
}

// Call is one request.
type Call struct {
	Action      string // completes "could not …"
	Method, URL string
	Form        url.Values // the body, or else
	JSON        any        // the body, if there is one
	ContentType string     // of JSON, if not application/json
	Into        any        // receives the answer
	bearer      string
}

// Do makes the call. Anything but a 2xx answer is an *Error.
func (p Provider) Do(ctx context.Context, call Call) error {
	failure := &Error{Provider: p.Name, Action: call.Action}
	request, err := p.request(ctx, call)
	if err != nil {
		failure.Cause = "its address is not valid"
		return failure
	}
	response, err := p.HTTP.Do(request)
	if err != nil {
		failure.Cause, failure.Retry = networkCause(err)
		return failure
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, outbound.DefaultMaxBytes))
	if response.StatusCode/100 != 2 { // the status says more than a failure to read the body would
		failure.Status = response.StatusCode
		failure.Code = errorCode(body)
		failure.Cause, failure.Retry = statusCause(failure.Status, failure.Code)
		failure.RetryAfter = retryAfter(response.Header.Get("Retry-After"))
		return failure
	}
	if err != nil {
		failure.Cause, failure.Retry = networkCause(err)
		return failure
	}
	if call.Into == nil {
		return nil
	}
	if err := json.Unmarshal(body, call.Into); err != nil {
		return p.Unexpected(call.Action)
	}
	return nil
}

// Unexpected is the error for a successful answer that lacks what it should hold.
func (p Provider) Unexpected(action string) error {
	return &Error{Provider: p.Name, Action: action, Cause: "its answer was not in the expected form"}
}

func (p Provider) request(ctx context.Context, call Call) (*http.Request, error) {
	var body []byte
	var contentType string
	if call.Form != nil {
		body, contentType = []byte(call.Form.Encode()), "application/x-www-form-urlencoded"
	} else if call.JSON != nil {
		var err error
		body, err = json.Marshal(call.JSON)
		if err != nil {
			return nil, err
		}
		contentType = cmp.Or(call.ContentType, "application/json")
	}
	request, err := http.NewRequestWithContext(ctx, call.Method, call.URL, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	if request.URL.Host == "" {
		return nil, errors.New("no host")
	}
	maps.Copy(request.Header, p.Header)
	if contentType != "" {
		request.Header.Set("Content-Type", contentType)
	}
	if call.bearer != "" {
		request.Header.Set("Authorization", "Bearer "+call.bearer)
	}
	return request, nil
}

// networkCause puts err in our own words, since its text holds the URL.
func networkCause(err error) (cause string, retry bool) {
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, unresolved := errors.AsType[*net.DNSError](err)
	operation, _ := errors.AsType[*net.OpError](err)
	timeout, _ := errors.AsType[net.Error](err)
	switch {
	case errors.Is(err, outbound.ErrPrivate):
		return outbound.ErrPrivate.Error(), false
	case errors.Is(err, outbound.ErrReserved):
		return outbound.ErrReserved.Error(), false
	case errors.Is(err, outbound.ErrTooLarge):
		return "its answer was too large", false
	case untrusted:
		return "its TLS certificate is not trusted", false
	case operation != nil && operation.Op == "remote error":
		return "it refused the TLS connection (" + operation.Err.Error() + ")", false
	case unresolved:
		return "its name could not be resolved", true
	case errors.Is(err, context.Canceled):
		return "the call was interrupted", true
	case timeout != nil && timeout.Timeout():
		return "it did not answer in time", true
	}
	return "the connection failed", true
}

func statusCause(status int, code string) (cause string, retry bool) {
	switch {
	case status == http.StatusUnauthorized, status == http.StatusForbidden, code == "invalid_grant", code == "invalid_client":
		return "it did not accept the credentials in the settings", false
	case status == http.StatusTooManyRequests:
		return "it asked for fewer requests", true
	case status == http.StatusRequestTimeout, status >= 500:
		return "it is having trouble", true
	case status == http.StatusNotFound, status == http.StatusGone:
		return "it has no such record", false
	}
	return "it refused the request", false
}

// codeName matches names such as BadDeviceToken and INVALID_ARGUMENT, and no free text.
var codeName = regexp.MustCompile(`^[A-Za-z_]{1,32}$`)

func errorCode(body []byte) string {
	var flat struct{ Reason, Error, ScimType string }
	var nested struct{ Error struct{ Status string } }
	// Whichever shape does not fit is left empty.
	_ = json.Unmarshal(body, &flat)
	_ = json.Unmarshal(body, &nested)
	if code := cmp.Or(flat.Reason, flat.Error, flat.ScimType, nested.Error.Status); codeName.MatchString(code) {
		return code
	}
	return ""
}

func retryAfter(header string) time.Duration {
	var wait time.Duration
	if seconds, err := strconv.ParseInt(header, 10, 32); err == nil {
		wait = time.Duration(seconds) * time.Second
	} else if at, err := http.ParseTime(header); err == nil {
		wait = time.Until(at)
	}
	return min(max(wait, 0), time.Hour)
}
