package google_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/pass"
	"github.com/laurel-portal/laurel/app/pass/google"
	"github.com/laurel-portal/laurel/app/pass/passtest"
	"github.com/laurel-portal/laurel/app/platform/clock"
	"github.com/laurel-portal/laurel/app/platform/fault"
)

var sample = google.Object{
	ID: "pass-1", ClassID: "door", Organization: "Sample Works", Title: "Workshop door", Holder: "Zoë Müller", Barcode: "sample-code",
	LogoURL: "https://example.org/logo.png", Expires: time.Date(2040, 1, 2, 0, 0, 0, 0, time.UTC), Details: []google.Field{{Label: "Help", Value: "help@example.org"}},
}

func setUp(t *testing.T) (*passtest.Google, *google.Client, *clock.Shifted) {
	t.Parallel()
	now := &clock.Shifted{}
	fake := passtest.NewGoogle(t, now)
	client, err := google.New(fake.HTTP(), fake.URLs, now, fake.Settings)
	require.NoError(t, err)
	require.NoError(t, client.EnsureClass(t.Context(), google.Class{ID: "door"}))
	require.NoError(t, client.EnsureObject(t.Context(), sample))
	return fake, client, now
}

func TestWrongSettingsBlameTheirField(t *testing.T) {
	fake, client, now := setUp(t)
	require.NoError(t, client.Check(t.Context()))
	edited := func(old, with string) []byte {
		return bytes.Replace(fake.Settings.ServiceAccount, []byte(old), []byte(with), 1)
	}
	for _, c := range []struct {
		field, message, issuer string
		account                []byte
	}{
		{"issuer_id", "not the merchant ID", "BCR2DN4T", fake.Settings.ServiceAccount},
		{"issuer_id", "may not act", "42", fake.Settings.ServiceAccount},
		{"service_account", "JSON file", passtest.IssuerID, nil},
		{"service_account", "not a service account", passtest.IssuerID, []byte(`{"web":{}}`)},
		{"service_account", "client_email", passtest.IssuerID, edited("client_email", "other")},
		{"service_account", "not an RSA key", passtest.IssuerID, edited("MII", "AAA")},
		{"service_account", "does not accept", passtest.IssuerID, edited("wallet@", "deleted@")},
	} {
		client, err := google.New(fake.HTTP(), fake.URLs, now, google.Settings{IssuerID: c.issuer, ServiceAccount: c.account})
		if err == nil {
			err = client.Check(t.Context())
		}
		require.ErrorContains(t, err, c.message)
		require.Equal(t, c.field, fault.As(err).Fields[0].Field)
	}
}

func TestSaveLinkAddsTheCreatedPass(t *testing.T) {
	fake, client, _ := setUp(t)
	link, err := client.SaveLink("pass-1", "door", "https://example.org")
	require.NoError(t, err)
	added := fake.OpenLink(link)
	require.Equal(t, []string{"sample-code", "Zoë Müller", "2040-01-02T00:00:00Z"}, []string{added.Barcode.Value, added.Subheader.DefaultValue.Value, added.ValidTimeInterval.End.Date})
	_, err = client.SaveLink("../other", "door", "https://example.org")
	require.True(t, fault.Is(err, fault.KindInvalid))
}

func TestCreatingAgainDoesNotReviveAPass(t *testing.T) {
	fake, client, _ := setUp(t)
	require.NoError(t, client.SetState(t.Context(), "pass-1", google.Expired))
	require.NoError(t, client.EnsureClass(t.Context(), google.Class{ID: "door", CallbackURL: "https://example.org/callback"}))
	require.NoError(t, client.EnsureObject(t.Context(), sample))
	require.Equal(t, google.Expired, fake.Object("pass-1").State)
	require.Equal(t, "https://example.org/callback", fake.Class("door").CallbackOptions.URL)

	require.NoError(t, client.SetState(t.Context(), "pass-1", google.Active))
	require.Equal(t, google.Active, fake.Object("pass-1").State)
	require.NoError(t, client.SetState(t.Context(), "never-made", google.Expired))
	require.True(t, pass.HasStatus(client.SetState(t.Context(), "never-made", google.Active), 404))
}

func TestUpdateCanLiftTheExpiry(t *testing.T) {
	fake, client, _ := setUp(t)
	renewed := sample
	renewed.Expires = time.Time{}
	require.NoError(t, client.UpdateObject(t.Context(), renewed, google.Active))
	require.Empty(t, fake.Object("pass-1").ValidTimeInterval.End.Date)
}

func TestTokenIsKeptUntilItExpiresOrIsRefused(t *testing.T) {
	fake, client, now := setUp(t)
	requestsToExpire := func() int {
		before := len(fake.Requests())
		require.NoError(t, client.SetState(t.Context(), "pass-1", google.Expired))
		return len(fake.Requests()) - before
	}
	require.Equal(t, 1, requestsToExpire())
	now.Advance(time.Hour)
	require.Equal(t, 2, requestsToExpire())
	fake.ForgetTokens()
	require.Equal(t, 3, requestsToExpire())
}

func TestFailuresSayWhetherToRetry(t *testing.T) {
	fake, client, _ := setUp(t)
	for _, c := range []struct {
		statuses []int
		retry    bool
		wait     time.Duration
	}{{[]int{401, 0, 401}, false, 0}, {[]int{401, 500}, true, 0}, {[]int{429}, true, time.Second}, {[]int{500}, true, 0}} {
		fake.Fail(c.statuses...)
		err := client.UpdateObject(t.Context(), sample, google.Expired)
		require.Error(t, err)
		require.Equal(t, []any{c.retry, c.wait}, []any{pass.Retryable(err), pass.As(err).RetryAfter})
		require.NotRegexp(t, "access-|sample-code|eyJ", err.Error())
	}
}

func TestOnlyAGenuineCurrentCallbackVerifies(t *testing.T) {
	fake, _, now := setUp(t)
	verifier := google.NewVerifier(fake.HTTP(), fake.URLs, now)
	before, past, expires := len(fake.Requests()), now.Now().Add(-time.Second), now.Now().Add(time.Minute).Truncate(time.Millisecond)
	genuine := fake.SignCallback(passtest.Callback{ObjectID: "pass-1", Event: google.Saved, Nonce: "n-1", Expires: expires})
	got, err := verifier.Verify(t.Context(), passtest.IssuerID, genuine)
	require.NoError(t, err)
	require.Equal(t, google.Callback{ClassID: "door", ObjectID: "pass-1", Event: google.Saved, Nonce: "n-1", Expires: expires}, got)

	for name, body := range map[string][]byte{
		"changed":      bytes.Replace(genuine, []byte("pass-1"), []byte("pass-2"), 1),
		"forged":       fake.SignCallback(passtest.Callback{ObjectID: "pass-1", Forged: true}),
		"other issuer": fake.SignCallback(passtest.Callback{ObjectID: "pass-1", Recipient: "42"}),
		"expired":      fake.SignCallback(passtest.Callback{ObjectID: "pass-1", Expires: past}),
		"expired key":  fake.SignCallback(passtest.Callback{ObjectID: "pass-1", KeyExpires: past}),
	} {
		_, err := verifier.Verify(t.Context(), passtest.IssuerID, body)
		require.True(t, fault.Is(err, fault.KindUnauthenticated), "%s: %v", name, err)
	}
	_, err = verifier.Verify(t.Context(), passtest.IssuerID, []byte("{}"))
	require.True(t, fault.Is(err, fault.KindInvalid))
	require.Equal(t, []string{"GET /keys"}, fake.Requests()[before:])
}

func TestRootKeysSurviveAnOutageAndFollowARotation(t *testing.T) {
	fake, _, now := setUp(t)
	verifier := google.NewVerifier(fake.HTTP(), fake.URLs, now)
	verifyLater := func(wait time.Duration) error {
		now.Advance(wait)
		_, err := verifier.Verify(t.Context(), passtest.IssuerID, fake.SignCallback(passtest.Callback{ObjectID: "pass-1", Event: google.Deleted}))
		return err
	}
	fake.Fail(500)
	require.True(t, pass.Retryable(verifyLater(0)))
	require.NoError(t, verifyLater(2*time.Minute))
	fake.Fail(500)
	require.NoError(t, verifyLater(2*time.Hour))
	require.NoError(t, verifyLater(2*time.Minute))
	fake.RotateRoot()
	require.NoError(t, verifyLater(2*time.Minute))
}
